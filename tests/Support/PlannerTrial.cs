using CFoSR.Core.Flow;
using CFoSR.Core.Model;
using CFoSR.Core.Motion;
using CFoSR.Core.Simulation;

namespace CFoSR.Tests;

/// <summary>Measures lookahead against the best of the paper's rules, chosen on each flow with hindsight.</summary>
internal static class PlannerTrial
{
    /// <summary>The planner's constants were tuned on seed 9001 alone.</summary>
    private const int Seed = 1;

    public static IEnumerable<string> Scenarios => Directory.GetFiles(Repository.Case("planner")).Order(StringComparer.Ordinal);

    /// <summary>The mean loss, 1 − yield, of each.</summary>
    public static (double Rules, double Lookahead) Losses(Scenario scenario, int flows, Measure bestBy)
    {
        var combinations = RuleSearch.Combinations<IRule>([Rules.Fifo, Rules.Bf, Rules.Spt], scenario.Arms.Count);
        var runs = Enumerable
            .Range(1, flows)
            .Select(flow => new Chance(Seed, flow))
            .Select(chance =>
            {
                var kernel = new Kernel(new(scenario), FlowGenerator.Generate(scenario, chance));
                return (
                    Best: combinations.Select(rules => kernel.Score(rules, chance)).MaxBy(bestBy.Of)!,
                    Planned: kernel.Score(scenario.WithRules(Rules.Lookahead).ArmRules(), chance)
                );
            })
            .ToList();
        return (runs.Average(run => 1 - run.Best.Yield), runs.Average(run => 1 - run.Planned.Yield));
    }

    public static Scenario AtLightLoad(Scenario scenario) =>
        scenario with
        {
            Flow = scenario.Flow with { MaxKgS = scenario.Flow.MaxKgS * 0.3 },
        };

    /// <summary>Lookahead's yield over the best possible, on up to ten objects that are all in view before any can be picked.</summary>
    public static double ShareOfOptimum(int seed)
    {
        var random = new RandomStream((ulong)seed);
        var scenario = Repository.Load(Scenarios.ElementAt(seed % 4)).Scenario.WithRules(Rules.Lookahead) with
        {
            Motion = seed % 3 == 0 ? MotionModel.Tracking : MotionModel.Paper,
        };
        var flow = FlowGenerator.Generate(scenario, new(Seed, seed)).Items;
        var objects = new ObjectList([
            .. flow.Take(random.Next(6, 11)).Select(item => item with { TimeS = Math.Round(3 * random.NextDouble(), 3) }),
        ]);
        var cell = new CellModel(scenario);
        return new Kernel(cell, objects).Score(scenario.ArmRules(), default).Yield / BruteForce.BestYield(cell, objects.Items);
    }
}
