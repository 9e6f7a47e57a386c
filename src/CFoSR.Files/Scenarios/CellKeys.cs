using CFoSR.Core.Model;

namespace CFoSR.Files.Scenarios;

/// <summary>The keys that describe a cell. Defaults come from the model's own types.</summary>
internal static class CellKeys
{
    public static Scenario Read(Section root)
    {
        var usual = new Scenario { Arms = [] };
        var (belt, limits, allocation, fitness, vision) = (
            root.Table("belt"),
            root.Table("limits"),
            root.Table("allocation"),
            root.Table("fitness"),
            root.Table("vision")
        );
        return new()
        {
            Motion = root.Choice<MotionModel>("motion") ?? usual.Motion,
            BeltSpeedMS = belt.Number("speed_m_s") ?? usual.BeltSpeedMS,
            BeltWidthMm = belt.Number("width_mm") ?? usual.BeltWidthMm,
            StepS = root.Table("clock").Number("step_s") ?? usual.StepS,
            Limits = new(
                limits.Number("gangue_kg") ?? usual.Limits.GangueKg,
                limits.Number("bag_mm2") ?? usual.Limits.BagMm2,
                limits.Number("length_mm") ?? usual.Limits.LengthMm
            ),
            Priority = allocation.Choice<Priority>("priority") ?? usual.Priority,
            Equalizer = allocation.Choice<Equalizer>("equalizer") ?? usual.Equalizer,
            Weights = new(
                fitness.Number("tir") ?? usual.Weights.Tir,
                fitness.Number("tcsr") ?? usual.Weights.Tcsr,
                fitness.Number("rur") ?? usual.Weights.Rur
            ),
            VisionLatencyS = vision.Number("latency_s") ?? usual.VisionLatencyS,
            VisionMissShare = vision.Number("miss_share") ?? usual.VisionMissShare,
            ClearanceMm = root.Table("rail").Number("clearance_mm") ?? usual.ClearanceMm,
            PlannerEffort = root.Table("lookahead").Whole("effort") ?? usual.PlannerEffort,
            Arms = ReadArms(root),
        };
    }

    public static FlowSettings ReadFlow(Section flow)
    {
        var usual = new FlowSettings();
        return new()
        {
            MaxKgS = flow.Number("max_kg_s") ?? usual.MaxKgS,
            DurationS = flow.Number("duration_s") ?? usual.DurationS,
            GangueShare = flow.Number("gangue_share") ?? usual.GangueShare,
            SundryShare = flow.Number("sundry_share") ?? usual.SundryShare,
            SwingKgS = flow.Number("swing_kg_s") ?? usual.SwingKgS,
            GangueSwing = flow.Number("gangue_swing") ?? usual.GangueSwing,
            WanderS = flow.Number("wander_s") ?? usual.WanderS,
            SortingSizeMm = flow.Number("sorting_size_mm") ?? usual.SortingSizeMm,
            GangueDensityKgM3 = flow.Number("gangue_density_kg_m3") ?? usual.GangueDensityKgM3,
            CoalDensityKgM3 = flow.Number("coal_density_kg_m3") ?? usual.CoalDensityKgM3,
        };
    }

    /// <summary>What an arm is, apart from where it stands: shared by a cell's arms and a catalogue's models.</summary>
    public static Arm ReadHardware(Section keys, string name)
    {
        var usual = new Arm(name, keys.Choice<ArmType>("type") ?? keys.Missing("type", ArmType.Gangue, "Give \"gangue\" or \"sundry\"."));
        return usual with
        {
            SpeedMS = keys.Number("speed_m_s") ?? usual.SpeedMS,
            AccelMS2 = keys.Number("accel_m_s2") ?? usual.AccelMS2,
            TurnDegS = keys.Number("turn_deg_s") ?? usual.TurnDegS,
            LoadKg = keys.Number("load_kg") ?? usual.LoadKg,
            GripS = keys.Number("grip_s") ?? usual.GripS,
            ReleaseS = keys.Number("release_s") ?? usual.ReleaseS,
            GripFailureShare = keys.Number("grip_failure_share") ?? usual.GripFailureShare,
            MtbfS = keys.Number("mtbf_s") ?? usual.MtbfS,
            MttrS = keys.Number("mttr_s") ?? usual.MttrS,
            Downtime = keys.List("down_s")
                ?.Select(period => keys.NumbersOf("down_s", period, "from, to"))
                .Select(ends => new Period(ends[0], ends[1]))
                .ToArray()
                ?? usual.Downtime,
        };
    }

    private static List<Arm> ReadArms(Section root)
    {
        var arms = new List<(Arm Arm, int RulePrecedence)>();
        foreach (var (index, table) in root.Tables("arms").Index())
        {
            var name = table.Text("name") ?? $"R{index + 1}";
            var group = table.As($"arms.{name}", "arms.*");
            var (count, pitchMm) = (group.Whole("count"), group.Number("pitch_mm") ?? 0);
            if (count is < 0 or > Bounds.Arms || pitchMm is < 0 or > Bounds.LengthMm)
            {
                var key = pitchMm is < 0 or > Bounds.LengthMm ? "pitch_mm" : "count";
                throw group.Fault(
                    key,
                    group.Node(key),
                    Invariant(
                        $"{group.Node(key)} is out of range. Give a number from 0 to {(key == "count" ? Bounds.Arms : Bounds.LengthMm)}."
                    )
                );
            }

            // A group of none is still read, so that its keys are checked.
            for (var copy = 0; copy < Math.Max(1, count ?? 1); copy++)
            {
                var copyName = count is null ? name : $"{name}-{copy + 1}";
                var keys = table.As($"arms.{copyName}", $"arms.{name}", "arms.*");
                var arm = ReadArm(keys, copyName, copy * pitchMm);
                arms.AddRange(count == 0 ? [] : [(arm, keys.Node("rule")?.Precedence ?? 0)]);
            }
        }

        if (root.Rules("rules") is not { } rules || root.Node("rules") is not { } node)
        {
            return arms.ConvertAll(entry => entry.Arm);
        }

        return rules.Length == 1 || rules.Length == arms.Count
            ?
            [
                .. arms.Select(
                    (entry, index) =>
                        entry.RulePrecedence > node.Precedence ? entry.Arm : entry.Arm with { Rule = rules[index % rules.Length] }
                ),
            ]
            : throw root.Fault("rules", node, $"{rules.Length} rules for {arms.Count} arms. Give one rule for all arms, or one for each.");
    }

    private static Arm ReadArm(Section keys, string name, double shiftMm)
    {
        var arm = ReadHardware(keys, name);
        var zone = keys.Numbers("zone_mm", "from, to") ?? [arm.Zone.FromMm, arm.Zone.ToMm];
        var home = keys.Numbers("home_mm", "x, y, z")
            ?? [Math.Min(zone[0] + arm.Home.XMm - arm.Zone.FromMm, zone[1]), arm.Home.YMm, arm.Home.ZMm];
        return arm with
        {
            Rule =
                keys.Rules("rule") is not { } rules ? arm.Rule
                : rules is [var rule] ? rule
                : throw keys.Fault("rule", keys.Node("rule"), "give one rule."),
            Zone = new(zone[0] + shiftMm, zone[1] + shiftMm),
            Home = new(home[0] + shiftMm, home[1], home[2]),
        };
    }
}
