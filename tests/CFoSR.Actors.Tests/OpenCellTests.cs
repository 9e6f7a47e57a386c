using System.Text;
using System.Text.Json.Nodes;
using Auction;
using CFoSR.Actors.Cell;
using CFoSR.Core.Model;
using CFoSR.Core.Motion;
using CFoSR.Core.Parts;

namespace CFoSR.Actors.Tests;

/// <summary>The cell with a user's own parts.</summary>
public class OpenCellTests
{
    private static readonly OpenCell Auction = new() { ArmController = _ => new Bidder() };
    private static readonly Scenario TwoArms = new() { Arms = [new("a", ArmType.Gangue), new("b", ArmType.Gangue)], DelayS = 0.05 };
    private static readonly BeltObject[] Rock = [new(0, ObjectKind.Gangue, 400) { Id = "rock", MassKg = 9 }];

    [Theory]
    [InlineData(0, 0)]
    [InlineData(0.05, 0.05)]
    public async Task The_auction_comes_near_one_controller_and_wastes_no_pick(double jitterS, double lossShare)
    {
        var local = Repository.Load(Repository.Case("control/local-one-zone.toml"), null, "flow.max_kg_s=140").Scenario;
        local = local with { JitterS = jitterS, LossShare = lossShare };
        var gaps = new List<double>();
        foreach (var replication in Enumerable.Range(1, 3))
        {
            var objects = Simulator.Generate(local, 1, replication);
            var run = await Auction.RunAsync(local, objects, 1, replication);
            Assert.Equal(0, run.Measures.WastedPicks);
            var central = Simulator.Run(local with { Control = Control.Central }, objects, 1, replication);
            gaps.Add(central.Measures.GangueRemoved - run.Measures.GangueRemoved);
        }

        Assert.InRange(gaps.Average(), -0.015, 0.015);
    }

    [Fact]
    public void On_any_cell_the_auction_wastes_nothing_and_says_the_same_on_many_threads()
    {
        using var threads =
            new CellSystem(Hocon.Parse("cfosr.cell-dispatcher { throughput = 1, dedicated-thread-pool.thread-count = 4 }", ""));
        RandomCell.ForAll(20, teams: false, faults: true, drawn =>
        {
            var scenario = drawn.WithLateness().Scenario with { ClearanceMm = 0, FalseAlarmShare = 0 };
            var (one, many, cell) = (new MemoryStream(), new MemoryStream(), new CellModel(scenario));
            var run = Auction.RunAsync(scenario, drawn.Objects.Items.Take(40), trace: one).GetAwaiter().GetResult();
            var again =
                new CellRun(cell, run.ArmRules, run.Objects, run.Chance, new ArmMoves(cell)) { Own = new(null, Auction.ArmController) };
            threads.RunAsync(again, new TraceWriter(many, cell, run.Objects).Write, default).GetAwaiter().GetResult();
            Assert.Equal(0, run.Measures.WastedPicks);
            Assert.Equal(one.ToArray(), many.ToArray());
            Assert.Equal(run.Outcomes, Auction.RunAsync(scenario, drawn.Objects.Items.Take(40)).GetAwaiter().GetResult().Outcomes);
        });
    }

    [Fact]
    public async Task The_trace_has_a_users_messages_with_their_times_and_bodies()
    {
        var trace = new MemoryStream();
        var run = await Auction.RunAsync(TwoArms, Rock, trace: trace);
        var lines = Encoding.UTF8.GetString(trace.ToArray()).Split('\n', StringSplitOptions.RemoveEmptyEntries)
            .Select(line => JsonNode.Parse(line));
        Assert.Equal(
            [
                "390 395 arms/a bid rock",
                "390 395 arms/b bid rock",
                "395 400 arms/a reply true",
                "395 400 arms/b reply false",
                "400 405 arms/b release rock",
            ],
            from line in lines
            where line["body"] is JsonObject { Count: > 0 }
            select $"{line["tick"]} {line["arrival_tick"]} {line["from"]} {line["message"]} {line["body"].AsObject()[0]}"
        );
        Assert.Equal(("a", 4), (run.Outcomes.Single().Arm, run.Outcomes.Single().StartS));
        Assert.Equal(1, OpenCell.CeilingOf(run, "gangue_removed"));
        Assert.Contains("gangue_removed", Assert.Throws<InputException>(() => OpenCell.CeilingOf(run, "rur_mean")).Message);
    }

    [Fact]
    public async Task An_allocator_of_ones_own_can_pick_as_the_built_in_one()
    {
        var scenario = TwoArms.WithRules(Rules.Bf) with { Equalizer = Equalizer.InOrder, Flow = new() { DurationS = 40, SundryShare = 0 } };
        var objects = Simulator.Generate(scenario);
        var run = await new OpenCell { Allocator = () => new BiggestFirst() }.RunAsync(scenario, objects);
        Assert.InRange(run.Measures.Picked, 10, objects.Count - 1);
        Assert.Equal(Simulator.Run(scenario, objects).Outcomes, run.Outcomes);
    }

    [Fact]
    public async Task No_order_beats_the_physics()
    {
        var run = await new OpenCell { Allocator = () => new Greedy() }.RunAsync(TwoArms, Rock);
        Assert.Equal((1, 1, 4), (run.Measures.Picked, run.Measures.WastedPicks, run.Measures.SkippedPicks));
    }

    [Fact]
    public async Task Only_orders_are_answered_where_an_arm_also_starts_by_itself()
    {
        var trace = new MemoryStream();
        var cell = new OpenCell { Allocator = () => new Greedy(), ArmController = arm => arm == 0 ? new Eager() : null };
        await cell.RunAsync(TwoArms, Rock, trace: trace);
        var answers = Encoding.UTF8.GetString(trace.ToArray()).Split('\n').Where(line => line.Contains("\"arms/a\",\"to\":\"allocator\""));
        Assert.Equal(3, answers.Count(line => line.Contains("\"answer\"")));
    }

    [Fact]
    public async Task An_arm_without_a_controller_follows_its_rule_and_its_claims_are_heard()
    {
        List<string> heard = [];
        var listener =
            new Scripted((self, message) => heard.Add(message is ObjectClaim claim ? $"{self.Now} {claim.Sighting.Item.Id}" : null));
        var run = await new OpenCell { ArmController = arm => arm == 0 ? listener : null }.RunAsync(TwoArms, Rock);
        Assert.Equal("b", run.Outcomes.Single().Arm);
        Assert.Equal("4.05 ", Assert.Single(heard, text => text is not null));
    }

    [Theory]
    [InlineData("throws", "no bid today")]
    [InlineData("echoes", "over 100,000 messages in one tick")]
    [InlineData("floods", "over 100,000 messages in one tick")]
    [InlineData("snoozes", "over 100,000 messages in one tick")]
    [InlineData("strays", "No part of the cell has the address -1")]
    public async Task A_part_that_goes_wrong_ends_the_run_with_its_name(string fault, string cause)
    {
        var cell = new OpenCell { ArmController = arm => arm == 1 ? new Scripted((self, _) => self.Misbehave(fault)) : null };
        var error = await Assert.ThrowsAsync<InvalidOperationException>(() => cell.RunAsync(TwoArms with { DelayS = 0 }, Rock));
        Assert.StartsWith("the cell's arm b failed at tick 0: ", error.Message);
        Assert.Contains(cause, error.Message);
    }

    [Fact]
    public async Task A_timer_that_is_set_again_for_ever_does_not_outlast_the_run() =>
        Assert.Equal(1, (await new OpenCell { Allocator = () => new BiggestFirst() }.RunAsync(TwoArms, Rock)).Measures.Picked);

    [Fact]
    public async Task A_rail_and_a_shared_controller_are_refused()
    {
        var onRail = TwoArms with { Arms = [TwoArms.Arms[0], TwoArms.Arms[1].MovedBy(900)], ClearanceMm = 500 };
        Assert.Contains("rail.clearance_mm", (await Assert.ThrowsAsync<InputException>(() => Auction.RunAsync(onRail, Rock))).Message);
        var shared = new Bidder();
        var error =
            await Assert.ThrowsAsync<InvalidOperationException>(() => new OpenCell { ArmController = _ => shared }.RunAsync(TwoArms, Rock));
        Assert.Matches("^the cell's arm [ab] failed at tick 0: Its controller is in use", error.Message);
    }

    private sealed class BiggestFirst : Allocator
    {
        private readonly List<Sighting> open = [];

        protected override void OnSighting(Sighting sighting) => open.Add(sighting);

        protected override void OnMessage(int from, object message) => SetTimer(Scenario.StepS, message);

        protected override void Decide()
        {
            if (NowS == 0)
            {
                SetTimer(Scenario.StepS, "tick");
            }

            foreach (var arm in Enumerable.Range(0, Scenario.Arms.Count).Where(IsFree))
            {
                if (open.Where(seen => MatchOf(arm, seen, DelayS) is not null).MaxBy(seen => seen.Item.MassKg) is { } best)
                {
                    open.Remove(best);
                    Order(arm, best);
                }
            }
        }
    }

    // It orders each arm to the rock too early, in time, and again while the arm is busy.
    private sealed class Greedy : Allocator
    {
        protected override void OnSighting(Sighting sighting) => Array.ForEach([0, 4, 4.1], afterS => SetTimer(afterS, sighting));

        protected override void OnMessage(int from, object message) => Array.ForEach([0, 1], arm => Order(arm, (Sighting)message));

        protected override void Decide() { }
    }

    private sealed class Eager : ArmController
    {
        protected override void OnSighting(Sighting sighting) => SetTimer(WaitS(sighting), sighting);

        protected override void OnMessage(int from, object message) => TryStart((Sighting)message);

        protected override void Decide() { }
    }

    private sealed class Scripted(Action<Scripted, object> react) : ArmController
    {
        public double Now => NowS;

        public void Misbehave(string fault)
        {
            do
            {
                switch (fault)
                {
                    case "throws":
                        throw new InvalidOperationException("no bid today");
                    case "snoozes":
                        SetTimer(0, "again");
                        break;
                    default:
                        Send(fault == "strays" ? AllocatorAddress : Arm, "hello");
                        break;
                }
            } while (fault == "floods");
        }

        protected override void OnMessage(int from, object message) => react(this, message);

        protected override void OnSighting(Sighting sighting) => react(this, sighting);

        protected override void Decide() { }
    }
}
