using CFoSR.Core.Motion;
using CFoSR.Core.Simulation;

namespace CFoSR.Actors.Cell;

/// <summary>The actor that owns the objects. It carries them over the vision line, and records which were taken off.</summary>
internal sealed class Conveyor(CellModel cell, ObjectList objects, BeltStops stops) : CellPart(Part.Conveyor)
{
    private readonly ArmMoves moves = new(cell);
    private readonly bool[] taken = new bool[objects.CountWithFalseAlarms];
    private readonly long lastTick = stops.TickAt(cell.Ticks(cell.Window(objects).ToS));
    private readonly int[]? order = objects.FalseAlarms.Length > 0 ? [.. objects.InOrder()] : null;
    private int crossed;
    private bool hasRunOut;

    protected override long NextTick =>
        crossed < taken.Length ? stops.TickAt(cell.Ticks(objects[Next].TimeS))
        : hasRunOut ? CellModel.Never
        : lastTick;

    protected override bool KeepsRunAlive => !hasRunOut;

    private int Next => order?[crossed] ?? crossed;

    protected override void OnReceive(object message)
    {
        if (message is CloseBelt)
        {
            Sender.Tell(new BeltClosed(moves));
            return;
        }

        base.OnReceive(message);
    }

    protected override void Handle(CellMessage message)
    {
        if (message is TripStarted { Trip: var trip })
        {
            moves.Add(trip with { StartTick = stops.TravelAt(trip.StartTick), EndTick = stops.TravelAt(trip.EndTick) });
            return;
        }

        if (message is PickEnded { Pick: var pick })
        {
            if (taken[pick.Object])
            {
                throw new InvalidOperationException($"Object {objects.IdOf(pick.Object)} was picked twice.");
            }

            taken[pick.Object] = true;
            moves.Add(stops.InTravel(pick, cell.StepS));
            return;
        }

        for (; crossed < taken.Length && NextTick <= message.Tick; crossed++)
        {
            Send(Part.Vision, new ObjectCrossed(message.Tick, Next, objects[Next], objects.IsFalseAlarm(Next)));
        }

        hasRunOut = message.Tick >= lastTick;
    }
}
