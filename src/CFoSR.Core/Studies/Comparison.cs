using CFoSR.Core.Model;
using CFoSR.Core.Simulation;

namespace CFoSR.Core.Studies;

/// <summary>One way to run the cell, measured on the same samples as its rivals.</summary>
/// <param name="Name">What the user calls it.</param>
/// <param name="Rules">A rule for each arm.</param>
/// <param name="Runs">Whole runs: one for each flow, or the one over a log.</param>
/// <param name="Samples">What intervals come from: the flows, or the log's blocks of time.</param>
internal sealed record Contender(string Name, IReadOnlyList<IRule> Rules, IReadOnlyList<Measures> Runs, IReadOnlyList<Measures> Samples)
{
    public double Mean(Measure measure) => measure.MeanOf(Runs);

    public Estimate Estimate(Measure measure) => Studies.Estimate.Of(Samples.Select(measure.Of)) with { Mean = Mean(measure) };

    /// <summary>The paired difference from a rival.</summary>
    public Estimate LeadOver(Contender rival, Measure measure) =>
        Studies.Estimate.Of(Samples.Zip(rival.Samples, (own, other) => measure.Of(own) - measure.Of(other))) with
        {
            Mean = Mean(measure) - rival.Mean(measure),
        };
}

/// <summary>What a paired comparison says of the winner.</summary>
internal enum Verdict
{
    /// <summary>The baseline is the winner itself, or scores exactly as it does.</summary>
    Same,
    Better,

    /// <summary>The winner is ahead in fitness, but picks no more.</summary>
    OnlyBusier,

    /// <summary>The interval of the difference holds 0.</summary>
    Unclear,
    Worse,
}

/// <summary>A search's winner beside the usual ways to run a cell.</summary>
/// <param name="Winner">The search's best.</param>
/// <param name="Baselines">Its rivals.</param>
/// <param name="OnLog">Whether the samples are blocks of a log rather than fresh flows.</param>
/// <param name="SeenBySearch">Whether the search was scored on those very samples.</param>
internal sealed record Comparison(Contender Winner, IReadOnlyList<Contender> Baselines, bool OnLog, bool SeenBySearch)
{
    public const string LookaheadName = "lookahead";
    private const int MostBlocks = 10,
        LeastObjectsInBlock = 10;
    private const double Tie = 1e-9;

    public Contender Lookahead => Baselines.Single(baseline => baseline.Name == LookaheadName);

    public static int BlocksFor(int objects) => Math.Clamp(objects / LeastObjectsInBlock, 1, MostBlocks);

    public static IReadOnlyList<(string Name, IReadOnlyList<IRule> Rules)> BaselinesFor(Scenario scenario, IReadOnlyList<IRule> gaw)
    {
        var lastArm = scenario.Arms.Index().Reverse().MaxBy(entry => entry.Item.Zone.ToMm).Index;
        return
        [
            ("all-fifo", All(Rules.Fifo)),
            ("all-bf", All(Rules.Bf)),
            ("all-spt", All(Rules.Spt)),
            ("gaw", gaw),
            ("spt-then-fifo", [.. scenario.Arms.Select((_, arm) => arm == lastArm ? Rules.Fifo : Rules.Spt)]),
            ("income-rate", All(Rules.IncomeRate)),
            ("hungarian", All(Rules.Hungarian)),
            (LookaheadName, All(Rules.Lookahead)),
        ];

        IRule[] All(IRule rule) => [.. scenario.Arms.Select(_ => rule)];
    }

    /// <summary>Measures the entrants, of which the first is the winner.</summary>
    public static async Task<Comparison> RunAsync(
        IJobRunner runner,
        Setup setup,
        IReadOnlyList<(string Name, IReadOnlyList<IRule> Rules)> entrants,
        int freshFlows,
        bool seenBySearch
    )
    {
        Contender[] contenders;
        if (setup.Objects is { } log)
        {
            var blocks = BlocksFor(log.List.Count);
            var results = await runner.RunAsync([.. entrants.Select(entrant => new Job(setup, 1, Rules.Join(entrant.Rules), blocks))]);
            contenders =
            [
                .. entrants.Zip(results, (entrant, result) =>
                    new Contender(entrant.Name, entrant.Rules, [result.OrThrow()], result.Blocks)
                ),
            ];
        }
        else
        {
            var runs = await SearchStudy.MeasureAsync(
                runner,
                setup,
                [.. entrants.Select(entrant => entrant.Rules)],
                Replications.Fresh(freshFlows)
            );
            contenders = [.. entrants.Zip(runs, (entrant, flows) => new Contender(entrant.Name, entrant.Rules, flows, flows))];
        }

        return new(contenders[0], contenders[1..], setup.Objects is not null, seenBySearch);
    }

    public Verdict VerdictOn(Contender baseline, Objective objective)
    {
        var lead = Winner.LeadOver(baseline, Measure.For(objective));
        if (lead.Mean > Tie && Winner.LeadOver(baseline, Measure.Yield).Mean <= Tie)
        {
            return Verdict.OnlyBusier;
        }

        return Math.Abs(lead.Mean) <= Tie && !(lead.Sd > Tie) ? Verdict.Same
            : lead.Low > 0 ? Verdict.Better
            : lead.High < 0 ? Verdict.Worse
            : Verdict.Unclear;
    }
}
