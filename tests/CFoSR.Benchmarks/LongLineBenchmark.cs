using System.Diagnostics;
using CFoSR.Core.Ceilings;
using CFoSR.Core.Experiments;
using CFoSR.Core.Model;
using CFoSR.Core.Simulation;

namespace CFoSR.Benchmarks;

/// <summary>How far the planner is from the ceiling on lines of many arms, and what both cost.</summary>
internal static class LongLineBenchmark
{
    private const int Flows = 5;
    private static readonly string Like = Repository.Instance("like-arms-v1");
    private static readonly string Unlike = Repository.Instance("unlike-arms-v1");

    /// <summary>Settings that put 24 arms with overlapping zones on one rail.</summary>
    public static string[] OnRail { get; } = ["arms.heavy.pitch_mm=2000", "arms.light.pitch_mm=2000", "rail.clearance_mm=500"];

    public static void Run()
    {
        string[] chutes = ["arms.*.drop=both", "arms.*.early_start=true", "flow.max_kg_s=700"];
        (string Name, Setup Line)[] lines =
        [
            ("16 unlike arms, on their log", Repository.Load(Unlike, Repository.Case("long-lines/unlike-arms.csv"))),
            ("24 like arms, on their log", Repository.Load(Like, Repository.Case("long-lines/like-arms.csv"))),
            ("The 16, on generated runs", Repository.Load(Unlike)),
            ("The 24, on generated runs", Repository.Load(Like)),
            ("12 like arms", Repository.Load(Like, null, "arms.heavy.count=8", "flow.max_kg_s=240")),
            ("The 24, under twice the feed", Repository.Load(Like, null, "flow.max_kg_s=960")),
            ("The 24, with chutes", Repository.Load(Like, null, chutes)),
            ("The 24, on one rail", Repository.Load(Like, null, OnRail)),
        ];
        Console.WriteLine("| Line | `weighted:0.25` | `lookahead` | At effort 1,000 | Camera 10 m further | Ceiling |");
        Console.WriteLine("|---|---|---|---|---|---|");
        foreach (var (name, line) in lines)
        {
            var planned = line.Scenario.WithRules(Rules.Lookahead);
            Scenario[] cells =
            [
                line.Scenario.WithRules(Rules.Weighted(0.25)),
                planned,
                planned with { PlannerEffort = 1000 },
                planned with { Arms = [.. planned.Arms.Select(arm => arm.MovedBy(10_000))] },
            ];
            var scores = cells
                .Select(cell => Mean(line, (objects, chance) => new Kernel(new(cell), objects).Score(cell.ArmRules(), chance).Yield))
                .Append(Mean(line, (objects, chance) => Ceiling.Of(new(line.Scenario), objects, chance, Measure.Yield)));
            Console.WriteLine($"| {name} | {string.Join(" | ", scores)} |");
        }
    }

    private static string Mean(Setup line, Func<ObjectList, Chance, double> share)
    {
        var count = line.Objects is null ? Flows : 1;
        var flows = Enumerable.Range(1, count).Select(flow => (Objects: line.ObjectsFor(flow), Flow: flow)).ToList();
        var watch = Stopwatch.StartNew();
        var mean = flows.Average(run => share(run.Objects, new(line.Seed, run.Flow)));
        return $"{100 * mean:0.0} ({watch.Elapsed.TotalMilliseconds / flows.Sum(run => run.Objects.Count):0.0} ms)";
    }
}
