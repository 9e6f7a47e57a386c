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

/// <summary>What it costs the objects that vision has not yet seen, for each tick that an arm is busy after they can arrive.</summary>
internal readonly record struct Overrun(long Horizon, double Price)
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double CostOf(long finish) => Price * double.MaxNative(0, finish - Horizon);
}

/// <summary>One planned arm: when it is free, what its time is worth, and when it can start on what.</summary>
internal sealed class PlannedArm(CellModel cell, DispatchedArm[] arms, int arm, Rail? rail, DemandEstimate demand)
{
    // These price an arm's time, as shares of the value per second that it is offered. All were tuned on flows of seed 9001.
    private const double BusyPriceShare = 0.015;
    private const double OverrunPriceShare = 0.38;
    private const double OverrunPriceShareWithChute = 0.2;
    private const double BacklogPriceShare = 0.4;

    // However many objects come, an arm's time is worth no more than what it can pick in that time.
    private const double HighestValuePerS = 1.75;

    // An object that is not yet seen can wait a little for an arm, if the zone is long enough.
    private const double PatienceS = 0.5;

    // An arm that rests in the way is expected to have moved on after this long.
    private const double RestS = 0.3;

    private readonly ArmModel model = cell.Arms[arm];
    private readonly long patienceTicks = cell.Ticks(Math.Min(PatienceS, cell.Arms[arm].TimeLeftS(cell.Arms[arm].FromM)));
    private readonly double quickPickS = QuickPickS(cell.Arms[arm], cell.Scenario);
    private LegMemo? legs;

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

    /// <summary>How many quick picks it could make while an object crosses its zone.</summary>
    public double PicksInStay => (model.ToM - model.FromM) / cell.Scenario.BeltSpeedMS / quickPickS;

    /// <summary>When it can start its next pick; <see cref="CellModel.Never"/> while it is broken.</summary>
    public long Ready { get; private set; }

    /// <summary>Its <see cref="DueTick"/> if it makes no further pick.</summary>
    public long IdleDue { get; private set; }

    /// <summary>The price of a tick of work. It favours short picks, which leave room for more.</summary>
    public double BusyPrice { get; private set; }

    /// <summary>The price of each tick that the arm is still busy after the next object enters its zone. It ranks the beam.</summary>
    public double BacklogPrice { get; private set; }

    public Overrun Overrun { get; private set; }

    /// <summary>Its route in the best plan, as of its section's last one.</summary>
    public Route Followed { get; set; } = null!;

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

    public long ReadyAt(long tick) => Dispatched.FreeTick == CellModel.Never ? EndOfStop(tick) : Math.Max(tick, Dispatched.FreeTick);

    public Overrun OverrunAt(long tick, double netShare = 1, double choiceFactor = 1)
    {
        // An arm gains one object in the time of a pick and a wait. At a higher price, a slow arm would never start.
        var highestPrice = demand.ChosenValue * cell.StepS / (quickPickS + (1 / demand.ValuePerS(arm, tick * cell.StepS)));
        var price = (model.HasChute ? OverrunPriceShareWithChute : OverrunPriceShare) * ValuePerTick(tick);
        var unseenTick = model.ZoneTick((tick * cell.StepS) - cell.Scenario.VisionLatencyS - cell.Scenario.DelayS);
        return new(unseenTick + patienceTicks, netShare * Math.Min(highestPrice, choiceFactor * price));
    }

    /// <summary>Updates the ready tick. Returns whether the arm has broken down or been repaired since the last call.</summary>
    public bool Update(long tick)
    {
        var wasBroken = Ready == CellModel.Never;
        Ready = ReadyAt(tick);
        IdleDue = DueTick(Ready, Dispatched.Place);
        if (IsTimedByPlace && legs?.TimeFactor != Dispatched.TimeFactor)
        {
            legs = new(Dispatched.TimeFactor);
        }

        return wasBroken != (Ready == CellModel.Never);
    }

    /// <summary>Updates the prices of the arm's time.</summary>
    /// <param name="tick">The current tick.</param>
    /// <param name="netShare">The share of the objects' value that is left after their own prices.</param>
    /// <param name="choiceFactor">How much more than the mean the objects are worth that the arm would choose.</param>
    public void PriceTime(long tick, double netShare, double choiceFactor)
    {
        var valuePerTick = Ready == CellModel.Never ? 0 : netShare * choiceFactor * ValuePerTick(tick);
        BusyPrice = BusyPriceShare * valuePerTick;
        BacklogPrice = BacklogPriceShare * valuePerTick;
        Overrun = Ready == CellModel.Never ? default : OverrunAt(tick, netShare, choiceFactor);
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

    // This is the pick of an object that is level with the arm's home, in the middle of the belt.
    private static double QuickPickS(ArmModel model, Scenario scenario) =>
        model.TimingAt(model.Home, model.GeometryOf(new(0, ObjectKind.Gangue, scenario.BeltWidthMm / 2)), model.Home.XM).SortS;

    private double ValuePerTick(long tick) => Math.Min(HighestValuePerS, demand.ValuePerS(arm, tick * cell.StepS)) * cell.StepS;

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
