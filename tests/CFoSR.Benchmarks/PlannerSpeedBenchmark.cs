using System.Diagnostics;
using CFoSR.Core.Experiments;
using CFoSR.Core.Simulation;
using static CFoSR.Benchmarks.Timed;

namespace CFoSR.Benchmarks;

/// <summary>The planner on arms that wait at home, and on the same with chutes and early starts. They take turns on the same flows.</summary>
internal static class PlannerSpeedBenchmark
{
    private const int Flows = 21;

    public static void Run()
    {
        (string Name, string Path, string[] Settings)[] cells =
        [
            ("The example line", Repository.At("examples/gantry-line.toml"), []),
            ("Seven arms under 300 kg/s", Repository.Case("arms/speed-chutes.toml"), ["flow.max_kg_s=300", "flow.duration_s=200"]),
        ];
        foreach (var (name, path, settings) in cells)
        {
            var plain = Repository.Load(path, null, [.. settings, "arms.*.drop=home", "arms.*.early_start=false"]);
            var chutes = Repository.Load(path, null, [.. settings, "arms.*.drop=both", "arms.*.early_start=true"]);
            var pairs = Enumerable
                .Range(1, Flows)
                .Select(flow => (Plain: Microseconds(plain, flow), Chutes: Microseconds(chutes, flow)))
                .ToList();
            Console.WriteLine(
                $"{name}: {Median(pairs.Select(pair => pair.Plain)):0} µs an object, {Median(pairs.Select(pair => pair.Chutes)):0} with chutes; "
                    + $"{Median(pairs.Select(pair => pair.Plain / pair.Chutes)):0.00} times as fast"
            );
        }
    }

    private static double Microseconds(Setup setup, int flow)
    {
        var kernel = new Kernel(new(setup.Scenario), setup.ObjectsFor(flow));
        var began = Stopwatch.GetTimestamp();
        kernel.Score(setup.Scenario.WithRules(Rules.Lookahead).ArmRules(), new(1, flow));
        return Stopwatch.GetElapsedTime(began).TotalMicroseconds / kernel.Objects.Count;
    }
}
