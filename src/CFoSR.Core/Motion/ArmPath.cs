namespace CFoSR.Core.Motion;

/// <summary>Where an arm is during one pick, seen from above. Paper motion has no physical path, so it gets straight lines.</summary>
internal sealed class ArmPath
{
    // The ramp is a moving average, taken over this many samples. They keep the axis's limits exactly, and its shape nearly.
    private const int RampSamples = 16;

    private readonly CellModel cell;
    private readonly ArmModel arm;
    private readonly ArmPlace from;
    private readonly PickGeometry geometry;
    private readonly Timing timing;
    private readonly double overrunS;
    private readonly double belt;
    private readonly double startX;

    public ArmPath(CellModel cell, Pick pick, BeltObject item, ArmPlace from)
    {
        this.cell = cell;
        this.from = from;
        arm = cell.Arms[pick.Arm];
        geometry = arm.GeometryOf(item);
        timing = pick.Timing;
        overrunS = pick.OverrunS;
        belt = cell.Scenario.BeltSpeedMS;
        startX = arm.PositionAt(item.TimeS, pick.StartTick);
    }

    /// <summary>Returns where an arm is on its way home, so long after it set off.</summary>
    public static ArmPlace OnWayHome(ArmModel arm, ArmPlace from, double elapsedS) =>
        new(Move(arm, arm.Empty, from.XM, arm.Home.XM, elapsedS), Move(arm, arm.Empty, from.YM, arm.Home.YM, elapsedS));

    /// <summary>Returns where an axis is, so long after it set off to come to rest at another point.</summary>
    public static double Move(ArmModel arm, Axis axis, double fromM, double toM, double elapsedS) =>
        Ramped(arm, elapsedS, time => axis.OnWayTo(fromM, toM, time));

    /// <summary>Returns the place so long after the pick's start.</summary>
    public ArmPlace At(double elapsedS)
    {
        var (trackS, sortS) = timing;
        var gripX = startX + (belt * trackS);
        if (cell.Scenario.Motion == MotionModel.Paper)
        {
            var backS = Math.Max(1e-9, sortS - arm.Spec.ReleaseS - trackS);
            var share = elapsedS < trackS ? elapsedS / trackS : Math.Max(0, 1 - ((elapsedS - trackS) / backS));

            // This is not double.Lerp, whose last bit depends on the processor.
            return new(from.XM + ((gripX - from.XM) * share), from.YM + ((geometry.YM - from.YM) * share));
        }

        if (elapsedS <= trackS)
        {
            return new(Ramped(arm, elapsedS, Approach), Move(arm, arm.Empty, from.YM, geometry.YM, elapsedS));
        }

        // A grab lifts first, and a push lifts last.
        var awayS = elapsedS - trackS - (arm.Spec.Pushes ? 0 : geometry.Back.LiftS);
        var laden = arm.Empty with { Accel = geometry.Back.Accel };
        var x = arm.HasChute
            ? startX + (belt * Math.Min(elapsedS, arm.LastS(geometry, timing)))
            : Move(arm, laden, gripX, arm.Home.XM, awayS);
        return new(x, Move(arm, laden, geometry.YM, arm.DropYM(geometry.YM), awayS));
    }

    private static double Ramped(ArmModel arm, double elapsedS, Func<double, double> unramped) =>
        arm.Spec.RampS == 0
            ? unramped(elapsedS)
            : Enumerable.Range(0, RampSamples).Average(sample => unramped(elapsedS - (arm.Spec.RampS * (sample + 0.5) / RampSamples)));

    private double Approach(double elapsedS)
    {
        var (setOffS, meetS) = arm.ApproachOf(from, geometry, startX, timing with { TrackS = timing.TrackS - overrunS });
        var gap = startX - from.XM + arm.RampLeadM(belt);
        if (elapsedS >= meetS)
        {
            return from.XM + (gap + (belt * elapsedS));
        }

        var direction = gap + (belt * meetS) >= arm.Empty.RunUpM(belt) ? 1 : -1;
        return from.XM + (direction * arm.Empty.Travel(meetS - setOffS, direction * belt, Math.Max(0, elapsedS - setOffS)));
    }
}
