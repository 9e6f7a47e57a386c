using CFoSR.Core.Motion;

namespace CFoSR.Files.Scenarios;

/// <summary>The keys that give an arm as its maker does. Each stands in place of a plainer one, and the one that was set last wins.</summary>
internal static class DatasheetKeys
{
    private const string Plain = "accel_m_s2";
    private const string Curve = "accel_by_load";
    private const string Cycles = "cycle_s";
    private const string Path = "cycle_path_mm";

    public static LoadCurve? ReadCurve(ScenarioTable keys, Arm arm)
    {
        var given = PointsOf(keys, Curve, "kg, m/s²");
        var cycles = new CycleTimes(PointsOf(keys, Cycles, "kg, seconds"), keys.Numbers(Path, "up, across, down"));
        if (cycles.PathMm is not null && keys.Node(Cycles) is null)
        {
            throw keys.Fault(Path, keys.Node(Path), $"this is the path of {Cycles}, which is not given.");
        }

        var isFitted = cycles.Points.Count > 0 && (given.Count == 0 || keys.Wins(Cycles, Curve));
        if (!isFitted && given.Count == 0)
        {
            return null;
        }

        var key = isFitted ? Cycles : Curve;
        if (keys.Node(Plain)?.Precedence > keys.Node(key)!.Precedence)
        {
            throw keys.Fault(Plain, keys.Node(Plain), $"this arm's acceleration comes from {key}. Change that, or set it to [].");
        }

        return isFitted
            ? Fit(keys, arm, cycles.Points, cycles.PathMm is null ? Datasheet.Usual : new(cycles.PathMm))
            : new([.. given.Select(point => new LoadPoint(point[0], point[1]))]);
    }

    /// <param name="keys">An arm's.</param>
    /// <param name="rival">The key that it stands in place of, if the two exclude each other.</param>
    public static Circle? ReadReach(ScenarioTable keys, string? rival) =>
        keys.Numbers("reach_mm", "x, y, radius") is [var x, var y, var radius] && (rival is null || keys.Wins("reach_mm", rival))
            ? new(x, y, radius)
            : null;

    private static List<double[]> PointsOf(ScenarioTable keys, string key, string shape) =>
        [.. (keys.List(key) ?? []).Select(point => keys.NumbersOf(key, point, shape))];

    private static LoadCurve Fit(ScenarioTable keys, Arm arm, List<double[]> cycles, Datasheet sheet)
    {
        keys.CheckRanges(arm);
        if (sheet.LegsMm.Any(legMm => legMm is < 0 or > Bounds.HeightMm) || sheet.LegsMm.Sum() == 0)
        {
            throw keys.Fault(Path, keys.Node(Path), "give three lengths from 0 to 10,000, not all 0.");
        }

        var node = keys.Node(Cycles)!;
        if (cycles.Prepend([-1]).Zip(cycles).Any(pair => pair.Second[0] <= pair.First[0] || pair.Second[0] is < 0 or > Bounds.MassKg))
        {
            throw keys.Fault(Cycles, node, "list each mass once, lightest first, from 0 to 5,000 kg.");
        }

        var curve = new LoadCurve([
            .. cycles.Select(cycle => new LoadPoint(cycle[0], sheet.Fit(arm, cycle[1]) ?? throw Impossible(cycle[1]))),
        ]);
        keys.Tell(node, $"{Cycles} gives {Curve} = {ScenarioWriter.Toml(curve)}, in kg and m/s².");
        return curve;

        InputException Impossible(double cycleS)
        {
            var leastS = sheet.CycleS(arm, Bounds.AccelMS2);
            var cause =
                cycleS < leastS
                    ? Invariant(
                        $"at a top speed of {arm.SpeedMS} m/s, this path takes at least {leastS:0.###} s with its grip, release and ramps, not {cycleS} s. "
                    ) + $"Check speed_m_s, grip_s, release_s, ramp_s and {Path}."
                    : Invariant($"{cycleS} s is slower than any arm. Give the seconds of one cycle, not the cycles in a minute.");
            return keys.Fault(Cycles, node, cause);
        }
    }

    /// <summary>The keys that stand for a fitted acceleration.</summary>
    private sealed record CycleTimes(
        [property: Setting($"arms.{Cycles}", "Cycle times", "kg and s")] List<double[]> Points,
        [property: Setting($"arms.{Path}", "Path of the cycle", "mm")] double[]? PathMm
    );
}
