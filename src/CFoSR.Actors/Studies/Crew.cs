namespace CFoSR.Actors.Studies;

/// <summary>A node's workers. It hands each loan to one that is free.</summary>
internal sealed class Crew : ReceiveActor, IWithTimers
{
    private readonly Stack<IActorRef> free = [];
    private readonly Queue<Loan> waiting = [];
    private long lastIdAtBeat;

    /// <param name="lender">The coordinator, or the uplink to it.</param>
    /// <param name="workers">How many.</param>
    /// <param name="worker">Turns a <see cref="Loan"/> into a <see cref="Done"/>.</param>
    public Crew(IActorRef lender, int workers, Props worker)
    {
        while (free.Count < workers)
        {
            free.Push(Context.ActorOf(worker));
        }

        Receive<Loan>(loan =>
        {
            waiting.Enqueue(loan);
            Assign();
        });
        Receive<Done>(done =>
        {
            free.Push(Sender);
            Assign();
            lender.Tell(done);
        });

        // A loan that has waited a whole beat is behind long jobs, and another node may be idle.
        Receive<Heartbeat>(_ =>
        {
            while (waiting.TryPeek(out var loan) && loan.Id <= lastIdAtBeat)
            {
                lender.Tell(new Done(loan.Node, waiting.Dequeue().Id, [], Seconds: 0));
            }

            lastIdAtBeat = waiting.LastOrDefault()?.Id ?? 0;
        });
    }

    public ITimerScheduler Timers { get; set; } = null!;

    protected override void PreStart() => Timers.StartPeriodicTimer(nameof(Heartbeat), new Heartbeat(), TimeSpan.FromSeconds(1));

    private void Assign()
    {
        while (free.Count > 0 && waiting.TryDequeue(out var loan))
        {
            free.Pop().Tell(loan);
        }
    }
}
