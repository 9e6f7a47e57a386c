using System.Collections;
using CFoSR.Core.Motion;

namespace CFoSR.Core.Live;

/// <summary>The objects between vision and the end of the last zone, and those that have lately left.</summary>
internal sealed class ObjectsInView(CellModel cell)
{
    public const int Most = 5000;

    // A report of an id that has left, at about the same place on the belt, is a repeat.
    private const int MostRemembered = 10_000;

    // A Bloom filter of all ids so far. It errs only towards "used", and about once in a million in a day's 250,000.
    // It takes 4 MB for ever, where a set of the ids would grow by over 20 MB a day.
    private const int FilterBits = 1 << 25;
    private const int BitsPerId = 4;

    private readonly Dictionary<string, LiveObject> byId = [];
    private readonly List<LiveObject> onBelt = [];
    private readonly Queue<LiveObject> departed = [];
    private readonly PriorityQueue<LiveObject, (long Tick, int Index)> leaving = new();
    private readonly BitArray used = new(FilterBits);
    private int reported;

    public bool IsFull => leaving.Count >= Most;

    public bool IsEmpty => leaving.Count == 0;

    /// <summary>Returns the latest object with this id.</summary>
    public LiveObject? Find(string id) => byId.GetValueOrDefault(LinkText.KeyOf(id));

    /// <summary>Says what a report is, and gives the known object that it is to be told from, if there is one.</summary>
    public (Recognized What, LiveObject? Known) Recognize(in BeltObject item, in ObjectReport report, long tick, double behindMm)
    {
        onBelt.RemoveAll(known => known.Holder is null && LeavingTick(known) < tick);
        var tickMm = 1000 * cell.Scenario.BeltSpeedMS * cell.StepS;
        (Recognized What, LiveObject? Known) found = default;
        foreach (var known in Find(report.Id) is { HasLeft: true } left ? onBelt.Append(left) : onBelt)
        {
            var what = Recognition.Of(known, item, report, behindMm, tickMm);
            if (what == Recognized.Repeat)
            {
                return (what, known);
            }

            found = what > found.What ? (what, known) : found;
        }

        return found;
    }

    /// <summary>Adds an object. A log's ids must differ, so an id that was used before gets the object's number after a dot.</summary>
    public LiveObject Add(BeltObject item, in ObjectReport report, long tick)
    {
        var plain = report.Id.TrimStart('+');
        var id = Marks(plain) ? plain : Invariant($"{plain}.{reported + 1}");
        var added = new LiveObject(reported++, item with { Id = id }, report, tick);
        byId[LinkText.KeyOf(report.Id)] = added;
        onBelt.Add(added);
        leaving.Enqueue(added, (LeavingTick(added), added.Index));
        return added;
    }

    /// <summary>Removes and returns the next object that passed the last zone before this tick, or null if there is none.</summary>
    public LiveObject? TakeLeaving(long tick)
    {
        if (!leaving.TryPeek(out var next, out var order) || order.Tick >= tick)
        {
            return null;
        }

        leaving.Dequeue();
        next.HasLeft = true;
        departed.Enqueue(next);
        if (departed.Count > MostRemembered && departed.Dequeue() is var oldest && Find(oldest.Report.Id) == oldest)
        {
            byId.Remove(LinkText.KeyOf(oldest.Report.Id));
        }

        return next;
    }

    /// <summary>Notes that the places of the objects so far can no longer be compared with new ones.</summary>
    public void GiveUp()
    {
        byId.Clear();
        onBelt.RemoveAll(known => known is { IsGivenUp: true, IsTaken: false, Holder: null });
        onBelt.ForEach(known => known.IsGivenUp = true);
    }

    private long LeavingTick(LiveObject known) => cell.Ticks(known.Item.TimeS + cell.TransitS);

    // Adds the id to the Bloom filter, and returns whether it is new.
    private bool Marks(string id)
    {
        var hash = RandomStream.KeyOf(id);
        var isNew = false;
        for (var round = 0; round < BitsPerId; round++)
        {
            hash = RandomStream.Mix(hash);
            var bit = (int)(hash % FilterBits);
            isNew |= !used[bit];
            used[bit] = true;
        }

        return isNew;
    }
}
