using System.Runtime.CompilerServices;
using CFoSR.Core.Motion;

namespace CFoSR.Core.Dispatch;

/// <summary>
/// A planned pick: when it starts, and when and where it ends. An impossible one starts at <see cref="CellModel.Never"/>.
/// </summary>
internal readonly record struct Leg(long Start, long Finish, ArmPlace Place)
{
    public static Leg None => new(CellModel.Never, CellModel.Never, default);

    public bool IsPossible => Start != CellModel.Never;
}

/// <summary>One planned arm: when it is free, what its time is worth, and when it can start on what.</summary>
internal sealed class PlannedArm(CellModel cell, DispatchedArm[] arms, int arm, Rail? rail)
{
    // These price an arm's time, as shares of the value per second that it is offered. All were tuned on flows of seed 9001.
    private const double BusyPriceShare = 0.015;
    private const double OverrunPriceShare = 0.38;
    private const double OverrunPriceShareWithChute = 0.2;
    private const double BacklogPriceShare = 0.4;

    // However many objects come, an arm's time is worth no more than what it can pick in that time.
    private const double HighestValuePerS = 1.75;

    // An object that is not yet seen can wait a little for an arm.
    private const double PatienceS = 0.5;

    // An arm that rests in the way is expected to have moved on after this long.
    private const double RestS = 0.3;

    private readonly ArmModel model = cell.Arms[arm];
    private LegMemo? legs;
    private long horizon;
    private double overrunPrice;

    public DispatchedArm Dispatched { get; } = arms[arm];

    /// <summary>Whether each pick is timed from where the arm and its neighbours then stand, and not read from a table.</summary>
    public bool IsTimedByPlace { get; } = cell.Arms[arm].HasChute || (cell.HasChutes && rail is not null);

    /// <summary>The arm's scheduled stops, until an order can follow each. The planner cannot foresee random breakdowns.</summary>
    public TickSpan[] Stops { get; } =
        Array.ConvertAll(
            Outages.Until(CellModel.Never - 1, cell.Arms[arm].Spec with { MtbfS = 0 }, cell, default),
            stop => stop with { To = stop.To + cell.Network.RoundTripTicks }
        );

    /// <summary>The share of the arm's picks whose grip holds.</summary>
    public double GripShare { get; } = 1 - cell.Arms[arm].Spec.GripFailureShare;

    /// <summary>When it can start its next pick; <see cref="CellModel.Never"/> while it is broken.</summary>
    public long Ready { get; private set; }

    /// <summary>Its <see cref="DueTick"/> if it makes no further pick.</summary>
    public long IdleDue { get; private set; }

    /// <summary>The price of a tick of work. It favours short picks, which leave room for more.</summary>
    public double BusyPrice { get; private set; }

    /// <summary>The price of each tick that the arm is still busy after the next object enters its zone. It ranks the beam.</summary>
    public double BacklogPrice { get; private set; }

    /// <summary>Returns the cost, to objects that vision has not yet seen, of keeping the arm busy until this tick.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Overrun(long finish) => overrunPrice * double.MaxNative(0, finish - horizon);

    /// <summary>Returns when an arm that is free from this tick and place could be at work at its zone's start.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long DueTick(long free, ArmPlace place) =>
        model.StartsEarly ? free + cell.Ticks(model.PassS(place, model.FromM) + model.Spec.RampS) : free;

    /// <summary>Returns the soonest pick of an object, for an arm that is free from this tick and place.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Leg LegTo(StartWindow window, long free, ArmPlace place)
    {
        var start = Math.Max(free, window.FirstStart);
        return start > window.LastStart ? Leg.None
            : !IsTimedByPlace ? new(start, window.Table.FinishFrom(start), place)
            : rail is null && Stops.Length == 0 ? Soonest(window, start, place)
            : AroundObstacles(window, start, place);
    }

    /// <summary>
    /// Updates the ready tick and the prices. Returns whether the arm has broken down or been repaired since the last call.
    /// </summary>
    public bool Update(long tick, DemandEstimate demand)
    {
        var wasBroken = Ready == CellModel.Never;
        Ready = Dispatched.FreeTick == CellModel.Never ? EndOfStop(tick) : Math.Max(tick, Dispatched.FreeTick);
        IdleDue = DueTick(Ready, Dispatched.Place);
        if (IsTimedByPlace && legs?.TimeFactor != Dispatched.TimeFactor)
        {
            legs = new(Dispatched.TimeFactor);
        }

        var isBroken = Ready == CellModel.Never;
        var nowS = tick * cell.StepS;
        var valuePerTick = isBroken ? 0 : Math.Min(HighestValuePerS, demand.ValuePerS(arm, nowS)) * cell.StepS;
        horizon = model.ZoneTick(nowS - cell.Scenario.VisionLatencyS - cell.Scenario.DelayS) + cell.Ticks(PatienceS);
        BusyPrice = BusyPriceShare * valuePerTick;
        overrunPrice = (model.HasChute ? OverrunPriceShareWithChute : OverrunPriceShare) * valuePerTick;
        BacklogPrice = BacklogPriceShare * valuePerTick;
        return isBroken != wasBroken;
    }

    /// <summary>Sets when this arm could start: before another arm takes the object, and clear of the picks under way beside it.</summary>
    public void Narrow(StartWindow window)
    {
        var table = window.Table;
        var starts = new TickSpan(table.FirstStart, Math.Min(table.LastStart, window.Plannable.Deadline) + 1);
        foreach (var neighbour in IsTimedByPlace ? [] : cell.NeighboursOf(arm))
        {
            starts = ClearOf(arms[neighbour], table.Geometry, starts);
        }

        window.FirstStart = starts.From;
        window.LastStart = starts.IsEmpty || window.Plannable.Barred.Has(arm) ? -1 : starts.To - 1;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Leg AroundObstacles(StartWindow window, long free, ArmPlace place)
    {
        var leg = Soonest(window, free, place);
        foreach (var stop in Stops)
        {
            if (leg.IsPossible && stop.To > free && stop.From < leg.Finish)
            {
                place = model.Home;
                leg = Soonest(window, stop.To, place);
            }
        }

        foreach (var other in rail?.OthersOf(arm) ?? [])
        {
            var neighbour = arms[other];
            if (leg.Start < neighbour.FreeTick && !IsClear(rail!.HeldBy(other, leg.Start)))
            {
                leg = Soonest(window, neighbour.FreeTick, place);
            }

            var mayHaveMoved = neighbour.Model.HasChute && leg.Start > Math.Max(Ready, neighbour.FreeTick) + cell.Ticks(RestS);
            if (!leg.IsPossible || (!mayHaveMoved && !IsClear(RailSpan.At(neighbour.Place))))
            {
                return Leg.None;
            }

            bool IsClear(RailSpan held) => rail!.IsClearOf(arm, place, model.SpanOf(place, window.Table.Geometry, leg.Start), other, held);
        }

        return leg;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Leg Soonest(StartWindow window, long free, ArmPlace place)
    {
        ref var leg = ref legs!.SlotOf(window.Plannable.Object, free, place, out var isKnown);
        if (!isKnown)
        {
            leg = Timed(window.Table.Geometry, free, place);
        }

        return leg.Start <= window.LastStart ? leg : Leg.None;
    }

    // Only the earliest start is tried, as a later one would grip later and further downstream.
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private Leg Timed(in PickGeometry geometry, long free, ArmPlace place)
    {
        var start = Math.Max(free, model.RoughFirstStartTick(place, geometry));
        if (!model.Reaches(place, geometry, start, out var timing))
        {
            return Leg.None;
        }

        var finish = start + model.BusyTicks(Dispatched.TimeFactor * timing.SortS) + Dispatched.RestTicks;
        return new(start, finish, model.PlaceAfter(geometry, start, timing));
    }

    private TickSpan ClearOf(DispatchedArm neighbour, PickGeometry geometry, TickSpan starts)
    {
        var whileBusy = new TickSpan(Math.Max(starts.From, Ready), Math.Min(starts.To, neighbour.FreeTick));
        if (whileBusy.IsEmpty || neighbour.FreeTick == CellModel.Never)
        {
            return starts;
        }

        var clear = rail!.ClearStarts(model, geometry, whileBusy, neighbour.Index);
        return clear.IsEmpty ? starts with { From = whileBusy.To } : new(clear.From, starts.To == whileBusy.To ? clear.To : starts.To);
    }

    private long EndOfStop(long tick)
    {
        foreach (var stop in Stops)
        {
            if (stop.From <= tick && tick < stop.To)
            {
                return stop.To;
            }
        }

        return CellModel.Never;
    }
}
