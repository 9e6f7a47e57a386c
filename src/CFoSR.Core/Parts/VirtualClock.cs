using CFoSR.Core.Motion;

namespace CFoSR.Core.Parts;

/// <summary>
/// Virtual time as a barrier. It hands the parts their mail in rounds, and what they send in one round arrives no sooner than the next.
/// The parts of a round may therefore work at once, and no result depends on threads.
/// </summary>
internal sealed class VirtualClock
{
    private static readonly Message[] Calls = [new(MessageKind.Advance), new(MessageKind.Decide), new(MessageKind.TakeTurn)];

    private readonly CellRun run;
    private readonly Action<Letter>? trace;
    private readonly Network network;
    private readonly Outlook[] outlooks;
    private readonly PriorityQueue<Letter, (long Tick, int From, long Number)> onTheWay = new();
    private readonly List<Letter> untraced = [];
    private readonly long lastTick;
    private readonly bool takesTurns;
    private Round round;
    private Round nextRound;
    private long queued;
    private int turnsThisTick;

    /// <param name="run">The run.</param>
    /// <param name="trace">Takes every message.</param>
    public VirtualClock(CellRun run, Action<Letter>? trace)
    {
        this.run = run;
        this.trace = trace;
        network = new(run);
        takesTurns = !run.HasAllocator && run.Cell.Network.IsInstant;
        outlooks = new Outlook[run.PartCount];
        Array.Fill(outlooks, new(0, CellModel.Never, WantsTurn: false, KeepsRunAlive: true));
        var decidesAtStart = run.IsRemote || run.Own?.Allocator is not null;
        outlooks[Part.Allocator] = new(CellModel.Never, decidesAtStart ? 0 : CellModel.Never, WantsTurn: false, KeepsRunAlive: false);
        round = new(outlooks.Length);
        nextRound = new(outlooks.Length);

        // A remote dispatcher must hear how the last picks ended.
        lastTick = run.IsRemote ? CellModel.Never : run.Cell.LastTick(run.Objects);
    }

    public long Tick { get; private set; } = -1;

    /// <summary>Has every part decide at every tick, which must change nothing.</summary>
    public bool VisitsEveryTick { get; init; }

    /// <summary>The parts that have mail in this round, in order of their numbers.</summary>
    public ReadOnlySpan<int> Receivers => round.Receivers;

    /// <summary>Returns a part's mail of this round, in order of sender.</summary>
    public ReadOnlySpan<Letter> MailOf(int part) => round.Mail[part].Letters;

    /// <summary>Takes what a part has made of its mail. Call it for each part that had any, in order of their numbers.</summary>
    public void Account(int part, Outlook outlook, Span<Letter> sent)
    {
        outlooks[part] = outlook;
        foreach (ref var letter in sent)
        {
            letter.ArrivalTick = letter.UsesNetwork ? network.ArrivalOf(letter) : letter.ArrivalTick;
            if (trace is not null)
            {
                untraced.Add(letter);
            }

            // After the window has closed, only the physics of the picks under way goes on.
            if (letter.ArrivalTick > lastTick && (letter.UsesNetwork || letter.To == part || letter.ArrivalTick > Tick))
            {
                continue;
            }

            if (letter.ArrivalTick == Tick)
            {
                nextRound.AddFor(letter.To) = letter;
            }
            else
            {
                onTheWay.Enqueue(letter, (letter.ArrivalTick, part, queued++));
            }
        }
    }

    /// <summary>
    /// Begins the next round, or returns false at the end of the run. Within a tick, all that is due or arrives comes first. Parts
    /// decide only when no mail is left, and decide again if that brings them more.
    /// </summary>
    public bool NextRound()
    {
        while (nextRound.IsEmpty)
        {
            WriteTrace();
            if (!(Tick <= lastTick && (CallDeciders() || (takesTurns && GiveTurn()))) && !Transition())
            {
                return false;
            }
        }

        round.Clear();
        (round, nextRound) = (nextRound, round);
        return true;
    }

    /// <summary>
    /// Eq. 31, the state transition: time moves on to the next tick at which anything is due. Where an object is follows from the tick
    /// alone, so the ticks between can be skipped. Returns false if the run is over.
    /// </summary>
    private bool Transition()
    {
        var next = onTheWay.TryPeek(out _, out var first) ? first.Tick : CellModel.Never;
        var isAlive = false;
        foreach (ref readonly var outlook in outlooks.AsSpan())
        {
            next = Math.Min(next, Math.Min(outlook.NextTick, outlook.DecisionTick <= lastTick ? outlook.DecisionTick : CellModel.Never));
            isAlive |= outlook.KeepsRunAlive;
        }

        if (!isAlive)
        {
            return false;
        }

        Tick =
            next <= Tick || next >= CellModel.Never ? throw new InvalidOperationException("The run is not over, but nothing is due later.")
            : VisitsEveryTick ? Tick + 1
            : next;
        turnsThisTick = 0;
        for (var part = 0; part < outlooks.Length; part++)
        {
            if (outlooks[part].NextTick <= Tick)
            {
                Call(part, MessageKind.Advance);
            }

            if (VisitsEveryTick && Tick <= lastTick && (run.HasAllocator ? part == Part.Allocator : part >= Part.FirstArm))
            {
                outlooks[part] = outlooks[part] with { DecisionTick = Tick };
            }
        }

        while (onTheWay.TryPeek(out _, out first) && first.Tick <= Tick)
        {
            var letter = onTheWay.Dequeue();
            nextRound.AddFor(letter.To) = letter;
        }

        return true;
    }

    private bool CallDeciders()
    {
        for (var part = Part.Allocator; part < outlooks.Length; part++)
        {
            if (outlooks[part].DecisionTick <= Tick)
            {
                Call(part, MessageKind.Decide);
            }
        }

        return !nextRound.IsEmpty;
    }

    // Eq. 30 for arms that choose for themselves, where each hears the claims before it.
    private bool GiveTurn()
    {
        var ready = 0;
        foreach (ref readonly var outlook in outlooks.AsSpan())
        {
            ready += outlook.WantsTurn ? 1 : 0;
        }

        var turn = ready > 0 && run.Cell.Scenario.Equalizer == Equalizer.Roulette ? run.Chance.Roulette(Tick, turnsThisTick++, ready) : 0;
        for (var part = Part.FirstArm; ready > 0 && part < outlooks.Length; part++)
        {
            if (outlooks[part].WantsTurn && turn-- == 0)
            {
                Call(part, MessageKind.TakeTurn);
            }
        }

        return !nextRound.IsEmpty;
    }

    private void Call(int part, MessageKind kind)
    {
        ref var letter = ref nextRound.AddFor(part);
        letter.Write(Part.Clock, part, Calls[(int)kind], Tick);
        trace?.Invoke(letter);
    }

    // The trace gives what followed from one call of the clock by sender.
    private void WriteTrace()
    {
        if (untraced.Count > 0)
        {
            untraced.OrderBy(letter => letter.From).ToList().ForEach(trace!);
            untraced.Clear();
        }
    }

    private sealed class Round(int parts)
    {
        private readonly int[] receivers = new int[parts];
        private int count;

        public Mailbox[] Mail { get; } = [.. Enumerable.Range(0, parts).Select(_ => new Mailbox())];

        public ReadOnlySpan<int> Receivers => receivers.AsSpan(0, count);

        public bool IsEmpty => count == 0;

        public ref Letter AddFor(int part)
        {
            if (Mail[part].IsEmpty)
            {
                var place = count++;
                for (; place > 0 && receivers[place - 1] > part; place--)
                {
                    receivers[place] = receivers[place - 1];
                }

                receivers[place] = part;
            }

            return ref Mail[part].Add();
        }

        public void Clear()
        {
            while (count > 0)
            {
                Mail[receivers[--count]].Clear();
            }
        }
    }
}
