using CFoSR.Actors.Cluster;
using CFoSR.Cli.Shell;
using CFoSR.Cli.Studies;

namespace CFoSR.Cli.Commands;

internal sealed class WorkerCommand()
    : ToolCommand(
        "worker",
        "Lend this machine to a study. It needs no files of the study's, waits for it to start, and exits when it is finished.",
        Join,
        NodeOptionSet.Workers,
        Stay,
        Listen,
        NodeOptionSet.Advertise,
        NodeOptionSet.Tls,
        NodeOptionSet.Insecure,
        NodeOptionSet.HoconFile
    )
{
    private static readonly Option<string> Join = new("--join")
    {
        HelpName = "HOST:PORT",
        Description = "The study's address, as it prints it.",
        Required = true,
    };
    private static readonly Option<string> Listen = Text(
        "--listen",
        "HOST:PORT",
        "Where this worker listens. It needs only its own connection to the study. [default: a free port on loopback]"
    );
    private static readonly Option<bool> Stay = new("--stay") { Description = "When a study is finished, wait for the next." };

    public override async Task RunAsync(Invocation call)
    {
        var coordinator = NodeOptionSet.EndpointOf(call, Join)!;
        Bounds.Require(
            Join.Name,
            coordinator is { Port: > 0, IsWildcard: false },
            $"give the host and port that the study prints when it starts to listen."
        );
        var node = new WorkerNode(
            coordinator,
            NodeOptionSet.EndpointOf(call, Listen),
            call.Get(NodeOptionSet.Advertise),
            NodeOptionSet.CertificateOf(call),
            NodeOptionSet.WorkersOf(call, Environment.ProcessorCount, least: 1),
            NodeOptionSet.HoconOf(call)
        );
        call.TimeToStop = TimeSpan.FromSeconds(5);
        call.Farewell = "Interrupted. The study goes on without this worker.";
        await node.RunAsync(call.Get(Stay), call.Interruption);
        call.Print(() => new() { ["finished"] = true }, _ => { });
    }
}
