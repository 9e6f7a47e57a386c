using CFoSR.Core.Live;
using CFoSR.Core.Parts;

namespace CFoSR.Actors.Live;

/// <summary>Takes the allocator's place in the actor cell, and asks a dispatcher elsewhere. Virtual time waits for its replies.</summary>
internal sealed class RemoteAllocator(CellController controller, ILinkPeer peer) : CellPart(Part.Allocator)
{
    protected override bool KeepsRunAlive => controller.HasNews;

    protected override void Handle(int from, in Message message)
    {
        switch (message.Kind)
        {
            case MessageKind.ObjectSighted:
                controller.ObjectSighted(message.Object, Tick);
                break;
            case MessageKind.PickEnded:
                controller.PickEnded(from - Part.FirstArm, message.Object, message.End);
                break;
            case MessageKind.ArmChanged:
                controller.ArmChanged(from - Part.FirstArm, isDown: message.State == ArmState.Down, Tick);
                break;
            case MessageKind.Decide:
                var (picks, trips) = controller.Talk(Tick, requests => peer.Exchange(requests, Tick));
                picks.ForEach(pick => Send(Part.FirstArm + pick.Arm, new(MessageKind.StartPick) { Body = new ExpectedPick(pick) }));
                trips.ForEach(trip => Send(Part.FirstArm + trip.Arm, new(MessageKind.GoHome) { Body = trip }));
                DecisionTick = peer.IsPaced ? Tick + 1 : controller.TickAfter(Tick);
                return;
            default:
                return;
        }

        DecisionTick = Tick;
    }
}
