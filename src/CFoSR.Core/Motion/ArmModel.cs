using System.Runtime.CompilerServices;

namespace CFoSR.Core.Motion;

/// <summary>One arm's motion and matching: <see cref="OcBMtam"/>, with the tracking, chutes and ramps of docs/arms.md.</summary>
/// <remarks>Stored results depend on the last bit of each time, so do not rearrange the arithmetic.</remarks>
internal sealed class ArmModel
{
    private const double Tolerance = 1e-9;

    private readonly bool paper;
    private readonly double belt;
    private readonly double widthM;
    private readonly double stepS;
    private readonly double gripS;
    private readonly double releaseS;
    private readonly double rampS;
    private readonly double latencyS;
    private readonly double zoneDelayS;
    private readonly double entryDelayS;
    private readonly double marginM;

    // The share of a pick's time on the belt that must fall inside the zone: 1, or 0 where only its start must.
    private readonly double neededShare;
    private readonly double homeZ;
    private readonly bool pushes;
    private readonly Axis empty;
    private readonly PaperAxis paperAxis;
    private readonly TrackingAxis trackingAxis;

    // The near chute and the far one. Looking one up spares a branch that no processor could predict.
    private readonly double[] chutesYM;

    // What lies at this y or less goes to the near chute.
    private readonly double nearUpToM;

    public ArmModel(Arm arm, Scenario scenario, int index = 0, double marginS = 0)
    {
        Spec = arm;
        Index = index;
        HasChute = arm.HasChute;
        StartsEarly = arm.EarlyStart;
        paper = scenario.Motion == MotionModel.Paper;
        belt = scenario.BeltSpeedMS;
        widthM = scenario.BeltWidthMm / 1000;
        stepS = scenario.StepS;
        gripS = arm.GripS;
        releaseS = arm.ReleaseS;
        rampS = arm.RampS;
        latencyS = scenario.VisionLatencyS;
        pushes = arm.Pushes;
        empty = new(arm.SpeedMS, arm.AccelAt(0));
        paperAxis = paper ? new(empty, belt) : default;
        trackingAxis = new(empty, belt);
        chutesYM = [-arm.ChuteGapMm / 1000, widthM + (arm.ChuteGapMm / 1000)];
        nearUpToM =
            arm.Drop == Drop.Near ? double.PositiveInfinity
            : arm.Drop == Drop.Both ? widthM / 2
            : double.NegativeInfinity;
        var zone = arm.Reach?.Span() ?? arm.Zone;
        FromM = zone.FromMm / 1000;
        ToM = zone.ToMm / 1000;
        Home = new(arm.Home.XMm / 1000, arm.Home.YMm / 1000);
        homeZ = arm.Home.ZMm / 1000;
        marginM = marginS * belt;
        neededShare = scenario.Deadline == Deadline.Start ? 0 : 1;
        LongestLeadS = StartsEarly ? LongestWayOverS() : 0;
        zoneDelayS = Math.Max(FromM / belt, latencyS);
        entryDelayS = Math.Max((FromM / belt) - LongestLeadS, latencyS);

        var standing = paper ? new PaperAxis(empty, 0) : default;
        foreach (var yMm in (ReadOnlySpan<double>)[0, scenario.BeltWidthMm])
        {
            var corner = GeometryOf(new BeltObject(0, ObjectKind.Gangue, yMm) { AngleDeg = 180, MassKg = arm.LoadKg });
            LongestSortS = Math.Max(LongestSortS, Math.Max(StandingS(corner, FromM), StandingS(corner, ToM)));
        }

        double StandingS(in PickGeometry corner, double x) => TimeAt(Home, corner, x, 0, standing, new(empty, 0)).SortS;
    }

    public Arm Spec { get; }

    /// <summary>The arm's index in the scenario.</summary>
    public int Index { get; }

    public bool HasChute { get; }

    public bool StartsEarly { get; }

    /// <summary>Whether only a pick's start must fall inside the zone.</summary>
    public bool MayLeaveZone => neededShare == 0;

    public double BeltMS => belt;

    public double StepS => stepS;

    public double RampS => rampS;

    public double FromM { get; }

    public double ToM { get; }

    public ArmPlace Home { get; }

    /// <summary>The places across the belt at which the arm can rest: its home, and each chute.</summary>
    public double[] Sides => HasChute ? [Home.YM, .. chutesYM] : [Home.YM];

    /// <summary>The speed and acceleration of each axis when the arm carries nothing.</summary>
    public Axis Empty => empty;

    /// <summary>The longest time of a pick, T_max (Eq. 16).</summary>
    public double LongestSortS { get; }

    /// <summary>The time from the vision line to <see cref="EntryTick"/>.</summary>
    public double EntryDelayS => entryDelayS;

    /// <summary>The longest that a pick can start before its object enters the zone.</summary>
    public double LongestLeadS { get; }

    /// <summary>The time from the first start on an object until the arm has surely dropped it.</summary>
    public double PickSpanS => LongestLeadS + TimeLeftS(FromM) + LongestSortS;

    public bool CanTake(in BeltObject item) => CanTake(item.Kind, item.MassKg);

    public bool CanTake(ObjectKind kind, double massKg) => OcBMtam.CanTake(Spec, kind, massKg);

    /// <summary>Returns a tick before which the arm starts on no object that came at this time or later.</summary>
    public long EntryTick(double timeS) => CellModel.Ticks(timeS + entryDelayS, stepS);

    /// <summary>Returns the first tick at which an object is known and level with the zone's start.</summary>
    public long ZoneTick(double timeS) => CellModel.Ticks(timeS + zoneDelayS, stepS);

    /// <summary>Returns the tick from which an object has passed the zone.</summary>
    public long GoneTick(double timeS) => CellModel.Ticks(timeS + (ToM / belt), stepS) + 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double PositionAt(double timeS, long tick) => belt * ((tick * stepS) - timeS);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long BusyTicks(double sortS) => Math.Max(1, CellModel.Ticks(sortS, stepS));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Quickness(double sortS) => OcBMtam.Quickness(sortS, LongestSortS);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double TimeLeftS(double x, double insetM = 0) => OcBMtam.TimeLeftS(ToM - insetM, x, belt);

    /// <summary>Returns the y at which the arm lets go of an object that lay at this one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double DropYM(double yM) => HasChute ? chutesYM[DropsNear(yM) ? 0 : 1] : Home.YM;

    /// <summary>Returns the area of belt that the arm sweeps with an object at this y. A grab sweeps none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double SweptM2(double yM) => pushes ? Spec.PaddleMm / 1000 * (DropsNear(yM) ? yM : widthM - yM) : 0;

    public PickGeometry GeometryOf(in BeltObject item)
    {
        var y = item.YMm / 1000;
        var dz = Math.Abs((item.ZMm / 1000) - homeZ);
        var laden = empty with { Accel = Spec.AccelAt(item.MassKg) };
        var back = new WayBack(laden.Accel, Across(laden, DropYM(y)), Down(pushes ? empty : laden));
        var insetM = (Spec.Reach?.InsetMm(item.YMm) ?? 0) / 1000;
        var turnS = pushes ? 0 : OcBMtam.TurnS(item.AngleDeg, Spec.TurnDegS);
        return new(item.TimeS, y, Across(empty, Home.YM), Down(empty), turnS, insetM, back);

        double Across(Axis axis, double toM) => paper ? PaperAxis.AcrossS(axis, Math.Abs(y - toM)) : axis.RestToRestS(Math.Abs(y - toM));

        double Down(Axis axis) => paper ? PaperAxis.DownS(axis, dz) : axis.RestToRestS(dz) + rampS;
    }

    /// <summary>
    /// Decides whether a free arm may start on an object now. Only the table kernel has a second, tuned copy of this test.
    /// </summary>
    /// <param name="from">Where the arm is.</param>
    /// <param name="candidate">The object, which no arm has taken.</param>
    /// <param name="tick">The current tick.</param>
    /// <param name="rail">What the other arms hold, or null to leave them out.</param>
    /// <param name="why">Why it may not, or null if it may.</param>
    /// <returns>The pick as planned, or null.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Pick? TryStart(ArmPlace from, in Candidate candidate, long tick, Rail? rail, out SkipReason? why)
    {
        ref readonly var geometry = ref candidate.Geometry;
        var x = PositionAt(geometry.TimeS, tick);
        var reaches = Reaches(from, geometry, tick, out var timing);
        var isEarly =
            tick < candidate.EntryTick
            || (StartsEarly ? ComesDownEarly(geometry, x, timing) : geometry.InsetM > 0 && tick < this.FirstStartTick(from, geometry));
        why =
            candidate.Capacity == 0 ? SkipReason.CannotTake
            : isEarly ? SkipReason.TooEarly
            : !reaches ? SkipReason.OutOfReach
            : rail?.IsClear(Index, from, this.SpanOf(from, geometry, tick, timing), tick) == false ? SkipReason.Blocked
            : null;
        return why is null ? PickOf(candidate.Object, tick, timing, PlaceAfter(geometry, tick, timing)) : null;
    }

    /// <summary>
    /// Returns the way home of an arm that has nothing to wait for. It is null if the arm is home, or the rail is not clear.
    /// </summary>
    public HomeTrip? TryGoHome(ArmPlace from, long tick, Rail? rail)
    {
        if (from == Home || rail?.IsClear(Index, from, this.SpanHome(from), tick) == false)
        {
            return null;
        }

        var tripS = Math.Max(empty.RestToRestS(Math.Abs(from.XM - Home.XM)), empty.RestToRestS(Math.Abs(from.YM - Home.YM))) + rampS;
        return new(Index, tick, tick + BusyTicks(tripS), from);
    }

    /// <summary>Returns the pick that has these times, as planned.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Pick PickOf(int objectIndex, long tick, Timing timing, ArmPlace endPlace) =>
        new(Index, objectIndex, tick, timing, tick + BusyTicks(timing.SortS), endPlace);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ArmPlace PlaceAfter(in PickGeometry geometry, long tick, Timing timing) =>
        HasChute ? new(PositionAt(geometry.TimeS, tick) + (belt * LastS(geometry, timing)), DropYM(geometry.YM)) : Home;

    /// <summary>Returns how long a pick would take, whether or not the arm may start it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Timing TimingOf(ArmPlace from, in PickGeometry geometry, long tick) =>
        TimingAt(from, geometry, PositionAt(geometry.TimeS, tick));

    /// <summary>Returns how long a pick would take, for an object that is at x when it starts.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Timing TimingAt(ArmPlace from, in PickGeometry geometry, double x) => TimeAt(from, geometry, x, belt, paperAxis, trackingAxis);

    /// <summary>Returns the times of a pick of an object at x, if its grip takes this much longer. The way back changes with it.</summary>
    public Timing Prolonged(in PickGeometry geometry, double x, Timing timing, double extraS)
    {
        var trackS = timing.TrackS + extraS;
        return paper || HasChute
            ? new(trackS, timing.SortS + extraS)
            : new(trackS, SortS(geometry, trackS, Math.Abs(x + (belt * trackS) - Home.XM), isPlain: false));
    }

    /// <summary>Returns T_down, the time until the arm begins to come down.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double OverS(in PickGeometry geometry, Timing timing) => timing.TrackS - gripS - geometry.DownS;

    /// <summary>Returns T_last, the time for which the arm follows the belt. A pusher does so until the object is off it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double LastS(in PickGeometry geometry, Timing timing) =>
        pushes ? timing.TrackS + (geometry.Back.AcrossS + rampS) : timing.TrackS;

    /// <summary>Returns how much of the time left in the zone a pick needs.</summary>
    public double NeededS(in PickGeometry geometry, Timing timing) => neededShare * LastS(geometry, timing);

    /// <summary>Whether a pick of an object at x would come down upstream of the zone.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool ComesDownEarly(in PickGeometry geometry, double x, Timing timing) =>
        OverS(geometry, timing) < ((FromM + geometry.InsetM - x) / belt) - Tolerance;

    /// <summary>Whether a pick that starts at this tick is done with the belt before the object leaves the zone (Eq. 13).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Reaches(ArmPlace from, in PickGeometry geometry, long tick, out Timing timing)
    {
        var x = PositionAt(geometry.TimeS, tick);
        return ReachesAt(from, geometry, x, out timing) && (marginM == 0 || ReachesLate(from, geometry, x));
    }

    /// <summary>This is <see cref="Reaches"/> for an object at x, with no margin.</summary>
    /// <remarks>The table kernel passes a constant for the last parameter, so that what a plain arm lacks is compiled away.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool ReachesAt(ArmPlace from, in PickGeometry geometry, double x, out Timing timing, bool isPlain = false)
    {
        timing = TimeAt(from, geometry, x, belt, paperAxis, trackingAxis, isPlain);
        return OcBMtam.Matches(neededShare * (isPlain ? timing.TrackS : LastS(geometry, timing)), TimeLeftS(x, geometry.InsetM));
    }

    /// <summary>
    /// Whether an object that is out of reach at this tick may come into reach from the same place. A later start never grips
    /// further upstream, with one exception: paper motion's time drops where an approaching object passes to the short-move branch.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool MayComeIntoReach(in PickGeometry geometry, long tick) =>
        paper && PositionAt(geometry.TimeS, tick) - Home.XM <= paperAxis.LongBehindM;

    /// <summary>Whether an object that is out of reach from where the arm is may yet be reached from another place.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool MayReachFromElsewhere(in PickGeometry geometry, long tick) =>
        HasChute && TimeLeftS(PositionAt(geometry.TimeS, tick)) + Tolerance >= geometry.DownS + gripS;

    /// <summary>Returns a lower bound on the time of a pick from home that starts between these ticks. For one tick it is exact.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double LeastSortS(in PickGeometry geometry, long firstTick, long lastTick)
    {
        var firstX = PositionAt(geometry.TimeS, firstTick);
        if (firstTick == lastTick)
        {
            return TimingAt(Home, geometry, firstX).SortS;
        }

        // The way out is quickest for an object at one x, and gets slower with the distance from there.
        var lastX = PositionAt(geometry.TimeS, lastTick);
        if (paper)
        {
            return TimingAt(Home, geometry, Math.Clamp(Home.XM, firstX, lastX)).SortS;
        }

        var firstTrackS = TimingAt(Home, geometry, firstX).TrackS;
        var lastTrackS = TimingAt(Home, geometry, lastX).TrackS;
        var quickestX = Home.XM - empty.RunUpM(belt) - RampLeadM(belt);
        var leastTrackS =
            quickestX <= firstX ? firstTrackS
            : quickestX >= lastX ? lastTrackS
            : TimingAt(Home, geometry, quickestX).TrackS;

        // A later start never grips further upstream.
        var firstGrip = firstX + (belt * firstTrackS);
        var lastGrip = lastX + (belt * lastTrackS);
        var alongM = double.MaxNative(0, double.MaxNative(firstGrip - Home.XM, Home.XM - lastGrip));
        return SortS(geometry, leastTrackS, alongM, isPlain: false);
    }

    /// <summary>Returns tx, the time until the x axis is above an object that is now at x, without the ramp's own time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double InterceptS(ArmPlace from, double x) => trackingAxis.InterceptS(x - from.XM + RampLeadM(belt));

    /// <summary>
    /// Returns the least time in which the x axis can be set to pass this point at belt speed, without the ramp's own time.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double PassS(ArmPlace from, double pointM) => empty.PassS(pointM - RampLeadM(belt) - from.XM, belt);

    /// <summary>
    /// The ramp is a moving average of an axis's speed. It delays the axis by half its time, so the object seems this much further on.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double RampLeadM(double vb) => vb * rampS / 2;

    /// <summary>Returns the travel of the y axis to an object, without the ramp.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double AcrossS(ArmPlace from, in PickGeometry geometry) =>
        from.YM == Home.YM ? geometry.AcrossS : empty.RestToRestS(Math.Abs(geometry.YM - from.YM));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool DropsNear(double yM) => yM <= nearUpToM;

    [MethodImpl(MethodImplOptions.NoInlining)]
    private bool ReachesLate(ArmPlace from, in PickGeometry geometry, double x) => ReachesAt(from, geometry, x + marginM, out _);

    // Bounds the time to get above an object, from the far end of the zone and the far side of the belt, with a tick to spare.
    private double LongestWayOverS()
    {
        var acrossM = Math.Max(widthM + (Spec.ChuteGapMm / 1000), Math.Max(Home.YM, widthM - Home.YM));
        var alongS = PassS(HasChute ? Home with { XM = ToM } : Home, FromM);
        return Math.Max(Math.Max(alongS, empty.RestToRestS(acrossM)) + rampS, pushes ? 0 : 180 / Spec.TurnDegS) + stepS;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Timing TimeAt(
        ArmPlace from,
        in PickGeometry geometry,
        double x,
        double vb,
        in PaperAxis byPaper,
        in TrackingAxis tracking,
        bool isPlain = false
    )
    {
        var gap = x - from.XM;
        var overS =
            paper ? OcBMtam.OverS(byPaper.AlongS(gap), geometry.AcrossS)
            : isPlain ? OcBMtam.OverS(tracking.InterceptS(gap), geometry.AcrossS)
            : OcBMtam.OverS(tracking.InterceptS(gap + RampLeadM(vb)), AcrossS(from, geometry)) + rampS;
        var outS = overS + geometry.DownS;
        var trackS = OcBMtam.TrackS(outS, geometry.TurnS) + gripS;
        if (paper)
        {
            var backS = !isPlain && geometry.Back.Accel != empty.Accel ? byPaper.BackS(geometry.Back, gap) : outS;
            return new(trackS, OcBMtam.SortS(trackS, backS) + releaseS);
        }

        // A chute runs along the whole zone, so the way to it is straight across.
        return !isPlain && HasChute
            ? new(trackS, trackS + geometry.Back.LiftS + (geometry.Back.AcrossS + rampS) + releaseS)
            : new(trackS, SortS(geometry, trackS, Math.Abs(x + (vb * trackS) - Home.XM), isPlain));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double SortS(in PickGeometry geometry, double trackS, double alongM, bool isPlain)
    {
        var awayS = double.MaxNative(new Axis(empty.Speed, geometry.Back.Accel).RestToRestS(alongM), geometry.Back.AcrossS);
        return trackS + geometry.Back.LiftS + (isPlain ? awayS : awayS + rampS) + releaseS;
    }
}
