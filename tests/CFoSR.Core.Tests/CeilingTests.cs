using CFoSR.Core.Ceilings;
using CFoSR.Core.Experiments;
using CFoSR.Core.Model;
using CFoSR.Core.Motion;
using CFoSR.Core.Simulation;
using CFoSR.Core.Studies;

namespace CFoSR.Core.Tests;

public class CeilingTests
{
    [Fact]
    public void It_is_never_below_brute_force_and_seldom_above()
    {
        var gaps = new List<double>();
        RandomCell.ForAll(300, teams: false, faults: false, cell =>
        {
            var scenario = cell.Scenario with { Arms = [.. cell.Scenario.Arms.Take(3)] };
            BeltObject[] few =
            [
                .. cell.Objects.Items.Take(cell.Cell.HasChutes ? 6 : 8).Select(item => item with { TimeS = item.TimeS % 3 }),
            ];
            var small = new RandomCell(scenario, new(few), cell.Chance);
            gaps.Add(CeilingOf(small, Measure.Yield) - BruteForce.BestYield(small.Cell, small.Objects.Items));
            Assert.InRange(gaps[^1], -1e-12, 1);
        });
        Assert.InRange(gaps.Average(), 0, 0.01);
    }

    [Theory]
    [InlineData(false, false, 120)]
    [InlineData(true, false, 120)]
    [InlineData(true, true, 40)]
    public void It_is_never_below_any_policy(bool faults, bool isLate, int cells) =>
        RandomCell.ForAll(cells, teams: true, faults, drawn =>
        {
            var cell = isLate ? drawn.WithLateness() : drawn;

            // With a chute, the work grows fast with the objects that are in a zone at once.
            AssertAboveEveryPolicy(cell.Cell.HasChutes ? cell with { Objects = new([.. cell.Objects.Items.Take(30)]) } : cell);
        });

    [Fact]
    public void It_holds_where_an_overrun_upstream_of_home_ends_a_pick_sooner_than_any_start_could()
    {
        // The way back is quickest from a grip right at home, which falls between two ticks. Only then is the second rock in reach.
        var arm = new Arm("a", ArmType.Gangue) { Zone = new(2000, 3600), Home = new(3250, 400, 0), SpeedMS = 3, AccelMS2 = 2 };
        var scenario = new Scenario { Arms = [arm], BeltSpeedMS = 1, StepS = 0.1 };
        var gained = 0;
        for (var gapS = 0.0; gapS < 2; gapS += 0.02)
        {
            var rocks = new ObjectList([new(0, ObjectKind.Gangue, 400) { MassKg = 9 }, new(gapS, ObjectKind.Gangue, 400) { MassKg = 9 }]);
            var overrunning = new RandomCell(scenario with { Arms = [arm with { OverrunS = 0.02 }] }, rocks, default);
            var best = Enumerable.Range(1, 100).Max(seed => (overrunning with { Chance = new(seed, 1) }).Run().Measures.Tcsr);
            Assert.InRange(best, 0, CeilingOf(overrunning, Measure.Tcsr));
            gained += best > CeilingOf(overrunning.With(scenario), Measure.Tcsr) ? 1 : 0;
        }

        Assert.InRange(gained, 1, 100);
    }

    [Theory]
    [InlineData(0.0001, 1)]
    [InlineData(0.001, 0.02)]
    [InlineData(0.01, 0.01)]
    public void It_holds_where_a_fine_clock_or_a_slow_belt_makes_it_round_time(double stepS, double beltShare) =>
        RandomCell.ForAll(
            6,
            teams: false,
            faults: true,
            cell =>
            {
                var scenario = cell.Scenario with { StepS = stepS, BeltSpeedMS = Math.Max(0.01, cell.Scenario.BeltSpeedMS * beltShare) };
                var rounded = new RandomCell(scenario, new([.. cell.Objects.Items.Take(20)]), cell.Chance);
                Assert.InRange(rounded.Run().Measures.Yield, 0, CeilingOf(rounded, Measure.Yield));
            }
        );

    [Fact]
    public void For_zones_anywhere_it_is_never_below_brute_force_wherever_they_stand() =>
        RandomCell.ForAll(200, teams: false, faults: false, cell =>
        {
            var here = cell.Scenario with { Motion = MotionModel.Tracking, VisionLatencyS = 0, Arms = [.. cell.Scenario.Arms.Take(2)] };
            var objects = new ObjectList([
                .. cell.Objects.Items.Take(cell.Cell.HasChutes ? 5 : 7).Select(item => item with { TimeS = item.TimeS % 3 }),
            ]);
            var ceiling = Ceiling.Of(new(here), objects, cell.Chance, Measure.Yield, isAnywhere: true);
            var random = cell.Chance.Stream(Purpose.Search);
            for (var move = 0; move < 5; move++)
            {
                var moved = here with { Arms = [.. here.Arms.Select(arm => arm.MovedBy((move == 0 ? 3000 : 300) * random.NextDouble()))] };
                Assert.InRange(BruteForce.BestYield(new(moved), objects.Items), 0, ceiling + 1e-12);
            }
        });

    [Fact]
    public void No_pick_between_two_ticks_is_shorter_than_their_least() =>
        RandomCell.ForAll(
            200,
            teams: false,
            faults: false,
            cell =>
            {
                var arm = new ArmModel(cell.Scenario.Arms[0] with { Drop = Drop.Home, Action = ArmAction.Grab }, cell.Scenario);
                var target = arm.GeometryOf(cell.Objects.Items[0]);
                var entry = arm.EntryTick(target.TimeS);
                for (var first = entry; arm.PositionAt(target.TimeS, first) < arm.ToM; first += 3)
                {
                    var moments = Enumerable
                        .Range(0, 21)
                        .Select(part => target with { TimeS = target.TimeS - (part * 0.15 * cell.Cell.StepS) });
                    var shortest = moments.Min(later => arm.LeastSortS(later, first, first));
                    Assert.InRange(arm.LeastSortS(target, first, first + 3), 0, shortest + 1e-9);
                }
            }
        );

    [Fact]
    public void It_is_as_tight_as_a_separate_implementation()
    {
        var rows = File.ReadLines(Repository.Case("ceilings.csv")).Skip(1).Select(line => line.Split(','));
        var gaps = rows.Select(row =>
            {
                var job = new Job(Repository.LoadCase(row[0]), 1, "") { Ceiling = new(Measure.Yield) };
                return new KernelCache().Evaluate(job).CeilingOrThrow() - double.Parse(row[2], CultureInfo.InvariantCulture);
            })
            .ToList();
        Assert.Equal(5, gaps.Count);
        Assert.All(gaps, gap => Assert.InRange(gap, -0.001, 0.003));
    }

    [Fact]
    public void A_log_that_is_cut_into_stretches_loses_little_by_it()
    {
        // The same crowd over and over, each far enough behind the last that the arms finish it, yet with no free gap.
        var setup = Repository.LoadCase("series-tracking");
        var crowd = setup.Objects!.List.Items;
        var periodS =
            crowd[^1].TimeS
            - crowd[0].TimeS
            + setup.Scenario.Arms.Max(arm => arm.Zone.ToMm - arm.Zone.FromMm) / 1000 / setup.Scenario.BeltSpeedMS;
        var log = Enumerable
            .Range(0, 9000 / crowd.Length)
            .SelectMany(copy => crowd.Select(item => item with { TimeS = item.TimeS + (copy * periodS) }));
        var one = CeilingOf(new(setup.Scenario, new(crowd), default), Measure.Yield);
        Assert.Equal(one, CeilingOf(new(setup.Scenario, new([.. log]), default), Measure.Yield), 0.005);
    }

    [Fact]
    public void What_the_run_does_not_hold_has_no_ceiling_and_what_no_arm_can_lift_is_lost()
    {
        var scenario = new Scenario { Arms = [new("a", ArmType.Gangue) { LoadKg = 20 }] };
        BeltObject[] rocks = [new(0, ObjectKind.Gangue, 0) { MassKg = 10 }, new(60, ObjectKind.Gangue, 0) { MassKg = 30 }];
        var cell = new RandomCell(scenario, new(rocks), default);
        Assert.Equal(0.25, CeilingOf(cell, Measure.GangueRemoved), 1e-5);
        Assert.Equal(0.5, CeilingOf(cell, Measure.Tcsr), 1e-5);
        Assert.Equal(double.NaN, CeilingOf(cell, Measure.SundriesRemoved));
    }

    [Fact]
    [Trait(Soak.Category, Soak.Name)]
    public void One_that_may_stop_early_is_the_same_unless_it_is_under_its_limit()
    {
        var looser = 0;
        RandomCell.ForAll(
            60,
            teams: false,
            faults: true,
            cell =>
            {
                var exact = CeilingOf(cell, Measure.Yield);
                var early = Ceiling.Of(cell.Cell, cell.Objects, cell.Chance, Measure.Yield, stopBelow: 0.9);
                Assert.True(early.Equals(exact) || (early < 0.9 && early >= cell.Run().Measures.Yield), $"{early} against {exact}");
                looser += early > exact ? 1 : 0;
            }
        );
        Assert.InRange(looser, 5, int.MaxValue);
    }

    private static double CeilingOf(RandomCell cell, Measure measure) => Ceiling.Of(cell.Cell, cell.Objects, cell.Chance, measure);

    private static void AssertAboveEveryPolicy(RandomCell cell)
    {
        var scenario = cell.Scenario;
        var planned = scenario.WithRules(Rules.Lookahead) with { PlannerEffort = 100 };
        Scenario[] policies =
        [
            scenario,
            planned,
            planned with
            {
                PlansForGangue = true,
            },
            .. Rules.Simple.Select(rule => scenario.WithRules(rule)),
        ];
        var runs = Array.ConvertAll(policies, policy => new Kernel(new(policy), cell.Objects).Score(policy.ArmRules(), cell.Chance));
        Assert.All(
            Goal.Measures,
            measure =>
            {
                var ceiling = CeilingOf(cell, measure);
                Assert.All(
                    runs,
                    run =>
                        Assert.True(
                            double.IsNaN(measure.Of(run)) || measure.Of(run) <= ceiling,
                            $"{measure.Name} {measure.Of(run)} > {ceiling}"
                        )
                );
            }
        );
    }
}
