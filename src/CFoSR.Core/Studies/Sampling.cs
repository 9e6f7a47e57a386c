using CFoSR.Core.Simulation;

namespace CFoSR.Core.Studies;

/// <summary>When a mean over runs may be given an interval. Student's t is too narrow where what matters is rare.</summary>
internal static class Sampling
{
    private const int BreakdownsNeeded = 25;
    private const int RunsWithLossNeeded = 15;

    // An arm that is down for less of its life than this moves no share by a figure that a page shows.
    private const double NegligibleDownShare = 0.0005;

    /// <summary>How many runs of this length it takes to meet enough breakdowns; 1 where there are none to meet.</summary>
    public static double RunsForBreakdowns(Scenario scenario, double durationS)
    {
        var variance = 0.0;
        var skew = 0.0;
        foreach (var arm in scenario.Arms.Where(arm => arm.DownShare() >= NegligibleDownShare))
        {
            var inRun = (durationS + arm.MttrS) / (arm.MtbfS + arm.MttrS);
            var lostS = Math.Clamp(durationS, 1e-3, Math.Max(1e-3, arm.MttrS));
            variance += inRun * lostS * lostS;
            skew += inRun * lostS * lostS * lostS;
        }

        // For like arms this is the count of breakdowns in a run. Many short stops do not stand in for a rare long one.
        var countInRun = variance * variance * variance / (skew * skew);
        return variance == 0 ? 1 : Math.Ceiling(BreakdownsNeeded / countInRun);
    }

    public static double RunsForBreakdowns(Setup setup) => RunsForBreakdowns(setup.Scenario, setup.DurationS);

    /// <summary>Whether so many of these runs fall short of 100 % that their spread can be believed.</summary>
    public static bool ShowsLosses(IReadOnlyList<Measures> runs, Measure share) => ShowLosses([.. runs.Select(share.Of)]);

    /// <summary>The mean of a share over replications, with an interval only where that is honest.</summary>
    public static Estimate ShareOf(Setup setup, IReadOnlyList<Measures> runs, Measure share) => ShareOf(setup, [.. runs.Select(share.Of)]);

    public static Estimate ShareOf(Setup setup, double[] shares)
    {
        var estimate = Estimate.Of(shares);
        var isHonest = setup.Objects is null && shares.Length >= RunsForBreakdowns(setup) && ShowLosses(shares);
        return isHonest ? Widen(estimate, shares.Length, WorstLoss(setup)) : estimate.WithoutInterval();
    }

    /// <summary>The share that a run loses if all arms are down at once, for two mean repairs.</summary>
    public static double WorstLoss(Setup setup)
    {
        var repairS = setup.Scenario.Arms.Max(arm => arm.DownShare() >= NegligibleDownShare ? arm.MttrS : 0);
        return repairS == 0 ? 0 : Math.Min(1, 2 * repairS / setup.DurationS);
    }

    /// <summary>
    /// Widens an interval as one more run with the worst loss would. Where arms cover for each other, most of the loss comes
    /// when several are down together, and the runs may hold no such time.
    /// </summary>
    public static Estimate Widen(Estimate share, int runs, double worstLoss)
    {
        var unseen = 2 * worstLoss / runs;
        return share with { Margin = Math.Sqrt((share.Margin * share.Margin) + (unseen * unseen)) };
    }

    private static bool ShowLosses(double[] shares) =>
        shares.Count(share => share < 1) >= Math.Min(RunsWithLossNeeded, 0.7 * shares.Length);
}
