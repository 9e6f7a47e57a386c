using CFoSR.Actors.Cell;
using CFoSR.Actors.Live;
using CFoSR.Core.Experiments;
using CFoSR.Core.Live;
using CFoSR.Core.Model;
using CFoSR.Core.Motion;
using CFoSR.Core.Simulation;

namespace CFoSR.Actors.Tests;

/// <summary>The emulated cell against the handler, and against dispatchers that lie, without a socket between them.</summary>
public sealed class EmulationTests : IDisposable
{
    private static readonly LinkSettings Short = new() { CountBits = 16 };
    private static readonly Imperfections Rough = new()
    {
        Slower = 0.1,
        LateS = 0.05,
        StopEveryS = 60,
        StopForS = 5,
    };

    private readonly CellSystem actors = new(Hocon.Default);

    public void Dispose() => actors.Dispose();

    [Theory]
    [InlineData(false, false)]
    [InlineData(true, false)]
    [InlineData(true, true)]
    public void Over_the_link_a_cell_makes_the_picks_of_a_simulation_and_both_ends_agree(bool teams, bool faults) =>
        RandomCell.ForAll(
            60,
            teams,
            faults,
            cell =>
            {
                var setup = SetupOf(cell);
                var handler = new ShiftInMemory(cell.Scenario, Short, setup.Seed);
                var emulated = EmulateAsync(setup, handler, new()).Result;
                var simulated = new Kernel(cell.Cell, setup.ObjectsFor(1)).Run(cell.Scenario.ArmRules(), cell.Chance);
                Assert.Equal(simulated.Outcomes, emulated.Run.Outcomes);
                Assert.Equal((0, 0), (emulated.Skips.Count, emulated.Refused.Count));

                // A camera that is slower than the belt has not reported the last objects when the run ends.
                var lastTick = cell.Cell.Ticks(cell.Cell.Window(cell.Objects).ToS);
                var seen = cell
                    .Objects.Reported(cell.Scenario, cell.Chance)
                    .Where(index => cell.Cell.SightingTick(cell.Objects[index]) <= lastTick);
                var served = handler.Close().Run;
                Assert.Equal(seen.Count(), served.Objects.Count);
                Assert.Equal(Picks(simulated), Picks(served));
                Assert.Subset(
                    Causes(served, Enumerable.Range(0, served.Objects.Count)),
                    Causes(simulated, seen.Where(index => index < cell.Objects.Count))
                );
            }
        );

    [Fact]
    public void Formulas_pick_alike_over_the_link_on_the_actors_and_on_the_kernel() =>
        RandomCell.ForAll(25, teams: false, faults: true, drawn => Assert.All([drawn.AsFormulas(), drawn.WithWaiting()], cell =>
        {
            var setup = SetupOf(cell);
            var (rules, objects) = (cell.Scenario.ArmRules(), setup.ObjectsFor(1));
            var simulated = new Kernel(cell.Cell, objects).Run(rules, cell.Chance);

            Assert.Equal(simulated.PicksByArm, actors.RunAsync(cell.Cell, rules, objects, cell.Chance).Result.PicksByArm);
            Assert.Equal(
                simulated.Outcomes,
                EmulateAsync(setup, new ShiftInMemory(cell.Scenario, Short, setup.Seed), new()).Result.Run.Outcomes
            );
        }));

    [Fact]
    public void In_a_rough_cell_no_object_is_held_twice_and_both_ends_agree_on_the_picks() =>
        RandomCell.ForAll(
            80,
            teams: true,
            faults: true,
            cell =>
            {
                var handler = new ShiftInMemory(cell.Scenario, Short);
                var rough = new Imperfections
                {
                    Slower = 0.05,
                    LateS = 0.3,
                    StopEveryS = 7,
                    StopForS = 2,
                };
                var emulated = EmulateAsync(SetupOf(cell), handler, rough).Result;
                var served = handler.Close();
                Assert.Empty(emulated.Skips.Keys.Except([SkipReason.OutOfReach, SkipReason.Blocked]));
                Assert.Equal(Picks(emulated.Run), Picks(served.Run));
                Assert.Equal((long)emulated.Skips.Values.Sum(), served.Notes.Skips);
                Assert.Equal(handler.Objects.Select(item => item.Id).Order(), handler.Fates.Select(outcome => outcome.Item.Id).Order());
            }
        );

    [Fact]
    [Trait(Soak.Category, Soak.Name)]
    public async Task In_a_rough_cell_the_planner_learns_the_arms_pace_and_stays_clearly_ahead()
    {
        var line = Repository.Load(Repository.At("examples/gantry-line.toml"));
        var planned = await YieldAsync(Rules.Lookahead, line.Scenario);
        foreach (var rule in new[] { Rules.Fifo, Rules.Bf, Rules.Spt, Rules.IncomeRate })
        {
            Assert.InRange(planned - await YieldAsync(rule, line.Scenario), 0.02, 1);
        }

        Assert.Equal(await YieldAsync(Rules.Lookahead, Rough.Apply(line.Scenario)), planned, 0.01);

        async Task<double> YieldAsync(IRule rule, Scenario believed) =>
            (await EmulateAsync(line, new(believed.WithRules(rule), Short), Rough)).Run.Measures.Yield;
    }

    [Fact]
    public async Task Slower_arms_show_in_the_measured_times_and_a_margin_saves_their_skips()
    {
        var setup = Repository.LoadCase("series-tracking");
        var handler = new ShiftInMemory(setup.Scenario, Short);
        Assert.NotEmpty((await EmulateAsync(setup, handler, new() { Slower = 0.1 })).Skips);
        Assert.All(handler.Close().Times, times => Assert.InRange(times.Ratio, 1.09, 1.25));
        handler = new(setup.Scenario, Short with { MarginS = 0.4 });
        Assert.Empty((await EmulateAsync(setup, handler, new() { Slower = 0.1 })).Skips);
    }

    [Fact]
    public async Task Where_lines_round_the_yield_stays_within_a_fifth_of_a_point()
    {
        var basis = Repository.Load(Repository.At("examples/gantry-line.toml"), null, "belt.speed_m_s=0.537", "rules=lookahead");
        var finer = basis.ObjectsFor(1).Items.Select(item => item with { TimeS = item.TimeS * 1.000000123, YMm = item.YMm * 0.9999987 });
        var setup = new Setup(basis.Scenario, new(new ObjectList([.. finer])), 1);
        var simulated = new Kernel(new(setup.Scenario), setup.ObjectsFor(1)).Score(setup.Scenario.ArmRules(), new(1, 1));
        Assert.Equal(simulated.Yield, (await EmulateAsync(setup, new(setup.Scenario, Short), new())).Run.Measures.Yield, 0.002);
    }

    [Fact]
    public async Task Between_two_wall_clocks_that_waver_no_pick_is_lost_for_being_early()
    {
        var wall = new LinkSettings { Clock = LinkClock.Wall };
        var setup = Repository.Load(Repository.At("examples/gantry-line.toml"), null, "flow.duration_s=60", "flow.max_kg_s=20");
        var handler = new ShiftInMemory(setup.Scenario, wall);
        var random = new Random(1);
        var peer = new Peer(request => handler.Say(request)) { Paced = tick => handler.WallS = (tick + (3 * random.NextDouble())) / 100 };
        var shift = await Emulation.RunAsync(actors, setup, 1, wall, new(), peer);
        Assert.DoesNotContain(SkipReason.TooEarly, shift.Skips.Keys);
        Assert.InRange(shift.Run.Measures.Tcsr, 0.95, 1);
    }

    [Fact]
    public async Task An_empty_belt_is_read_often_enough_for_a_short_encoder()
    {
        var scenario = Repository.LoadCase("two-arms").Scenario;
        BeltObject[] rocks = [new(500, ObjectKind.Gangue, 400) { MassKg = 9 }, new(4000, ObjectKind.Gangue, 400) { MassKg = 9 }];
        var handler = new ShiftInMemory(scenario, Short);
        Assert.Equal(2, (await EmulateAsync(new(scenario, new(new ObjectList(rocks)), 1), handler, new())).Run.Measures.Picked);
        Assert.Equal([500, 4000], handler.Objects.Select(item => item.TimeS));
    }

    [Fact]
    public void No_dispatcher_gets_a_pick_that_the_model_forbids()
    {
        var reasons = new HashSet<SkipReason>();
        RandomCell.ForAll(40, teams: false, faults: true, cell =>
        {
            var random = new Random(1);
            List<string[]> seen = ["OBJ,ghost,0,0,0".Split(',')];
            var setup = SetupOf(cell);
            var shift = Emulation.RunAsync(actors, setup, 1, Short, new(), new Peer(Lie, mayLie: true)).Result;
            reasons.UnionWith(shift.Skips.Keys);
            var items = setup.ObjectsFor(1);
            Assert.All(shift.Run.Picks, pick =>
            {
                var (early, late) = cell.Cell.StartsFor(pick.Arm, items[pick.Object]);
                var (arm, from) = (cell.Cell.Arms[pick.Arm], shift.Run.ObjectOutcomes.Timeline.PlaceAt(pick.Arm, pick.StartTick));
                Assert.NotNull(
                    arm.TryStart(from, cell.Cell.CandidateFor(arm, pick.Object, items[pick.Object]), pick.StartTick, null, out _)
                );
                Assert.True(
                    arm.HasChute || new[] { early, late }.Any(starts => starts.From <= pick.StartTick && pick.StartTick < starts.To)
                );
                Assert.True(cell.Objects.IsFalseAlarm(pick.Object) || !cell.Chance.VisionMisses(cell.Scenario, pick.Object));
            });

            string Lie(string request)
            {
                var fields = request.Split(',');
                seen.AddRange(fields[0] == "OBJ" ? [fields] : []);
                var any = seen[random.Next(seen.Count)];
                var pick = $"PICK,{any[1]},{any[2]},{(random.Next(9) == 0 ? "900" : any[3])},{any[4]},0,0,gangue";
                return fields[0] == "NEXT" ? (random.Next(20) == 0 ? "HOME" : pick) : "OK";
            }
        }
        );
        Assert.Equal(Enum.GetValues<SkipReason>(), reasons.Order());
    }

    [Theory]
    [InlineData("BELT", "WAIT")]
    [InlineData("NEXT", "OK")]
    [InlineData("NEXT", "PICK,T1")]
    [InlineData("NEXT", "PICK,T1,0,NaN,0,0,0,gangue")]
    [InlineData("OBJ", "\u001b[2J")]
    public async Task A_reply_outside_the_protocol_ends_the_run_and_is_quoted(string request, string reply)
    {
        var peer = new Peer(
            line =>
                line.StartsWith(request, StringComparison.Ordinal) ? reply
                : line[0] == 'N' ? "WAIT"
                : "OK",
            mayLie: true
        );
        var error = await Assert.ThrowsAsync<LinkException>(() =>
            Emulation.RunAsync(actors, Repository.LoadCase("two-arms"), 1, Short, new(), peer)
        );
        Assert.StartsWith($"the dispatcher answered '{reply.Replace('\u001b', '?')}' to '{request},", error.Message);
    }

    // The link does not say where a pick ended, so a dispatcher knows that only of arms without a chute.
    [Fact]
    public void Emulated_arms_overrun_as_simulated_ones_do_and_keep_the_scenarios_margin() =>
        RandomCell.ForAll(25, teams: false, faults: false, withBuilt: false, check: drawn =>
        {
            var arms = drawn.Scenario.Arms.Select(arm => arm with { OverrunS = 0.3 });
            var cell = drawn.With(drawn.Scenario with { Arms = [.. arms], MarginS = 0.13 });
            var setup = SetupOf(cell);
            var emulated = EmulateAsync(setup, new(cell.Scenario, Short, setup.Seed), new()).Result;
            Assert.Equal(cell.Run().Picks, emulated.Run.Picks);
        });

    private static Setup SetupOf(RandomCell cell) => new(cell.Scenario, new(cell.Objects), cell.Chance.Seed);

    // By when and where an object came, as ids differ over the link once there are false alarms.
    private static HashSet<(double, double, LossCause?)> Causes(RunResult run, IEnumerable<int> indices) =>
        [.. indices.Select(index => (run.Objects[index].TimeS, run.Objects[index].YMm, run.ObjectOutcomes.CauseOf(index)))];

    private static IEnumerable<(int, long, double, double, bool)> Picks(RunResult run) =>
        run.Picks.Select(pick =>
            (pick.Arm, pick.StartTick, run.Objects[pick.Object].TimeS, run.Objects[pick.Object].YMm, pick.End == PickEnd.Delivered)
        );

    private Task<EmulatedShift> EmulateAsync(Setup setup, ShiftInMemory handler, Imperfections rough) =>
        Emulation.RunAsync(actors, setup.With(rough.Apply(setup.Scenario)), 1, Short, rough, new Peer(request => handler.Say(request)));
}
