namespace CFoSR.EndToEnd.Tests;

/// <summary>
/// Hosts on a network of the test's own, made of namespaces that have no way out. Host n has the addresses 10.77.0.n and fd77::n.
/// It all goes when the processes that hold it end.
/// </summary>
public abstract class Lab : Workbench
{
    private static readonly string[] Hold = ["sh", "-c", "echo ready >&2; exec sleep 900"];

    private readonly Dictionary<int, Tool> hosts = [];
    private Tool? hub;

    private Tool Hub
    {
        get
        {
            if (hub is null)
            {
                const string Probe =
                    "ip link add name a0 type veth peer name b0 && tc qdisc add dev a0 root tbf rate 1mbit burst 9k latency 1s && nft add table t";
                Variables = [("PATH", $"{Environment.GetEnvironmentVariable("PATH")}:/usr/sbin"), .. Variables];
                Needs(Succeeds("unshare", "--map-root-user", "--net", "sh", "-c", Probe), "network namespaces, with ip, tc and nft");
                hub = StartProgram("unshare", ["--map-root-user", "--net", .. Hold]).Says("ready");
                Enter(hub, "sh", "-ec", "ip link add name hub type bridge; ip link set hub up").Exits();
            }

            return hub;
        }
    }

    private protected Tool On(int host, params string[] command) => Enter(Host(host), command);

    private protected Tool Cfosr(int host, params string[] arguments) => On(host, [Tool.Cfosr, .. arguments]);

    private protected string Shell(int host, string script) => On(host, "sh", "-ec", script).Exits().Output;

    /// <summary>As if its cable were pulled: nothing gets through, and nobody is told.</summary>
    protected void Cut(int host) => Enter(Hub, "ip", "link", "set", $"port{host}", "nomaster").Exits();

    protected void Mend(int host) => Enter(Hub, "ip", "link", "set", $"port{host}", "master", "hub").Exits();

    private Tool Host(int host)
    {
        if (!hosts.TryGetValue(host, out var holder))
        {
            holder = hosts[host] = Enter(Hub, ["unshare", "--net", .. Hold]).Says("ready");
            Enter(Hub, "sh", "-ec", $"ip link add name port{host} up master hub type veth peer name eth0 netns {holder.Process.Id}")
                .Exits();
            Shell(
                host,
                $"ip link set lo up; ip addr add 10.77.0.{host}/24 dev eth0; ip addr add fd77::{host}/64 dev eth0 nodad; ip link set eth0 up"
            );
        }

        return holder;
    }

    private Tool Enter(Tool holder, params string[] command) =>
        StartProgram("nsenter", ["--target", $"{holder.Process.Id}", "--user", "--net", "--preserve-credentials", .. command]);
}
