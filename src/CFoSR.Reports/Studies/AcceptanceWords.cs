using CFoSR.Core.Design;
using CFoSR.Core.Simulation;
using CFoSR.Reports.Pages;
using static CFoSR.Reports.Pages.Words;

namespace CFoSR.Reports.Studies;

/// <summary>The acceptance test, in words that can go into an order.</summary>
internal sealed class AcceptanceWords(DesignStudy design)
{
    private const string Title = "The acceptance test";

    /// <summary>The test in short, or why there is none.</summary>
    public string[] Brief =>
        design.Acceptance is { } test
            ?
            [
                $"Pay once the real cell removes {Percent(test.Mark)} of the sortable rock in {Length(test.DurationS)} at {Feed(test)}."
                    + $"{Gap(test)} {Coal(test)}",
            ]
            : If(design.WantsAcceptance, None());

    public Section[] Sections() =>
        design.Acceptance is { } test ? [new(Title) { Paragraphs = [Clause(test), $"{Odds(test)}{Gap(test)} {Coal(test)}"] }]
        : design.WantsAcceptance ? [new(Title) { Paragraphs = [None()] }]
        : [];

    private static string Length(double seconds) => seconds < 3600 ? Duration(seconds) : $"{Count(seconds / 3600)} h";

    private static string Odds(AcceptanceTest test) =>
        $"In {Count(test.AsDesigned.Runs.Count)} simulated tests that did not choose the mark, the cell as designed passed "
        + $"{Cover(test.PassesAsDesigned)}, and one with arms 15 % slower passed {Cover(test.PassesIfSlower)}."
        + (test.DurationS > AcceptanceTest.LengthsS[0] ? " No shorter test tells the two apart so well." : "");

    // A camera that takes coal for rock can pass the mark, and ruin the payback.
    private static string Coal(AcceptanceTest test) =>
        "The mark ignores coal in the chutes, so limit that in the order too"
        + (test.MostCoalLostTH > 0 ? $": as designed, no simulated test lost over {Rate(test.MostCoalLostTH)} t/h." : ".");

    private string Feed(AcceptanceTest test) =>
        design.Whole.Objects is null ? $"{Rate(Measure.FeedTH.MeanOf(test.AsDesigned.Runs))} t/h" : "the log's feed";

    private string Gap(AcceptanceTest test) =>
        test.CanAcceptMissOf(design.Brief.Target.Main) ? " A cell that only just passes would miss the target." : "";

    private string Clause(AcceptanceTest test)
    {
        var (runs, cell) = (test.AsDesigned.Runs, design.Whole.Scenario);
        var rockTH = Rate(runs.Average(run => run.PerHour(run.GangueFedT)));
        var feed = design.Whole.Objects is null
            ? Invariant(
                $"{Rate(Measure.FeedTH.MeanOf(runs))} t/h of raw coal, with about {rockTH} t/h of rock of {cell.Flow.SortingSizeMm} mm and up"
            )
            : $"the log's feed, with about {rockTH} t/h of sortable rock";
        return Invariant($"The cell runs for {Length(test.DurationS)} at a belt speed of {cell.BeltSpeedMS} m/s, on {feed}. ")
            + "The rock in its chutes is weighed, and so is the rock of that size that is left in the product. "
            + $"The cell is accepted if the chutes hold at least {Percent(test.Mark)} of the two together.";
    }

    private string None() =>
        AcceptanceTest.LongestS(design.Whole) is > 0 and var longestS
            ? $"No test of up to {Length(longestS)} tells this cell from one with arms 15 % slower by the rock that it removes, "
                + "so have the supplier guarantee each arm's pick times."
            : $"The log is too short to work out an acceptance test, which takes {Duration(2 * AcceptanceTest.LeastPartsOfLog * AcceptanceTest.LengthsS[0])} of it.";
}
