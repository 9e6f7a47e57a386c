using CFoSR.Core.Flow;

namespace CFoSR.Core.Studies;

/// <summary>Keeps the end of a log from a search, so that what the search finds can be judged on objects that it never saw.</summary>
internal static class Holdout
{
    public static void Check(Setup setup, double share)
    {
        if (setup.Objects?.List.Count is { } count)
        {
            Bounds.Require(
                "search.holdout_share",
                Held(count, share) is > 0 and var held && held < count,
                $"a log of {count} objects is too short to split."
            );
        }
    }

    public static (PackedObjects Searched, PackedObjects HeldOut) Split(Setup setup, double share)
    {
        var log = setup.Objects!.List;
        var cut = log.Count - Held(log.Count, share);
        return (new(Logs.Slice(log, ..cut, setup.Scenario.Flow)), new(Logs.Slice(log, cut.., setup.Scenario.Flow)));
    }

    private static int Held(int objects, double share) => (int)Math.Round(objects * share);
}
