using CFoSR.Core.Dispatch;
using CFoSR.Core.Motion;
using CFoSR.Core.Parts;

namespace CFoSR.Core;

/// <summary>
/// Your own code in the cell, as an <see cref="Allocator"/> or an <see cref="ArmController"/>. It gets one call at a time, and knows only
/// what those calls tell it. Keep its state in the instance, and its messages immutable.
/// </summary>
public abstract class Controller
{
    /// <summary>The address of the allocator. An arm's address is its index in the scenario.</summary>
    public const int AllocatorAddress = Part.Allocator - Part.FirstArm;

    // No protocol needs more, and a part that talks in circles gets here within a second.
    private const int MostMessagesInTick = 100_000;

    private (CellPart Part, CellRun Run)? host;
    private MatchList[] matchLists = [];
    private (long Tick, int Count) sent;

    /// <summary>The cell. This and the members below cannot be used in a constructor.</summary>
    protected Scenario Scenario => Cell.Scenario;

    /// <summary>The virtual time.</summary>
    protected double NowS => Host.Tick * Cell.StepS;

    /// <summary>The least time that a message takes, one way.</summary>
    protected double DelayS => Cell.Network.DelayTicks * Cell.StepS;

    private protected CellPart Host => Attached.Part;

    private protected CellModel Cell => Attached.Run.Cell;

    private (CellPart Part, CellRun Run) Attached =>
        host ?? throw new InvalidOperationException("The run has not begun. Do this in the first call of Decide.");

    internal void Attach(CellPart part, CellRun run)
    {
        host = host is null
            ? (part, run)
            : throw new InvalidOperationException("Its controller is in use. Make a new one for each arm and each run.");
        matchLists = Array.ConvertAll(Cell.Arms, arm => new MatchList(Cell, arm, Rules.Fifo, untaken: null));
    }

    /// <summary>Passes a message on to the user's code. Returns whether it was news, after which that code may decide.</summary>
    internal bool Handle(int from, in Message message)
    {
        var sighting = message.Object < 0 ? null : Attached.Run.Own!.SightingOf(message.Object);
        switch (message.Kind)
        {
            case MessageKind.Decide:
                Decide();
                return false;
            case MessageKind.ObjectSighted:
                OnSighting(sighting!);
                break;
            case MessageKind.ArmChanged:
                OnReport(new(from - Part.FirstArm, isUp: message.State != ArmState.Down, message.Answer, sighting));
                break;
            default:
                OnMessage(from - Part.FirstArm, message.Body ?? new ObjectClaim(sighting!));
                break;
        }

        return true;
    }

    /// <summary>Is called at the start, and at each tick with news once all of that news is in.</summary>
    protected abstract void Decide();

    /// <summary>Is called when vision reports an object.</summary>
    protected virtual void OnSighting(Sighting sighting) { }

    /// <summary>Is called when an arm's report arrives. An arm's controller hears its own arm at once, and no other.</summary>
    protected virtual void OnReport(ArmReport report) { }

    /// <summary>Is called when a message or a timer arrives. A timer comes from the controller's own address.</summary>
    protected virtual void OnMessage(int from, object message) { }

    /// <summary>Sends a message over the network, to an arm or to <see cref="AllocatorAddress"/>.</summary>
    protected void Send(int to, object message)
    {
        ArgumentNullException.ThrowIfNull(message);
        Transmit(to, message is ObjectClaim claim ? new(MessageKind.Claim, claim.Sighting.Index) : new(MessageKind.Own) { Body = message });
    }

    /// <summary>Has this message come back after this time, rounded up to a tick.</summary>
    protected void SetTimer(double afterS, object message)
    {
        ArgumentNullException.ThrowIfNull(message);
        CountMessage();
        Host.Send(Host.Number, new(MessageKind.Own) { Body = message }, TicksOf(afterS));
    }

    private protected void Transmit(int to, in Message message)
    {
        if (to >= Cell.Arms.Length || to < (Attached.Run.HasAllocator ? AllocatorAddress : 0))
        {
            throw new ArgumentOutOfRangeException(nameof(to), Invariant($"No part of the cell has the address {to}."));
        }

        CountMessage();
        Host.Transmit(Part.FirstArm + to, message);
    }

    private protected Match? MatchFrom(int arm, ArmPlace place, Sighting sighting, double afterS)
    {
        var tick = Host.Tick + TicksOf(afterS);
        var candidate = Cell.CandidateFor(Cell.Arms[arm], sighting.Index, sighting.Item);
        matchLists[arm].Begin(tick);
        return Cell.Arms[arm].TryStart(place, candidate, tick, rail: null, out _) is { } pick
            ? matchLists[arm].MatchOf(candidate, pick.Timing)
            : null;
    }

    private protected double WaitFromS(int arm, ArmPlace place, Sighting sighting) =>
        Math.Max(0, Cell.Arms[arm].FirstStartTick(place, Cell.Arms[arm].GeometryOf(sighting.Item)) - Host.Tick) * Cell.StepS;

    private long TicksOf(double afterS) =>
        afterS >= 0
            ? Cell.Ticks(Math.Min(afterS, 2 * Bounds.BeltTimeS))
            : throw new ArgumentOutOfRangeException(nameof(afterS), Invariant($"{afterS} s is not a time from now. Give 0 or more."));

    private void CountMessage()
    {
        sent = (Host.Tick, sent.Tick == Host.Tick ? sent.Count + 1 : 1);
        if (sent.Count > MostMessagesInTick)
        {
            throw new InvalidOperationException(Invariant($"It sent over {MostMessagesInTick:N0} messages in one tick."));
        }
    }
}
