using CFoSR.Core.Parts;

namespace CFoSR.Actors.Cell;

/// <summary>
/// The actor that keeps a run's <see cref="VirtualClock"/>, and is the parent of its parts. A round ends when all have replied.
/// </summary>
internal sealed class Clock(CellRun run, Func<int, Props> propsOf, Action<Letter>? trace, TaskCompletionSource finished) : UntypedActor
{
    private readonly VirtualClock clock = new(run, trace);
    private readonly Handled[] replies = new Handled[run.PartCount];
    private IActorRef?[] parts = [];
    private int awaited;

    protected override void PreStart()
    {
        parts =
        [
            .. Enumerable
                .Range(0, run.PartCount)
                .Select(part =>
                    part == Part.Allocator && !run.HasAllocator
                        ? null
                        : Context.Watch(Context.ActorOf(propsOf(part), part.ToString(CultureInfo.InvariantCulture)))
                ),
        ];
        StartRound();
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
                replies[handled.Part] = handled;
                if (--awaited == 0)
                {
                    EndRound();
                }

                break;
            case Terminated stopped:
                Fail(stopped.ActorRef, null);
                break;
        }
    }

    // Replies come in any order, and are taken in order of their parts.
    private void EndRound()
    {
        foreach (var part in clock.Receivers)
        {
            clock.Account(part, replies[part].Outlook, replies[part].Sent);
        }

        StartRound();
    }

    private void StartRound()
    {
        if (!clock.NextRound())
        {
            finished.TrySetResult();
            Context.Stop(Self);
            return;
        }

        awaited = clock.Receivers.Length;
        foreach (var part in clock.Receivers)
        {
            parts[part]!.Tell(new Mail([.. clock.MailOf(part)]), Self);
        }
    }

    private void Fail(IActorRef actor, Exception? error)
    {
        var name = Array.IndexOf(parts, actor) is >= 0 and var part ? run.NameOf(part) : "clock";
        var cause = error?.GetBaseException().Message ?? "it stopped.";
        finished.TrySetException(new StudyException($"the cell's {name} failed at tick {clock.Tick}: {cause}", error));
        Context.Stop(Self);
    }
}
