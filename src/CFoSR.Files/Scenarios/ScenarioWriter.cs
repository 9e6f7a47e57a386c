using CFoSR.Core.Model;
using CFoSR.Files.Results;

namespace CFoSR.Files.Scenarios;

/// <summary>Writes a cell as a scenario that reads back the same.</summary>
internal static class ScenarioWriter
{
    /// <summary>Writes the file, and beside it the flow's tables if it has any.</summary>
    public static void Write(string path, Scenario scenario, string comment)
    {
        var (flow, stem) = (scenario.Flow, Path.ChangeExtension(path, null));
        var tables = "";
        if (flow.ScaleLog?.Readings is { } log)
        {
            ResultTables.Write(
                $"{stem}-scale.csv",
                ["time_s", "flow_kg_s", "gangue_share"],
                log.Select(object?[] (reading) => [reading.TimeS, reading.KgS, reading.GangueShare])
            );
            tables += $"\nscale_log = {Quoted(Path.GetFileName($"{stem}-scale.csv"))}";
        }

        if (flow.Sieve is { } sieve)
        {
            ResultTables.Write(
                $"{stem}-sieve.csv",
                ["size_from_mm", "size_to_mm", "mass_share"],
                sieve.Select(object?[] (size) => [size.FromMm, size.ToMm, size.MassShare])
            );
            tables += $"\nsieve = {Quoted(Path.GetFileName($"{stem}-sieve.csv"))}";
        }

        AtomicFile.WriteText(
            path,
            string.Create(
                CultureInfo.InvariantCulture,
                $"""
                # {comment}
                motion = "{Names.Of(scenario.Motion)}"

                [belt]
                speed_m_s = {scenario.BeltSpeedMS}
                width_mm = {scenario.BeltWidthMm}

                [clock]
                step_s = {scenario.StepS}

                [limits]
                gangue_kg = {scenario.Limits.GangueKg}
                bag_mm2 = {scenario.Limits.BagMm2}
                length_mm = {scenario.Limits.LengthMm}

                [allocation]
                priority = "{Names.Of(scenario.Priority)}"
                equalizer = "{Names.Of(scenario.Equalizer)}"

                [fitness]
                tir = {scenario.Weights.Tir}
                tcsr = {scenario.Weights.Tcsr}
                rur = {scenario.Weights.Rur}

                [vision]
                latency_s = {scenario.VisionLatencyS}
                miss_share = {scenario.VisionMissShare}

                [rail]
                clearance_mm = {scenario.ClearanceMm}

                [lookahead]
                effort = {scenario.PlannerEffort}

                [flow]
                max_kg_s = {flow.MaxKgS}
                duration_s = {flow.DurationS}
                gangue_share = {flow.GangueShare}
                sundry_share = {flow.SundryShare}
                swing_kg_s = {flow.SwingKgS}
                gangue_swing = {flow.GangueSwing}
                wander_s = {flow.WanderS}
                sorting_size_mm = {flow.SortingSizeMm}
                gangue_density_kg_m3 = {flow.GangueDensityKgM3}
                coal_density_kg_m3 = {flow.CoalDensityKgM3}{tables}
                {string.Concat(scenario.Arms.Select(TableOf))}
                """
            )
        );
    }

    private static string TableOf(Arm arm) =>
        string.Create(
            CultureInfo.InvariantCulture,
            $"""

            [[arms]]
            name = {Quoted(arm.Name)}
            type = "{Names.Of(arm.Type)}"
            rule = "{arm.Rule.Name}"
            zone_mm = [{arm.Zone.FromMm}, {arm.Zone.ToMm}]
            home_mm = [{arm.Home.XMm}, {arm.Home.YMm}, {arm.Home.ZMm}]
            speed_m_s = {arm.SpeedMS}
            accel_m_s2 = {arm.AccelMS2}
            turn_deg_s = {arm.TurnDegS}
            load_kg = {arm.LoadKg}
            grip_s = {arm.GripS}
            release_s = {arm.ReleaseS}
            grip_failure_share = {arm.GripFailureShare}
            mtbf_s = {arm.MtbfS}
            mttr_s = {arm.MttrS}
            down_s = [{string.Join(", ", arm.Downtime.Select(period => Invariant($"[{period.FromS}, {period.ToS}]")))}]

            """
        );

    private static string Quoted(string text) =>
        $"\"{text.Replace("\\", "\\\\", StringComparison.Ordinal).Replace("\"", "\\\"", StringComparison.Ordinal)}\"";
}
