using System.Collections;
using CFoSR.Core.Motion;

namespace CFoSR.Core.Parts;

/// <summary>The part that owns the objects. It carries them over the vision line, and says which arm gets each.</summary>
internal sealed class Conveyor : CellPart
{
    private readonly CellRun run;
    private readonly ObjectList objects;
    private readonly BitArray isGripped;
    private readonly BitArray isRemoved;
    private readonly long lastTick;
    private readonly IEnumerator<int> coming;
    private long crossingTick;
    private bool hasRunOut;

    public Conveyor(CellRun run)
        : base(Part.Conveyor)
    {
        this.run = run;
        objects = run.Objects;
        isGripped = new(objects.CountWithFalseAlarms);
        isRemoved = new(objects.CountWithFalseAlarms);
        lastTick = run.Stops.TickAt(run.Cell.LastTick(objects));
        coming = objects.InOrder().GetEnumerator();
        crossingTick = NextCrossing();
    }

    protected override long NextTick => hasRunOut ? CellModel.Never : Math.Min(crossingTick, lastTick);

    protected override bool KeepsRunAlive => !hasRunOut;

    protected override void Handle(int from, in Message message)
    {
        switch (message.Kind)
        {
            case MessageKind.Advance:
                for (; crossingTick <= Tick; crossingTick = NextCrossing())
                {
                    Send(Part.Vision, new(MessageKind.ObjectCrossed, coming.Current));
                }

                hasRunOut = Tick >= lastTick;
                break;
            case MessageKind.GripClosed:
                // A round's mail is in order of sender, so of two arms at one tick the first listed gets the object.
                Send(from, message with { Kind = isGripped[message.Object] ? MessageKind.GripEmpty : MessageKind.GripFull });
                isGripped[message.Object] = true;
                break;
            case MessageKind.PickEnded when message.End == PickEnd.Delivered:
                isRemoved[message.Object] = isRemoved[message.Object]
                    ? throw new InvalidOperationException($"Object {objects.IdOf(message.Object)} was picked twice.")
                    : true;
                break;
            case MessageKind.PickSkipped:
                run.Log.AddSkip(message.Object);
                break;
        }
    }

    private long NextCrossing() => coming.MoveNext() ? run.Stops.TickAt(run.Cell.Ticks(objects[coming.Current].TimeS)) : CellModel.Never;
}
