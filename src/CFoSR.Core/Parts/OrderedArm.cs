using CFoSR.Core.Motion;

namespace CFoSR.Core.Parts;

/// <summary>An arm that carries out the allocator's orders where it can, and answers each.</summary>
internal class OrderedArm(CellRun run, int index) : Manipulator(run, index)
{
    private readonly bool isRemote = run.IsRemote;

    protected override void Hear(int from, in Message message)
    {
        var expected = message.Body as ExpectedPick;
        switch (message.Kind)
        {
            // An order over the live link has been judged already.
            case MessageKind.StartPick when isRemote:
                Start(expected!.Pick);
                break;
            case MessageKind.GoHome when isRemote:
                Start((HomeTrip)message.Body!);
                break;
            case MessageKind.StartPick when !TryStart(message.Object, expected?.Granted):
                Send(Part.Conveyor, new(MessageKind.PickSkipped, message.Object));
                Changed(Report(MoveEnd.Skipped, message.Object));
                break;
            case MessageKind.GoHome when !TryGoHome():
                Changed(Report(MoveEnd.Skipped, message.Object));
                break;
        }
    }

    protected override void Changed(in Message report)
    {
        // The allocator knows from the start which arms are down.
        if (Tick == 0 && report.Answer is null)
        {
            Send(Part.Allocator, report);
        }
        else
        {
            Transmit(Part.Allocator, report);
        }
    }
}
