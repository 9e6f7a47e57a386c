using CFoSR.Core.Motion;

namespace CFoSR.Actors.Cell;

/// <summary>One message as the trace shows it.</summary>
internal readonly record struct TracedMessage(int From, int To, CellMessage Message);

/// <summary>
/// Virtual time as a barrier. A tick has two rounds: the parts that are due advance, and then the allocator decides.
/// A round ends when every message that it caused has been handled, so no result depends on threads.
/// </summary>
internal sealed class Clock : UntypedActor
{
    private readonly IReadOnlyList<(string Name, Props Props)> blueprints;
    private readonly TaskCompletionSource<BeltClosed> finished;
    private readonly Action<TracedMessage>? trace;
    private readonly List<TracedMessage> round = [];
    private readonly long[] nextTicks;
    private readonly bool[] keepsRunAlive;
    private IActorRef[] parts = [];
    private long tick;
    private int unhandled;
    private bool isDeciding;

    public Clock(
        IReadOnlyList<(string Name, Props Props)> parts,
        TaskCompletionSource<BeltClosed> finished,
        Action<TracedMessage>? trace,
        bool decidesAtStart = false
    )
    {
        blueprints = parts;
        this.finished = finished;
        this.trace = trace;
        nextTicks = new long[parts.Count];
        keepsRunAlive = new bool[parts.Count];
        nextTicks[Part.Allocator] = decidesAtStart ? 0 : CellModel.Never;
    }

    protected override void PreStart()
    {
        parts =
        [
            .. blueprints.Select(
                (part, number) => Context.Watch(Context.ActorOf(part.Props, number.ToString(CultureInfo.InvariantCulture)))
            ),
        ];
        Array.ForEach(parts, part => part.Tell(new Connect(Self, parts)));
        StartTick();
    }

    // A part cannot be restarted, as its state is the run.
    protected override SupervisorStrategy SupervisorStrategy() =>
        new OneForOneStrategy(
            maxNrOfRetries: 0,
            withinTimeMilliseconds: -1,
            decider: Decider.From(error =>
            {
                Fail(Sender, error);
                return Directive.Stop;
            }),
            loggingEnabled: false
        );

    protected override void PreRestart(Exception reason, object message) => Fail(Self, reason);

    protected override void PostRestart(Exception reason) => Context.Stop(Self);

    protected override void PostStop() => finished.TrySetException(new StudyException("the cell was stopped before the end of its run."));

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case Handled handled:
                Account(handled);
                break;
            case BeltClosed closed:
                finished.TrySetResult(closed);
                Context.Stop(Self);
                break;
            case Terminated stopped:
                Fail(stopped.ActorRef, null);
                break;
        }
    }

    private void Account(Handled handled)
    {
        nextTicks[handled.Part] = handled.NextTick;
        keepsRunAlive[handled.Part] = handled.KeepsRunAlive;
        if (trace is not null)
        {
            round.AddRange(handled.Sent.Select(sent => new TracedMessage(handled.Part, sent.To, sent.Message)));
        }

        if ((unhandled += handled.Sent.Count - 1) > 0)
        {
            return;
        }

        if (round.Count > 0)
        {
            // The trace is sorted by sender, because the order of arrival depends on threads.
            round.OrderBy(traced => traced.From).ToList().ForEach(trace!);
            round.Clear();
        }

        if (!isDeciding && nextTicks[Part.Allocator] <= tick)
        {
            Decide();
        }
        else if (keepsRunAlive.AsSpan().Contains(true))
        {
            var next = nextTicks.Min();
            tick =
                next > tick && next < CellModel.Never
                    ? next
                    : throw new InvalidOperationException("The run is not over, but no part has anything to do later.");
            StartTick();
        }
        else
        {
            parts[Part.Conveyor].Tell(new CloseBelt());
        }
    }

    private void StartTick()
    {
        isDeciding = false;
        var advance = new Advance(tick);
        for (var part = 0; part < parts.Length; part++)
        {
            if (part != Part.Allocator && nextTicks[part] <= tick)
            {
                Send(part, advance);
            }
        }

        if (unhandled == 0)
        {
            Decide();
        }
    }

    private void Decide()
    {
        isDeciding = true;
        Send(Part.Allocator, new Decide(tick));
    }

    private void Send(int part, CellMessage message)
    {
        unhandled++;
        trace?.Invoke(new(Part.Clock, part, message));
        parts[part].Tell(message, Self);
    }

    private void Fail(IActorRef actor, Exception? error)
    {
        var name = Array.IndexOf(parts, actor) is >= 0 and var part ? blueprints[part].Name : "clock";
        finished.TrySetException(
            new StudyException($"the cell's {name} failed at tick {tick}: {error?.GetBaseException().Message ?? "it stopped."}", error)
        );
        Context.Stop(Self);
    }
}
