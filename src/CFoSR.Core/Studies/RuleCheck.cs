using CFoSR.Core.Simulation;

namespace CFoSR.Core.Studies;

/// <summary>A cell as it was run, beside the same cell with each simple rule on all its arms, on the same replications.</summary>
internal sealed record RuleCheck(Trial Own, IReadOnlyList<Trial> Rivals)
{
    /// <param name="runner">What runs the jobs.</param>
    /// <param name="own">The cell's runs, from replication 1 on.</param>
    public static async Task<RuleCheck> RunAsync(IJobRunner runner, Trial own)
    {
        var cell = own.Setup;
        var isOneDraw = cell.Objects is not null && !cell.Scenario.Sets(RunPart.Faults);
        var runs =
            Workload.First(Math.Min(own.Runs.Count, isOneDraw ? 1 : Budget.OtherRules.RunsOf(cell.Scenario, cell.ExpectedObjects())));
        var rivals = await runner.EvaluateAsync(Array.ConvertAll(Rules.Simple, rule => Variant.OnEveryArm(cell, rule)), runs);
        return new(new(own.Variant, runs, own.Take(runs.Count).Results), rivals);
    }

    /// <summary>The best rival, if it gains enough over the cell's own rules and not by chance.</summary>
    public Trial? BetterBy(Measure measure)
    {
        var best = Rivals.MaxBy(rival => rival.Score(measure))!;
        return best.LeadOver(Own, measure).Plain.Matters() ? best : null;
    }

    /// <summary>Returns the rival that has this rule on all arms.</summary>
    public Trial With(IRule rule) => Rivals.First(rival => rival.Rules[0].Equals(rule));
}
