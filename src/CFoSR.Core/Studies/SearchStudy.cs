using CFoSR.Core.Search;
using CFoSR.Core.Simulation;

namespace CFoSR.Core.Studies;

/// <summary>A finished search.</summary>
/// <param name="Rules">The winner.</param>
/// <param name="Runs">The winner's measures on each flow that the search saw.</param>
/// <param name="Evaluations">How many combinations were scored.</param>
/// <param name="History">The best score so far, by generation.</param>
internal sealed record SearchOutcome(
    IReadOnlyList<IRule> Rules,
    IReadOnlyList<Measures> Runs,
    int Evaluations,
    IReadOnlyList<double> History
);

/// <summary>Drives a search with jobs. Every candidate meets the same flows.</summary>
internal static class SearchStudy
{
    /// <summary>The runs that each candidate is scored on.</summary>
    public static int ReplicationsFor(this SearchSettings settings, Setup setup) => settings.Replications ?? (setup.Objects is null ? 5 : 1);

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
        IReadOnlyList<Measures> bestRuns = [];
        while (search.Ask() is { Count: > 0 } candidates)
        {
            var runs = await MeasureAsync(runner, setup, candidates, replications);
            search.Tell([.. runs.Select(objective.MeanOf)]);
            bestRuns = runs.Where((_, index) => candidates[index] == search.Best).FirstOrDefault() ?? bestRuns;
            progressed?.Invoke(search);
        }

        return new(search.Best, bestRuns, search.Evaluations, search.History);
    }

    /// <summary>Each candidate's measures on each flow.</summary>
    public static async Task<Measures[][]> MeasureAsync(
        IJobRunner runner,
        Setup setup,
        IReadOnlyList<IReadOnlyList<IRule>> candidates,
        int[] replications
    )
    {
        // Flow by flow, so that a worker's batch shares one set of tables.
        var names = candidates.Select(rules => Rules.Join(rules)).ToArray();
        var results = await runner.RunAsync([
            .. replications.SelectMany(replication => names.Select(rules => new Job(setup, replication, rules))),
        ]);
        return
        [
            .. names.Select(
                (_, candidate) => replications.Select((_, flow) => results[(flow * names.Length) + candidate].OrThrow()).ToArray()
            ),
        ];
    }
}
