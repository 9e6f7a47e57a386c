using System.Net;
using System.Net.Sockets;
using Akka.Actor.Setup;

namespace CFoSR.Actors.Cluster;

/// <summary>How a process takes part in a cluster.</summary>
/// <param name="Listen">The address to bind.</param>
/// <param name="Advertise">The name by which others reach it, where that differs.</param>
/// <param name="Tls">Its certificate, if the cluster has any.</param>
internal sealed record NodeOptions(Endpoint Listen, string? Advertise, NodeCertificate? Tls)
{
    private const string SystemName = "cfosr";
    private const string Tcp = "akka.remote.dot-netty.tcp";

    /// <summary>Whether the node that it connects to has an IPv6 address.</summary>
    public bool DialsIPv6 { get; init; }

    /// <summary>
    /// Refuses an address beyond loopback without TLS or <c>--insecure</c>, because whoever can connect is fully trusted.
    /// </summary>
    public static void CheckSafe(Endpoint endpoint, string option, bool hasTls, bool insecure)
    {
        if (!endpoint.IsLoopback && !hasTls && !insecure)
        {
            throw new InputException(
                $"{option}: {endpoint} is not a loopback address, so it needs mutual TLS. Make certificates with `cfosr certs` and give --tls FILE, or give --insecure on a network that you trust."
            );
        }
    }

    public static Endpoint EndpointOf(ActorSystem system)
    {
        var address = ((ExtendedActorSystem)system).Provider.DefaultAddress;
        return new(Endpoint.Spelt(address.Host!), address.Port!.Value);
    }

    public Address AddressOf(Endpoint peer) => new(Tls is null ? "akka.tcp" : "akka.ssl.tcp", SystemName, peer.Host, peer.Port);

    /// <param name="role">Its part in the cluster.</param>
    /// <param name="hocon">Akka's settings.</param>
    /// <param name="moreFiles">The embedded files that its role needs.</param>
    /// <param name="setup">Akka's settings that are objects and not text.</param>
    public ActorSystem StartSystem(string role, Hocon hocon, string[] moreFiles, ActorSystemSetup? setup = null)
    {
        try
        {
            var bound = Listen.ToBind();
            var name = Endpoint.Spelt(Advertise ?? (Listen.IsWildcard ? Dns.GetHostName() : Listen.Host));
            var settings =
                Hocon.Setting($"{Tcp}.hostname", bound.ToString())
                + Hocon.Setting($"{Tcp}.public-hostname", name)
                + Hocon.Setting($"{Tcp}.dns-use-ipv6", DialsIPv6 || bound.AddressFamily == AddressFamily.InterNetworkV6 ? "on" : "off")
                + Invariant($"{Tcp}.port = {Listen.Port}\nakka.cluster.roles = [{role}]\n");
            string[] tls = Tls is null ? [] : ["tls.conf"];
            var config = hocon.Build(settings, [.. moreFiles, .. tls, "cluster.conf", "serialization.conf"]);
            setup = (setup ?? ActorSystemSetup.Empty).And(BootstrapSetup.Create().WithConfig(config));
            return ActorSystem.Create(SystemName, Tls is null ? setup : setup.And(Tls.ToSetup()));
        }
        catch (Exception error) when (CausesOf(error).OfType<SocketException>().FirstOrDefault() is { } cause)
        {
            throw new StudyException(
                $"cannot listen on {Listen}: {cause.Message.TrimEnd('.')}. Give --listen an address of this machine with a free port.",
                error
            );
        }
    }
}
