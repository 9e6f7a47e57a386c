using Akka.Actor;
using CFoSR.Actors;
using CFoSR.Actors.Cluster;
using CFoSR.Actors.Studies;

namespace CFoSR.EndToEnd.Tests;

/// <summary>A real worker node in the test's process. It works on so many leases and holds the next, so its study stands still.</summary>
internal sealed class GatedWorker : IDisposable
{
    private readonly CancellationTokenSource leaving = new();
    private readonly TaskCompletionSource<ExtendedActorSystem> holding = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public GatedWorker(string address, string label = "gated", int leases = 1)
    {
        var node = new WorkerNode(new Invitation(Endpoint.Parse(address, "--join")), workers: 1, Hocon.Default)
        {
            Label = label,
            WorkerOf = (hocon, over) => Actor.Of(() => new Gate(Worker.For(hocon, over), leases, holding)),
        };
        _ = Task.Run(() => node.RunAsync(leaving.Token));
    }

    public bool IsHolding => holding.Task.IsCompleted;

    /// <summary>Ends the node with the lease that it holds, and with no goodbye.</summary>
    public void Crash() => holding.Task.Result.Abort();

    public void Dispose() => leaving.Cancel();

    private sealed class Gate(Props real, int leases, TaskCompletionSource<ExtendedActorSystem> holding) : UntypedActor
    {
        private readonly IActorRef worker = Context.ActorOf(real);
        private int passed;

        protected override void OnReceive(object message)
        {
            if (message is LeaseResults)
            {
                Context.Parent.Tell(message);
            }
            else if (passed < leases)
            {
                passed++;
                worker.Tell(message);
            }
            else
            {
                holding.TrySetResult((ExtendedActorSystem)Context.System);
            }
        }
    }
}
