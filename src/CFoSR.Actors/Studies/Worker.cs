using System.Diagnostics;
using CFoSR.Actors.Cell;
using CFoSR.Actors.Records;
using CFoSR.Core.Simulation;

namespace CFoSR.Actors.Studies;

/// <summary>Runs a lease's jobs on a thread of its own, and packs their results.</summary>
internal sealed class Worker(Hocon hocon, CancellationToken cancellation) : UntypedActor, IDisposable
{
    // Jobs differ a thousandfold in cost, so a lease that turns out long is cut short and the rest is shared out again.
    private static readonly TimeSpan LongestLease = TimeSpan.FromSeconds(0.6);

    // After this long without work the kernels are dropped, because the tables of a long log take much memory.
    private static readonly TimeSpan LongestIdle = TimeSpan.FromSeconds(3);

    private readonly CellSystem cell = new(hocon);
    private KernelCache kernels = new(cancellation);

    /// <param name="hocon">Akka's settings.</param>
    /// <param name="cancellation">Ends the job that it is running. Stopping the actor would wait for that job.</param>
    public static Props For(Hocon hocon, CancellationToken cancellation) =>
        Actor.Of(() => new Worker(hocon, cancellation)).WithDispatcher("cfosr.compute-dispatcher");

    public void Dispose() => cell.Dispose();

    protected override void PreStart()
    {
        SetReceiveTimeout(LongestIdle);

        // A small job warms up the JIT compiler, as this thread has nothing else to do while the store opens.
        var setup = new Setup(
            new()
            {
                Arms = [new("a", ArmType.Gangue)],
                Flow = new() { DurationS = 10 },
            },
            null,
            1
        );
        Run(new("", 0, Engine.Kernel, [Evaluator.GridOf([setup], Workload.First(1))]));
    }

    protected override void OnReceive(object message)
    {
        if (message is ReceiveTimeout)
        {
            kernels = new(cancellation);
        }
        else if (Run((Lease)message) is var done && !cancellation.IsCancellationRequested)
        {
            Sender.Tell(done);
        }
    }

    protected override void PostStop() => Dispose();

    private LeaseResults Run(Lease lease)
    {
        var watch = Stopwatch.StartNew();
        var blocks = new List<(int, ReadOnlyMemory<byte>)>();
        string? error = null;
        var goesOn = true;
        foreach (var grid in lease.Grids.TakeWhile(_ => goesOn))
        {
            var results = new List<JobResult>();
            try
            {
                for (; goesOn && results.Count < grid.Count; goesOn = watch.Elapsed < LongestLease)
                {
                    results.Add(kernels.Evaluate(grid[results.Count], lease.Engine == Engine.Kernel ? null : OnActors));
                }
            }
            catch (Exception failure)
            {
                error = failure.Message;
                goesOn = false;
            }

            if (results.Count > 0)
            {
                blocks.Add((results.Count, grid.IsForScores ? ResultCodec.PackScores(results) : ResultCodec.Pack(results)));
            }
        }

        return new(lease.Node, lease.Id, blocks, watch.Elapsed.TotalSeconds, error);
    }

    private RunResult OnActors(Kernel kernel, IRule[] rules, Chance chance) =>
        cell.RunAsync(kernel.Cell, rules, kernel.Objects, chance, cancellation: cancellation).GetAwaiter().GetResult();
}
