namespace CFoSR.Core.Live;

/// <summary>The objects whose outcome is not yet known. Each goes into the shift's log when it is seen, and when it is settled.</summary>
internal sealed class UnsettledObjects(IShiftLog log, EventCounter events)
{
    // If so many objects in a row pass arms that are not busy, something is wrong.
    private const int MostLostInRow = 20;

    private readonly Dictionary<int, LiveObject> byIndex = [];
    private int lostInRow;

    public LiveObject this[int index] => byIndex[index];

    public void Add(LiveObject seen)
    {
        byIndex[seen.Index] = seen;
        log.Sighted(seen.Item);
    }

    public void Settle(LiveObject settled, LiveOutcome outcome)
    {
        settled.IsSettled = true;
        byIndex.Remove(settled.Index);
        settled.IsTaken = outcome.Pick is not null;
        log.Settle(outcome);
        if (outcome is { Cause: null, Pick: not null })
        {
            lostInRow = 0;
        }
        else if (outcome.Cause is { } cause and not (LossCause.ArmsBusy or LossCause.NoCapableArm) && ++lostInRow == MostLostInRow)
        {
            events.Count(
                ShiftEventKind.NoPicks,
                Invariant($"{MostLostInRow} objects in a row have gone by with none picked. The last was lost as '{Names.Of(cause)}'.")
            );
        }
    }

    public void SettleAllAsOpen()
    {
        foreach (var open in byIndex.Values.OrderBy(open => open.Index).ToList())
        {
            Settle(open, new(open.Item, null));
        }
    }
}
