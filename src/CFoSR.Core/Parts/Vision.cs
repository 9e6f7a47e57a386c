using CFoSR.Core.Motion;

namespace CFoSR.Core.Parts;

/// <summary>The camera. It reports each object that crosses its line after its latency, unless it misses the object.</summary>
internal sealed class Vision(CellRun run) : CellPart(Part.Vision)
{
    private readonly Queue<(int Object, long DueTick)> inProcess = [];

    // Whoever may choose is told.
    private readonly int[] listeners =
    [
        .. Enumerable
            .Range(Part.Allocator, 1 + run.Cell.Arms.Length)
            .Where(part => part == Part.Allocator ? run.HasAllocator : !run.HasAllocator || run.Own?.ArmController is not null),
    ];

    protected override long NextTick => inProcess.TryPeek(out var oldest) ? oldest.DueTick : CellModel.Never;

    protected override void Handle(int from, in Message message)
    {
        if (message.Kind == MessageKind.ObjectCrossed && run.Objects.IsReported(message.Object, run.Cell.Scenario, run.Chance))
        {
            inProcess.Enqueue((message.Object, run.Stops.TickAt(run.Cell.SightingTick(run.Objects[message.Object]))));
        }

        while (NextTick <= Tick && inProcess.Dequeue().Object is var seen)
        {
            run.Own?.Sighted(seen, run.Objects[seen]);
            foreach (var listener in listeners)
            {
                Send(listener, new(MessageKind.ObjectSighted, seen));
            }
        }
    }
}
