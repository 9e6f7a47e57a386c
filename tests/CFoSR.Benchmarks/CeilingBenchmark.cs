using System.Diagnostics;
using CFoSR.Core.Experiments;
using CFoSR.Core.Simulation;

namespace CFoSR.Benchmarks;

/// <summary>How far each policy is from the ceiling, and what the ceiling costs.</summary>
internal static class CeilingBenchmark
{
    private static readonly CeilingKind Ceiling = new(Measure.Yield);
    private static readonly int[] Flows = [.. Enumerable.Range(1, 20)];

    public static void Run()
    {
        IRule[] rules = [.. Rules.Simple, Rules.Hungarian, Rules.Lookahead];
        var line = Repository.At("examples/gantry-line.toml");
        (string Name, Setup[] Cells)[] groups =
        [
            ("Six cells, `paper`", [.. PlannerTrial.Scenarios.Select(path => Repository.Load(path))]),
            ("Six cells, `tracking`", [.. PlannerTrial.Scenarios.Select(path => Repository.Load(path, null, "motion=tracking"))]),
            ("The example line", [Repository.Load(line)]),
            ("That line at 35 kg/s", [Repository.Load(line, null, "flow.max_kg_s=35")]),
        ];
        var ceilings = Array.ConvertAll(
            groups,
            group => Mean(group.Cells, (cell, flow) => Evaluate(new(cell, flow, "") { Ceiling = Ceiling }).CeilingOrThrow())
        );
        Console.WriteLine($"| | {string.Join(" | ", groups.Select(group => group.Name))} |\n|---|---|---|---|---|");
        Console.WriteLine($"| The ceiling, % | {string.Join(" | ", ceilings.Select(ceiling => $"{100 * ceiling:0.0}"))} |");
        foreach (var rule in rules)
        {
            var gaps = groups.Zip(ceilings, (group, ceiling) => ceiling - Mean(group.Cells, (cell, flow) => YieldOf(cell, flow, rule)));
            Console.WriteLine($"| `{rule.Name}` | {string.Join(" | ", gaps.Select(gap => $"{100 * gap:0.0}"))} |");
        }

        var formulas = Repository.Load(Repository.At("examples/formula.toml")).Scenario.ArmRules();
        var ofLine = groups[2..]
            .Zip(ceilings[2..], (group, ceiling) => ceiling - Mean(group.Cells, (cell, flow) => YieldOf(cell, flow, [.. formulas])));
        Console.WriteLine($"| The example's formulas | | | {string.Join(" | ", ofLine.Select(gap => $"{100 * gap:0.0}"))} |");
        foreach (var row in File.ReadLines(Repository.Case("ceilings.csv")).Skip(1).Select(text => text.Split(',')))
        {
            Time($"{row[0]}, beside {row[2]}", Repository.LoadCase(row[0]));
        }

        foreach (var durationS in new[] { 600, 6000, 60_000 })
        {
            Time("the example line", Repository.Load(line, null, $"flow.duration_s={durationS}"));
        }
    }

    private static void Time(string name, Setup setup)
    {
        var objects = setup.ObjectsFor(1).Count;
        var watch = Stopwatch.StartNew();
        var ceiling = Evaluate(new(setup, 1, "") { Ceiling = Ceiling }).CeilingOrThrow();
        Console.WriteLine($"{name}: {ceiling:0.00000}; {objects:N0} objects at {watch.Elapsed.TotalMilliseconds / objects:0.00} ms each");
    }

    private static double Mean(Setup[] cells, Func<Setup, int, double> of) => cells.Average(cell => Flows.Average(flow => of(cell, flow)));

    private static double YieldOf(Setup cell, int flow, params IRule[] rules) =>
        Evaluate(new(cell, flow, Rules.KeyOf(cell.Scenario.WithRules(rules).ArmRules()))).OrThrow().Yield;

    private static JobResult Evaluate(Job job) => new KernelCache().Evaluate(job);
}
