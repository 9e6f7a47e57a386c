using CFoSR.Core.Motion;

namespace CFoSR.Core.Dispatch;

/// <summary>How much later than planned a pick must still be possible, for an arm to choose it.</summary>
internal static class Margins
{
    // The planner would start picks at the last moment, and lose them to any lateness. So it keeps the jitter in hand, and this many
    // mean overruns. That number was tuned on flows of seed 9001.
    private const double OverrunsInHand = 2;

    /// <summary>Returns the cell as those who choose see it. The arms themselves go by the cell without margins.</summary>
    public static CellModel Apply(CellModel cell, IReadOnlyList<IRule> rules)
    {
        var marginsS = Array.ConvertAll(cell.Arms, arm => Of(cell, arm, rules[arm.Index]));
        return marginsS.Any(marginS => marginS > 0) ? new(cell.Scenario, marginsS) : cell;
    }

    public static double Of(CellModel cell, ArmModel arm, IRule rule)
    {
        var lateS = cell.Network.MostJitterS + (arm.MayLeaveZone ? 0 : OverrunsInHand * arm.Spec.OverrunS);
        return Math.Max(cell.Scenario.MarginS, rule.Equals(Rules.Lookahead) ? lateS : 0);
    }
}
