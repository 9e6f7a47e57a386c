using System.Runtime.CompilerServices;
using CFoSR.Core.Motion;

namespace CFoSR.Core.Parts;

/// <summary>What a part tells the clock of itself after each round.</summary>
/// <param name="NextTick">When it next has something to do.</param>
/// <param name="DecisionTick">When it next wants to decide, once all the news of that tick is in.</param>
/// <param name="WantsTurn">Whether it has a choice that it may make only in the equalizer's order.</param>
/// <param name="KeepsRunAlive">Whether the run must go on for its sake.</param>
internal readonly record struct Outlook(long NextTick, long DecisionTick, bool WantsTurn, bool KeepsRunAlive);

/// <summary>A part of the cell, as a state machine: messages in, messages out. An actor hosts it, or a plain loop.</summary>
internal abstract class CellPart(int number)
{
    /// <summary>What it has sent. Its host takes these away.</summary>
    public Mailbox Outbox { get; } = new();

    public Outlook Outlook
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(NextTick, DecisionTick, WantsTurn, KeepsRunAlive);
    }

    public int Number => number;

    public long Tick { get; private set; }

    protected virtual long NextTick => CellModel.Never;

    protected long DecisionTick { get; set; } = CellModel.Never;

    protected bool WantsTurn { get; set; }

    protected virtual bool KeepsRunAlive => false;

    public void Receive(ReadOnlySpan<Letter> mail)
    {
        foreach (ref readonly var letter in mail)
        {
            Tick = letter.ArrivalTick;
            Handle(letter.From, letter.Message);
        }
    }

    /// <summary>Sends a message that does not use the network: physics and vision's reports, which take no time, or a timer.</summary>
    public void Send(int to, in Message message, long afterTicks = 0) => Outbox.Add().Write(number, to, message, Tick, afterTicks);

    /// <summary>Sends a message over the network, which sets its arrival.</summary>
    public void Transmit(int to, in Message message) => Outbox.Add().Write(number, to, message, Tick, usesNetwork: true);

    protected abstract void Handle(int from, in Message message);
}
