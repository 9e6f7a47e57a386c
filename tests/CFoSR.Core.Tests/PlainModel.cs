using CFoSR.Core.Model;

namespace CFoSR.Core.Tests;

/// <summary>The model as docs/model.md states it, written apart from the source and for clarity alone: every tick, every object, no tables.</summary>
internal sealed class PlainModel(Scenario scenario)
{
    public long Ticks(double seconds) => (long)Math.Ceiling((seconds / scenario.StepS) - 1e-6);

    public double X(BeltObject item, long tick) => scenario.BeltSpeedMS * ((tick * scenario.StepS) - item.TimeS);

    public static bool CanTake(Arm arm, BeltObject item) =>
        item.MassKg <= arm.LoadKg && (item.Kind == ObjectKind.Gangue || arm.Type == ArmType.Sundry);

    public bool Matches(Arm arm, BeltObject item, long tick) =>
        CanTake(arm, item)
        && ZoneOf(arm, item) is var (from, to)
        && tick >= Ticks(item.TimeS + Math.Max(from / 1000 / scenario.BeltSpeedMS, scenario.VisionLatencyS))
        && Times(arm, item, tick).Track <= (((to / 1000) - X(item, tick)) / scenario.BeltSpeedMS) + 1e-9;

    private static Zone? ZoneOf(Arm arm, BeltObject item)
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

    public (double Track, double Sort) Times(Arm arm, BeltObject item, long tick) => Times(arm, item, X(item, tick), scenario.BeltSpeedMS);

    public List<(int Arm, int Object, long Tick)> Picks(BeltObject[] items, Chance chance)
    {
        var (picks, free, taken) = (new List<(int, int, long)>(), new long[scenario.Arms.Count], new bool[items.Length]);
        for (long tick = 0; X(items[^1], tick) <= (scenario.Arms.Max(arm => arm.Zone.ToMm) / 1000) + 1; tick++)
        {
            for (var made = 0; ; made++)
            {
                var ready = scenario
                    .Arms.Index()
                    .Where(arm => free[arm.Index] <= tick)
                    .Select(arm =>
                        (
                            arm.Index,
                            Arm: arm.Item,
                            Matches: Enumerable
                                .Range(0, items.Length)
                                .Where(index => !taken[index] && Matches(arm.Item, items[index], tick))
                                .ToList()
                        )
                    )
                    .Where(arm => arm.Matches.Count > 0)
                    .ToList();
                if (ready.Count == 0)
                {
                    break;
                }

                var (index, arm, matches) = ready[scenario.Equalizer == Equalizer.InOrder ? 0 : chance.Roulette(tick, made, ready.Count)];
                var among =
                    scenario.Priority == Priority.Rule
                        ? matches
                        : matches.FindAll(match => Task(items[match]) == matches.Max(other => Task(items[other])));
                var best = among.Max(match => Score(arm, items[match], tick));
                var chosen = among.Find(match => Score(arm, items[match], tick) >= best - 1e-12);
                (taken[chosen], free[index]) = (true, tick + Math.Max(1, Ticks(Times(arm, items[chosen], tick).Sort)));
                picks.Add((index, chosen, tick));
            }
        }

        return picks;
    }

    private int Task(BeltObject item) =>
        item.Kind != ObjectKind.Gangue ? 3
        : scenario.Arms.Any(arm => arm.Type == ArmType.Sundry && item.MassKg <= arm.LoadKg) ? 2
        : 1;

    private double Score(Arm arm, BeltObject item, long tick)
    {
        var (sort, income) = (
            Times(arm, item, tick).Sort,
            Math.Min(1, item.Kind == ObjectKind.Gangue ? item.MassKg / 40 : (item.AreaMm2 / 90_000) + (item.LengthMm / 300))
        );
        var longest = (
            from x in new[] { arm.Zone.FromMm, arm.Zone.ToMm }
            from y in new[] { 0, scenario.BeltWidthMm }
            select Times(arm, new(0, 0, y) { AngleDeg = 180, MassKg = arm.LoadKg }, x / 1000, 0).Sort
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

    private (double Track, double Sort) Times(Arm arm, BeltObject item, double x, double vb)
    {
        var (a, v, t3) = (Accel(arm, 0), arm.SpeedMS, item.AngleDeg / arm.TurnDegS);
        var (gap, dy, dz) = (
            x - (arm.Home.XMm / 1000),
            Math.Abs((item.YMm / 1000) - (arm.Home.YMm / 1000)),
            Math.Abs((item.ZMm / 1000) - (arm.Home.ZMm / 1000))
        );
        var loaded = Accel(arm, item.MassKg);
        double tx,
            track;
        if (scenario.Motion == MotionModel.Paper)
        {
            track = Math.Max(Paper(a), t3) + arm.GripS;
            return (track, track + Paper(loaded) + arm.ReleaseS);
        }

        var sigma = gap >= -vb * vb / (2 * a) ? 1 : -1;
        var (top, peak) = (v - (sigma * vb), Math.Sqrt(Math.Max(0, (sigma * a * gap) + (vb * vb / 2))));
        tx =
            peak <= top
                ? ((2 * peak) + (sigma * vb)) / a
                : (((2 * top) + (sigma * vb)) / a) + (((sigma * gap) - (((2 * top * top) - (vb * vb)) / (2 * a))) / top);
        track = Math.Max(Math.Max(tx, R(dy, a)) + R(dz, a), t3) + arm.GripS;
        var dx = Math.Abs(x + (vb * track) - (arm.Home.XMm / 1000));
        return (track, track + R(dz, loaded) + Math.Max(R(dx, loaded), R(dy, loaded)) + arm.ReleaseS);

        double R(double d, double a) => d <= v * v / a ? 2 * Math.Sqrt(d / a) : (d / v) + (v / a);

        double Paper(double a)
        {
            var s = gap <= 1e-9 ? -vb : vb;
            var along = (s + Math.Sqrt((vb * vb) + (4 * a * Math.Abs(gap)))) / (2 * a);
            along = a * along > v ? (Math.Abs(gap) + (v * v / a)) / (v - s) : along;
            return Math.Max(along, dy <= v * v / a ? Math.Sqrt(dy / a) : (dy / v) + (v / a)) + Math.Sqrt(dz / a);
        }
    }
}
