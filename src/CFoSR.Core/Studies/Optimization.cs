using CFoSR.Core.Flow;
using CFoSR.Core.Model;
using CFoSR.Core.Search;
using CFoSR.Core.Simulation;

namespace CFoSR.Core.Studies;

/// <summary>The main job: a search, and the test of whether its winner really is better.</summary>
/// <param name="Searched">What the search was scored on.</param>
/// <param name="Settings">How it searched.</param>
/// <param name="Search">What it found.</param>
/// <param name="Gaw">The paper's baseline search, on the same flows.</param>
/// <param name="Comparison">The winner beside the baselines.</param>
internal sealed record Optimization(
    Setup Searched,
    SearchSettings Settings,
    SearchOutcome Search,
    SearchOutcome? Gaw,
    Comparison? Comparison
)
{
    /// <summary>Refuses, before any work, what cannot be done.</summary>
    public static void Check(Setup setup, SearchSettings settings)
    {
        SearchStudy.CheckSize(setup, settings, settings.ReplicationsFor(setup));
        if (settings.HoldoutShare > 0 && setup.Objects?.List.Count is { } count)
        {
            Bounds.Require(
                "search.holdout_share",
                HeldOut(count, settings) is > 0 and var held && held < count,
                $"a log of {count} objects is too short to split."
            );
        }
    }

    /// <summary>An upper bound: a genetic search meets some combinations twice, and scores them once.</summary>
    public static double ExpectedJobs(Setup setup, SearchSettings settings, bool withBaselines)
    {
        var arms = setup.Scenario.Arms.Count;
        var flows = settings.ReplicationsFor(setup);
        var baselines =
            (RuleSearch.Budget(settings with { Method = SearchMethod.Gaw }, arms) * flows)
            + ((1 + Comparison.BaselinesFor(setup.Scenario, []).Count) * (setup.Objects is null ? settings.FreshFlows : 1));
        return (RuleSearch.Budget(settings, arms) * flows) + (withBaselines ? baselines : 0);
    }

    public static async Task<Optimization> RunAsync(IJobRunner runner, Setup setup, SearchSettings settings, bool withBaselines)
    {
        var searched = setup;
        var compared = setup;
        if (settings.HoldoutShare > 0 && setup.Objects?.List is { } log)
        {
            var cut = log.Count - HeldOut(log.Count, settings);
            searched = new(setup.Scenario, new(Logs.Slice(log, ..cut, setup.Scenario.Flow)), setup.Seed);
            compared = new(setup.Scenario, new(Logs.Slice(log, cut.., setup.Scenario.Flow)), setup.Seed);
        }

        var flows = Replications.First(settings.ReplicationsFor(setup));
        var search = await SearchStudy.RunAsync(runner, searched, settings, flows, state =>
            runner.ReportBest(Invariant($"{Measure.For(settings.Objective).Name} {state.BestScore:0.0000}"))
        );
        if (!withBaselines)
        {
            return new(searched, settings, search, null, null);
        }

        var gaw = await SearchStudy.RunAsync(runner, searched, settings with { Method = SearchMethod.Gaw }, flows);
        var comparison = await Comparison.RunAsync(
            runner,
            compared,
            [("winner", search.Rules), .. Comparison.BaselinesFor(setup.Scenario, gaw.Rules)],
            settings.FreshFlows,
            seenBySearch: setup.Objects is not null && searched == compared
        );
        return new(searched, settings, search, gaw, comparison);
    }

    private static int HeldOut(int objects, SearchSettings settings) => (int)Math.Round(objects * settings.HoldoutShare);
}
