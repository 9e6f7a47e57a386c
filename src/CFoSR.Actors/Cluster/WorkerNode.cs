using System.Net.Sockets;
using Serilog;

namespace CFoSR.Actors.Cluster;

/// <summary>A machine lent to a study. A downed node can never rejoin, so each attempt gets a new actor system.</summary>
/// <param name="Join">The coordinator.</param>
/// <param name="Listen">Where this node listens; by default a free port on the side that faces the coordinator.</param>
/// <param name="Advertise">The name by which the coordinator reaches it, where that differs.</param>
/// <param name="Tls">Its certificate.</param>
/// <param name="Workers">How many jobs it runs at once.</param>
/// <param name="Hocon">Akka's settings.</param>
internal sealed record WorkerNode(Endpoint Join, Endpoint? Listen, string? Advertise, NodeCertificate? Tls, int Workers, Hocon Hocon)
{
    /// <summary>Works until a study finishes, or for ever if it is to stay.</summary>
    public async Task RunAsync(bool stay, CancellationToken cancellation)
    {
        while (true)
        {
            Log.Information("Waiting for a study at {Coordinator}.", Join.ToString());
            var parting = await ServeAsync(new(Listen ?? await FacingSideAsync(cancellation), Advertise, Tls), cancellation);
            cancellation.ThrowIfCancellationRequested();
            Log.Information(parting == Parting.Finished ? "The study is finished." : "Lost the coordinator.");
            if (parting == Parting.Finished && !stay)
            {
                return;
            }
        }
    }

    // In a container, the coordinator's name resolves only while it runs.
    private async Task<Endpoint> FacingSideAsync(CancellationToken cancellation)
    {
        for (var attempt = 0; ; attempt++)
        {
            try
            {
                return Join.FacingSide();
            }
            catch (SocketException error)
            {
                Log.Write(
                    attempt == 0 ? Serilog.Events.LogEventLevel.Warning : Serilog.Events.LogEventLevel.Debug,
                    "Cannot find {Host} ({Reason}); still trying.",
                    Join.Host,
                    error.Message
                );
                await Task.Delay(TimeSpan.FromSeconds(1), cancellation);
            }
        }
    }

    private async Task<Parting> ServeAsync(NodeOptions node, CancellationToken cancellation)
    {
        var system = node.StartSystem("worker", Hocon);
        var parted = new TaskCompletionSource<Parting>(TaskCreationOptions.RunContinuationsAsynchronously);
        var uplink = system.ActorOf(Actor.Of(() => new Uplink(node.AddressOf(Join), Credentials.Own, Workers, Hocon, parted)), "uplink");
        try
        {
            await using var leaving = cancellation.Register(() => uplink.Tell(new Uplink.Leave()));
            return await parted.Task;
        }
        finally
        {
            // A moment for the goodbye to get out. A long job may hold the system up, and is not waited for.
            await Task.Delay(100, CancellationToken.None);
            await Task.WhenAny(
                system.Terminate(),
                Task.Delay(
                    TimeSpan.FromSeconds(node.Listen.Port == 0 || cancellation.IsCancellationRequested ? 1 : 600),
                    CancellationToken.None
                )
            );
        }
    }
}
