using CFoSR.Core.Model;
using CFoSR.Core.Motion;
using CFoSR.Core.Parts;
using CFoSR.Core.Simulation;

namespace CFoSR.Core.Tests;

/// <summary>Cells whose messages take time, whose grips run over, and whose arms choose for themselves.</summary>
public class LatenessTests
{
    private static readonly Arm Arm = new("a", ArmType.Gangue);
    private static readonly BeltObject Rock = new(0, ObjectKind.Gangue, 400) { MassKg = 10 };

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_loop_picks_as_the_plain_model_does_on_every_tick(bool faults) =>
        RandomCell.ForAll(150, teams: false, faults, drawn =>
        {
            var cell = (drawn.Chance.Seed % 5 == 0 ? drawn.WithWaiting() : drawn).WithLateness();
            new PlainRun(cell).AssertEqualTo(cell.Run());
        });

    [Fact]
    public void Skipping_ticks_or_tracing_changes_nothing() => RandomCell.ForAll(100, teams: true, faults: true, drawn =>
        {
            var cell = drawn.WithLateness();
            var (visited, run) = (cell.RunOnLoop(visitsEveryTick: true, trace: _ => { }), cell.Run());
            Assert.Equal(visited.PicksByArm, run.PicksByArm);
            Assert.Equal(visited.Moves.TripsByArm, run.Moves.TripsByArm);
            Assert.Equivalent(run.Measures, new Kernel(cell.Cell, cell.Objects).Score(cell.Scenario.ArmRules(), cell.Chance), strict: true);
        });

    [Fact]
    public void No_object_is_removed_twice_and_each_has_one_outcome()
    {
        HashSet<LossCause?> causes = [];
        RandomCell.ForAll(200, teams: true, faults: true, drawn =>
        {
            var run = drawn.WithLateness().Run();
            var removed = run.Picks.Where(pick => pick.End == PickEnd.Delivered).Select(pick => pick.Object).ToList();
            Assert.Distinct(removed);
            Assert.Equal(removed.Count(index => index < run.Objects.Count), run.Outcomes.Count(outcome => outcome.Cause is null));
            Assert.Equal(run.Measures.Lost, run.ObjectOutcomes.Ranked().Sum(loss => loss.Lost.Objects));
            causes.UnionWith(run.Outcomes.Select(outcome => outcome.Cause));
        });
        Assert.Equal([LossCause.ReportedLate, LossCause.Unknown], Enum.GetValues<LossCause>().Where(cause => !causes.Contains(cause)));
    }

    [Fact]
    public void Only_a_margin_or_a_planner_passes() => RandomCell.ForAll(200, teams: false, faults: true, drawn =>
        {
            var run = drawn.With(drawn.WithLateness().Scenario with { MarginS = 0 }).Run();
            Assert.DoesNotContain(run.Outcomes, outcome => outcome.Cause == LossCause.Passed);
        });

    [Fact]
    public void Where_no_message_takes_a_tick_arms_that_choose_for_themselves_pick_as_under_a_controller() =>
        RandomCell.ForAll(200, teams: false, faults: true, drawn =>
        {
            var cell = drawn.WithWaiting();
            var (central, local) = (cell.Run(), cell.With(cell.Scenario with { Control = Control.Local }).Run());
            Assert.Equal(central.PicksByArm, local.PicksByArm);
            Assert.Equal(central.Moves.TripsByArm, local.Moves.TripsByArm);
        });

    [Fact]
    public void Messages_keep_their_order_and_take_the_time_that_the_settings_give()
    {
        var scenario =
            new Scenario { Arms = [Arm], DelayS = 0.05, JitterS = 0.04, LossShare = 0.2, ResendS = 0.3, Flow = new() { DurationS = 9000 } };
        List<Letter> letters = [];
        new RandomCell(scenario, new([.. Simulator.Generate(scenario)]), new(1, 1)).RunOnLoop(trace: letters.Add);
        var sent = letters.FindAll(letter => letter.UsesNetwork);
        var ticks = sent.ConvertAll(letter => letter.ArrivalTick - letter.Tick);
        Assert.Equal(6, ticks.Min());
        Assert.Equal(0.2, ticks.Average(took => took > 9 ? 1 : 0), 0.015);
        Assert.Equal(0.04, ticks.Average(took => took > 39 ? 1 : 0), 0.007);
        Assert.Equal(0.05 + 0.025 + (0.3 * 0.25), ticks.Average() * scenario.StepS, 0.006);
        Assert.Equal(0.025 + (0.3 * 0.25), new NetworkModel(scenario).MeanLateS, 1e-12);
        Assert.All(letters.Where(letter => !letter.UsesNetwork), letter => Assert.Equal(letter.Tick, letter.ArrivalTick));
    }

    [Theory]
    [InlineData(0.5, 0.5)]
    [InlineData(0.9, 0.3)]
    public void The_share_that_overruns_a_slack_falls_off_exponentially(double slackS, double meanS)
    {
        // Each rock finds the arm idle, and so has the same slack.
        var cell = new CellModel(new() { Arms = [Arm with { Home = new(2000, 400, 300) }] });
        var trackS = cell.Arms[0].TimingAt(cell.Arms[0].Home, cell.Arms[0].GeometryOf(Rock), x: 2).TrackS;
        var arm = cell.Arms[0].Spec with { Zone = new(2000, 2000 + (500 * (trackS + slackS))), OverrunS = meanS };
        var run = Simulator.Run(new() { Arms = [arm] }, Enumerable.Range(0, 40_000).Select(index => Rock with { TimeS = 10 * index }));
        Assert.Equal(Math.Exp(-slackS / meanS), run.Outcomes.Average(outcome => outcome.Cause == LossCause.Overran ? 1 : 0), 0.006);
        Assert.Equal(trackS + slackS, run.Picks.Max(pick => pick.Timing.TrackS), 1e-9);
    }

    [Theory]
    [InlineData("line-base-v1")]
    [InlineData("chutes-base-v1")]
    public void With_a_fixed_delay_the_planner_does_as_well_as_with_those_rests_in_the_release(string name)
    {
        var cell = Repository.Load(Repository.At($"examples/benchmark/{name}.toml"), null, "rules=lookahead").Scenario;
        var resting = cell with { Arms = [.. cell.Arms.Select(arm => arm with { ReleaseS = arm.ReleaseS + 0.2 })] };
        Assert.Equal(ScoreOf(resting), ScoreOf(cell with { DelayS = 0.1 }), 0.004);

        static double ScoreOf(Scenario scenario) =>
            Enumerable.Range(1, 10).Average(run => Simulator.Run(scenario, Simulator.Generate(scenario, 1, run), 1, run).Measures.Yield);
    }

    [Fact]
    public void An_arms_time_adds_up_and_a_fixed_delay_has_it_wait_twice_that_after_each_move()
    {
        var run = Simulator.Run(new() { Arms = [Arm], DelayS = 0.25 }, [Rock, Rock with { TimeS = 5 }]);
        var shares = run.TimeSharesOf(0);
        Assert.Equal(2 * 0.5 / 10, shares[(int)Activity.Waiting], 1e-9);
        Assert.Equal(run.Measures.RurMean, shares[..(int)Activity.Wasting].Sum(), 0.002);
        Assert.Equal(1, shares.Sum(), 1e-9);
    }

    [Fact]
    public void Each_loss_gets_its_cause()
    {
        var narrow = Arm with { Zone = new(2000, 2450) };
        Assert.Null(CauseIn(new() { Arms = [narrow], DelayS = 3 }));
        Assert.Equal(LossCause.AwaitingOrder, CauseIn(new() { Arms = [narrow], DelayS = 5 }));
        Assert.Equal(LossCause.Skipped, CauseIn(new() { Arms = [narrow with { Downtime = [new(3.9, 9)] }], DelayS = 0.2 }));
        Assert.Equal(LossCause.Passed, CauseIn(new() { Arms = [narrow], MarginS = 1 }));
        Assert.Equal(LossCause.Overran, CauseIn(new() { Arms = [narrow with { OverrunS = 600 }] }));
        Assert.Equal(LossCause.Dropped, CauseIn(new() { Arms = [narrow with { OverrunS = 600, GripFailureShare = 1 }] }));

        static LossCause? CauseIn(Scenario scenario) => Simulator.Run(scenario, [Rock]).Outcomes.Single().Cause;
    }

    [Fact]
    public void Of_two_arms_on_one_object_the_first_there_has_it_unless_it_breaks_down_before()
    {
        Assert.Equal(("a", null, 1), Race(Arm, Arm));
        Assert.Equal(("b", null, 1), Race(Arm with { GripS = 0.2 }, Arm));
        Assert.Equal(("a", LossCause.Dropped, 1), Race(Arm with { GripFailureShare = 1 }, Arm));
        Assert.Equal(("b", null, 0), Race(Arm with { Downtime = [new(4.1, 9)] }, Arm));
        Assert.Equal(("a", LossCause.Dropped, 1), Race(Arm with { Downtime = [new(4.8, 9)] }, Arm));

        static (string?, LossCause?, int) Race(Arm first, Arm second)
        {
            var run = Simulator.Run(new() { Arms = [first, second with { Name = "b" }], Control = Control.Local, DelayS = 0.05 }, [Rock]);
            return (run.Outcomes.Single().Arm, run.Outcomes.Single().Cause, run.Measures.WastedPicks);
        }
    }
}
