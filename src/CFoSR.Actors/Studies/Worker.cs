using System.Diagnostics;
using CFoSR.Actors.Cell;
using CFoSR.Core.Studies;

namespace CFoSR.Actors.Studies;

/// <summary>Pulls batches and has them computed. It does no computing itself, so it can always say that it is alive.</summary>
internal sealed class Worker : ReceiveActor, IWithTimers
{
    private readonly string name = Guid.NewGuid().ToString("N");
    private long holding;
    private Done? lastDone;

    /// <param name="source">The coordinator, or the uplink to it.</param>
    /// <param name="computer">Turns a <see cref="Batch"/> into a <see cref="Done"/>.</param>
    public Worker(IActorRef source, Props computer)
    {
        var child = Context.ActorOf(computer);
        Receive<Heartbeat>(_ => source.Tell(new Pull(name, holding)));
        Receive<Batch>(batch =>
        {
            if (batch.Id == lastDone?.Id)
            {
                source.Tell(lastDone);
            }
            else if (holding == 0)
            {
                holding = batch.Id;
                child.Tell(batch);
            }
        });
        Receive<Done>(done =>
        {
            holding = 0;
            lastDone = done;
            source.Tell(done);
        });
    }

    public ITimerScheduler Timers { get; set; } = null!;

    public static Props For(IActorRef source, Hocon hocon) =>
        Actor.Of(() => new Worker(source, Actor.Of(() => new Computer(hocon)).WithDispatcher("cfosr.compute-dispatcher")));

    protected override void PreStart()
    {
        Self.Tell(new Heartbeat());
        Timers.StartPeriodicTimer(nameof(Heartbeat), new Heartbeat(), TimeSpan.FromSeconds(1));
    }
}

/// <summary>A second has passed.</summary>
internal sealed record Heartbeat;

/// <summary>Runs jobs on a thread of its own.</summary>
internal sealed class Computer(Hocon hocon) : UntypedActor, IDisposable
{
    // Jobs differ a thousandfold in cost, so a batch that turns out long is cut short and the rest is shared out again.
    private static readonly TimeSpan LongestBatch = TimeSpan.FromSeconds(0.6);

    // After so long without work, the tables of a long log are not worth their memory.
    private static readonly TimeSpan LongestIdle = TimeSpan.FromSeconds(3);

    private readonly CellSystem cell = new(hocon);
    private KernelCache kernels = new();

    public void Dispose() => cell.Dispose();

    protected override void PreStart()
    {
        SetReceiveTimeout(LongestIdle);

        // The kernel is compiled at its first use, and this thread has nothing else to do while the store opens.
        Run(new(new(new() { Arms = [new("a", ArmType.Gangue)], Flow = new() { DurationS = 10 } }, null, 1), 1, "spt"), Engine.Kernel);
    }

    protected override void OnReceive(object message)
    {
        if (message is ReceiveTimeout)
        {
            kernels = new();
            return;
        }

        var batch = (Batch)message;
        var watch = Stopwatch.StartNew();
        var results = batch
            .Jobs.TakeWhile((_, index) => index == 0 || watch.Elapsed < LongestBatch)
            .Select(job => Run(job, batch.Engine))
            .ToList();
        Sender.Tell(new Done(batch.Worker, batch.Id, results, watch.Elapsed.TotalSeconds));
    }

    protected override void PostStop() => Dispose();

    private JobResult Run(Job job, Engine engine)
    {
        try
        {
            return kernels.Evaluate(
                job,
                engine == Engine.Kernel
                    ? null
                    : (kernel, rules, chance) => cell.RunAsync(kernel.Cell, rules, kernel.Objects, chance).GetAwaiter().GetResult()
            );
        }
        catch (Exception error)
        {
            return JobResult.Failed(error.Message);
        }
    }
}
