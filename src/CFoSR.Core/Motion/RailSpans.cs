using System.Runtime.CompilerServices;

namespace CFoSR.Core.Motion;

/// <summary>Finds how far along the belt an arm's moves take it, under tracking motion.</summary>
internal static class RailSpans
{
    /// <summary>
    /// Returns when the x axis sets off, and when it is above the object at belt speed, before the ramp smooths its move.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (double SetOffS, double MeetS) ApproachOf(
        this ArmModel arm,
        ArmPlace from,
        in PickGeometry geometry,
        double x,
        Timing timing
    )
    {
        if (!arm.StartsEarly)
        {
            return (0, arm.InterceptS(from, x));
        }

        // An early arm sets off as late as it can, so as to keep out of the zone upstream.
        var overS = arm.OverS(geometry, timing);
        return (Math.Max(0, overS - arm.RampS - arm.PassS(from, x + (arm.BeltMS * overS))), overS - arm.RampS);
    }

    /// <summary>Returns the lowest and highest x on a pick's path, before the ramp rounds its turn.</summary>
    public static RailSpan SpanOf(this ArmModel arm, ArmPlace from, in PickGeometry geometry, long tick, Timing timing)
    {
        var belt = arm.BeltMS;
        var x = arm.PositionAt(geometry.TimeS, tick);

        // An arm that goes upstream turns round one run-up before the meeting point.
        var turningPoint = x + arm.RampLeadM(belt) + (belt * arm.ApproachOf(from, geometry, x, timing).MeetS) - arm.Empty.RunUpM(belt);
        return new(Math.Min(from.XM, turningPoint), Math.Max(from.XM, x + (belt * arm.LastS(geometry, timing))));
    }

    public static RailSpan SpanOf(this ArmModel arm, ArmPlace from, in PickGeometry geometry, long tick) =>
        arm.SpanOf(from, geometry, tick, arm.TimingOf(from, geometry, tick));

    /// <summary>Returns the span of a pick as it was made. An overrun carries the arm further, and does not change its approach.</summary>
    public static RailSpan SpanOf(this ArmModel arm, ArmPlace from, in PickGeometry geometry, in Pick pick) =>
        arm.SpanOf(from, geometry, pick.StartTick, pick.Timing) with
        {
            LowM = arm.SpanOf(from, geometry, pick.StartTick, pick.Timing with { TrackS = pick.Timing.TrackS - pick.OverrunS }).LowM,
        };

    public static RailSpan SpanHome(this ArmModel arm, ArmPlace from) =>
        new(Math.Min(from.XM, arm.Home.XM), Math.Max(from.XM, arm.Home.XM));
}
