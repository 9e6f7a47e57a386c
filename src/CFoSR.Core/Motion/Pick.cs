using System.Runtime.CompilerServices;

namespace CFoSR.Core.Motion;

internal enum PickEnd : byte
{
    Delivered,
    GripFailed,
    BrokeDown,
}

/// <summary>Where an arm stands between picks, at its home's height.</summary>
internal readonly record struct ArmPlace(double XM, double YM);

/// <summary>One arm going for one object. As the allocator issues it, it ends as planned.</summary>
/// <param name="Arm">The arm's index in the scenario.</param>
/// <param name="Object">The object's index in order of arrival.</param>
/// <param name="StartTick">When the arm sets off.</param>
/// <param name="Timing">The times as planned.</param>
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
        return this with { Timing = new(Math.Min(Timing.TrackS, tookS), tookS) };
    }

    public double BusyS(double stepS) => End == PickEnd.BrokeDown ? (EndTick - StartTick) * stepS : Timing.SortS;
}
