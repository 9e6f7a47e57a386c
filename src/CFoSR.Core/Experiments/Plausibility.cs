using CFoSR.Core.Flow;

namespace CFoSR.Core.Experiments;

/// <summary>What the model allows and a real cell does not. Objects are points in it, and arms meet only where a clearance is set.</summary>
internal static class Plausibility
{
    // An arm gains about one crossing of its zone in a run, which is then under 4 % more time.
    private const int LeastCrossings = 25;

    /// <summary>The share of the belt that is covered at the peak. On a log without coal it is that of the gangue alone.</summary>
    public static double CoverOf(Setup setup) => PeaksOf(setup).CoverOn(setup.Scenario);

    /// <summary>The depth of the fines on a belt without a screen, over the depth at which they bury rocks: half the sorting size.</summary>
    public static double BedShareOf(Setup setup) =>
        setup is { Scenario.Screened: false, Objects: null }
            ? PeaksOf(setup).BedDepthMmOn(setup.Scenario) / (setup.Scenario.Flow.SortingSizeMm / 2)
            : 0;

    public static bool FitsBelt(Setup setup) => !(CoverOf(setup) > setup.Scenario.MaxCover) && BedShareOf(setup) <= 1;

    /// <summary>The t/h that a screen takes off before the picking belt. It is 0 on a log, which does not show them.</summary>
    public static double ScreenedTH(Setup setup) =>
        setup is { Scenario.Screened: not false, Objects: null } ? Math.Round(FlowProfile.UndersizeTH(setup.Scenario.Flow), 6) : 0;

    /// <summary>Whether a run is so short that it flatters a steady feed: arms start it idle, and catch up after its last object.</summary>
    public static bool IsTooShort(Scenario cell, double durationS) =>
        durationS < LeastCrossings * cell.Arms.Max(arm => arm.Zone.ToMm - arm.Zone.FromMm) / 1000 / cell.BeltSpeedMS;

    public static bool KnowsCoal(Setup setup) => setup.Objects?.List.Feed.IncludesCoal ?? true;

    /// <summary>Every warning about a cell, each in whole sentences.</summary>
    public static IEnumerable<string> Warnings(Setup setup) =>
        new[] { Overfull(setup), Buried(setup) }.OfType<string>().Concat(OfHardware(setup));

    /// <summary>The warnings that do not depend on how much is fed.</summary>
    /// <param name="setups">One cell, or the points of a sweep. The first that earns a warning stands for the rest.</param>
    public static IEnumerable<string> OfHardware(params IReadOnlyList<Setup> setups)
    {
        var narrow = setups.Select(TooNarrow).OfType<string>();
        var colliding = setups.Select(setup => Colliding(setup.Scenario)).OfType<string>();
        var farDrops =
            from arm in setups.SelectMany(setup => setup.Scenario.Arms)
            where arm.Reach?.Holds(arm.Home) == false
            select $"The drop point of {arm.Name} is outside its round work area, so a real arm could not get there. Check its home_mm.";
        return narrow.Take(1).Concat(colliding.Take(1)).Concat(farDrops.Take(1));
    }

    private static Feed PeaksOf(Setup setup) => setup.Objects?.List.Feed ?? FlowProfile.PeaksOf(setup.Scenario.Flow);

    private static string? Buried(Setup setup)
    {
        var mostMm = setup.Scenario.Flow.SortingSizeMm / 2;
        return BedShareOf(setup) is > 1 and var share
            ? Invariant(
                $"This belt cannot carry the feed without a screen: at the peak, the fines would lie {share * mostMm:#,0} mm deep, "
            ) + Invariant($"and over {mostMm} mm they bury the rocks. It needs a screen, a faster or wider belt, or less feed.")
            : null;
    }

    private static string? Overfull(Setup setup)
    {
        if (!(CoverOf(setup) > setup.Scenario.MaxCover))
        {
            return null;
        }

        var scenario = setup.Scenario;
        var cover = CoverOf(setup);
        var leastMS = Math.Ceiling(100 * scenario.BeltSpeedMS * cover / scenario.MaxCover) / 100;
        var pieces = KnowsCoal(setup) ? "pieces" : "the log's gangue alone";
        return Invariant($"This belt cannot carry the feed in one layer: at the peak, {pieces} would cover {100 * cover:#,0} % of it, ")
            + Invariant($"and {100 * scenario.MaxCover:#,0} % is allowed. A real cell would pick less than this. ")
            + Invariant($"It needs a belt speed of at least {leastMS} m/s, a wider belt or less feed. The limit is belt.max_cover.");
    }

    private static string? TooNarrow(Setup setup)
    {
        var flow = setup.Scenario.Flow;
        var largestMm = setup.Objects is { } log
            ? PieceSizes.SizeMm(log.HeaviestGangueKg, flow.GangueDensityKgM3)
            : PieceSizes.For(flow).LargestMm;
        var widthMm = setup.Scenario.BeltWidthMm;
        return widthMm < largestMm
            ? Invariant($"The belt is {widthMm:#,0} mm wide, narrower than its largest pieces ({largestMm:#,0} mm). Check belt.width_mm.")
            : null;
    }

    private static string? Colliding(Scenario scenario)
    {
        if (scenario.Motion != MotionModel.Tracking || scenario.ClearanceMm > 0)
        {
            return null;
        }

        var arms = scenario.Arms.OrderBy(arm => arm.Zone.FromMm).ToList();
        var (first, second) = arms.Zip(arms.Skip(1)).FirstOrDefault(pair => pair.Second.Zone.FromMm < pair.First.Zone.ToMm - 1e-6);
        return first is null
            ? null
            : $"The zones of {first.Name} and {second.Name} overlap, so here the arms pass through each other, which real ones cannot. "
                + "Move the zones apart, or set rail.clearance_mm.";
    }
}
