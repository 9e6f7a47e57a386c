using CFoSR.Core.Search;
using CFoSR.Core.Simulation;

namespace CFoSR.Core.Studies;

/// <summary>A search's leader by its objective, and its leader by picking. Of equals, the first leads. Nothing is kept of the rest.</summary>
internal sealed class SearchStandings(SearchSettings settings)
{
    private readonly Measure objective = Measure.For(settings.Objective);
    private readonly Measure picking = Measure.PickingFor(settings.Objective);
    private Leader? best;
    private Leader? picker;
    private int evaluations;

    public double BestScore => best!.Score;

    /// <summary>Takes in a grid of candidates by replications, and returns each one's score.</summary>
    public double[] Add(JobGrid grid, IJobResults results)
    {
        var count = grid.Firsts.Count;
        var scores = new Mean[count];
        var picks = new Mean[count];
        for (var index = 0; index < grid.Count; index++)
        {
            var run = results.ScoresOf(index);
            scores[index % count].Add(objective.Of(run));
            picks[index % count].Add(picking.Of(run));
        }

        evaluations += count;
        best = Leading(best, scores);
        picker = Leading(picker, picks);
        return Array.ConvertAll(scores, mean => mean.Score);

        Leader Leading(Leader? earlier, Mean[] means)
        {
            var top = 0;
            for (var candidate = 1; candidate < count; candidate++)
            {
                top = means[candidate].Score > means[top].Score ? candidate : top;
            }

            if (earlier?.Score >= means[top].Score)
            {
                return earlier;
            }

            var runs = Enumerable.Range(0, grid.Count / count).Select(flow => results[(flow * count) + top].OrThrow());
            return new(Rules.ParseList(grid.Firsts[top].Rules), [.. runs], means[top].Score);
        }
    }

    public SearchOutcome ToOutcome(IReadOnlyList<double> history)
    {
        var winnerPicksBest = picking.ScoreOf(best!.Runs) >= picker!.Score - Comparison.Tie;
        var (name, leader) = winnerPicksBest ? (Comparison.WinnerName, best) : (Comparison.BestPickerName, picker);
        return new(best.Rules, best.Runs, evaluations, history, new(name, leader.Rules, leader.Runs, leader.Runs));
    }

    private sealed record Leader(IReadOnlyList<IRule> Rules, Measures[] Runs, double Score);
}
