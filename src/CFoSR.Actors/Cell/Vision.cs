using CFoSR.Core.Motion;

namespace CFoSR.Actors.Cell;

/// <summary>The camera. It reports each object that crosses its line after its latency, unless it misses the object.</summary>
internal sealed class Vision(CellModel cell, Chance chance, BeltStops stops) : CellPart(Part.Vision)
{
    private readonly Queue<ObjectCrossed> inProcess = [];

    protected override long NextTick =>
        inProcess.TryPeek(out var oldest) ? stops.TickAt(cell.SightingTick(oldest.Item)) : CellModel.Never;

    protected override void Handle(CellMessage message)
    {
        if (message is ObjectCrossed crossed && (crossed.IsFalseAlarm || !chance.VisionMisses(cell.Scenario, crossed.Object)))
        {
            inProcess.Enqueue(crossed);
        }

        while (NextTick <= message.Tick && inProcess.Dequeue() is var seen)
        {
            Send(Part.Allocator, new ObjectSighted(message.Tick, seen.Object, seen.Item));
        }
    }
}
