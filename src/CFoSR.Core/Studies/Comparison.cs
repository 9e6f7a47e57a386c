using CFoSR.Core.Simulation;

namespace CFoSR.Core.Studies;

/// <summary>A search's winner beside the usual ways to run a cell.</summary>
/// <param name="Winner">The search's best.</param>
/// <param name="Baselines">Its rivals.</param>
/// <param name="SeenBySearch">Whether the search was scored on those very samples.</param>
internal sealed record Comparison(Trial Winner, IReadOnlyList<Trial> Baselines, bool SeenBySearch)
{
    public const string WinnerName = "winner";
    public const string BestPickerName = "best-yield";

    private static readonly IRule[] RulesOfPaper = [Rules.Fifo, Rules.Bf, Rules.Spt];
    private static readonly IRule[] FurtherRules = [Rules.IncomeRate, Rules.Hungarian, Rules.Lookahead];

    /// <summary>Whether the samples are blocks of a log rather than fresh flows.</summary>
    public bool OnLog => Winner.Workload.Blocks > 0;

    public int Samples => OnLog ? Winner.Workload.Blocks : Winner.Runs.Count;

    public static IReadOnlyList<Variant> BaselinesFor(Setup cell, IReadOnlyList<IRule> gaw)
    {
        var arms = cell.Scenario.Arms;
        var lastArm = arms.Index().Reverse().MaxBy(entry => entry.Item.Zone.ToMm).Index;
        Variant[] own = arms.Any(arm => arm.Rule is Formula) ? [new(cell, name: "own")] : [];
        return
        [
            .. RulesOfPaper.Select(rule => Variant.OnEveryArm(cell, rule, $"all-{rule.Name}")),
            new(cell, gaw, "gaw"),
            new(cell, [.. arms.Select((_, arm) => arm == lastArm ? Rules.Fifo : Rules.Spt)], "spt-then-fifo"),
            .. FurtherRules.Select(rule => Variant.OnEveryArm(cell, rule)),
            .. own,
        ];
    }

    /// <summary>Returns each gene on every arm, where that is not one of the usual baselines.</summary>
    public static IReadOnlyList<Variant> GenesAlone(Setup cell, IEnumerable<IRule> genes) =>
        [.. genes.Except([.. RulesOfPaper, .. FurtherRules]).Select(gene => Variant.OnEveryArm(cell, gene, $"all-{gene.Name}"))];

    public Verdict VerdictOn(Trial baseline, Objective objective)
    {
        var lead = Winner.LeadOver(baseline, Measure.For(objective));
        var picksNoMore = Winner.LeadOver(baseline, Measure.Yield).Mean <= Estimate.Tie;
        return objective == Objective.Fitness && lead.Mean > Estimate.Tie && picksNoMore ? Verdict.OnlyBusier : lead.Verdict;
    }
}
