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

/// <summary>A search for rules, from the check of its size to its leaders' figures.</summary>
internal static class SearchStudy
{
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
        var found = await new SearchDriver(runner, setup, settings, runs, isWatched).RunAsync();

        // A search may have kept only scores, so its leaders are asked for once more.
        Variant[] pickers = found.BetterPicker is { } picker ? [new(setup, picker, Comparison.BestPickerName)] : [];
        var leaders = await runner
            .ForChecks()
            .EvaluateAsync([new(setup, found.Best, Comparison.WinnerName), .. pickers], runs with { WasSearchedOn = true });
        return new(leaders[0], found.Evaluations, found.History, leaders[^1]) { Log = found.Log };
    }
}
