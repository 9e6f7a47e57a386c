using CFoSR.Core.Model;
using CFoSR.Core.Motion;

namespace CFoSR.Core.Tests;

public class FaultTests
{
    private static readonly Arm Arm = new("a", ArmType.Gangue);
    private static readonly BeltObject Rock = new(0, ObjectKind.Gangue, 400) { MassKg = 10 };

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void No_two_arms_ever_come_closer_than_the_clearance(bool isLate) =>
        RandomCell.ForAll(120, teams: true, faults: true, drawn =>
        {
            drawn = isLate ? drawn.WithLateness() : drawn;

            // A breakdown puts an arm at home at once, whoever stands there. Only chutes let another stand there.
            var arms = drawn.Scenario.Arms.Select(arm => drawn.Cell.HasChutes ? arm with { MtbfS = 0, Downtime = [] } : arm);
            var cell = new RandomCell(drawn.Scenario with { Arms = [.. arms] }, drawn.Objects, drawn.Chance);
            var (timeline, stepS) = (cell.Run().ObjectOutcomes.Timeline, cell.Scenario.StepS);
            for (var timeS = 0.0; cell.Scenario.ClearanceMm > 0 && timeS < cell.Cell.Window(cell.Objects).ToS; timeS += 0.023)
            {
                var xs = Array.ConvertAll(cell.Cell.Arms, arm => PlaceOf(arm, timeS, (long)(timeS / stepS)).XM);
                Assert.All(xs.Zip(xs.Skip(1)), pair => Assert.True(1000 * (pair.Second - pair.First) >= cell.Scenario.ClearanceMm - 1e-3));
            }

            ArmPlace PlaceOf(ArmModel arm, double timeS, long tick) =>
                timeline.PickAt(arm.Index, tick) is { } pick
                    ? new ArmPath(cell.Cell, pick, cell.Objects[pick.Object], timeline.PlaceAt(arm.Index, pick.StartTick)).At(
                        timeS - (pick.StartTick * stepS)
                    )
                : timeline.TripAt(arm.Index, tick) is { } trip ? ArmPath.OnWayHome(arm, trip.From, timeS - (trip.StartTick * stepS))
                : timeline.PlaceAt(arm.Index, tick);
        });

    [Fact]
    public void Arms_that_a_breakdown_leaves_too_near_each_other_do_not_stand_for_ever()
    {
        var first = Arm with { Zone = new(1000, 4000), Home = new(1200, -150, 300), Drop = Drop.Both };
        var second = first with
        {
            Name = "b",
            Home = new(2000, -150, 300),
            Downtime = [.. Enumerable.Range(1, 50).Select(stop => new Period(7 * stop, (7 * stop) + 0.1))],
        };
        var scenario = new Scenario
        {
            Arms = [first, second],
            ClearanceMm = 500,
            Flow = new() { DurationS = 400 },
        };
        var run = Simulator.Run(scenario, Simulator.Generate(scenario));
        Assert.Contains(run.ObjectOutcomes.OutagesByArm[1], stop => run.ObjectOutcomes.Timeline.PlaceAt(0, stop.From).XM > 1.5);
        Assert.All(run.PicksByArm, picks => Assert.InRange(picks[^1].StartTick * scenario.StepS, 380, 410));
    }

    [Fact]
    public void No_arm_works_while_it_is_down_and_only_a_planner_passes() => RandomCell.ForAll(300, teams: false, faults: true, cell =>
        {
            var run = cell.Run();
            Assert.All(run.Picks, pick =>
                Assert.All(run.ObjectOutcomes.OutagesByArm[pick.Arm], outage =>
                    Assert.True(Math.Min(outage.To, pick.EndTick) <= Math.Max(outage.From, pick.StartTick))
                )
            );
            Assert.DoesNotContain(run.Outcomes, outcome => outcome.Cause == LossCause.Passed);
        });

    [Fact]
    public void Measured_rates_match_their_settings()
    {
        var scenario = new Scenario
        {
            Arms = [Arm with { GripFailureShare = 0.2 }, Arm with { Name = "b", MtbfS = 90, MttrS = 10 }],
            VisionMissShare = 0.05,
            Flow = new() { DurationS = 100_000, MaxKgS = 20 },
        };
        var run = Simulator.Run(scenario, Simulator.Generate(scenario));
        Assert.Equal(0.05, run.Outcomes.Average(outcome => outcome.Cause == LossCause.Unseen ? 1 : 0), 0.004);
        Assert.Equal(0.2, run.PicksByArm[0].Average(pick => pick.End == PickEnd.GripFailed ? 1 : 0), 0.01);
        Assert.Equal(
            0.9,
            1 - (run.ObjectOutcomes.OutagesByArm[1].Sum(outage => outage.To - outage.From) * scenario.StepS / 100_000),
            0.012
        );
    }

    [Fact]
    public void Short_runs_lose_as_much_to_breakdowns_as_the_arm_is_down()
    {
        // Alone it would pick everything. The standard error of the mean is 0.004.
        var scenario = new Scenario
        {
            Arms = [Arm with { MtbfS = 36_000, MttrS = 4000 }],
            Flow = new() { DurationS = 600, MaxKgS = 4, SundryShare = 0 },
        };
        var runs = Enumerable.Range(1, 5000).Select(flow => Simulator.Run(scenario, Simulator.Generate(scenario, 1, flow), 1, flow));
        Assert.Equal(0.9, runs.Average(run => run.Measures.Tcsr), 0.012);
    }

    [Fact]
    public void A_breakdown_in_mid_pick_loses_the_object_and_ends_the_busy_time()
    {
        var run = Simulator.Run(new() { Arms = [Arm with { Downtime = [new(4.5, 5)] }] }, [Rock]);
        Assert.Equal(
            new Outcome
            {
                Id = "1",
                Cause = LossCause.Dropped,
                Arm = "a",
                StartS = 4,
                SortS = 0.5,
                XMm = 2000,
            },
            run.Outcomes.Single()
        );
        Assert.Equal(new ArmMeasures(0, 0.5 / 5), run.Measures.Arms.Single());
    }

    [Fact]
    public void A_failed_grip_spends_the_whole_time()
    {
        var (failed, sound) = (
            Simulator.Run(new() { Arms = [Arm with { GripFailureShare = 1 }] }, [Rock]),
            Simulator.Run(new() { Arms = [Arm] }, [Rock])
        );
        Assert.Equal(
            (LossCause.Dropped, 0, sound.Measures.RurMean),
            (failed.Outcomes.Single().Cause, failed.Measures.Picked, failed.Measures.RurMean)
        );
    }

    [Fact]
    public void Each_loss_gets_its_cause()
    {
        Assert.Equal(LossCause.Unseen, CauseIn(new() { Arms = [Arm with { LoadKg = 1 }], VisionMissShare = 1 }));
        Assert.Equal(LossCause.NoCapableArm, CauseIn(new() { Arms = [Arm with { LoadKg = 1 }] }));
        Assert.Equal(LossCause.OutOfReach, CauseIn(new() { Arms = [Arm with { GripS = 6 }] }));
        Assert.Equal(LossCause.ArmDown, CauseIn(new() { Arms = [Arm with { Downtime = [new(0, 60)] }] }));
        Assert.Equal(
            LossCause.Blocked,
            CauseIn(
                new()
                {
                    Arms = [Arm with { GripS = 1 }, Arm with { Name = "in the way", LoadKg = 1, Home = new(2600, 400, 300) }],
                    ClearanceMm = 350,
                }
            )
        );

        static LossCause? CauseIn(Scenario scenario) => Simulator.Run(scenario, [Rock]).Outcomes.Single().Cause;
    }

    [Fact]
    public void Faults_that_never_strike_change_no_pick() => RandomCell.ForAll(200, teams: true, faults: false, cell =>
        {
            var armed = cell.Scenario with
            {
                VisionMissShare = 1e-15,
                Arms = [.. cell.Scenario.Arms.Select(arm => arm with { GripFailureShare = 1e-15, Downtime = [new(5000, 5001)] })],
            };
            Assert.Equal(cell.Run().Picks, new RandomCell(armed, cell.Objects, cell.Chance).Run().Picks);
        });
}
