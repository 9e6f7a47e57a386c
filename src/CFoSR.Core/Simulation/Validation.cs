using CFoSR.Core.Flow;
using CFoSR.Core.Motion;
using static CFoSR.Core.Model.Bounds;

namespace CFoSR.Core.Simulation;

/// <summary>What makes a scenario and an object valid. Errors carry the key as files spell it.</summary>
internal static class Validation
{
    /// <summary>A place may be off the belt, or under it, by this share of the belt's width and still be the camera's noise.</summary>
    public const double NoiseShare = 0.02;

    /// <summary>Ten turns, either way.</summary>
    public const double MostAngleDeg = 3600;

    private const double ZoneTicks = 1_000_000;

    public static void Check(Scenario scenario)
    {
        CheckSettings(scenario);
        Require("arms", scenario.Arms.Count > 0, $"the cell has no arms. Add an [[arms]] table with a count of at least 1.");
        Require("arms", scenario.Arms.Count <= Bounds.Arms, $"{scenario.Arms.Count} arms are more than the limit of {Bounds.Arms}.");
        var names = new HashSet<string>();
        foreach (var arm in scenario.Arms)
        {
            Require($"arms.{arm.Name}.name", names.Add(arm.Name), $"two arms are named '{arm.Name}'. Give each its own name.");
            Check($"arms.{arm.Name}", arm, scenario);
        }

        if (scenario.ClearanceMm > 0)
        {
            CheckRail(scenario);
        }
    }

    /// <summary>Everything but the arms.</summary>
    public static void CheckSettings(Scenario scenario)
    {
        Setting.CheckRanges(scenario);
        var (tir, tcsr, rur) = scenario.Weights;
        Require(
            "fitness",
            Math.Abs(tir + tcsr + rur - 1) <= 1e-6,
            $"the weights tir, tcsr and rur sum to {tir + tcsr + rur:0.######}. They must sum to 1."
        );
        Require(
            "allocation.deadline",
            scenario is { Deadline: Deadline.Grip } or { Motion: MotionModel.Paper },
            $"\"start\" needs motion = \"paper\": a real arm cannot chase an object past the end of its rail."
        );
        Require("network.loss_share", scenario.LossShare < 1, $"no message would ever arrive. Give a share under 1.");
        Check(scenario.Flow);
        Require(
            "vision.false_alarm_share",
            scenario.FalseAlarmShare == 0 || FlowGenerator.ExpectedFalseAlarms(scenario) <= Objects,
            $"that gives more false alarms than the limit of {Objects:N0}. Shorten the flow."
        );
    }

    public static void Check(string key, Arm arm, Scenario scenario)
    {
        var (from, to) = arm.Zone;
        var (x, y, z) = arm.Home;
        Require(
            $"{key}.name",
            arm.Name.Trim().Length is > 0 and <= 100 && !arm.Name.Any(char.IsControl),
            $"a name needs 1 to 100 printable characters."
        );
        CheckDatasheet(key, arm, scenario);
        Require($"{key}.zone_mm", from, 0, LengthMm);
        Require($"{key}.zone_mm", to, 0, LengthMm);
        Require($"{key}.zone_mm", from < to, $"the zone [{from}, {to}] is reversed or empty. Give [from, to] with from below to.");
        Require(
            $"{key}.zone_mm",
            (to - from) / 1000 / scenario.BeltSpeedMS / scenario.StepS <= ZoneTicks,
            $"an object takes more than {ZoneTicks:N0} ticks to cross this zone. Raise clock.step_s."
        );
        Require($"{key}.home_mm", x >= from && x <= to, $"the home's x, {x}, is outside the zone. Give an x from {from} to {to}.");
        Require($"{key}.home_mm", y, -HeightMm, scenario.BeltWidthMm + HeightMm);
        Require($"{key}.home_mm", z, 0, HeightMm);
        Setting.CheckRanges(arm, key);
        CheckBuild(key, arm, scenario);
        Require(
            $"{key}.speed_m_s",
            arm.SpeedMS > scenario.BeltSpeedMS,
            $"the arm ({arm.SpeedMS} m/s) must be faster than the belt (belt.speed_m_s = {scenario.BeltSpeedMS}), or it never catches an object."
        );
        Require($"{key}.mtbf_s", arm.MtbfS is 0 or >= 1, $"{arm.MtbfS} is out of range. Give 0 for no breakdowns, or 1 or more.");
        Require($"{key}.mtbf_s", arm.MtbfS == 0 || arm.MttrS > 0, $"random breakdowns also need mttr_s, the mean time to repair, above 0.");
        foreach (var (start, end) in arm.Downtime)
        {
            Require(
                $"{key}.down_s",
                start >= 0 && start < end && end <= BeltTimeS,
                $"[{start}, {end}] is not a period. Give [from, to] with 0 <= from < to <= {BeltTimeS}."
            );
        }
    }

    /// <summary>The nearest place from 0 to the most, if the value is no further from it than noise. Otherwise the value.</summary>
    public static double WithoutNoise(double valueMm, double mostMm, double beltWidthMm)
    {
        var insideMm = Math.Clamp(valueMm, 0, mostMm);
        return Math.Abs(insideMm - valueMm) > NoiseShare * beltWidthMm ? valueMm : insideMm;
    }

    /// <summary>The gripper turns the shorter way round: 350° is 10°, and -30° is 30°.</summary>
    public static double Folded(double angleDeg) => Math.Round(Math.Abs(Math.IEEERemainder(angleDeg, 360)), 9);

    /// <summary>The field at fault and the cause, or null for a valid object.</summary>
    public static (string Field, string Cause)? FaultOf(in BeltObject item, double beltWidthMm)
    {
        return Outside("time_s", item.TimeS, BeltTimeS, "is outside the belt time that a run can cover")
            ?? Outside("y_mm", item.YMm, beltWidthMm, "is off the belt")
            ?? Outside("z_mm", item.ZMm, HeightMm)
            ?? Outside("angle_deg", item.AngleDeg, 180)
            ?? Outside("mass_kg", item.MassKg, MassKg)
            ?? Outside("area_mm2", item.AreaMm2, 1e8)
            ?? Outside("length_mm", item.LengthMm, LengthMm);

        static (string, string)? Outside(string field, double value, double max, string cause = "is out of range") =>
            value >= 0 && value <= max ? null : (field, Invariant($"{value} {cause}. Give a {field} from 0 to {max}."));
    }

    /// <summary>The arms that miss even the easiest object. That is legal, but most often a slip in a unit.</summary>
    public static IEnumerable<Arm> ArmsThatReachNothing(Scenario scenario) =>
        new CellModel(scenario)
            .Arms.Where(arm =>
                EasiestYsMm(arm)
                    .All(yMm =>
                        arm.Reach(arm.GeometryOf(new(0, ObjectKind.Gangue, Math.Clamp(yMm, 0, scenario.BeltWidthMm))))
                            is ({ IsEmpty: true }, { IsEmpty: true })
                    )
            )
            .Select(arm => arm.Spec);

    // An object is easiest where the arm waits, or for a pusher beside its chute.
    private static double[] EasiestYsMm(ArmModel arm) => [arm.Spec.Reach?.YMm ?? arm.Spec.Home.YMm, 1000 * arm.DropYM(arm.Home.YM)];

    private static void CheckDatasheet(string key, Arm arm, Scenario scenario)
    {
        if (arm.Reach is var (xMm, yMm, radiusMm))
        {
            Require($"{key}.reach_mm", radiusMm, 1, HeightMm);
            Require($"{key}.reach_mm", xMm >= radiusMm, $"the circle starts before x = 0. Give an x of at least its radius, {radiusMm}.");
            Require($"{key}.reach_mm", xMm, 0, LengthMm - radiusMm);
            Require(
                $"{key}.reach_mm",
                yMm + radiusMm > 0 && yMm - radiusMm < scenario.BeltWidthMm,
                $"the circle does not touch the belt, whose y runs from 0 to {scenario.BeltWidthMm}. Give [x, y, radius]."
            );
        }

        var lighterKg = -1.0;
        foreach (var (massKg, accel) in arm.AccelByLoad?.Points ?? [])
        {
            Require($"{key}.accel_by_load", massKg, 0, MassKg);
            Require(
                $"{key}.accel_by_load",
                massKg > lighterKg,
                $"{massKg} kg follows {lighterKg} kg. List each mass once, lightest first."
            );
            Require($"{key}.accel_by_load", accel, LeastAccelMS2, AccelMS2);
            lighterKg = massKg;
        }
    }

    private static void CheckBuild(string key, Arm arm, Scenario scenario)
    {
        if (scenario.Motion == MotionModel.Paper)
        {
            var moved = Setting.ValuesIn(arm).Except(Setting.ValuesIn(new Arm(arm.Name, arm.Type)));
            var name = moved.Select(entry => entry.Setting).FirstOrDefault(setting => setting.Declared.NeedsTracking)?.Name;
            Require(
                $"{key}.{name}",
                name is null,
                $"this needs motion = \"tracking\": the paper's arms wait at home, grab, and have no ramp."
            );
        }

        var drop = Names.Of(arm.Drop);
        Require(
            $"{key}.drop",
            !arm.HasChute || arm.Reach is null,
            $"an arm with a round work area (reach_mm) drops at home, so it cannot have drop = \"{drop}\". Give zone_mm, or leave drop out."
        );
        Require(
            $"{key}.early_start",
            !arm.HasChute || arm.EarlyStart,
            $"an arm with a chute (drop = \"{drop}\") needs early starts, or it is stranded at the end of its zone. Set this to true, or leave it out."
        );
        Require(
            $"{key}.action",
            !arm.Pushes || arm.HasChute,
            $"a pusher needs a chute to push into. Give drop = \"near\", \"far\" or \"both\"."
        );
    }

    private static void CheckRail(Scenario scenario)
    {
        Require(
            "rail.clearance_mm",
            scenario.Motion == MotionModel.Tracking,
            $"a clearance needs motion = \"tracking\": paper motion has no path to keep clear."
        );
        var alongRail = scenario.Arms.OrderBy(arm => arm.Home.XMm).ToList();
        foreach (var (first, second) in alongRail.Zip(alongRail.Skip(1)))
        {
            var apartMm = second.Home.XMm - first.Home.XMm;
            Require(
                "rail.clearance_mm",
                apartMm >= scenario.ClearanceMm,
                $"the homes of {first.Name} and {second.Name} are {apartMm} mm apart, closer than the clearance of {scenario.ClearanceMm} mm. Move a home or lower the clearance."
            );
        }
    }

    private static void Check(FlowSettings flow)
    {
        Require(
            "flow.sorting_size_mm",
            PieceSizes.For(flow).SortableMassShare > 0,
            $"no piece reaches the sorting size of {flow.SortingSizeMm} mm. Lower it."
        );
        var shares = flow.ScaleLog?.Readings.Select(reading => reading.GangueShare) ?? [];
        var most = shares.Concat(flow.HasGangueByClass ? flow.Sieve!.Select(size => size.GangueShare) : [flow.GangueShare]).Max();
        Require(
            "flow.gangue_factor",
            flow.GangueFactor * most <= 1 + 1e-12,
            $"{flow.GangueFactor} takes a gangue share of {most} past 1. Give a factor of at most {Math.Floor(1000 / most ?? 0) / 1000}."
        );
        var expected = FlowGenerator.ExpectedObjects(flow);
        Require(
            "flow.duration_s",
            expected <= Objects,
            $"this flow holds about {expected:N0} objects, more than the limit of {Objects:N0}. Shorten it."
        );
    }
}
