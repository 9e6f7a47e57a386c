using CFoSR.Core.Motion;

namespace CFoSR.Core.Parts;

/// <summary>
/// The physics of one arm. It goes from idle through tracking, gripping and returning back to idle, or goes home empty, and may break
/// down in any state. A subclass decides when it starts.
/// </summary>
internal abstract class Manipulator : CellPart
{
    private readonly CellRun run;
    private readonly CellModel cell;
    private readonly bool isContested;
    private readonly int listener;
    private readonly IEnumerator<TickSpan> outages;
    private TickSpan outage;
    private Pick pick;
    private ArmPlace lastRest;
    private long stateEndTick = CellModel.Never;
    private long gripTick = CellModel.Never;
    private bool isEmptyHanded;

    protected Manipulator(CellRun run, int index)
        : base(Part.FirstArm + index)
    {
        this.run = run;
        cell = run.Cell;
        isContested = run.IsContested;
        listener = run.HasAllocator ? Part.Allocator : Number;
        Model = cell.Arms[index];
        Place = Model.Home;
        outages = Outages.Of(Model.Spec, cell, run.Chance).GetEnumerator();
        outage = NextOutage();
    }

    public ArmModel Model { get; }

    public ArmState State { get; private set; }

    /// <summary>Where it is, or will be once its move has ended.</summary>
    public ArmPlace Place { get; private set; }

    protected override long NextTick => Math.Min(Math.Min(stateEndTick, gripTick), outage.From);

    protected override bool KeepsRunAlive => IsPicking;

    private bool IsPicking => State is ArmState.Tracking or ArmState.Gripping or ArmState.Returning;

    /// <summary>
    /// Starts on an object from where the arm really is, if it is free, matches the object and can keep within its stretch.
    /// </summary>
    public bool TryStart(int objectIndex, RailSpan? granted = null)
    {
        var candidate = cell.CandidateFor(Model, objectIndex, run.Objects[objectIndex]);
        if (
            State != ArmState.Idle
            || Model.TryStart(Place, candidate, Tick, rail: null, out _) is not { } planned
            || granted?.Contains(Model.SpanOf(Place, candidate.Geometry, Tick, planned.Timing)) == false
        )
        {
            return false;
        }

        Start(planned.WithOverrun(Model, candidate.Geometry, run.Chance, granted?.HighM ?? double.PositiveInfinity));
        return true;
    }

    /// <summary>Sets off for home, if the arm is free and elsewhere.</summary>
    public bool TryGoHome()
    {
        var trip = State == ArmState.Idle ? Model.TryGoHome(Place, Tick, rail: null) : null;
        if (trip is not null)
        {
            Start(trip.Value);
        }

        return trip is not null;
    }

    protected void Start(in Pick started)
    {
        pick = State == ArmState.Idle ? started : throw new InvalidOperationException($"It was given a pick while {Names.Of(State)}.");
        lastRest = Place;
        Place = pick.EndPlace;
        isEmptyHanded = false;
        gripTick = isContested ? pick.PlannedGripTick(cell.StepS) : CellModel.Never;
        run.Log.Foresee(pick.WithFaults(Model, run.Chance, outage.From));
        Enter(run.IsTraced ? ArmState.Tracking : ArmState.Returning);
        CatchUp();
    }

    protected void Start(HomeTrip trip)
    {
        Place = State == ArmState.Idle ? Model.Home : throw new InvalidOperationException($"It was sent home while {Names.Of(State)}.");
        var made = trip.WithFaults(outage.From);
        run.Log.Add(made with { StartTick = run.Stops.TravelAt(made.StartTick), EndTick = run.Stops.TravelAt(made.EndTick) });
        Send(Part.Conveyor, new(MessageKind.TripStarted));
        Enter(ArmState.GoingHome);
        stateEndTick = trip.EndTick;
    }

    /// <summary>Hears that a move has ended, or that the arm has gone down or come back.</summary>
    protected abstract void Changed(in Message report);

    /// <summary>Handles a message that is not a matter of physics.</summary>
    protected abstract void Hear(int from, in Message message);

    protected sealed override void Handle(int from, in Message message)
    {
        switch (message.Kind)
        {
            case MessageKind.Advance:
                CatchUp();
                break;
            case MessageKind.GripFull or MessageKind.GripEmpty:
                isEmptyHanded = message.Kind == MessageKind.GripEmpty;
                CatchUp();
                break;
            case not MessageKind.ArmMoving:
                Hear(from, message);
                break;
        }
    }

    /// <summary>Returns a report of the arm as it is now. Where a pick under way will end would give its overrun away.</summary>
    protected Message Report(MoveEnd? answer, int objectIndex) =>
        new(MessageKind.ArmChanged, objectIndex) { State = State, Place = IsPicking ? lastRest : Place, Answer = answer };

    /// <summary>Puts a state into the trace. It holds nothing up.</summary>
    protected void Trace(ArmState state)
    {
        if (run.IsTraced)
        {
            Send(listener, new(MessageKind.ArmMoving) { State = state });
        }
    }

    private void CatchUp()
    {
        if (gripTick <= Tick)
        {
            // The conveyor replies within this tick, and the arm goes on from there.
            gripTick = CellModel.Never;
            Send(Part.Conveyor, new(MessageKind.GripClosed, pick.Object));
            return;
        }

        while (stateEndTick <= Tick && State is ArmState.Tracking or ArmState.Gripping)
        {
            Enter(State + 1);
        }

        if (stateEndTick <= Tick)
        {
            Rest(ArmState.Idle, CellModel.Never);
        }

        if (outage.From <= Tick)
        {
            Place = Model.Home;
            Rest(ArmState.Down, outage.To);
            outage = NextOutage();
        }
    }

    private void Enter(ArmState state)
    {
        State = state;
        stateEndTick = state switch
        {
            ArmState.Tracking => pick.GrippingTick(Model),
            ArmState.Gripping => pick.GrippedTick(cell.StepS),
            _ => pick.EndTick,
        };
        Trace(state);
    }

    private void Rest(ArmState state, long untilTick)
    {
        var objectIndex = IsPicking ? pick.Object : -1;
        MoveEnd? end =
            IsPicking ? EndPick()
            : State != ArmState.GoingHome ? null
            : state == ArmState.Idle ? MoveEnd.Done
            : MoveEnd.Dropped;
        State = state;
        stateEndTick = untilTick;
        gripTick = CellModel.Never;
        Changed(Report(end, objectIndex));
    }

    private MoveEnd EndPick()
    {
        var made = pick.WithFaults(Model, run.Chance, outage.From);
        made = isEmptyHanded && made.End != PickEnd.BrokeDown ? made with { End = PickEnd.Wasted } : made;
        run.Log.Add(run.Stops.InTravel(made, cell.StepS));
        var ended = new Message(MessageKind.PickEnded, made.Object) { End = made.End };
        Send(Part.Conveyor, ended);
        if (run.IsRemote)
        {
            Send(Part.Allocator, ended);
        }

        return made.End == PickEnd.Delivered ? MoveEnd.Done : MoveEnd.Dropped;
    }

    private TickSpan NextOutage() =>
        outages.MoveNext() ? new(run.Stops.TickAt(outages.Current.From), run.Stops.TickAt(outages.Current.To)) : default;
}
