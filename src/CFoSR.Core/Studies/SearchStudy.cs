using CFoSR.Core.Search;

namespace CFoSR.Core.Studies;

/// <summary>A finished search.</summary>
/// <param name="Winner">The best candidate, on the runs that the search saw.</param>
/// <param name="Evaluations">How many combinations were scored.</param>
/// <param name="History">The best score so far, by generation. For <c>evolve</c>, it is each generation's own.</param>
/// <param name="BestPicker">The candidate that picks best. It differs from the winner only where busy arms have won on fitness.</param>
internal sealed record SearchOutcome(Trial Winner, int Evaluations, IReadOnlyList<double> History, Trial BestPicker)
{
    /// <summary>What a genetic search did, where that was asked for.</summary>
    public SearchLog? Log { get; init; }
}

/// <summary>Drives a search with jobs. In all but <c>evolve</c>, every candidate meets the same flows.</summary>
internal static class SearchStudy
{
    private const int JobsAtOnce = 4096;

    // At least this many candidates run together, so that they share the cost of making a flow and its tables.
    private const int LeastCandidatesAtOnce = 32;

    /// <summary>The runs that each candidate is scored on.</summary>
    public static int ReplicationsFor(this SearchSettings settings, Setup setup) =>
        settings.Replications ?? (setup.Objects is null ? 5 : 1);

    /// <summary>Returns the most runs that a search can make.</summary>
    public static double MostRuns(Setup setup, SearchSettings settings, int replications) =>
        settings.Method == SearchMethod.Evolve ? settings.Budget : replications * RuleSearch.Budget(settings, setup.Scenario.Arms.Count);

    public static void CheckSize(Setup setup, SearchSettings settings, int replications)
    {
        if (settings.Method == SearchMethod.Evolve)
        {
            var least = Evolution.LeastRunsOfGene * settings.Genes.Count;
            Bounds.Require("search.budget", settings.Budget >= least, $"{settings.Genes.Count} genes need at least {least:N0} runs.");
            Bounds.Require(
                "search.budget",
                settings.Budget * setup.ExpectedObjects() <= Bounds.ObjectsInSearch,
                $"so many runs of about {setup.ExpectedObjects():N0} objects pass the limit of {Bounds.ObjectsInSearch:0e0} objects in all."
            );
            return;
        }

        var mostRuns = settings.Method == SearchMethod.Exhaustive ? Bounds.Jobs : Bounds.ListedJobs;
        RuleSearch.CheckSize(settings, setup.Scenario.Arms.Count, replications, setup.ExpectedObjects(), mostRuns);
    }

    /// <param name="runner">Runs the jobs.</param>
    /// <param name="setup">The cell.</param>
    /// <param name="settings">How to search.</param>
    /// <param name="runs">What the candidates meet, and what the leaders' figures are from.</param>
    /// <param name="isWatched">Whether the user follows this search: it then reports its best, and keeps a log.</param>
    public static async Task<SearchOutcome> RunAsync(
        IJobRunner runner,
        Setup setup,
        SearchSettings settings,
        Workload runs,
        bool isWatched = false
    )
    {
        CheckSize(setup, settings, runs.Count);
        settings.Check();
        var chance = settings.ChanceFor(setup.Seed, runs.Inputs[0].Replication);
        var found = settings.Method switch
        {
            SearchMethod.Evolve => await EvolveAsync(runner, setup, settings, runs, chance, isWatched),
            SearchMethod.Exhaustive => await TryAllAsync(runner, setup, settings, runs, isWatched),
            _ => await AskAndTellAsync(runner, setup, settings, runs, chance, isWatched),
        };

        // A search may have kept only scores, so its leaders are asked for once more.
        Variant[] pickers = found.BetterPicker is { } picker ? [new(setup, picker, Comparison.BestPickerName)] : [];
        var leaders = await runner
            .ForChecks()
            .EvaluateAsync([new(setup, found.Best, Comparison.WinnerName), .. pickers], runs with { WasSearchedOn = true });
        return new(leaders[0], found.Evaluations, found.History, leaders[^1]) { Log = found.Log };
    }

    private static async Task<Found> EvolveAsync(
        IJobRunner runner,
        Setup setup,
        SearchSettings settings,
        Workload runs,
        Chance chance,
        bool isWatched
    )
    {
        var evolution = new Evolution(runner, setup, settings, runs, chance.Stream(Purpose.Search));
        var (best, picker, log) = await evolution.RunAsync(isWatched ? runner.ReportBest : null);
        return new(best, picker, log.Candidates.Count, log.Generations.ConvertAll(generation => generation.Best), isWatched ? log : null);
    }

    private static async Task<Found> TryAllAsync(IJobRunner runner, Setup setup, SearchSettings settings, Workload runs, bool isWatched)
    {
        var standings = new SearchStandings(settings.Objective, settings.Genes);
        await foreach (var (grid, results) in EveryCombinationAsync(runner, setup, settings, runs))
        {
            standings.Add(grid, results);
            if (isWatched)
            {
                runner.ReportBest(BestOf(standings, settings));
            }
        }

        return new(standings.Best, standings.BetterPicker, standings.Evaluations, [standings.BestScore], Log: null);
    }

    private static async Task<Found> AskAndTellAsync(
        IJobRunner runner,
        Setup setup,
        SearchSettings settings,
        Workload runs,
        Chance chance,
        bool isWatched
    )
    {
        var standings = new SearchStandings(settings.Objective, settings.Genes);
        var search = RuleSearch.Create(settings, setup.Scenario.Arms.Count, chance);
        var log = isWatched && settings.Method == SearchMethod.Gacrs ? new SearchLog(settings.Objective) : null;
        search.GenerationScored = log is null ? null : LogGeneration;
        while (search.Ask() is { Count: > 0 } candidates)
        {
            var grid = Evaluator.GridOf([.. candidates.Select(rules => new Variant(setup, rules))], runs);
            var results = await runner.RunAsync(grid with { IsForScores = log is null, TakesStoredScores = true });
            if (log is not null)
            {
                await RecordAsync(runner, log, [.. candidates.Select(rules => rules.ToArray())], grid, results);
            }

            search.Tell(standings.Add(grid, results));
            if (isWatched)
            {
                runner.ReportBest(BestOf(standings, settings));
            }
        }

        return new(standings.Best, standings.BetterPicker, standings.Evaluations, search.History, log);

        void LogGeneration(IReadOnlyList<IRule[]> members, double[] scores, int fresh) =>
            log.Generations.Add(new(Stage.Breeding, fresh * runs.Count, scores.Max(), scores.Average(), Generation.DiversityOf(members)));
    }

    private static BestSoFar BestOf(SearchStandings standings, SearchSettings settings) =>
        new(Invariant($"{Names.Of(settings.Objective)} {standings.BestScore:0.0000}")) { Rules = standings.Best };

    // A store may hold only the scores of these runs. They are then made again, as checks.
    private static async Task RecordAsync(IJobRunner runner, SearchLog log, IRule[][] candidates, JobGrid grid, IJobResults results)
    {
        var whole = Enumerable.Range(0, grid.Count).Any(results.HasOnlyScores) ? await runner.ForChecks().RunAsync(grid) : results;
        for (var job = 0; job < grid.Count; job++)
        {
            log.Add(candidates[job % candidates.Length], whole[job].OrThrow());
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

    private sealed record Found(IRule[] Best, IRule[]? BetterPicker, int Evaluations, IReadOnlyList<double> History, SearchLog? Log);
}
