using CFoSR.Core.Model;
using CFoSR.Core.Search;
using CFoSR.Core.Simulation;

namespace CFoSR.Core.Studies;

/// <summary>A search for rules, and what to recommend once its winner has been compared with the baselines.</summary>
/// <param name="Searched">What the search was scored on.</param>
/// <param name="Compared">What the recommendation's figures are from.</param>
/// <param name="Settings">How it searched.</param>
/// <param name="Search">What it found.</param>
/// <param name="Gaw">The paper's baseline search, on the same flows.</param>
/// <param name="Comparison">The winner beside the baselines.</param>
internal sealed record Optimization(
    Setup Searched,
    Setup Compared,
    SearchSettings Settings,
    SearchOutcome Search,
    SearchOutcome? Gaw,
    Comparison? Comparison
)
{
    /// <summary>The recommendation's loss, split by cause. It is worked out only when there is a comparison.</summary>
    public LossSplit? Losses { get; init; }

    /// <summary>What the recommendation gains in a year over the scenario's own rules, where money is given.</summary>
    public Estimate? Worth { get; init; }

    public Measure RankedBy => Measure.PickingFor(Settings.Objective);

    /// <summary>The search's best by its objective.</summary>
    public PolicyResult Winner => Comparison?.Winner ?? new(Comparison.WinnerName, Search.Rules, Search.Runs, Search.Runs);

    /// <summary>Each policy once, best first. Of two that pick alike, the simpler comes first, and then the less busy.</summary>
    public IReadOnlyList<PolicyResult> Ranked =>
        [
            .. (Comparison?.Baselines ?? [Search.BestPicker])
                .Prepend(Winner)
                .DistinctBy(policy => Rules.Join(policy.Rules))
                .OrderByDescending(policy => Math.Round(RankedBy.ScoreOf(policy.Runs), 9))
                .ThenByDescending(policy => Math.Round(policy.Mean(Measure.Yield), 9))
                .ThenByDescending(policy => Rules.AreSimple(policy.Rules))
                .ThenBy(policy => Math.Round(policy.Mean(Measure.RurMean), 9)),
        ];

    public PolicyResult Recommended => Ranked[0];

    public PolicyResult? BestSimple => Ranked.FirstOrDefault(policy => Rules.AreSimple(policy.Rules));

    /// <summary>The runs behind the recommendation's figures.</summary>
    public Sampling Sampling => Comparison?.Sampling ?? new([Compared], Search.Runs.Count) { WasSearchedOn = true };

    /// <summary>The rivals that are level with the recommendation, or behind it by no more than chance.</summary>
    public IEnumerable<PolicyResult> CloseRivals => Ranked.Skip(1).Where(rival => LeadOver(rival, RankedBy).Low <= Comparison.Tie);

    /// <summary>Whether the scenario's own rules are simple, were compared, and trail the best simple ones only by chance.</summary>
    public bool AreOwnRulesAsGood =>
        Ranked.FirstOrDefault(policy => policy.Rules.SequenceEqual(Compared.Scenario.ArmRules())) is { } own
        && Rules.AreSimple(own.Rules)
        && !own.Rules.SequenceEqual(BestSimple!.Rules)
        && Sampling.Judge(BestSimple.LeadOver(own, RankedBy)).Low <= Comparison.Tie;

    /// <summary>The policy that removes most gangue, where that is enough more than the recommendation removes.</summary>
    public PolicyResult? RemovesMoreGangue =>
        Ranked.MaxBy(policy => Measure.GangueRemoved.ScoreOf(policy.Runs)) is { } most
        && Sampling.Matters(most.LeadOver(Recommended, Measure.GangueRemoved))
            ? most
            : null;

    /// <summary>The replication of a policy's first run on <see cref="Compared"/>.</summary>
    public int FirstReplication => Comparison is { OnLog: false } ? Replications.Fresh(1)[0] : 1;

    /// <summary>Refuses an impossible search before any work is done.</summary>
    public static void Check(Setup setup, SearchSettings settings)
    {
        SearchStudy.CheckSize(setup, settings, settings.ReplicationsFor(setup));
        if (settings.HoldoutShare > 0)
        {
            Holdout.Check(setup, settings.HoldoutShare);
        }
    }

    /// <summary>Returns an upper bound on the jobs. A genetic search meets some combinations twice, and scores them once.</summary>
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
        if (settings.HoldoutShare > 0 && setup.Objects is not null)
        {
            var parts = Holdout.Split(setup, settings.HoldoutShare);
            searched = new(setup.Scenario, parts.Searched, setup.Seed);
            compared = new(setup.Scenario, parts.HeldOut, setup.Seed);
        }

        var flows = Replications.First(settings.ReplicationsFor(setup));
        var search = await SearchStudy.RunAsync(
            runner,
            searched,
            settings,
            flows,
            score => runner.ReportBest(Invariant($"{Names.Of(settings.Objective)} {score:0.0000}"))
        );
        if (!withBaselines)
        {
            return await new Optimization(searched, searched, settings, search, null, null).WithWorthAsync(runner);
        }

        var gaw = await SearchStudy.RunAsync(runner, searched, settings with { Method = SearchMethod.Gaw }, flows);
        var entrants = Comparison.BaselinesFor(setup.Scenario, gaw.Rules).Prepend((Comparison.WinnerName, search.Rules)).ToList();
        var contenders = await Comparison.MeasureAsync(runner, compared, entrants, settings.FreshFlows);

        // A search for fitness may have passed over the rules that pick best.
        var picker = new[] { search.BestPicker, gaw.BestPicker }.MaxBy(policy => policy.Mean(Measure.Yield))!;
        if (settings.Objective == Objective.Fitness && !contenders.Any(policy => policy.Rules.SequenceEqual(picker.Rules)))
        {
            var passedOver = await Comparison.MeasureAsync(
                runner,
                compared,
                [(picker.Name, picker.Rules)],
                settings.FreshFlows,
                isCheck: true
            );
            contenders = [.. contenders, .. passedOver];
        }

        var isLog = setup.Objects is not null;
        var sampling = new Sampling([compared], contenders[0].Runs.Count, Blocks: isLog ? contenders[0].Samples.Count : 0);
        var comparison = new Comparison(contenders[0], contenders[1..], sampling, SeenBySearch: isLog && searched == compared);
        var result = new Optimization(searched, compared, settings, search, gaw, comparison);
        return await (result with { Losses = await result.SplitLossAsync(runner) }).WithWorthAsync(runner);
    }

    /// <summary>Returns the recommendation's lead.</summary>
    public Estimate LeadOver(PolicyResult rival, Measure measure) => Sampling.Judge(Recommended.LeadOver(rival, measure));

    public Money? MoneyOf(PolicyResult policy) => Money.Of(Compared.Scenario, policy.Runs);

    /// <summary>Adds <see cref="Worth"/>, by running the scenario's own rules on the same replications as the recommendation.</summary>
    private async Task<Optimization> WithWorthAsync(IJobRunner runner)
    {
        var economics = Compared.Scenario.Economics;
        if (!economics.GivesGain)
        {
            return this;
        }
        var runs = Recommended.Runs;
        var rules = Rules.KeyOf(Compared.Scenario.ArmRules());
        var own = await runner.RunAsync([.. runs.Select((_, run) => new Job(Compared, FirstReplication + run, rules))], isCheck: true);
        var worth = Estimate.Of(runs.Zip(own, (best, before) => WorthOf(best) - WorthOf(before.OrThrow())));

        // Money is by whole runs, so a log's blocks of time give it no interval.
        return this with { Worth = (Sampling with { Blocks = 0 }).Judge(worth) };

        double WorthOf(Measures run) => YearlyWorth.Of(economics, run).Total;
    }

    private Task<LossSplit?> SplitLossAsync(IJobRunner runner)
    {
        var best = Recommended;
        var cell = Compared.With(Compared.Scenario.WithRules(best.Rules));
        int[] replications = [.. Enumerable.Range(FirstReplication, best.Runs.Count)];
        return LossSplit.RunAsync(runner, cell, replications, RankedBy, best.Mean(RankedBy), LossSplit.MostObjectsOfStudy);
    }
}
