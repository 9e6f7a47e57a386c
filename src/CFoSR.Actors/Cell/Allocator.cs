using CFoSR.Core.Dispatch;
using CFoSR.Core.Motion;

namespace CFoSR.Actors.Cell;

/// <summary>Gives objects to arms. It knows only what vision and the arms have told it.</summary>
internal sealed class Allocator(CellModel cell, IReadOnlyList<IRule> rules, Chance chance) : CellPart(Part.Allocator)
{
    private readonly Dispatcher dispatcher = new(cell, rules, chance);
    private long nextTick = CellModel.Never;

    protected override long NextTick => nextTick;

    protected override void Handle(CellMessage message)
    {
        switch (message)
        {
            case ObjectSighted sighted:
                dispatcher.ObjectSighted(sighted.Object, sighted.Item);
                break;
            case ArmChanged { State: ArmState.Idle } changed:
                dispatcher.ArmFreed(changed.Arm);
                break;
            case ArmChanged { State: ArmState.Down } changed:
                dispatcher.ArmBrokeDown(changed.Arm);
                break;
            case Decide:
                while (dispatcher.TryAssign(message.Tick, out var pick))
                {
                    Send(Part.FirstArm + pick.Arm, new StartPick(message.Tick, pick));
                }

                for (var arm = 0; cell.HasChutes && arm < cell.Arms.Length; arm++)
                {
                    if (dispatcher.TrySendHome(arm, message.Tick) is { } trip)
                    {
                        Send(Part.FirstArm + arm, new GoHome(message.Tick, trip));
                    }
                }

                nextTick = dispatcher.NextDecisionTick;
                return;
            default:
                return;
        }

        // News may come in any order, so the decision waits until all of this tick's is in.
        nextTick = message.Tick;
    }
}
