using CFoSR.Core.Motion;

namespace CFoSR.Actors.Cell;

/// <summary>
/// One arm. It goes from idle through tracking, gripping and returning back to idle, or goes home empty. It may break down in any state.
/// </summary>
internal sealed class Manipulator : CellPart
{
    private readonly CellModel cell;
    private readonly int index;
    private readonly Arm arm;
    private readonly Chance chance;
    private readonly IEnumerator<TickSpan> outages;
    private readonly bool reportsPicks;
    private ArmState state;
    private Pick pick;
    private long homeTick;
    private long repairTick;

    public Manipulator(CellModel cell, int index, Chance chance, BeltStops stops, bool reportsPicks)
        : base(Part.FirstArm + index)
    {
        this.cell = cell;
        this.index = index;
        arm = cell.Arms[index].Spec;
        this.chance = chance;
        this.reportsPicks = reportsPicks;
        outages = Outages
            .Of(arm, cell, chance)
            .Select(span => new TickSpan(stops.TickAt(span.From), stops.TickAt(span.To)))
            .GetEnumerator();
        outages.MoveNext();
    }

    protected override long NextTick => Math.Min(StateEndTick, outages.Current.From);

    protected override bool KeepsRunAlive => IsPicking;

    private bool IsPicking => state is ArmState.Tracking or ArmState.Gripping or ArmState.Returning;

    private long StateEndTick =>
        state switch
        {
            ArmState.Tracking => pick.StartTick + cell.Ticks(pick.Timing.TrackS - arm.GripS),
            ArmState.Gripping => pick.StartTick + cell.Ticks(pick.Timing.TrackS),
            ArmState.Returning => pick.EndTick,
            ArmState.GoingHome => homeTick,
            ArmState.Down => repairTick,
            _ => CellModel.Never,
        };

    protected override void Handle(CellMessage message)
    {
        var tick = message.Tick;
        if (message is StartPick start)
        {
            pick =
                state == ArmState.Idle ? start.Pick : throw new InvalidOperationException($"It was given a pick while {Names.Of(state)}.");
            Become(ArmState.Tracking, tick);
        }

        if (message is GoHome { Trip: var trip })
        {
            homeTick =
                state == ArmState.Idle ? trip.EndTick : throw new InvalidOperationException($"It was sent home while {Names.Of(state)}.");
            Send(Part.Conveyor, new TripStarted(tick, trip.WithFaults(outages.Current.From)));
            Become(ArmState.GoingHome, tick);
        }

        while (StateEndTick <= tick)
        {
            if (state == ArmState.Returning)
            {
                EndPick(tick);
            }

            Become(state is ArmState.Tracking or ArmState.Gripping ? state + 1 : ArmState.Idle, tick);
        }

        if (outages.Current.From <= tick)
        {
            if (IsPicking)
            {
                EndPick(tick);
            }

            repairTick = outages.Current.To;
            outages.MoveNext();
            Become(ArmState.Down, tick);
        }
    }

    private void EndPick(long tick)
    {
        var ended = new PickEnded(tick, pick.WithFaults(cell.Arms[index], chance, outages.Current.From));
        Send(Part.Conveyor, ended);
        if (reportsPicks)
        {
            Send(Part.Allocator, ended);
        }
    }

    private void Become(ArmState next, long tick)
    {
        state = next;
        Send(Part.Allocator, new ArmChanged(tick, index, next));
    }
}
