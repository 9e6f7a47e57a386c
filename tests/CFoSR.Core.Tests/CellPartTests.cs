using CFoSR.Core.Motion;
using CFoSR.Core.Parts;

namespace CFoSR.Core.Tests;

/// <summary>Each part of the cell alone: messages in, messages out.</summary>
public class CellPartTests
{
    private static readonly Scenario OneArm = new() { Arms = [new("a", ArmType.Gangue) { GripS = 0.2 }], VisionLatencyS = 0.11 };
    private static readonly Message Advance = new(MessageKind.Advance);
    private static readonly Message Decide = new(MessageKind.Decide);
    private static readonly Message Crossed = new(MessageKind.ObjectCrossed, 0);
    private static readonly Message Sighted = new(MessageKind.ObjectSighted, 0);
    private static readonly Message Order = new(MessageKind.StartPick, 0);
    private static readonly Message Delivered = new(MessageKind.PickEnded, 0);
    private static readonly Message Up = new(MessageKind.ArmChanged) { Place = new(2.25, 0.4) };
    private static readonly Message Down = Up with { State = ArmState.Down };

    [Fact]
    public void The_conveyor_carries_objects_over_the_line_and_gives_each_away_once()
    {
        var conveyor = Make(Part.Conveyor, OneArm);
        Assert.Equal((100, true), (conveyor.Outlook.NextTick, conveyor.Outlook.KeepsRunAlive));
        Assert.Equal([Crossed], Say(conveyor, 100, Advance));
        Assert.Equal(
            [new(MessageKind.GripFull, 0), new(MessageKind.GripEmpty, 0)],
            Say(conveyor, 550, new(MessageKind.GripClosed, 0), new(MessageKind.GripClosed, 0))
        );
        Say(conveyor, 1000, Delivered, Advance);
        Assert.Equal((CellModel.Never, false), (conveyor.Outlook.NextTick, conveyor.Outlook.KeepsRunAlive));
        Assert.Throws<InvalidOperationException>(() => Say(conveyor, 1000, Delivered));
    }

    [Fact]
    public void Vision_reports_after_its_latency_unless_it_misses()
    {
        var (vision, blind) = (Make(Part.Vision, OneArm), Make(Part.Vision, OneArm with { VisionMissShare = 1 }));
        Assert.Empty(Say(vision, 100, Crossed));
        Assert.Equal(111, vision.Outlook.NextTick);
        Assert.Equal([Sighted], Say(vision, 111, Advance));
        Say(blind, 100, Crossed);
        Assert.Equal(CellModel.Never, blind.Outlook.NextTick);
    }

    [Fact]
    public void The_allocator_acts_only_on_what_it_was_told_and_for_the_tick_at_which_its_order_arrives()
    {
        var allocator = Make(Part.Allocator, OneArm with { DelayS = 0.1 });
        Assert.Empty(Say(allocator, 111, Sighted, Decide));
        Assert.Equal(490, allocator.Outlook.DecisionTick);
        Assert.Empty(Say(allocator, 490, Down, Decide));
        Assert.Equal([Order], Say(allocator, 520, Up, Decide));
        Assert.Empty(Say(allocator, 525, Down, Up, Decide));
        Assert.Equal([Order], Say(allocator, 540, Up with { Answer = MoveEnd.Skipped, Object = 0 }, Decide));
    }

    [Fact]
    public void An_arm_that_breaks_down_drops_its_object_and_skips_the_next_order()
    {
        var arm = Make(Part.FirstArm, OneArm with { Arms = [OneArm.Arms[0] with { Downtime = [new(5.1, 9)] }] });
        Assert.Empty(Say(arm, 500, Order));
        Assert.Equal(510, arm.Outlook.NextTick);
        var dropped = Down with { Answer = MoveEnd.Dropped, Object = 0 };
        Assert.Equal([Delivered with { End = PickEnd.BrokeDown }, dropped], Say(arm, 510, Advance));
        Assert.Equal([new(MessageKind.PickSkipped, 0), Down with { Answer = MoveEnd.Skipped, Object = 0 }], Say(arm, 520, Order));
        Assert.Equal((900, false), (arm.Outlook.NextTick, arm.Outlook.KeepsRunAlive));
    }

    private static Message[] Say(CellPart part, long tick, params Message[] messages)
    {
        part.Outbox.Clear();
        part.Receive([.. messages.Select(message => new Letter { From = Part.FirstArm, Message = message, ArrivalTick = tick })]);
        return Array.ConvertAll(part.Outbox.Letters.ToArray(), letter => letter.Message);
    }

    private static CellPart Make(int part, Scenario scenario)
    {
        var (cell, rock) = (new CellModel(scenario), new BeltObject(1, ObjectKind.Gangue, 400) { MassKg = 9 });
        return new CellRun(cell, scenario.ArmRules(), new([rock]), default, new ArmMoves(cell)).Make(part)!;
    }
}
