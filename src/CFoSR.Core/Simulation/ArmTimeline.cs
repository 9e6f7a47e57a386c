using System.Runtime.InteropServices;
using CFoSR.Core.Motion;

namespace CFoSR.Core.Simulation;

/// <summary>What an arm spends its time on.</summary>
internal enum Activity
{
    Tracking,
    Gripping,
    Returning,
    Wasting,
    GoingHome,
    Waiting,
    Down,
    Idle,
}

/// <summary>Looks up what each arm was doing at a tick, and where it was, from its moves and outages.</summary>
internal sealed class ArmTimeline(CellModel cell, ArmMoves moves, List<TickSpan>[] outagesByArm)
{
    public Pick? PickAt(int arm, long tick) => LastPick(arm, tick) is { } pick && tick < pick.EndTick ? pick : null;

    public HomeTrip? TripAt(int arm, long tick) => LastTrip(arm, tick) is { } trip && tick < trip.EndTick ? trip : null;

    public TickSpan? OutageAt(int arm, long tick) => LastOutage(arm, tick) is { } outage && tick < outage.To ? outage : null;

    /// <summary>Returns all that an arm did in these ticks, in order and without a gap.</summary>
    public IEnumerable<(Activity Activity, TickSpan Ticks)> Activities(int arm, TickSpan ticks)
    {
        for (var tick = ticks.From; tick < ticks.To;)
        {
            var (activity, until) = ActivityAt(arm, tick);
            yield return (activity, new(tick, Math.Min(until, ticks.To)));
            tick = until;
        }
    }

    /// <summary>Whether a message was on its way, without which no order could reach this arm.</summary>
    public bool IsWaitingAt(int arm, long tick) => Last(moves.WaitsByArm[arm], new After(tick)) is { } wait && tick < wait.To;

    /// <summary>Returns what the controller held of the rail for this arm, where that may differ from what the arm needed.</summary>
    public RailSpan? HeldAt(int arm, long tick) => Last(moves.HoldsByArm[arm], new After(tick))?.Span;

    /// <summary>Returns where an arm that was not moving stood at this tick, before it started anything new.</summary>
    public ArmPlace PlaceAt(int arm, long tick)
    {
        var home = cell.Arms[arm].Home;
        if (!cell.Arms[arm].HasChute || LastPick(arm, tick - 1) is not { } pick)
        {
            return home;
        }

        return LastTrip(arm, tick - 1)?.StartTick >= pick.EndTick || LastOutage(arm, tick)?.From >= pick.EndTick ? home : pick.EndPlace;
    }

    private (Activity Activity, long Until) ActivityAt(int arm, long tick)
    {
        if (PickAt(arm, tick) is { } pick)
        {
            var grippingTick = Math.Min(pick.EndTick, pick.GrippingTick(cell.Arms[arm]));
            var grippedTick = Math.Min(pick.EndTick, pick.GrippedTick(cell.StepS));
            return pick.End == PickEnd.Wasted ? (Activity.Wasting, pick.EndTick)
                : tick < grippingTick ? (Activity.Tracking, grippingTick)
                : tick < grippedTick ? (Activity.Gripping, grippedTick)
                : (Activity.Returning, pick.EndTick);
        }

        if (TripAt(arm, tick) is { } trip)
        {
            return (Activity.GoingHome, trip.EndTick);
        }

        if (OutageAt(arm, tick) is { } outage)
        {
            return (Activity.Down, outage.To);
        }

        var (after, waits) = (new After(tick), moves.WaitsByArm[arm]);
        var isWaiting = IsWaitingAt(arm, tick);
        long?[] changes =
        [
            Next(moves.PicksByArm[arm], after)?.StartTick,
            Next(moves.TripsByArm[arm], after)?.StartTick,
            Next(outagesByArm[arm], after)?.From,
            isWaiting ? Last(waits, after)?.To : Next(waits, after)?.From,
        ];
        return (isWaiting ? Activity.Waiting : Activity.Idle, changes.Min() ?? CellModel.Never);
    }

    private Pick? LastPick(int arm, long tick) => Last(moves.PicksByArm[arm], new After(tick));

    private HomeTrip? LastTrip(int arm, long tick) => Last(moves.TripsByArm[arm], new After(tick));

    private TickSpan? LastOutage(int arm, long tick) => Last(outagesByArm[arm], new After(tick));

    private static T? Last<T, TAfter>(List<T> items, TAfter after)
        where T : struct
        where TAfter : IComparable<T> =>
        ~CollectionsMarshal.AsSpan(items).BinarySearch(after) is > 0 and var count ? items[count - 1] : null;

    private static T? Next<T, TAfter>(List<T> items, TAfter after)
        where T : struct
        where TAfter : IComparable<T> =>
        ~CollectionsMarshal.AsSpan(items).BinarySearch(after) is var count && count < items.Count ? items[count] : null;

    // This compares equal to no item, so a binary search gives the count of those that start by its tick.
    private readonly struct After(long tick)
        : IComparable<Pick>, IComparable<HomeTrip>, IComparable<TickSpan>, IComparable<(long, RailSpan)>
    {
        public int CompareTo(Pick other) => tick < other.StartTick ? -1 : 1;

        public int CompareTo(HomeTrip other) => tick < other.StartTick ? -1 : 1;

        public int CompareTo(TickSpan other) => tick < other.From ? -1 : 1;

        public int CompareTo((long, RailSpan) other) => tick < other.Item1 ? -1 : 1;
    }
}
