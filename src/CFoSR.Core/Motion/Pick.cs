using System.Runtime.CompilerServices;

namespace CFoSR.Core.Motion;

internal enum PickEnd : byte
{
    Delivered,
    GripFailed,
    BrokeDown,

    /// <summary>The grip ran over until the arm had to let go.</summary>
    Overran,

    /// <summary>Another arm had got to the object first.</summary>
    Wasted,
}

/// <summary>Where an arm stands between picks, at its home's height.</summary>
internal readonly record struct ArmPlace(double XM, double YM);

/// <summary>One arm going for one object. As the allocator issues it, it ends as planned.</summary>
/// <param name="Arm">The arm's index in the scenario.</param>
/// <param name="Object">The object's index in order of arrival.</param>
/// <param name="StartTick">When the arm sets off.</param>
/// <param name="Timing">Its times, with any overrun.</param>
/// <param name="EndTick">When the arm is free again, or broke down.</param>
/// <param name="EndPlace">Where the arm is then.</param>
/// <param name="End">How it ended.</param>
internal readonly record struct Pick(
    int Arm,
    int Object,
    long StartTick,
    Timing Timing,
    long EndTick,
    ArmPlace EndPlace,
    PickEnd End = PickEnd.Delivered
)
{
    /// <summary>The part of <see cref="Timing"/> by which the grip ran over.</summary>
    public double OverrunS { get; init; }

    /// <summary>Returns when the arm is down on the object, and begins to grip.</summary>
    public long GrippingTick(ArmModel arm) => StartTick + CellModel.Ticks(Timing.TrackS - OverrunS - arm.Spec.GripS, arm.StepS);

    /// <summary>Returns when the grip has closed, after any overrun.</summary>
    public long GrippedTick(double stepS) => StartTick + CellModel.Ticks(Timing.TrackS, stepS);

    /// <summary>Returns when the grip would have closed without an overrun. Of two arms, the earlier gets the object.</summary>
    public long PlannedGripTick(double stepS) => StartTick + CellModel.Ticks(Timing.TrackS - OverrunS, stepS);

    /// <summary>Returns this planned pick with the time that its grip really takes.</summary>
    /// <param name="arm">The arm that makes it.</param>
    /// <param name="geometry">Its object.</param>
    /// <param name="chance">Draws the overrun.</param>
    /// <param name="limitM">The arm lets go before it passes this x, as it does at the end of its zone.</param>
    public Pick WithOverrun(ArmModel arm, in PickGeometry geometry, in Chance chance, double limitM = double.PositiveInfinity)
    {
        if (arm.Spec.OverrunS == 0)
        {
            return this;
        }

        var x = arm.PositionAt(geometry.TimeS, StartTick);
        var slackS = Math.Max(0, Math.Min(arm.TimeLeftS(x, geometry.InsetM), (limitM - x) / arm.BeltMS) - arm.LastS(geometry, Timing));
        var wantedS = chance.OverrunS(arm.Spec, Object);
        var overrunS = arm.MayLeaveZone ? wantedS : Math.Min(wantedS, slackS);
        var timing = arm.Prolonged(geometry, x, Timing, overrunS);
        return arm.PickOf(Object, StartTick, timing, arm.PlaceAfter(geometry, StartTick, timing)) with
        {
            OverrunS = overrunS,
            End = overrunS < wantedS ? PickEnd.Overran : PickEnd.Delivered,
        };
    }

    /// <summary>Returns this planned pick as it really ends. A breakdown cuts it short, and a failed grip only loses the object.</summary>
    /// <param name="arm">The arm that makes it.</param>
    /// <param name="chance">Draws the grip.</param>
    /// <param name="breakdownTick">When the arm's next outage begins.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Pick WithFaults(ArmModel arm, in Chance chance, long breakdownTick)
    {
        if (breakdownTick < EndTick)
        {
            return this with { EndTick = breakdownTick, EndPlace = arm.Home, End = PickEnd.BrokeDown };
        }

        return chance.GripFails(arm.Spec, Object) ? this with { End = PickEnd.GripFailed } : this;
    }

    /// <summary>Returns the pick with times taken from its ticks, for when it did not last as planned.</summary>
    public Pick AsTimed(double stepS)
    {
        var tookS = Math.Round((EndTick - StartTick) * stepS, 9);
        var trackS = Math.Min(Timing.TrackS, tookS);
        return this with { Timing = new(trackS, tookS), OverrunS = Math.Max(0, OverrunS - (Timing.TrackS - trackS)) };
    }

    public double BusyS(double stepS) => End == PickEnd.BrokeDown ? (EndTick - StartTick) * stepS : Timing.SortS;
}
