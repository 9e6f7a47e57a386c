using System.Runtime.CompilerServices;

namespace CFoSR.Core.Motion;

/// <summary>The paper's travel times (Eq. 10–11) for one arm and one belt speed.</summary>
/// <remarks>They jump where their branches meet, so the order of the arithmetic decides picks: do not rearrange it.</remarks>
internal readonly struct PaperAxis
{
    private const double Tolerance = 1e-9;

    private readonly double speed;
    private readonly double accel;
    private readonly double belt;
    private readonly double speedUpM;
    private readonly double longAheadM;

    public PaperAxis(Axis axis, double belt)
    {
        (speed, accel) = axis;
        this.belt = belt;
        speedUpM = speed * speed / accel;
        longAheadM = Math.Max(Math.BitIncrement(Tolerance), LeastLongMove(axis, belt));
        LongBehindM = -LeastLongMove(axis, -belt);
    }

    /// <summary>The gap (a negative one) at and beyond which an object upstream of home takes the long-move branch.</summary>
    public double LongBehindM { get; }

    /// <summary>Eq. 10: t1 across the belt.</summary>
    public static double AcrossS(Axis axis, double distanceM) =>
        distanceM <= axis.Speed * axis.Speed / axis.Accel
            ? Math.Sqrt(distanceM / axis.Accel)
            : (distanceM / axis.Speed) + (axis.Speed / axis.Accel);

    /// <summary>Eq. 11: t2, the time to come down.</summary>
    public static double DownS(Axis axis, double distanceM) => Math.Sqrt(distanceM / axis.Accel);

    /// <summary>Eq. 10: t1 along the belt, with a plus under the root where the paper prints a minus.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double AlongS(double gap)
    {
        var distance = Math.Abs(gap);
        var drift = -Math.CopySign(belt, Tolerance - gap);
        return gap >= longAheadM || gap <= LongBehindM ? (distance + speedUpM) / (speed - drift) : ShortMoveS(distance, drift, accel);
    }

    /// <summary>
    /// Returns the time of the way back. In the paper that is the way out, and here it is timed at the laden acceleration.
    /// </summary>
    public double BackS(WayBack back, double gap)
    {
        var distance = Math.Abs(gap);
        var drift = -Math.CopySign(belt, Tolerance - gap);
        var shortS = ShortMoveS(distance, drift, back.Accel);
        var alongS = back.Accel * shortS > speed ? (distance + (speed * speed / back.Accel)) / (speed - drift) : shortS;
        return Math.Max(alongS, back.AcrossS) + back.LiftS;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double ShortMoveS(double distance, double drift, double accel) =>
        (drift + Math.Sqrt((drift * drift) + (4 * accel * distance))) / (2 * accel);

    // Eq. 10 switches branch where a·tx > v. Positive doubles order as their bits do, so bisection finds that gap to the last bit.
    private static double LeastLongMove(Axis axis, double drift) =>
        BitConverter.Int64BitsToDouble(
            new TickSpan(0, BitConverter.DoubleToInt64Bits(1e12)).FirstFailing((axis, drift), static (it, bits) =>
                it.axis.Accel * ShortMoveS(BitConverter.Int64BitsToDouble(bits), it.drift, it.axis.Accel) <= it.axis.Speed
            )
        );
}
