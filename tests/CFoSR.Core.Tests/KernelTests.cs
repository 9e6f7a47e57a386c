using CFoSR.Core.Flow;
using CFoSR.Core.Model;
using CFoSR.Core.Motion;
using CFoSR.Core.Simulation;

namespace CFoSR.Core.Tests;

public class KernelTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_kernel_picks_as_the_plain_model_does_on_every_tick(bool faults) =>
        RandomCell.ForAll(150, teams: false, faults, cell => new PlainRun(cell).AssertEqualTo(cell.Run()));

    [Theory]
    [InlineData(false, false, 1500)]
    [InlineData(false, true, 600)]
    [InlineData(true, false, 200)]
    [InlineData(true, true, 200)]
    public void Skipping_ticks_changes_nothing(bool teams, bool faults, int cells) =>
        RandomCell.ForAll(
            cells,
            teams,
            faults,
            cell =>
            {
                var (visited, run) = (cell.RunOnLoop(visitsEveryTick: true).Moves, cell.Run());
                Assert.Equal(visited.PicksByArm, run.PicksByArm);
                Assert.Equal(visited.TripsByArm, run.Moves.TripsByArm);
            }
        );

    [Fact]
    public void What_a_kernel_learns_in_one_run_changes_no_later_run() => RandomCell.ForAll(200, teams: false, faults: false, cell =>
        {
            var kernel = new Kernel(cell.Cell, cell.Objects);
            foreach (var rule in new[] { Rules.Bf, Rules.Fifo, Rules.Spt })
            {
                kernel.Score(cell.Scenario.WithRules(rule).ArmRules(), cell.Chance);
            }

            Assert.Equal(cell.Run().Picks, kernel.Run(cell.Scenario.ArmRules(), cell.Chance).Picks);
            Assert.Equivalent(cell.Run().Measures, kernel.Score(cell.Scenario.ArmRules(), cell.Chance), strict: true);
        });

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Run_after_run_with_one_rule_changed_a_kernel_picks_as_the_dispatcher_does(bool faults) =>
        RandomCell.ForAll(
            200,
            teams: false,
            faults,
            cell =>
            {
                var random = cell.Chance.Stream(Purpose.Search);
                var kernel = new Kernel(cell.Cell, cell.Objects);
                IRule[] rules = [.. cell.Scenario.ArmRules()];
                for (var run = 0; run < 8; run++)
                {
                    rules[random.Next(rules.Length)] = AnyRule(random);
                    var chance = new Chance(cell.Chance.Seed, run / 6);
                    var plain = new ArmMoves(cell.Cell);
                    new EventKernel(new(cell.Cell, rules, cell.Objects, chance, plain)).Run();
                    var tuned = kernel.Run(rules, chance);
                    Assert.Equal(plain.PicksByArm, tuned.PicksByArm);
                    Assert.Equal(plain.TripsByArm, tuned.Moves.TripsByArm);
                }
            }
        );

    [Theory]
    [InlineData(false, 1_000_000)]
    [InlineData(true, 1_000_000)]
    [InlineData(true, 2000)]
    public void Lines_that_share_their_passes_score_to_the_last_bit_as_the_dispatcher_does(bool faults, long mostBytes) =>
        RandomCell.ForAll(150, teams: false, faults, cell =>
        {
            var random = cell.Chance.Stream(Purpose.Search);
            var (passes, parts) = (new PassCache(mostBytes), new PartCache(mostBytes));
            List<Arm> line = [];
            foreach (var arm in cell.Scenario.Arms)
            {
                line.Add(arm.MovedBy((line.LastOrDefault()?.Zone.ToMm ?? 0) - arm.Zone.FromMm));
            }

            for (var run = 0; run < 12; run++)
            {
                // Shorter lines, in any order of listing, with other rules, other luck and other settings.
                var arms = line.Take(1 + random.Next(line.Count + 2))
                    .Select(arm => random.Next(4) == 0 ? arm with { Rule = AnyRule(random) } : arm);
                var scenario = cell.Scenario with
                {
                    Arms = [.. arms.OrderBy(_ => random.Next(3))],
                    ClearanceMm = 0,
                    VisionLatencyS = run % 5 == 4 ? 1.7 : cell.Scenario.VisionLatencyS,
                };
                var chance = new Chance(cell.Chance.Seed, run % 2);
                var model = new CellModel(scenario);
                var tally = MeasureSums.For(model, cell.Objects);
                new EventKernel(new(model, scenario.ArmRules(), cell.Objects, chance, new SummedMoves(tally, cell.Objects))).Run();
                var scored = new Kernel(model, cell.Objects, passes: passes, parts: parts).Score(scenario.ArmRules(), chance);
                Assert.Equal(tally.ToMeasures().Arms, scored.Arms);
                Assert.Equal(tally.ToMeasures() with { Arms = scored.Arms }, scored);
            }
        }
        );

    [Fact]
    public void Shared_passes_and_tables_keep_no_flow_in_memory()
    {
        var (passes, parts) = (new PassCache(), new PartCache());
        var flow = ScoreOneFlow(passes, parts);
        GC.Collect();
        GC.KeepAlive(parts);
        Assert.Equal((false, 3), (flow.IsAlive, passes.Made));

        [System.Runtime.CompilerServices.MethodImpl(System.Runtime.CompilerServices.MethodImplOptions.NoInlining)]
        static WeakReference ScoreOneFlow(PassCache passes, PartCache parts)
        {
            var scenario = Repository.Load(Repository.At("examples/gantry-line.toml")).Scenario;
            var objects = FlowGenerator.Generate(scenario, default);
            new Kernel(new(scenario), objects, passes: passes, parts: parts).Score(scenario.ArmRules(), default);
            return new(objects);
        }
    }

    [Fact]
    public void An_exhaustive_search_of_a_line_makes_each_pass_once()
    {
        var setup = Repository.Load(Repository.Case("speed-line.toml"), Repository.Case("speed.csv"));
        var passes = new PassCache();
        var kernel = new Kernel(new(setup.Scenario), setup.Objects!.List, passes: passes);
        var best = RuleSearch.Combinations<IRule>([Rules.Fifo, Rules.Bf, Rules.Spt], 8).Max(rules => kernel.Score(rules, default).Fitness);
        Assert.Equal((0.727666516, 9840), (Math.Round(best, 9), passes.Made));
    }

    [Theory]
    [InlineData(false, false)]
    [InlineData(true, false)]
    [InlineData(true, true)]
    public void Every_pick_is_legal_and_every_object_is_accounted_for(bool teams, bool faults) =>
        RandomCell.ForAll(300, teams, faults, cell =>
        {
            var (run, model) = (cell.Run(), new PlainModel(cell.Scenario));
            Assert.Equal(run.Picks.Count(), run.Picks.DistinctBy(pick => pick.Object).Count());
            Assert.Equal(cell.Objects.Count, run.Outcomes.Count(outcome => outcome.Cause is null) + run.Measures.Lost);
            Assert.Equal(run.Measures.Lost, run.ObjectOutcomes.Ranked().Sum(loss => loss.Lost.Objects));
            foreach (var (arm, picks) in cell.Scenario.Arms.Zip(run.PicksByArm))
            {
                Assert.All(picks.Zip(picks.Skip(1)), pair =>
                    Assert.True(
                        (pair.Second.StartTick - pair.First.StartTick) * cell.Scenario.StepS >= pair.First.BusyS(cell.Scenario.StepS) - 1e-6
                    )
                );
                foreach (var pick in picks)
                {
                    var item = cell.Objects[pick.Object];
                    var (fromX, fromY) = run.ObjectOutcomes.Timeline.PlaceAt(pick.Arm, pick.StartTick);
                    var (_, track, _, sort, _, _, _) = model.Times(arm, item, pick.StartTick, (fromX, fromY));
                    Assert.True(model.Matches(arm, item, pick.StartTick, (fromX, fromY)));
                    Assert.True(cell.Objects.IsFalseAlarm(pick.Object) || !cell.Chance.VisionMisses(cell.Scenario, pick.Object));
                    Assert.Equal(sort, pick.Timing.SortS, 1e-12);
                    track = cell.Scenario.Deadline == Deadline.Start ? 0 : track;
                    Assert.InRange(
                        1000 * (model.X(item, pick.StartTick) + (cell.Scenario.BeltSpeedMS * track)),
                        arm.Zone.FromMm - 1e-3,
                        arm.Zone.ToMm + 1e-3
                    );
                    if (arm.Reach is var (xMm, yMm, radiusMm))
                    {
                        var gripMm = 1000 * (model.X(item, pick.StartTick) + (cell.Scenario.BeltSpeedMS * track));
                        Assert.InRange(double.Hypot(gripMm - xMm, item.YMm - yMm), 0, radiusMm + 1e-3);
                    }
                }
            }
        });

    [Theory]
    [InlineData("spt,bf", 0, false)]
    [InlineData("spt,bf", 0, true)]
    [InlineData("fifo,hungarian", 0.02, false)]
    [InlineData("lookahead,spt", 0.02, false)]
    [InlineData("lookahead,spt", 0.02, true)]
    public void A_run_allocates_nothing_per_object(string rules, double missShare, bool hasChutes)
    {
        var drop = hasChutes ? Drop.Both : Drop.Home;
        var scenario = new Scenario
        {
            Arms = [new("a", ArmType.Gangue) { Drop = drop }, new("b", ArmType.Sundry) { Drop = drop }],
            VisionMissShare = missShare,
            PlannerEffort = 2,
        };
        var (few, many) = (BytesFor(1000), BytesFor(21_000));
        Assert.True(many.Bytes - few.Bytes < 4 * (many.Objects - few.Objects), $"{few} against {many}");

        (long Bytes, int Objects) BytesFor(double durationS)
        {
            var kernel = new Kernel(
                new(scenario),
                FlowGenerator.Generate(scenario with { Flow = new() { DurationS = durationS } }, default)
            );

            // The first run makes the tables, and the next two an early arm's two logs of choices.
            for (var run = 0; run < 3; run++)
            {
                kernel.Score(Rules.ParseList(rules), default);
            }

            var before = GC.GetAllocatedBytesForCurrentThread();
            kernel.Score(Rules.ParseList(rules), default);
            return (GC.GetAllocatedBytesForCurrentThread() - before, kernel.Objects.Count);
        }
    }

    [Fact]
    public void The_roulette_is_fair()
    {
        var scenario = new Scenario { Arms = [new("a", ArmType.Gangue), new("b", ArmType.Gangue), new("c", ArmType.Gangue)] };
        var run = Simulator.Run(
            scenario,
            Enumerable.Range(0, 3000).Select(index => new BeltObject(10 * index, ObjectKind.Gangue, 400) { MassKg = 5 })
        );
        Assert.All(run.Measures.Arms, arm => Assert.InRange(arm.Picks, 900, 1100));
    }

    [Fact]
    public void A_logs_blocks_add_up_to_the_whole()
    {
        var setup = Repository.LoadCase("capacity");
        var run = new Kernel(new(setup.Scenario), setup.Objects!.List).Run(setup.Scenario.ArmRules(), default);
        var blocks = run.MeasuresByBlock(5);
        Assert.Equal((run.Measures.Objects, run.Measures.Picked), (blocks.Sum(block => block.Objects), blocks.Sum(block => block.Picked)));
        Assert.Equal(run.Measures.GangueLeftKg, blocks.Sum(block => block.GangueLeftKg), 1e-6);
        Assert.Equal(run.Measures.RurMean, run.MeasuresByBlock(1)[0].RurMean, 1e-9);
    }

    [Fact]
    public void The_state_matrices_explain_the_first_pick()
    {
        var setup = Repository.LoadCase("two-arms");
        var state = EnvironmentState.At(Simulator.Run(setup.Scenario, setup.Objects!.List.Items), 4.11);
        Assert.Equal(["T1", "T2", "T3"], state.ObjectIds.Take(3));
        Assert.Equal([1, 0, 0], state.Matching.Row(0).Take(3));
        Assert.Equal([2, 2, 0], state.OptimalCapacity.Row(0).Take(3));
        Assert.Equal([0, 0, 5], state.OptimalCapacity.Row(1).Take(3));

        // T_sort is the worked case's. T_max is twice the way out to the far corner.
        var longestS = 2 * (((2.25 + 0.18) / 1.2) + Math.Sqrt(0.3 / 8));
        Assert.Equal(2 + 1 - (1.278798 / longestS), state.State[0, 0], 1e-6);
        Assert.Equal(state.State[0, 0], state.State.Enumerate().Sum());
    }

    [Fact]
    public void Before_any_object_the_matrices_have_no_columns() =>
        Assert.Equal(
            0,
            EnvironmentState
                .At(Simulator.Run(new() { Arms = [new("a", ArmType.Gangue)] }, [new(5, ObjectKind.Gangue, 1)]), 1)
                .State.ColumnCount
        );

    // A simple rule, or a formula of one feature, which may wait for a score of 1.
    private static IRule AnyRule(Random random) =>
        random.Next(3) == 0
            ? Rules.Simple[random.Next(Rules.Simple.Length)]
            : new Formula("one", [Feature.All[random.Next(Feature.All.Count)].Name, "income", "*"], random.Next(3) == 0 ? 1 : null);
}
