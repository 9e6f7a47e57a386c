namespace CFoSR.Core.Experiments;

/// <summary>Why a mean may not be given an interval.</summary>
internal enum NoInterval
{
    FewBreakdowns,

    /// <summary>Replications of a log share its objects, so they cannot show how another shift would go.</summary>
    OneLog,
    OneSample,

    /// <summary>A search chose its winner on these very runs, so they flatter it.</summary>
    SearchedOn,

    /// <summary>Too few runs fall short of 100 % for their spread to be believed.</summary>
    RareLosses,
}

/// <summary>
/// The runs behind a figure. It alone decides whether the figure may have an interval or a verdict, since Student's t is too
/// narrow where what matters is rare.
/// </summary>
/// <param name="Cells">The cells that the figure is about.</param>
/// <param name="Runs">How many times each was run.</param>
/// <param name="Blocks">
/// The blocks of time that serve as a log's samples, where the figure claims no more than that log; otherwise 0.
/// </param>
internal sealed record Sampling(IReadOnlyList<Setup> Cells, int Runs, int Blocks = 0)
{
    private const int BreakdownsNeeded = 25;
    private const int RunsWithLossNeeded = 15;

    // An arm that is down for less of its life than this moves no share by a figure that a page shows.
    private const double NegligibleDownShare = 0.0005;

    /// <summary>The cell that needs the most runs to meet enough breakdowns.</summary>
    public Setup Hardest { get; } = Cells.MaxBy(RunsForBreakdowns)!;

    public bool WasSearchedOn { get; init; }

    public bool AllowsIntervals => WhyNoInterval() is null;

    /// <summary>
    /// The margin that one more run with the worst loss would add to a share. Where arms cover for each other, most of the loss
    /// comes when several are down together, and the runs may hold no such time.
    /// </summary>
    public double UnseenMargin => 2 * Cells.Max(WorstLoss) / Runs;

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

    /// <summary>Whether so many of these shares fall short of 100 % that their spread can be believed.</summary>
    public static bool ShowLosses(IReadOnlyList<double> shares) =>
        shares.Count(share => share < 1) >= Math.Min(RunsWithLossNeeded, 0.7 * shares.Count);

    /// <summary>Returns null where the figure may have an interval.</summary>
    /// <param name="shares">Its samples, if it is a share and not a difference.</param>
    public NoInterval? WhyNoInterval(IReadOnlyList<double>? shares = null) =>
        Runs < RunsForBreakdowns(Hardest) ? NoInterval.FewBreakdowns
        : Hardest.Objects is not null && Blocks == 0 ? NoInterval.OneLog
        : (Blocks > 0 ? Blocks : Runs) < 2 ? NoInterval.OneSample
        : WasSearchedOn ? NoInterval.SearchedOn
        : shares is not null && !ShowLosses(shares) ? NoInterval.RareLosses
        : null;

    /// <summary>Returns the estimate, without its interval if these runs do not allow one.</summary>
    public Estimate DropUnsoundInterval(Estimate estimate, IReadOnlyList<double>? shares = null) =>
        estimate with { WhyNoInterval = WhyNoInterval(shares) ?? estimate.WhyNoInterval };

    /// <summary>Returns the runs behind a comparison of these cells with others.</summary>
    public Sampling With(Sampling rival) =>
        new([.. Cells, .. rival.Cells], Math.Min(Runs, rival.Runs), Blocks) { WasSearchedOn = WasSearchedOn || rival.WasSearchedOn };

    // The share that a run loses if all arms are down at once, for two mean repairs.
    private static double WorstLoss(Setup setup)
    {
        var repairS = setup.Scenario.Arms.Max(arm => arm.DownShare() >= NegligibleDownShare ? arm.MttrS : 0);
        return repairS == 0 ? 0 : Math.Min(1, 2 * repairS / setup.DurationS);
    }
}
