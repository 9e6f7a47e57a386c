using CFoSR.Core.Dispatch;
using CFoSR.Core.Motion;

namespace CFoSR.Core.Parts;

/// <summary>
/// The one controller that gives the orders. It knows only what vision and the arms have told it, and decides for the earliest tick
/// at which an order can arrive.
/// </summary>
internal sealed class CentralAllocator(CellRun run) : CellPart(Part.Allocator)
{
    // On a rail, an arm is granted room for an overrun of this many times the mean, unless a neighbour holds that room.
    private const double OverrunsGranted = 5;

    private readonly CellModel cell = run.Cell;
    private readonly Dispatcher dispatcher = new(run.ChoosersCell, run.Rules, run.Chance);
    private readonly bool[] hasOrder = new bool[run.Cell.Arms.Length];
    private readonly Pick[] lastPicks = new Pick[run.Cell.Arms.Length];
    private readonly bool logsHolds = !run.Cell.IsPunctual;

    /// <summary>The arm whose <see cref="AgentRule"/> must choose before the decision can go on.</summary>
    public DispatchedArm? Chooser { get; private set; }

    public long Work => dispatcher.Work;

    private long ArrivalTick => Tick + cell.Network.DelayTicks;

    /// <summary>Orders the arm whose turn it is to start on one of its offers.</summary>
    public void Order(DispatchedArm chooser, int offer)
    {
        var pick = dispatcher.Assign(chooser, offer);
        lastPicks[pick.Arm] = pick;
        RailSpan? granted = dispatcher.Rail is { } rail ? Grant(rail, cell.Arms[pick.Arm]) : null;
        var expected = run.IsTraced || granted is not null ? new ExpectedPick(pick, granted) : null;
        Give(pick.Arm, new(MessageKind.StartPick, pick.Object) { Body = expected });
    }

    /// <summary>Lets the decision go on once the agent has answered.</summary>
    public void Resume() => Chooser = null;

    protected override void Handle(int from, in Message message)
    {
        switch (message.Kind)
        {
            case MessageKind.ObjectSighted:
                dispatcher.ObjectSighted(message.Object, run.Objects[message.Object]);
                DecisionTick = Tick;
                break;
            case MessageKind.ArmChanged:
                Hear(from - Part.FirstArm, message);
                DecisionTick = Tick;
                break;
            case MessageKind.Decide:
                GiveOrders();
                break;
        }
    }

    private void Hear(int arm, in Message report)
    {
        if (report is { Answer: MoveEnd.Skipped, Object: >= 0 })
        {
            dispatcher.ObjectReturned(lastPicks[arm], run.Objects[report.Object], barred: default);
        }

        hasOrder[arm] &= report.Answer is null;
        if (hasOrder[arm])
        {
            // It broke down before its order came. It is at home, and may be back in time to carry the order out.
            dispatcher.ArmDelayed(arm, CellModel.Never);
            dispatcher.Rail?.Hold(arm, dispatcher.Rail.HeldBy(arm, ArrivalTick).Including(cell.Arms[arm].Home));
        }
        else if (report.State != ArmState.Down)
        {
            dispatcher.ArmFreed(arm, report.Place);
        }
        else
        {
            dispatcher.ArmBrokeDown(arm);
        }
    }

    private void GiveOrders()
    {
        while (dispatcher.NextChoice(ArrivalTick) is var (chooser, offer))
        {
            if (chooser.Rule is AgentRule)
            {
                Chooser = chooser;
                return;
            }

            Order(chooser, offer);
        }

        for (var arm = 0; cell.HasChutes && arm < cell.Arms.Length; arm++)
        {
            if (dispatcher.TrySendHome(arm, ArrivalTick) is { } trip)
            {
                Give(arm, new(MessageKind.GoHome) { Body = run.IsTraced ? trip : null });
            }
        }

        for (var arm = 0; logsHolds && dispatcher.Rail is { } rail && arm < cell.Arms.Length; arm++)
        {
            run.Log.AddHold(arm, ArrivalTick, rail.HeldBy(arm, ArrivalTick));
        }

        DecisionTick = dispatcher.NextDecisionTick - cell.Network.DelayTicks;
    }

    // A late order or a long grip carries the arm further downstream. It gets room for that, as far as no other arm holds it.
    private RailSpan Grant(Rail rail, ArmModel arm)
    {
        var needed = rail.HeldBy(arm.Index, ArrivalTick);
        var roomS = cell.Network.MostJitterS + cell.Network.MeanLateS + (OverrunsGranted * arm.Spec.OverrunS);
        var highM = Math.Min(needed.HighM + (arm.BeltMS * roomS), Math.Min(arm.ToM, rail.LimitOf(arm.Index, ArrivalTick)));
        var granted = needed with { HighM = Math.Max(needed.HighM, highM) };
        rail.Hold(arm.Index, granted);
        return granted;
    }

    private void Give(int arm, in Message order)
    {
        hasOrder[arm] = true;
        Transmit(Part.FirstArm + arm, order);
    }
}
