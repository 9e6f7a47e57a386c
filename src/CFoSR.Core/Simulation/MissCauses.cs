using CFoSR.Core.Motion;

namespace CFoSR.Core.Simulation;

/// <summary>Works out what kept the arms from an object, going by what they did.</summary>
/// <param name="cell">The cell.</param>
/// <param name="timeline">What its arms did.</param>
/// <param name="objectAt">Gives the object of a pick.</param>
/// <param name="orderDelayTicks">The least ticks from a sighting to an order's arrival.</param>
internal sealed class MissCauses(CellModel cell, ArmTimeline timeline, Func<int, BeltObject> objectAt, long orderDelayTicks = 0)
{
    // Where several hold, the first is given.
    private static readonly LossCause[] Ranking =
    [
        LossCause.Passed,
        LossCause.Blocked,
        LossCause.ArmDown,
        LossCause.AwaitingOrder,
        LossCause.ArmsBusy,
    ];

    private readonly Rail? rail = Rail.Of(cell);

    public LossCause WhyNoArmWent(in BeltObject item, long reportedTick = long.MinValue)
    {
        LossCause? first = null;
        var capable = false;
        var wasInReach = false;
        foreach (var arm in cell.Arms)
        {
            if (!arm.CanTake(item))
            {
                continue;
            }

            capable = true;
            var candidate = cell.CandidateFor(arm, index: 0, item);
            var (early, late) = arm.Reach(candidate.Geometry);
            wasInReach |= !early.IsEmpty || !late.IsEmpty;
            Scan(arm, candidate, early, matchesFromHome: true);
            Scan(arm, candidate, late, matchesFromHome: true);
            if (arm.HasChute)
            {
                // From where it last dropped, the arm may have matched at other ticks than from home.
                Scan(arm, candidate, new(candidate.EntryTick, arm.GoneTick(item.TimeS)), matchesFromHome: false);
            }
        }

        if (!wasInReach)
        {
            return capable ? LossCause.OutOfReach : LossCause.NoCapableArm;
        }

        return first ?? LossCause.ReportedLate;

        void Scan(ArmModel arm, in Candidate candidate, TickSpan ticks, bool matchesFromHome)
        {
            // No cause outranks Passed, so the scan stops once it is found.
            for (var tick = Math.Max(ticks.From, reportedTick); tick < ticks.To && first != LossCause.Passed;)
            {
                (var cause, tick) = CauseAt(arm, candidate, tick);
                var counts = matchesFromHome || cause is not (LossCause.ArmDown or LossCause.ArmsBusy);
                first = counts && (first is not { } known || Ranking.IndexOf(cause) < Ranking.IndexOf(known)) ? cause : first;
            }
        }
    }

    // Returns what kept this arm from the object, and the next tick at which that may differ.
    private (LossCause Cause, long Until) CauseAt(ArmModel arm, in Candidate candidate, long tick)
    {
        if (timeline.PickAt(arm.Index, tick) is { } pick)
        {
            return (LossCause.ArmsBusy, pick.EndTick);
        }

        if (timeline.OutageAt(arm.Index, tick) is { } outage)
        {
            return (LossCause.ArmDown, outage.To);
        }

        if (timeline.TripAt(arm.Index, tick) is { } trip)
        {
            return (LossCause.ArmsBusy, trip.EndTick);
        }

        // An arm that its last pick left too far away counts as busy.
        arm.TryStart(timeline.PlaceAt(arm.Index, tick), candidate, tick, RailAround(arm.Index, tick), out var why);
        var isWaiting = timeline.IsWaitingAt(arm.Index, tick) || tick < cell.SightingTick(candidate.Geometry.TimeS) + orderDelayTicks;
        var cause = why switch
        {
            null => isWaiting ? LossCause.AwaitingOrder : LossCause.Passed,
            SkipReason.Blocked => LossCause.Blocked,
            _ => LossCause.ArmsBusy,
        };
        return (cause, tick + 1);
    }

    private Rail? RailAround(int arm, long tick)
    {
        foreach (var other in rail?.OthersOf(arm) ?? [])
        {
            var model = cell.Arms[other];
            if (timeline.HeldAt(other, tick) is { } held)
            {
                rail!.Hold(other, held);
            }
            else if (timeline.PickAt(other, tick) is { } pick)
            {
                var from = timeline.PlaceAt(other, pick.StartTick);
                rail!.Hold(other, model.SpanOf(from, model.GeometryOf(objectAt(pick.Object)), pick));
            }
            else if (timeline.TripAt(other, tick) is { } trip)
            {
                rail!.Hold(other, model.SpanHome(trip.From));
            }
            else
            {
                rail!.Rest(other, timeline.PlaceAt(other, tick));
            }
        }

        return rail;
    }
}
