using System.Net;
using System.Net.Sockets;
using Akka.Actor.Setup;
using CFoSR.Core.Studies;

namespace CFoSR.Actors.Cluster;

/// <summary>How a process takes part in a cluster.</summary>
/// <param name="Listen">The address to bind.</param>
/// <param name="Advertise">The name by which others reach it, where that differs.</param>
/// <param name="Tls">Its certificate, if the cluster has any.</param>
internal sealed record NodeOptions(Endpoint Listen, string? Advertise, NodeCertificate? Tls)
{
    private const string SystemName = "cfosr";

    /// <summary>Whoever can connect is fully trusted, so a network needs certificates or the user's word.</summary>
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
        return new(address.Host!, address.Port!.Value);
    }

    public Address AddressOf(Endpoint peer) => new(Tls is null ? "akka.tcp" : "akka.ssl.tcp", SystemName, peer.Host, peer.Port);

    public ActorSystem StartSystem(string role, Hocon hocon, string moreSettings = "", params string[] moreFiles)
    {
        var settings =
            moreSettings
            + Hocon.Setting("akka.remote.dot-netty.tcp.hostname", Listen.Host.Trim('[', ']'))
            + Hocon.Setting(
                "akka.remote.dot-netty.tcp.public-hostname",
                Advertise?.ToLowerInvariant() ?? (Listen.IsWildcard ? Dns.GetHostName().ToLowerInvariant() : Listen.Host)
            )
            + Invariant($"akka.remote.dot-netty.tcp.port = {Listen.Port}\nakka.cluster.roles = [{role}]\n");
        var config = hocon.Build(
            settings,
            [.. moreFiles, .. Tls is null ? Array.Empty<string>() : ["tls.conf"], "cluster.conf", "serialization.conf"]
        );
        var setup = ActorSystemSetup.Create(BootstrapSetup.Create().WithConfig(config));
        try
        {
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
