using System.Collections.Concurrent;
using CFoSR.Core.Motion;

namespace CFoSR.Core.Parts;

/// <summary>Makes the user's own parts. An arm for which this gives null obeys the allocator, or without one follows its rule.</summary>
internal sealed record OwnParts(Func<Allocator>? Allocator, Func<int, ArmController?>? ArmController)
{
    private readonly ConcurrentDictionary<int, Sighting> sightings = [];
    private int reported;

    /// <summary>Makes the one <see cref="Sighting"/> of an object, before any part is told of it.</summary>
    public void Sighted(int objectIndex, BeltObject item) => sightings[objectIndex] = new(objectIndex, reported++, item);

    public Sighting SightingOf(int objectIndex) => sightings[objectIndex];
}

/// <summary>The part that hosts a user's allocator.</summary>
internal sealed class OwnAllocator : CellPart
{
    private readonly Allocator allocator;

    public OwnAllocator(CellRun run, Allocator allocator)
        : base(Part.Allocator)
    {
        this.allocator = allocator;
        allocator.Attach(this, run);
    }

    protected override void Handle(int from, in Message message)
    {
        if (message.Kind == MessageKind.ArmChanged)
        {
            allocator.Note(from - Part.FirstArm, message);
        }

        if (message.Kind != MessageKind.ArmMoving)
        {
            DecisionTick = allocator.Handle(from, message) ? Tick : CellModel.Never;
        }
    }
}

/// <summary>An arm with a user's controller. Where there is an allocator, it also carries out orders and reports to it.</summary>
internal sealed class OwnArm : OrderedArm
{
    private readonly ArmController controller;
    private readonly bool hasAllocator;
    private bool isMoveOrdered;

    public OwnArm(CellRun run, int index, ArmController controller)
        : base(run, index)
    {
        this.controller = controller;
        hasAllocator = run.HasAllocator;
        DecisionTick = 0;
        controller.Attach(this, run);
    }

    protected override void Hear(int from, in Message message)
    {
        if (message.Kind is MessageKind.StartPick or MessageKind.GoHome)
        {
            var wasIdle = State == ArmState.Idle;
            base.Hear(from, message);
            isMoveOrdered |= wasIdle && State != ArmState.Idle;
        }
        else
        {
            DecisionTick = controller.Handle(from, message) ? Tick : CellModel.Never;
        }
    }

    protected override void Changed(in Message report)
    {
        if (hasAllocator)
        {
            // The end of a move that its own controller started answers no order.
            base.Changed(isMoveOrdered || report.Answer == MoveEnd.Skipped ? report : report with { Answer = null, Object = -1 });
            isMoveOrdered &= report.Answer == MoveEnd.Skipped;
        }

        // The controller hears it in the next round, when the arm's state for this tick is settled.
        Send(Number, report);
    }
}
