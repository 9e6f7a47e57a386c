using CFoSR.Core.Model;
using CFoSR.Core.Simulation;

namespace CFoSR.Core.Studies;

/// <summary>How a better rule changes the standing of a point against the sweep's best.</summary>
/// <param name="Row">The point.</param>
/// <param name="Measure">In what.</param>
/// <param name="Check">The point with other rules.</param>
/// <param name="OfBest">The best point with other rules.</param>
internal sealed record RuleEffect(SweepRow Row, Measure Measure, RuleCheck Check, RuleCheck OfBest)
{
    /// <summary>The best point's lead, with both points as they were run.</summary>
    public double Lead => Measure.ScoreOf(OfBest.Own) - Measure.ScoreOf(Check.Own);

    /// <summary>Its lead with the best simple rule at both.</summary>
    public double LeadAtBest => Measure.ScoreOf(OfBest.BestRunsBy(Measure)) - Measure.ScoreOf(Check.BestRunsBy(Measure));

    /// <summary>Whether a change of rule here gains more than moving to the best point does.</summary>
    public bool Overtakes => Lead > 0 && Measure.ScoreOf(Check.BestRunsBy(Measure)) > Measure.ScoreOf(OfBest.Own);

    public bool MovesLead => Math.Abs(LeadAtBest - Lead) > Math.Max(2 * RuleCheck.Material, Math.Abs(Lead) / 4);
}

/// <summary>Which point of a sweep to recommend.</summary>
internal sealed class SweepAnswer
{
    private const int MostPointsChecked = 24;

    private readonly HashSet<SweepRow> overfull;
    private Dictionary<SweepRow, RuleCheck> checks = [];

    public SweepAnswer(SweepPlan plan, IReadOnlyList<SweepRow> rows)
    {
        Plan = plan;
        Rows = rows;
        RankedBy = Measure.PickingFor(Objective);
        overfull = [.. rows.Where(row => !Plausibility.FitsBelt(row.Point.Setup))];
        Ranked = [.. rows.Where(row => row.Runs.Any()).OrderByDescending(Fits).ThenByDescending(row => Math.Round(ScoreOf(row), 9))];
    }

    public SweepPlan Plan { get; }

    /// <summary>In the grid's order.</summary>
    public IReadOnlyList<SweepRow> Rows { get; }

    /// <summary>The points with results: those that fit their belt and then the others, each best first.</summary>
    public IReadOnlyList<SweepRow> Ranked { get; }

    public Objective Objective => Plan.Points[0].Search.Objective;

    public Measure RankedBy { get; }

    public SweepRow Best => Ranked[0];

    /// <summary>The points that could be recommended: those that fit, or all where none does.</summary>
    public IEnumerable<SweepRow> Eligible => Ranked.Where(row => Fits(row) == Fits(Best));

    /// <summary>The best point, and those that pick exactly as well.</summary>
    public IReadOnlyList<SweepRow> Tied => [.. Eligible.TakeWhile(row => ScoreOf(Best) - ScoreOf(row) <= Comparison.Tie)];

    /// <summary>The point of the highest fitness, where that is the objective and it owes its lead over the best to busier arms.</summary>
    public SweepRow? OnlyBusier
    {
        get
        {
            var fittest = Eligible.MaxBy(row => Measure.Fitness.MeanOf(row.Runs))!;
            var rival = Tied.MinBy(row => Measure.Fitness.MeanOf(row.Runs))!;
            return Objective == Objective.Fitness && fittest.LeadOver(rival, Measure.Fitness).Mean > Comparison.Tie ? fittest : null;
        }
    }

    public int PointsChecked => checks.Count;

    /// <summary>The best point with other rules, if they were tried.</summary>
    public RuleCheck? CheckOfBest => checks.GetValueOrDefault(Best);

    /// <summary>The plainest way in which a better rule changes the answer, if it does.</summary>
    public RuleEffect? RuleEffect
    {
        get
        {
            var effects = (
                from measure in new[] { Measure.GangueRemoved, RankedBy }
                from entry in checks.Where(entry => entry.Key != Best)
                select new RuleEffect(entry.Key, measure, entry.Value, checks[Best])
            ).ToList();
            var overtaking = effects.Where(effect => effect.Overtakes).OrderBy(effect => effect.Measure != Measure.GangueRemoved);
            return overtaking.ThenByDescending(effect => effect.Lead).FirstOrDefault() ?? effects.Find(effect => effect.MovesLead);
        }
    }

    public bool Fits(SweepRow row) => !overfull.Contains(row);

    public double ScoreOf(SweepRow row) => RankedBy.ScoreOf(row.Runs);

    /// <summary>Tries the simple rules at the best points and a spread of the rest, where the points differ in more than their rules.</summary>
    public async Task CheckRulesAsync(IJobRunner runner)
    {
        var cells = Eligible.DistinctBy(row => row.Point.Setup.Digest).ToList();
        if (cells.Count < 2 || Rows.Any(row => row.Results.Any(result => result.Whole is null)))
        {
            return;
        }

        const int Half = MostPointsChecked / 2;
        var stride = Math.Max(1, (cells.Count - 1) / Half);
        var chosen = cells.Where((_, rank) => rank < Half || (rank - Half) % stride == 0).ToList();
        var results = await Task.WhenAll(chosen.Select(row => RuleCheck.RunAsync(runner, row.Point.Setup, [.. row.Runs])));
        checks = chosen.Zip(results).ToDictionary();
    }
}
