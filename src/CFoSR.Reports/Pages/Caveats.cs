using CFoSR.Core.Model;
using CFoSR.Core.Studies;
using static CFoSR.Reports.Pages.Words;

namespace CFoSR.Reports.Pages;

/// <summary>Why a true figure of the model may flatter a real cell. Several pages say each.</summary>
internal static class Caveats
{
    public const string CoalUnknown =
        "The log does not weigh its coal, so nothing here checks that the belt can carry the feed in one layer. "
        + "In this model a slower or narrower belt always picks better.";

    /// <summary>A warning where these runs meet too few breakdowns for their mean to be believed.</summary>
    /// <param name="setup">The cell.</param>
    /// <param name="runs">How many there were.</param>
    /// <param name="option">What sets their number, up to the number; null where nothing does.</param>
    public static IEnumerable<string> FewBreakdowns(Setup setup, int runs, string? option)
    {
        var needed = Sampling.RunsForBreakdowns(setup);
        if (runs < needed)
        {
            var advice = option is null || needed > Bounds.Replications ? "" : Invariant($" For that, give {option}{needed:0}.");
            yield return $"Too few breakdowns fall in {Count(runs, "run", "runs")} of {Duration(setup.DurationS)} to show what they cost, "
                + $"so these figures may be well off and have no interval. It takes about {Count(needed)} such runs.{advice}";
        }
    }

    public static string TooShort(string what, double durationS) =>
        $"A {what} of {Duration(durationS)} is too short to rely on. The arms start it idle and catch up after its last object, "
        + "so a steady feed would be picked less well. Give a longer log or flow.duration_s.";
}
