using System.Diagnostics;
using System.Reflection;
using System.Text.Json;

namespace CFoSR.Benchmarks;

/// <summary>The planner beside that of a release. Both are called through the public library, and take turns on the same flows.</summary>
internal static class ReleaseBenchmark
{
    // The planner was tuned on seed 9001 alone.
    private const long Seed = 1;

    public static void Run(string releasedCore)
    {
        Assembly[] cores = [Assembly.LoadFile(Path.GetFullPath(releasedCore)), typeof(Simulator).Assembly];
        var line = Repository.At("examples/gantry-line.toml");
        (string Name, int Flows, Scenario[] Cells)[] groups =
        [
            ("The example line", 100, [Repository.Load(line).Scenario]),
            ("The six cells, `paper`", 200, [.. PlannerTrial.Scenarios.Select(path => Repository.Load(path).Scenario)]),
            (
                "The six cells, `tracking`",
                200,
                [.. PlannerTrial.Scenarios.Select(path => Repository.Load(path, null, "motion=tracking").Scenario)]
            ),
            ("The example line, with a clearance of 900 mm", 20, [Repository.Load(line, null, "rail.clearance_mm=900").Scenario]),
            ("A line of 8 arms", 20, [Repository.Load(Repository.Case("speed-line.toml"), null, "flow.duration_s=100").Scenario]),
        ];
        Console.WriteLine("| Cell | µs an object | Share of the time | Yield, % | Gain, points |\n|---|---|---|---|---|");
        foreach (var (name, flows, cells) in groups)
        {
            // The first flow is run twice, and once only to compile the code.
            var pairs = (
                from flow in Enumerable.Range(1, flows).Prepend(1)
                from cell in cells
                select Array.ConvertAll(cores, core => Plan(core, cell, flow))
            ).ToList()[cells.Length..];
            var (before, now) = (pairs.Average(pair => pair[0].MicrosecondsEach), pairs.Average(pair => pair[1].MicrosecondsEach));
            var gain = Core.Studies.Estimate.Of(
                pairs.Chunk(cells.Length).Select(flow => 100 * flow.Average(pair => pair[1].Yield - pair[0].Yield))
            );
            Console.WriteLine(
                $"| {name} | {before:0} → {now:0} | {now / before:0.00} | {100 * pairs.Average(pair => pair[0].Yield):0.00} → {100 * pairs.Average(pair => pair[1].Yield):0.00} "
                    + $"| {gain.Mean:+0.00;-0.00} ± {gain.Margin:0.00} |"
            );
        }
    }

    private static (double Yield, double MicrosecondsEach) Plan(Assembly core, Scenario cell, int flow)
    {
        var simulator = TypeOf(nameof(Simulator));
        dynamic rules = Array.CreateInstance(TypeOf(nameof(IRule)), 1);
        ((Array)rules).SetValue(TypeOf(nameof(Rules)).GetProperty(nameof(Rules.Lookahead))!.GetValue(null), 0);
        object scenario = ((dynamic)JsonSerializer.Deserialize(JsonSerializer.Serialize(cell), TypeOf(nameof(Scenario)))!).WithRules(rules);
        var objects = simulator.GetMethod(nameof(Simulator.Generate))!.Invoke(null, [scenario, Seed, flow]);
        var began = Stopwatch.GetTimestamp();
        dynamic run = simulator.GetMethod(nameof(Simulator.Run))!.Invoke(null, [scenario, objects, Seed, flow])!;
        var microseconds = Stopwatch.GetElapsedTime(began).TotalMicroseconds;
        return ((double)run.Measures.Yield, microseconds / (int)run.Measures.Objects);

        Type TypeOf(string name) => core.GetType($"CFoSR.Core.{name}")!;
    }
}
