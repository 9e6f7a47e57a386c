using CFoSR.Core.Model;

namespace CFoSR.Core.Tests;

/// <summary>
/// Motion and matching as docs/model.md and docs/arms.md state them, written apart from the source and for clarity alone.
/// </summary>
internal sealed class PlainModel(Scenario scenario)
{
    private readonly double belt = scenario.BeltSpeedMS;

    public static (double X, double Y) HomeOf(Arm arm) => (arm.Home.XMm / 1000, arm.Home.YMm / 1000);

    public static bool CanTake(Arm arm, BeltObject item) =>
        item.MassKg <= arm.LoadKg && (item.Kind == ObjectKind.Gangue || arm.Type == ArmType.Sundry);

    public long Ticks(double seconds) => (long)Math.Ceiling((seconds / scenario.StepS) - 1e-6);

    public double X(BeltObject item, long tick) => belt * ((tick * scenario.StepS) - item.TimeS);

    public bool Matches(Arm arm, BeltObject item, long tick, (double X, double Y)? place = null) =>
        CanTake(arm, item)
        && ZoneOf(arm, item) is var (_, to)
        && X(item, tick) <= (to / 1000) + 1e-6
        && !IsTooEarly(arm, item, tick, place)
        && Slack(arm, item, tick, place) >= -1e-9;

    public double Slack(Arm arm, BeltObject item, long tick, (double X, double Y)? place) =>
        (((ZoneOf(arm, item)!.Value.ToMm / 1000) - X(item, tick)) / belt) - Needed(arm, item, tick, place);

    public (double Low, double High) Span(Arm arm, BeltObject item, long tick, (double X, double Y) place)
    {
        var times = Times(arm, item, tick, place);
        return (Math.Min(place.X, times.Turn), Math.Max(place.X, X(item, tick) + (belt * times.Last)));
    }

    public double Needed(Arm arm, BeltObject item, long tick, (double X, double Y)? place) =>
        scenario.Deadline == Deadline.Start ? 0 : Times(arm, item, tick, place).Last;

    public bool IsTooEarly(Arm arm, BeltObject item, long tick, (double X, double Y)? place)
    {
        var from = ZoneOf(arm, item)!.Value.FromMm / 1000;
        return arm.EarlyStart
            ? tick < Ticks(item.TimeS + scenario.VisionLatencyS)
                || Times(arm, item, tick, place).Down < ((from - X(item, tick)) / belt) - 1e-9
            : tick < Ticks(item.TimeS + Math.Max(from / belt, scenario.VisionLatencyS));
    }

    public PlainPick Times(Arm arm, BeltObject item, long tick, (double X, double Y)? place = null) =>
        Times(arm, item, X(item, tick), belt, place ?? HomeOf(arm));

    public long TripTicks(Arm arm, (double X, double Y) from) =>
        Ticks(Math.Max(R(arm, Math.Abs(from.X - HomeOf(arm).X), 0), R(arm, Math.Abs(from.Y - HomeOf(arm).Y), 0)) + arm.RampS);

    public int Task(BeltObject item) =>
        item.Kind != ObjectKind.Gangue ? 3
        : scenario.Arms.Any(arm => arm.Type == ArmType.Sundry && item.MassKg <= arm.LoadKg) ? 2
        : 1;

    public double Score(Arm arm, BeltObject item, double sort)
    {
        var income = Math.Min(1, item.Kind == ObjectKind.Gangue ? item.MassKg / 40 : (item.AreaMm2 / 90_000) + (item.LengthMm / 300));
        var longest = (
            from x in new[] { arm.Zone.FromMm, arm.Zone.ToMm }
            from y in new[] { 0, scenario.BeltWidthMm }
            select Times(arm, new(0, 0, y) { AngleDeg = 180, MassKg = arm.LoadKg }, x / 1000, 0, HomeOf(arm)).Sort
        ).Max();
        return arm.Rule.Name.Split(':') switch
        {
            ["fifo"] => -item.TimeS,
            ["bf"] => income,
            ["spt"] => -sort,
            [_, var weight] when double.Parse(weight, CultureInfo.InvariantCulture) is var k1 => (k1 * Math.Max(0, 1 - (sort / longest)))
                + ((1 - k1) * income),
            _ => income / Math.Max(sort, 1e-9),
        };
    }

    public static Zone? ZoneOf(Arm arm, BeltObject item)
    {
        if (arm.Reach is not var (x, y, radius))
        {
            return arm.Zone;
        }

        var half = Math.Sqrt(Math.Pow(radius, 2) - Math.Pow(item.YMm - y, 2));
        return double.IsNaN(half) ? null : new(x - half, x + half);
    }

    private static double Accel(Arm arm, double kg)
    {
        if (arm.AccelByLoad?.Points is not { } points)
        {
            return arm.AccelMS2;
        }

        var inverse = MathNet.Numerics.Interpolate.Linear(points.Select(point => point.MassKg), points.Select(point => 1 / point.AccelMS2));
        return kg <= points[0].MassKg ? points[0].AccelMS2 : 1 / inverse.Interpolate(Math.Min(kg, points[^1].MassKg));
    }

    private static double R(Arm arm, double d, double kg)
    {
        var (a, v) = (Accel(arm, kg), arm.SpeedMS);
        return d <= v * v / a ? 2 * Math.Sqrt(d / a) : (d / v) + (v / a);
    }

    private PlainPick Times(Arm arm, BeltObject item, double x, double vb, (double X, double Y) place)
    {
        var (a, v, r, kg) = (Accel(arm, 0), arm.SpeedMS, arm.RampS, item.MassKg);
        var (y, width, home) = (item.YMm / 1000, scenario.BeltWidthMm / 1000, HomeOf(arm));
        var pushes = arm.Action == ArmAction.Push;
        var t3 = pushes ? 0 : item.AngleDeg / arm.TurnDegS;
        var (gap, dy, dz) = (x - place.X + (vb * r / 2), Math.Abs(y - place.Y), Math.Abs((item.ZMm / 1000) - (arm.Home.ZMm / 1000)));
        if (scenario.Motion == MotionModel.Paper)
        {
            var gripped = Math.Max(Paper(a), t3) + arm.GripS;
            return new(double.NaN, gripped, gripped, gripped + Paper(Accel(arm, kg)) + arm.ReleaseS, home, double.NaN, 0);
        }

        var sigma = gap >= -vb * vb / (2 * a) ? 1 : -1;
        var (top, peak) = (v - (sigma * vb), Math.Sqrt(Math.Max(0, (sigma * a * gap) + (vb * vb / 2))));
        var tx =
            peak <= top
                ? ((2 * peak) + (sigma * vb)) / a
                : (((2 * top) + (sigma * vb)) / a) + (((sigma * gap) - (((2 * top * top) - (vb * vb)) / (2 * a))) / top);
        var down = R(arm, dz, 0) + r;
        var track = Math.Max(Math.Max(tx, R(arm, dy, 0)) + r + down, t3) + arm.GripS;
        var isNear = arm.Drop == Drop.Near || (arm.Drop == Drop.Both && y <= width / 2);
        var chute = isNear ? -arm.ChuteGapMm / 1000 : width + (arm.ChuteGapMm / 1000);
        var away =
            arm.Drop == Drop.Home
                ? Math.Max(R(arm, Math.Abs(x + (vb * track) - home.X), kg), R(arm, Math.Abs(y - home.Y), kg)) + r
                : R(arm, Math.Abs(y - chute), kg) + r;
        var last = pushes ? track + away : track;
        var comesDown = track - arm.GripS - down;
        return new(
            comesDown,
            track,
            last,
            Sort: track + R(arm, dz, pushes ? 0 : kg) + r + away + arm.ReleaseS,
            End: arm.Drop == Drop.Home ? home : (x + (vb * last), chute),
            Turn: x + (vb * (arm.EarlyStart ? comesDown : tx + r)) - (vb * r / 2) - (vb * vb / (2 * a)),
            Swept: pushes ? arm.PaddleMm / 1000 * (isNear ? y : width - y) : 0
        );

        double Paper(double a)
        {
            var s = gap <= 1e-9 ? -vb : vb;
            var along = (s + Math.Sqrt((vb * vb) + (4 * a * Math.Abs(gap)))) / (2 * a);
            along = a * along > v ? (Math.Abs(gap) + (v * v / a)) / (v - s) : along;
            return Math.Max(along, dy <= v * v / a ? Math.Sqrt(dy / a) : (dy / v) + (v / a)) + Math.Sqrt(dz / a);
        }
    }
}

/// <summary>T_down, T_track, T_last and T_sort; the arm's new place; where its x axis turns round; and the area that it sweeps.</summary>
internal readonly record struct PlainPick(
    double Down,
    double Track,
    double Last,
    double Sort,
    (double X, double Y) End,
    double Turn,
    double Swept
);
