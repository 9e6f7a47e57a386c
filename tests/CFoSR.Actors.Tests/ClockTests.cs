using Akka.TestKit;
using Akka.TestKit.TestActors;
using Akka.TestKit.Xunit2;
using CFoSR.Actors.Cell;
using CFoSR.Core.Experiments;
using CFoSR.Core.Motion;
using CFoSR.Core.Parts;

namespace CFoSR.Actors.Tests;

/// <summary>The clock's actor alone, with probes for the parts.</summary>
public class ClockTests : TestKit
{
    private static readonly Outlook Idle = new(CellModel.Never, CellModel.Never, WantsTurn: false, KeepsRunAlive: false);

    private readonly TaskCompletionSource finished = new();
    private readonly TestProbe[] parts;
    private readonly IActorRef clock;

    public ClockTests()
        : base("akka.test.single-expect-default = 30s")
    {
        var cell = new CellModel(new() { Arms = [new("a", ArmType.Gangue)] });
        var run = new CellRun(cell, [Rules.Spt], new([new(1, ObjectKind.Gangue, 400)]), default, new ArmMoves(cell));
        parts = [.. Enumerable.Range(0, 4).Select(_ => CreateTestProbe())];
        clock = Sys.ActorOf(Actor.Of(() => new Clock(run, part => ForwardActor.Props(parts[part]), null, finished)), "clock");
    }

    [Fact]
    public void It_waits_for_every_part_of_a_round_and_then_skips_to_the_next_tick_that_is_due()
    {
        Assert.Equal((0, MessageKind.Advance), Next(Part.Conveyor));
        clock.Tell(new Handled(Part.FirstArm, Idle, [new() { To = Part.Conveyor, Message = new(MessageKind.Own, 2) }]));
        clock.Tell(new Handled(Part.Conveyor, Idle, []));
        parts[Part.Conveyor].ExpectNoMsg(TimeSpan.FromMilliseconds(100));
        clock.Tell(new Handled(Part.Vision, Idle, [new() { To = Part.Conveyor, Message = new(MessageKind.Own, 1) }]));
        Assert.Equal([1, 2], parts[Part.Conveyor].ExpectMsg<Mail>().Letters.Select(letter => letter.Message.Object));
        clock.Tell(new Handled(Part.Conveyor, Idle with { NextTick = 70, KeepsRunAlive = true }, []));
        Assert.Equal((70, MessageKind.Advance), Next(Part.Conveyor));

        (long, MessageKind) Next(int part) =>
            parts[part].ExpectMsg<Mail>().Letters.Select(letter => (letter.Tick, letter.Message.Kind)).Single();
    }

    [Fact]
    public async Task It_ends_the_run_when_a_part_stops()
    {
        parts[Part.Vision].ExpectMsg<Mail>();
        Sys.ActorSelection(clock.Path / "1").Tell(PoisonPill.Instance);
        Assert.Equal(
            "the cell's vision failed at tick 0: it stopped.",
            (await Assert.ThrowsAsync<StudyException>(() => finished.Task.WaitAsync(TimeSpan.FromMinutes(1)))).Message
        );
    }
}
