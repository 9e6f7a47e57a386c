using CFoSR.Core.Dispatch;
using CFoSR.Core.Experiments;
using CFoSR.Core.Model;
using CFoSR.Core.Motion;
using CFoSR.Core.Simulation;
using CFoSR.Core.Studies;

namespace CFoSR.Core.Tests;

public class PlannerTests
{
    [Fact]
    public void Lookahead_halves_the_losses_of_the_best_rules_in_hindsight()
    {
        var gains = PlannerTrial
            .Scenarios.Select(path => PlannerTrial.Losses(Repository.Load(path).Scenario, 20, Measure.Fitness))
            .Select(loss => 1 - (loss.Lookahead / loss.Rules))
            .ToList();
        Assert.Equal(6, gains.Count);
        Assert.All(gains, gain => Assert.InRange(gain, 0.35, 1));
        Assert.InRange(gains.Average(), 0.6, 1);
    }

    [Theory]
    [InlineData("paper")]
    [InlineData("tracking")]
    public void At_light_load_it_is_no_worse_than_the_best_simple_rules(string motion) =>
        Assert.All(
            PlannerTrial.Scenarios,
            path =>
            {
                var (rules, lookahead) = PlannerTrial.Losses(
                    PlannerTrial.AtLightLoad(Repository.Load(path, null, $"motion={motion}").Scenario),
                    20,
                    Measure.Yield
                );
                Assert.InRange(lookahead, 0, rules + 1e-12);
            }
        );

    [Fact]
    public void On_small_cases_it_is_within_one_percent_of_the_optimum()
    {
        var shares = Enumerable.Range(1, 60).Select(PlannerTrial.ShareOfOptimum).ToList();
        Assert.All(shares, share => Assert.InRange(share, 0, 1 + 1e-9));
        Assert.InRange(shares.Average(), 0.99, 1 + 1e-9);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Objects_after_a_time_change_no_pick_before_it(bool faults) =>
        RandomCell.ForAll(
            200,
            teams: true,
            faults,
            cell =>
            {
                const double CutS = 12;
                var others = RandomCell
                    .From((int)cell.Chance.Seed + 1000)
                    .Objects.Items.Select(item => item with { TimeS = item.TimeS + CutS + 0.001 });
                var changed = cell with { Objects = new([.. cell.Objects.Items.Where(item => item.TimeS <= CutS), .. others]) };
                changed.Objects.FalseAlarms = cell.Objects.FalseAlarms;
                Assert.Equal(Before(cell), Before(changed));

                // A false alarm's index, and so its luck with the grip, follows from the number of objects.
                IEnumerable<Pick> Before(RandomCell one) =>
                    from pick in one.Run().Picks
                    where pick.StartTick * cell.Scenario.StepS < CutS + cell.Scenario.VisionLatencyS
                    select one.Objects.IsFalseAlarm(pick.Object) ? pick with { Object = one.Objects.Count - pick.Object - 1, End = 0 } : pick;
            }
        );

    [Theory]
    [InlineData(35)]
    [InlineData(110)]
    public void With_one_unreliable_gripper_it_is_behind_no_simple_rule(int maxKgS)
    {
        var setup = Repository.Load(
            Repository.At("examples/gantry-line.toml"),
            null,
            $"flow.max_kg_s={maxKgS}",
            "arms.light.grip_failure_share=0.15"
        );
        var planned = MeanYield(setup, Rules.Lookahead);
        Assert.All(Rules.Simple.Append(Rules.Hungarian), rule => Assert.InRange(MeanYield(setup, rule), 0, planned));
    }

    [Fact]
    public void It_gives_a_rock_to_the_sure_gripper_though_the_other_is_quicker()
    {
        Arm[] arms =
        [
            new("unsure", ArmType.Gangue)
            {
                Zone = new(2000, 3000),
                SpeedMS = 3,
                GripFailureShare = 0.15,
            },
            new("sure", ArmType.Gangue) { Zone = new(3000, 4000), Home = new(3250, 400, 300) },
        ];
        var run = Simulator.Run(new Scenario { Arms = arms }.WithRules(Rules.Lookahead), [new(0, ObjectKind.Gangue, 0) { MassKg = 9 }]);
        Assert.Equal("sure", Assert.Single(run.Outcomes).Arm);
    }

    [Theory]
    [Trait(Soak.Category, Soak.Name)]
    [InlineData(0.6, 0)]
    [InlineData(0.8, 0)]
    [InlineData(0.7, 0.08)]
    public void It_takes_the_share_of_the_sundries_that_is_asked_for_and_spends_the_rest_of_its_time_on_gangue(double share, double faults)
    {
        var forYield = Repository.Load(
            Repository.At("examples/gantry-line.toml"),
            null,
            "flow.max_kg_s=110",
            Invariant($"vision.miss_share={faults}"),
            Invariant($"arms.light.grip_failure_share={faults}")
        );
        var forTarget = forYield.With(Goal.Aim(forYield.Scenario, [new(Measure.GangueRemoved, 0.9), new(Measure.SundriesRemoved, share)]));
        var runs = Runs(forTarget, Rules.Lookahead);
        Assert.InRange(Measure.SundriesRemoved.MeanOf(runs), share, share + 0.08);
        var gains = runs.Zip(Runs(forYield, Rules.Lookahead), (run, other) => run.GangueRemoved - other.GangueRemoved);
        Assert.InRange(Estimate.Of(gains).Low, 0, 1);
    }

    [Fact]
    public void It_plans_for_a_clearance()
    {
        string[] crowded =
        [
            "arms.heavy.count=3",
            "arms.heavy.pitch_mm=1300",
            "belt.speed_m_s=0.9",
            "flow.max_kg_s=130",
            "flow.duration_s=100",
        ];
        var free = Repository.Load(Repository.At("examples/gantry-line.toml"), null, crowded);
        var onRail = free.With(free.Scenario with { ClearanceMm = 500 });

        // A planner that only keeps the clearance, as that of aff0118 did, loses 3.85 points here.
        Assert.InRange(MeanYield(free, Rules.Lookahead) - MeanYield(onRail, Rules.Lookahead), 0, 0.025);
    }

    [Fact]
    public void It_starts_no_pick_that_a_scheduled_stop_would_cut_short()
    {
        Period[] stops = [.. Enumerable.Range(1, 9).Select(stop => new Period(10 * stop, (10 * stop) + 2))];
        var scenario = new Scenario
        {
            Arms = [new("a", ArmType.Gangue) { Downtime = stops }],
            Flow = new() { DurationS = 100 },
        };
        Assert.InRange(Dropped(Rules.Spt), 5, 9);
        Assert.Equal(0, Dropped(Rules.Lookahead));

        int Dropped(IRule rule) =>
            Simulator
                .Run(scenario.WithRules(rule), Simulator.Generate(scenario))
                .Outcomes.Count(outcome => outcome.Cause == LossCause.Dropped);
    }

    [Fact]
    public void It_lets_a_small_piece_pass_to_catch_a_large_one()
    {
        var scenario = new Scenario { Arms = [new("a", ArmType.Gangue) { Zone = new(2000, 2600) }] };
        BeltObject[] objects = [new(0, ObjectKind.Gangue, 0) { MassKg = 1 }, new(0.3, ObjectKind.Gangue, 800) { MassKg = 39 }];
        Assert.Equal(
            [null, LossCause.ArmsBusy],
            Simulator.Run(scenario.WithRules(Rules.Bf), objects).Outcomes.Select(outcome => outcome.Cause)
        );
        Assert.Equal(
            [LossCause.Passed, null],
            Simulator.Run(scenario.WithRules(Rules.Lookahead), objects).Outcomes.Select(outcome => outcome.Cause)
        );
    }

    [Fact]
    public void Hungarian_arms_share_out_what_greedy_arms_would_waste()
    {
        var zone = new Zone(2000, 2600);
        var scenario = new Scenario
        {
            Arms = [new("any", ArmType.Sundry) { Zone = zone, LoadKg = 50 }, new("rock", ArmType.Gangue) { Zone = zone }],
            Equalizer = Equalizer.InOrder,
        };
        BeltObject[] objects = [new(0, ObjectKind.Gangue, 400) { MassKg = 39 }, new(0, ObjectKind.Wire, 0) { LengthMm = 60 }];
        Assert.Equal(1, Simulator.Run(scenario.WithRules(Rules.Weighted(0.5)), objects).Measures.Picked);
        Assert.Equal(["rock", "any"], Simulator.Run(scenario.WithRules(Rules.Hungarian), objects).Outcomes.Select(outcome => outcome.Arm));
    }

    [Fact]
    public void The_hungarian_method_finds_the_best_assignment()
    {
        var (random, method) = (new RandomStream(5), new HungarianMethod());
        for (var trial = 0; trial < 300; trial++)
        {
            var rows = random.Next(1, 5);
            var columns = rows + random.Next(3);
            var gains = Enumerable.Range(0, rows * columns).Select(_ => (double)random.Next(6)).ToArray();
            method.Reset(rows, columns);
            Array.ForEach([.. gains.Index()], gain => method.SetGain(gain.Index / columns, gain.Index % columns, gain.Item));
            method.Solve();
            var best = RuleSearch
                .Combinations([.. Enumerable.Range(0, columns)], rows)
                .Where(choice => choice.Distinct().Count() == rows)
                .Max(choice => choice.Select((column, row) => gains[(row * columns) + column]).Sum());
            Assert.Equal(best, Enumerable.Range(0, rows).Sum(row => gains[(row * columns) + method.ColumnOf(row)]));
        }
    }

    private static double MeanYield(Setup setup, IRule rule) => Measure.Yield.MeanOf(Runs(setup, rule));

    private static Measures[] Runs(Setup setup, IRule rule)
    {
        var rules = Rules.Join(setup.Scenario.WithRules(rule).ArmRules());
        return [.. Enumerable.Range(1, 10).Select(flow => new KernelCache().Evaluate(new(setup, flow, rules)).OrThrow())];
    }
}
