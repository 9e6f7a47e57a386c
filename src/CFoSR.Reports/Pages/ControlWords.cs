using CFoSR.Core.Simulation;
using CFoSR.Core.Studies;
using static CFoSR.Reports.Pages.Words;

namespace CFoSR.Reports.Pages;

/// <summary>Who chooses the picks, and what the time that messages take does to an answer.</summary>
internal static class ControlWords
{
    public static string UsualDelay => $"{Milliseconds(DelayCheck.UsualDelayS)} ms each way";

    /// <summary>Such as "20 to 50 ms each way, and 1 % are lost and sent again".</summary>
    public static string Delay(Scenario cell) =>
        $"{Milliseconds(cell.DelayS)}{(cell.JitterS > 0 ? $" to {Milliseconds(cell.DelayS + cell.JitterS)}" : "")} ms each way"
        + (cell.LossShare > 0 ? $", and {Exactly(cell.LossShare)} are lost and sent again" : "");

    /// <summary>Says why a cell that asked for local control ran under a controller, if it did.</summary>
    public static string[] NotLocal(Scenario cell, IReadOnlyList<IRule> rules)
    {
        var why = cell.ClearanceMm > 0 ? "a clearance" : Brief([.. rules.Where(rule => !Rules.AreSimple([rule])).Take(1)]);
        return If(
            cell.Control == Control.Local && !cell.RunsLocally(rules),
            $"Control is set to local, but {why} needs one controller. So that ran with control set to central."
        );
    }

    /// <summary>Says who chose in a run and what came of the messages, where they took time or there was no controller.</summary>
    public static string[] OfRun(RunResult run)
    {
        var (cell, wasted, skipped) = (run.Cell.Scenario, run.Measures.WastedPicks, run.Measures.SkippedPicks);
        var who = run.HasAllocator ? "One controller gives the orders" : "Each arm chooses for itself, and tells the others";
        string[] mishaps =
        [
            .. If(wasted > 0, $"{Count(wasted, "pick was", "picks were")} wasted on an object that another arm got"),
            .. If(skipped > 0, $"{Count(skipped, "order", "orders")} to pick came too late or found the arm down"),
        ];
        var messages = cell.HasNetwork() ? Delay(cell) : "no time";
        return If(cell.HasNetwork() || !run.HasAllocator, $"{who}. Messages take {messages}.{(mishaps is [] ? "" : $" {List(mishaps)}.")}");
    }

    /// <summary>Warns that simple rules in a shared zone rest on a controller, where nothing measured what they lose without.</summary>
    public static string[] NeedsController(Scenario cell, IReadOnlyList<IRule> rules) =>
        If(
            cell.SharesZones() && Rules.AreSimple(rules) && !(cell.RunsLocally(rules) && cell.HasNetwork()),
            "These arms share a zone, so these figures need one controller even for simple rules. Without it they go for the same objects, "
                + (cell.HasOverruns() ? "though grips that vary may keep the loss small." : "and may pick far less.")
                + (cell.ClearanceMm > 0 ? "" : " To see how much, give --set allocation.control=local and a network.delay_s.")
        );

    /// <summary>Says what the usual delay does to the planner, from the same runs without and with it.</summary>
    public static string DelayCost(IReadOnlyList<Measures> instant, IReadOnlyList<Measures> delayed)
    {
        var share = double.IsNaN(Measure.GangueRemoved.MeanOf(instant)) ? Measure.Yield : Measure.GangueRemoved;
        return DelayCost(share, share.MeanOf(instant), share.MeanOf(delayed));
    }

    /// <summary>Says what the usual delay does to the planner, and to its lead over simple rules that need no controller.</summary>
    public static string[] DelayCost(DelayCheck? planner, Measure share, DelayCheck? alone = null)
    {
        if (planner is null || double.IsNaN(planner.CostIn(share)))
        {
            return [];
        }

        var cost = DelayCost(share, planner.Offered.Mean(share), planner.ShareAfter(share));
        if (alone is null || alone.Offered.Setup.Scenario.SharesZones())
        {
            return [$"{cost} Give your own delay as network.delay_s."];
        }

        var before = planner.Offered.Mean(share) - alone.Offered.Mean(share);
        var after = planner.ShareAfter(share) - alone.ShareAfter(share);
        var lead = after > 0 ? $"falls from {Lead(before)} points to {Lead(after)}" : $"of {Lead(before)} points is then gone";
        return [$"{cost} Its lead over simple rules on each arm's own controller {lead}. Give your own delay as network.delay_s."];
    }

    /// <summary>Says what simple rules remove without a controller.</summary>
    public static string Alone(DelayCheck check)
    {
        var share = check.Offered.Setup.HasGangue() ? Measure.GangueRemoved : Measure.Yield;
        var cell = check.After.Setup.Scenario;
        var inStep = cell.SharesZones() && !cell.HasOverruns()
            ? " As no grip varies here, arms that fall into step stay so. Longer runs may lose much more, and arms with an overrun_s much less."
            : "";
        return $"With no controller, and messages between the arms that take {Delay(cell)}, "
            + $"the {Lower(share.Label)} is about {Percent(check.ShareAfter(share))} and not {Percent(check.Offered.Mean(share))}.{inStep}";
    }

    private static string DelayCost(Measure share, double instant, double delayed) =>
        $"This takes messages to be instant. "
        + $"At {UsualDelay}, the planner's {Lower(share.Label)} would be about {Percent(delayed)} and not {Percent(instant)}.";

    private static string Milliseconds(double seconds) => Invariant($"{1000 * seconds:#,0.###}");
}
