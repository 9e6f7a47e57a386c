using CFoSR.Core.Flow;
using CFoSR.Core.Model;
using CFoSR.Core.Motion;
using CFoSR.Core.Simulation;
using CFoSR.Core.Studies;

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
        var runs = Replications
            .First(flows)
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
        return new Kernel(cell, objects).Score(scenario.ArmRules(), default).Yield / BestYield(cell, objects.Items);
    }

    // For each arm, the soonest that it can have picked each set of objects, over every order and every start tick.
    // Then the best union of one feasible set per arm.
    private static double BestYield(CellModel cell, BeltObject[] items)
    {
        var (sets, unions) = (1 << items.Length, new HashSet<int> { 0 });
        foreach (var arm in cell.Arms)
        {
            var finishes = items.Select(item => Finishes(arm, item, cell)).ToArray();
            var soonest = Enumerable.Repeat(long.MaxValue, sets).ToArray();
            soonest[0] = 0;
            for (var set = 0; set < sets; set++)
            {
                for (var next = 0; next < items.Length; next++)
                {
                    if ((set >> next & 1) == 0 && soonest[set] < finishes[next].Length)
                    {
                        soonest[set | (1 << next)] = Math.Min(soonest[set | (1 << next)], finishes[next][soonest[set]]);
                    }
                }
            }

            unions =
            [
                .. unions.SelectMany(taken =>
                    Enumerable.Range(0, sets).Where(set => (set & taken) == 0 && soonest[set] < long.MaxValue).Select(set => set | taken)
                ),
            ];
        }

        var (incomes, tirShare) = (
            Array.ConvertAll(items, item => cell.Scenario.Limits.IncomeOf(item)),
            cell.Scenario.Weights.TirShareOfYield()
        );
        return unions.Max(set =>
            incomes
                .Where((_, index) => (set >> index & 1) == 1)
                .Sum(income => (tirShare * income / incomes.Sum()) + ((1 - tirShare) / items.Length))
        );
    }

    private static long[] Finishes(ArmModel arm, BeltObject item, CellModel cell)
    {
        var finishes = new long[cell.Ticks(item.TimeS + (arm.ToM / cell.Scenario.BeltSpeedMS)) + 2];
        finishes[^1] = long.MaxValue;
        for (var tick = finishes.Length - 2; tick >= 0; tick--)
        {
            var matches = arm.Reaches(arm.TargetOf(item), tick, out var timing) && arm.CanTake(item) && tick >= arm.EntryTick(item.TimeS);
            finishes[tick] = Math.Min(finishes[tick + 1], matches ? tick + arm.BusyTicks(timing.SortS) : long.MaxValue);
        }

        return finishes;
    }
}
