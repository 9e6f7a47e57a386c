using CFoSR.Core.Search;

namespace CFoSR.Core.Studies;

/// <summary>A finished search.</summary>
/// <param name="Winner">The best candidate, on the runs that the search saw.</param>
/// <param name="Evaluations">How many combinations were scored.</param>
/// <param name="History">The best score so far, by generation.</param>
/// <param name="BestPicker">The candidate that picks best. It differs from the winner only where busy arms have won on fitness.</param>
internal sealed record SearchOutcome(Trial Winner, int Evaluations, IReadOnlyList<double> History, Trial BestPicker);

/// <summary>Drives a search with jobs. Every candidate meets the same flows.</summary>
internal static class SearchStudy
{
    private const int JobsAtOnce = 4096;

    // At least this many candidates run together, so that they share the cost of making a flow and its tables.
    private const int LeastCandidatesAtOnce = 32;

    /// <summary>The runs that each candidate is scored on.</summary>
    public static int ReplicationsFor(this SearchSettings settings, Setup setup) =>
        settings.Replications ?? (setup.Objects is null ? 5 : 1);

    public static void CheckSize(Setup setup, SearchSettings settings, int replications)
    {
        var mostRuns = settings.Method == SearchMethod.Exhaustive ? Bounds.Jobs : Bounds.ListedJobs;
        RuleSearch.CheckSize(settings, setup.Scenario.Arms.Count, replications, setup.ExpectedObjects(), mostRuns);
    }

    public static async Task<SearchOutcome> RunAsync(
        IJobRunner runner,
        Setup setup,
        SearchSettings settings,
        Workload runs,
        Action<double>? bestSoFar = null
    )
    {
        CheckSize(setup, settings, runs.Count);
        settings.Check();
        var standings = new SearchStandings(settings.Objective, settings.Genes);
        if (settings.Method == SearchMethod.Exhaustive)
        {
            await foreach (var (grid, results) in EveryCombinationAsync(runner, setup, settings, runs))
            {
                standings.Add(grid, results);
                bestSoFar?.Invoke(standings.BestScore);
            }

            return await OutcomeAsync([standings.BestScore]);
        }

        var search = RuleSearch.Create(settings, setup.Scenario.Arms.Count, new(setup.Seed, runs.Inputs[0].Replication));
        while (search.Ask() is { Count: > 0 } candidates)
        {
            var grid = Evaluator.GridOf([.. candidates.Select(rules => new Variant(setup, rules))], runs) with { IsForScores = true };
            search.Tell(standings.Add(grid, await runner.RunAsync(grid)));
            bestSoFar?.Invoke(standings.BestScore);
        }

        return await OutcomeAsync(search.History);

        // The search kept only scores, so its leaders are run once more.
        async Task<SearchOutcome> OutcomeAsync(IReadOnlyList<double> history)
        {
            Variant[] picker = standings.BetterPicker is { } rules ? [new(setup, rules, Comparison.BestPickerName)] : [];
            var leaders = await runner
                .ForChecks()
                .EvaluateAsync([new(setup, standings.Best, Comparison.WinnerName), .. picker], runs with { WasSearchedOn = true });
            return new(leaders[0], standings.Evaluations, history, leaders[^1]);
        }
    }

    // The replications must be consecutive.
    private static IAsyncEnumerable<(JobGrid, IJobResults)> EveryCombinationAsync(
        IJobRunner runner,
        Setup setup,
        SearchSettings settings,
        Workload runs
    )
    {
        var all = (int)RuleSearch.Budget(settings, setup.Scenario.Arms.Count);
        var atOnce = Math.Max(LeastCandidatesAtOnce, JobsAtOnce / runs.Count);
        var grids =
            from first in Enumerable.Sequence(0, all - 1, atOnce)
            let candidates = new Combinations(setup, runs.Inputs[0].Replication, settings.Genes, first, Math.Min(atOnce, all - first))
            select new JobGrid(candidates, candidates.Count * runs.Count) { IsForScores = true };
        var results = grids.Select(async grid => (grid, await runner.RunAsync(grid)));
        return JobRunner.InOrder(results, JobRunner.GridsAhead(atOnce * runs.Count));
    }
}
