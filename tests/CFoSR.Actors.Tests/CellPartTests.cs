using Akka.TestKit;
using Akka.TestKit.Xunit2;
using CFoSR.Actors.Cell;
using CFoSR.Core.Experiments;
using CFoSR.Core.Motion;

namespace CFoSR.Actors.Tests;

/// <summary>Each actor of the cell alone, with probes for its neighbours.</summary>
public class CellPartTests : TestKit
{
    private static readonly BeltObject Rock = new(1, ObjectKind.Gangue, 400) { MassKg = 9 };
    private static readonly Pick APick = new(0, 0, 500, new(0.5, 1), 600, new(2.25, 0.4));
    private static readonly Scenario OneArm = new() { Arms = [new("a", ArmType.Gangue) { GripS = 0.2 }], VisionLatencyS = 0.11 };

    private readonly TestProbe clock;
    private readonly TestProbe[] parts;

    public CellPartTests()
        : base("akka.test.single-expect-default = 30s") =>
        (clock, parts) = (CreateTestProbe(), [.. Enumerable.Range(0, 4).Select(_ => CreateTestProbe())]);

    [Fact]
    public void The_conveyor_carries_objects_over_the_line_and_keeps_the_account()
    {
        var conveyor = Start(Part.Conveyor, OneArm);
        Assert.Equal((100, true), Outlook(Say(conveyor, new Advance(0))));
        Assert.Equal((1000, true), Outlook(Say(conveyor, new Advance(100))));
        parts[Part.Vision].ExpectMsg(new ObjectCrossed(100, 0, Rock));
        Say(conveyor, new PickEnded(600, APick));
        Assert.Equal((CellModel.Never, false), Outlook(Say(conveyor, new Advance(1000))));
        conveyor.Tell(new CloseBelt());
        Assert.Equal([APick], ExpectMsg<BeltClosed>().Moves.PicksByArm[0]);
    }

    [Fact]
    public void Vision_reports_after_its_latency_unless_it_misses()
    {
        var vision = Start(Part.Vision, OneArm);
        Assert.Equal(111, Say(vision, new ObjectCrossed(100, 0, Rock)).NextTick);
        Say(vision, new Advance(111));
        parts[Part.Allocator].ExpectMsg(new ObjectSighted(111, 0, Rock));
        Assert.Equal(
            CellModel.Never,
            Say(Start(Part.Vision, OneArm with { VisionMissShare = 1 }), new ObjectCrossed(100, 0, Rock)).NextTick
        );
    }

    [Fact]
    public void The_allocator_acts_only_on_what_it_was_told()
    {
        var allocator = Start(Part.Allocator, OneArm);
        Assert.Equal(CellModel.Never, Say(allocator, new Decide(110)).NextTick);
        Assert.Equal(111, Say(allocator, new ObjectSighted(111, 0, Rock)).NextTick);
        Assert.Equal(500, Say(allocator, new Decide(111)).NextTick);
        Say(allocator, new ArmChanged(400, 0, ArmState.Down));
        Assert.Empty(Say(allocator, new Decide(500)).Sent);
        Say(allocator, new ArmChanged(520, 0, ArmState.Idle));
        Say(allocator, new Decide(520));
        Assert.Equal(520, parts[Part.FirstArm].ExpectMsg<StartPick>().Pick.StartTick);
    }

    [Fact]
    public void A_manipulator_says_each_state_that_it_goes_through()
    {
        var arm = Start(Part.FirstArm, OneArm);
        for (var next = Say(arm, new StartPick(500, APick)); next.KeepsRunAlive;)
        {
            next = Say(arm, new Advance(next.NextTick));
        }

        Assert.Equal<object>(
            [
                new ArmChanged(500, 0, ArmState.Tracking),
                new ArmChanged(530, 0, ArmState.Gripping),
                new ArmChanged(550, 0, ArmState.Returning),
                new ArmChanged(600, 0, ArmState.Idle),
            ],
            parts[Part.Allocator].ReceiveN(4)
        );
        parts[Part.Conveyor].ExpectMsg(new PickEnded(600, APick));
    }

    [Fact]
    public void A_manipulator_that_breaks_down_drops_its_object_and_says_so()
    {
        var arm = Start(Part.FirstArm, OneArm with { Arms = [OneArm.Arms[0] with { Downtime = [new(5.1, 9)] }] });
        Assert.Equal(510, Say(arm, new StartPick(500, APick)).NextTick);
        Assert.Equal((900, false), Outlook(Say(arm, new Advance(510))));
        Assert.Equal(new ArmChanged(510, 0, ArmState.Down), parts[Part.Allocator].ReceiveN(2).Last());
        parts[Part.Conveyor].ExpectMsg(new PickEnded(510, APick with { EndTick = 510, End = PickEnd.BrokeDown }));
    }

    [Fact]
    public void The_clock_waits_for_every_message_of_a_tick_and_then_skips_to_the_next_that_is_due()
    {
        var (ticking, _) = StartClock();
        parts[Part.Conveyor].ExpectMsg(new Advance(0));
        ticking.Tell(new Handled(Part.Conveyor, [(Part.Vision, new ObjectCrossed(0, 0, Rock))], 70, true));
        ticking.Tell(new Handled(Part.FirstArm, [], CellModel.Never, false));
        ticking.Tell(new Handled(Part.Vision, [], CellModel.Never, false));
        parts[Part.Conveyor].ExpectNoMsg(TimeSpan.FromMilliseconds(100));
        ticking.Tell(new Handled(Part.Vision, [], CellModel.Never, false));
        parts[Part.Conveyor].ExpectMsg(new Advance(70));
    }

    [Fact]
    public async Task The_clock_ends_the_run_when_a_part_stops()
    {
        var (_, finished) = StartClock(out var wiring);
        Sys.Stop(wiring.Parts[Part.Vision]);
        Assert.Equal(
            "the cell's part 1 failed at tick 0: it stopped.",
            (await Assert.ThrowsAsync<StudyException>(() => finished.WaitAsync(TimeSpan.FromMinutes(1)))).Message
        );
    }

    private static (long, bool) Outlook(Handled handled) => (handled.NextTick, handled.KeepsRunAlive);

    private (IActorRef Clock, Task Finished) StartClock() => StartClock(out _);

    private (IActorRef Clock, Task Finished) StartClock(out Connect wiring)
    {
        var finished = new TaskCompletionSource<BeltClosed>();
        var ticking = Sys.ActorOf(
            Actor.Of(() =>
                new Clock(
                    [.. parts.Select((probe, part) => ($"part {part}", Akka.TestKit.TestActors.ForwardActor.Props(probe)))],
                    finished,
                    null
                )
            )
        );
        wiring = parts.Select(probe => probe.ExpectMsg<Connect>()).ToList()[0];
        return (ticking, finished.Task);
    }

    private IActorRef Start(int part, Scenario scenario)
    {
        var actor = Sys.ActorOf(CellSystem.PartsOf(new(scenario), scenario.ArmRules(), new([Rock]), default)[part].Props);
        actor.Tell(new Connect(clock, [.. parts.Select(probe => probe.Ref)]));
        return actor;
    }

    private Handled Say(IActorRef actor, CellMessage message)
    {
        actor.Tell(message);
        return clock.ExpectMsg<Handled>();
    }
}
