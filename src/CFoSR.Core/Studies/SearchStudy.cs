using CFoSR.Core.Search;
using CFoSR.Core.Simulation;

namespace CFoSR.Core.Studies;

/// <summary>A finished search.</summary>
/// <param name="Rules">The winner.</param>
/// <param name="Runs">The winner's measures on each flow that the search saw.</param>
/// <param name="Evaluations">How many combinations were scored.</param>
/// <param name="History">The best score so far, by generation.</param>
/// <param name="BestPicker">The candidate that picks best. It differs from the winner only where busy arms have won on fitness.</param>
internal sealed record SearchOutcome(
    IReadOnlyList<IRule> Rules,
    IReadOnlyList<Measures> Runs,
    int Evaluations,
    IReadOnlyList<double> History,
    Contender BestPicker
);

/// <summary>Drives a search with jobs. Every candidate meets the same flows.</summary>
internal static class SearchStudy
{
    /// <summary>The runs that each candidate is scored on.</summary>
    public static int ReplicationsFor(this SearchSettings settings, Setup setup) =>
        settings.Replications ?? (setup.Objects is null ? 5 : 1);

    public static void CheckSize(Setup setup, SearchSettings settings, int replications) =>
        RuleSearch.CheckSize(settings, setup.Scenario.Arms.Count, replications, setup.ExpectedObjects());

    public static async Task<SearchOutcome> RunAsync(
        IJobRunner runner,
        Setup setup,
        SearchSettings settings,
        int[] replications,
        Action<RuleSearch>? progressed = null
    )
    {
        CheckSize(setup, settings, replications.Length);
        var search = RuleSearch.Create(settings, setup.Scenario.Arms.Count, new(setup.Seed, replications[0]));
        var objective = Measure.For(settings.Objective);
        var picking = Measure.PickingFor(settings.Objective);
        IReadOnlyList<Measures> bestRuns = [];
        Contender? picker = null;
        while (search.Ask() is { Count: > 0 } candidates)
        {
            var runs = await MeasureAsync(runner, setup, candidates, replications);
            search.Tell([.. runs.Select(objective.ScoreOf)]);
            bestRuns = runs.Where((_, index) => candidates[index] == search.Best).FirstOrDefault() ?? bestRuns;
            var (place, leading) = runs.Index().MaxBy(candidate => picking.ScoreOf(candidate.Item));
            if (picker is null || picking.ScoreOf(leading) > picking.ScoreOf(picker.Runs))
            {
                picker = new(Comparison.BestPickerName, candidates[place], leading, leading);
            }

            progressed?.Invoke(search);
        }

        var winnerPicksBest = picking.ScoreOf(bestRuns) >= picking.ScoreOf(picker!.Runs) - Comparison.Tie;
        var bestPicker = winnerPicksBest ? new(Comparison.WinnerName, search.Best, bestRuns, bestRuns) : picker;
        return new(search.Best, bestRuns, search.Evaluations, search.History, bestPicker);
    }

    /// <summary>Each candidate's measures on each flow.</summary>
    public static async Task<Measures[][]> MeasureAsync(
        IJobRunner runner,
        Setup setup,
        IReadOnlyList<IReadOnlyList<IRule>> candidates,
        int[] replications,
        bool isCheck = false
    )
    {
        // Flow by flow, so that a worker's batch shares one set of tables.
        var names = candidates.Select(rules => Rules.Join(rules)).ToArray();
        var jobs = replications.SelectMany(replication => names.Select(rules => new Job(setup, replication, rules)));
        var results = await runner.RunAsync([.. jobs], isCheck);
        return [.. names.Select((_, candidate) => RunsOf(candidate))];

        Measures[] RunsOf(int candidate) => [.. replications.Select((_, flow) => results[(flow * names.Length) + candidate].OrThrow())];
    }
}
