using System.Runtime.CompilerServices;

namespace CFoSR.Core.Motion;

/// <summary>Finds the ticks at which an arm can start on an object, without trying each.</summary>
internal static class StartTicks
{
    // The closed form of the first start is nearer to the exact rule than this.
    private const double ClosedFormS = 0.001;

    /// <summary>Returns the first tick at which a start from this place is not too early.</summary>
    public static long FirstStartTick(this ArmModel arm, ArmPlace from, in PickGeometry geometry)
    {
        var tick = arm.RoughFirstStartTick(from, geometry);
        if (!arm.StartsEarly)
        {
            return tick;
        }

        // The closed form can be a tick off through rounding, so the exact rule settles it.
        tick = Math.Max(arm.EntryTick(geometry.TimeS), tick - 1);
        while (arm.ComesDownEarly(geometry, arm.PositionAt(geometry.TimeS, tick), arm.TimingOf(from, geometry, tick)))
        {
            tick++;
        }

        return tick;
    }

    /// <summary>Returns <see cref="FirstStartTick"/> by a closed form, which is a tick off in rare cases of early starts.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static long RoughFirstStartTick(this ArmModel arm, ArmPlace from, in PickGeometry geometry)
    {
        var leadS = arm.StartsEarly ? LeadS(arm, geometry, arm.PassS(from, arm.FromM + geometry.InsetM), arm.AcrossS(from, geometry)) : 0;
        return TickWithLead(arm, geometry, leadS);
    }

    /// <summary>For an early start, returns a tick that is no later than <see cref="FirstStartTick"/>, and nearly always is that.</summary>
    /// <param name="arm">The arm.</param>
    /// <param name="geometry">The object, with the travel across the belt from where the arm is.</param>
    /// <param name="passS">The arm's <see cref="ArmModel.PassS"/> to where the object enters its work area.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static long EarliestStartTick(this ArmModel arm, in PickGeometry geometry, double passS) =>
        TickWithLead(arm, geometry, LeadS(arm, geometry, passS, geometry.AcrossS) + ClosedFormS);

    /// <summary>Returns the ticks at which an arm at home would match the object: one span on each side of paper motion's jump.</summary>
    public static (TickSpan Early, TickSpan Late) Reach(this ArmModel arm, PickGeometry geometry)
    {
        var first = arm.FirstStartTick(arm.Home, geometry);
        var gone = Math.Max(first + 1, arm.GoneTick(geometry.TimeS));
        var subject = (arm, geometry);
        var jump = new TickSpan(first, gone).FirstFailing(subject, static (it, tick) => it.arm.MayComeIntoReach(it.geometry, tick));
        return (Matching(new(first, jump)), Matching(new(jump, gone)));

        TickSpan Matching(TickSpan ticks) =>
            ticks with { To = ticks.FirstFailing(subject, static (it, tick) => it.arm.Reaches(it.arm.Home, it.geometry, tick, out _)) };
    }

    // How long before the object enters its work area an early arm may set off.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double LeadS(ArmModel arm, in PickGeometry geometry, double passS, double acrossS) =>
        double.MaxNative(double.MaxNative(passS, acrossS) + arm.RampS, geometry.TurnS - geometry.DownS);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static long TickWithLead(ArmModel arm, in PickGeometry geometry, double leadS)
    {
        var delayS = double.MaxNative(arm.EntryDelayS, ((arm.FromM + geometry.InsetM) / arm.BeltMS) - leadS);
        return CellModel.Ticks(geometry.TimeS + delayS, arm.StepS);
    }
}
