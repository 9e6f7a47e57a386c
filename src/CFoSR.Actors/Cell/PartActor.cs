using CFoSR.Core.Parts;

namespace CFoSR.Actors.Cell;

/// <summary>The clock hands a part its mail of one round.</summary>
internal sealed record Mail(Letter[] Letters);

/// <summary>A part tells the clock that it has handled its mail, and what it sends in turn.</summary>
internal sealed record Handled(int Part, Outlook Outlook, Letter[] Sent);

/// <summary>The actor of one part of the cell: the conveyor, vision, the allocator or an arm. Nothing else touches that part.</summary>
internal sealed class PartActor(CellPart part) : UntypedActor
{
    protected override void OnReceive(object message)
    {
        part.Receive(((Mail)message).Letters);
        Sender.Tell(new Handled(part.Number, part.Outlook, [.. part.Outbox.Letters]), Self);
        part.Outbox.Clear();
    }
}
