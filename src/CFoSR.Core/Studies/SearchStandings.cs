using CFoSR.Core.Simulation;

namespace CFoSR.Core.Studies;

/// <summary>
/// A search's leader by its objective, and its leader by picking. Of equals, the first leads. Nothing is kept of the rest.
/// </summary>
internal sealed class SearchStandings(Objective objective, IReadOnlyList<IRule> genes)
{
    private readonly Objective picking = Measure.PickingPartOf(objective);
    private Leader best = Leader.None;
    private Leader picker = Leader.None;

    public int Evaluations { get; private set; }

    public double BestScore => best.Score;

    public IRule[] Best => RulesOf(best.Rules);

    /// <summary>The candidate that picks best, if it picks better than <see cref="Best"/>.</summary>
    public IRule[]? BetterPicker => best.Picking < picker.Picking - Estimate.Tie ? RulesOf(picker.Rules) : null;

    /// <summary>Takes in a grid of candidates by replications, and returns each one's score.</summary>
    public double[] Add(JobGrid grid, IJobResults results)
    {
        var scores = new double[grid.Firsts.Count];
        for (var candidate = 0; candidate < scores.Length; candidate++)
        {
            var score = new Mean();
            var picks = new Mean();
            for (var job = candidate; job < grid.Count; job += scores.Length)
            {
                var run = results.ScoresOf(job);
                score.Add(run.In(objective));
                picks.Add(run.In(picking));
            }

            scores[candidate] = score.Score;
            if (score.Score > best.Score || picks.Score > picker.Picking)
            {
                var leader = new Leader(grid.Firsts[candidate].Rules, score.Score, picks.Score);
                best = leader.Score > best.Score ? leader : best;
                picker = leader.Picking > picker.Picking ? leader : picker;
            }
        }

        Evaluations += scores.Length;
        return scores;
    }

    // A formula's key has no name, so the gene is looked up.
    private IRule[] RulesOf(string keys) =>
        [.. keys.Split(',').Select(key => genes.FirstOrDefault(gene => Rules.KeyOf(gene) == key) ?? Rules.FromKey(key))];

    private sealed record Leader(string Rules, double Score, double Picking)
    {
        public static readonly Leader None = new("", double.NegativeInfinity, double.NegativeInfinity);
    }
}
