using CFoSR.Core.Dispatch;
using CFoSR.Core.Motion;

namespace CFoSR.Core.Parts;

/// <summary>An arm that chooses by its own rule, among the objects that it does not know to be claimed.</summary>
internal sealed class LocalArm : Manipulator
{
    private readonly CellModel cell;
    private readonly DispatchedArm chooser;
    private readonly ObjectList objects;

    public LocalArm(CellRun run, int index)
        : base(run, index)
    {
        if (!Rules.AreSimple([run.Rules[index]]))
        {
            throw new InvalidOperationException($"Its rule, {run.Rules[index].Name}, needs the built-in allocator. Give it a simple rule.");
        }

        cell = run.ChoosersCell;
        chooser = new(cell, index, run.Rules[index], DispatchedArm.SeesOthers(run.Rules[index]) ? new(cell) : null);
        objects = run.Objects;
    }

    protected override void Hear(int from, in Message message)
    {
        switch (message.Kind)
        {
            case MessageKind.ObjectSighted:
                ref readonly var item = ref objects[message.Object];
                chooser.Untaken?.Add(message.Object, item);
                if (Model.CanTake(item))
                {
                    chooser.Add(cell.CandidateFor(chooser.Model, message.Object, item));
                }

                Reconsider();
                break;
            case MessageKind.Claim:
                Forget(message.Object);
                Reconsider();
                break;
            case MessageKind.Decide:
                Choose(mustTakeTurns: cell.Network.IsInstant);
                break;
            case MessageKind.TakeTurn:
                Choose(mustTakeTurns: false);
                break;
        }
    }

    protected override void Changed(in Message report)
    {
        Trace(report.State);
        Reconsider();
    }

    private void Reconsider() => DecisionTick = State == ArmState.Idle ? Tick : CellModel.Never;

    private void Choose(bool mustTakeTurns)
    {
        WantsTurn = false;
        DecisionTick = CellModel.Never;
        if (State != ArmState.Idle)
        {
            return;
        }

        chooser.Place = Place;
        chooser.FindMatches(Tick, rail: null);
        if (chooser.BestOffer() is not (>= 0 and var best))
        {
            DecisionTick = chooser.MayGoHome && TryGoHome() ? CellModel.Never : chooser.NextMatchTick;
        }
        else if (mustTakeTurns)
        {
            WantsTurn = true;
        }
        else
        {
            Take(chooser.Offers[best].Object);
        }
    }

    private void Take(int objectIndex)
    {
        Forget(objectIndex);
        if (!TryStart(objectIndex))
        {
            throw new InvalidOperationException("It chose an object that it does not match.");
        }

        for (var other = Part.FirstArm; other < Part.FirstArm + cell.Arms.Length; other++)
        {
            if (other != Number)
            {
                Transmit(other, new(MessageKind.Claim, objectIndex));
            }
        }
    }

    private void Forget(int objectIndex)
    {
        chooser.Forget(objectIndex, objects[objectIndex].TimeS);
        chooser.Untaken?.Remove(objectIndex);
    }
}
