using System.Net;
using System.Net.Sockets;

namespace CFoSR.Actors.Cluster;

/// <summary>A host and a port. Akka compares addresses letter by letter, so each is brought to one spelling.</summary>
internal sealed record Endpoint(string Host, int Port)
{
    public Endpoint(IPAddress address, int port)
        : this(address.AddressFamily == AddressFamily.InterNetworkV6 ? $"[{address}]" : address.ToString(), port) { }

    public bool IsLoopback => IPAddress.TryParse(Host, out var address) && IPAddress.IsLoopback(address);

    public bool IsWildcard => Host is "0.0.0.0" or "[::]";

    /// <summary>HOST:PORT, or a port alone for loopback.</summary>
    public static Endpoint Parse(string text, string option)
    {
        // A study prints an IPv6 address in quotes, which cmd would pass on.
        text = text.Trim('\'');
        var colon = text.LastIndexOf(':');
        var host = colon <= 0 ? "localhost" : text[..colon];
        return
            int.TryParse(text[(colon + 1)..], NumberStyles.None, CultureInfo.InvariantCulture, out var port)
            && port <= IPEndPoint.MaxPort
            && Uri.CheckHostName(host) != UriHostNameType.Unknown
            ? new(Spelt(host), port)
            : throw new InputException($"{option}: '{text}' is not an address. Write HOST:PORT, such as 127.0.0.1:7400 or [::1]:7400.");
    }

    /// <summary>A host in its one spelling.</summary>
    public static string Spelt(string host) =>
        host.ToLowerInvariant() switch
        {
            "localhost" => "127.0.0.1",
            _ when host.Contains(':') && IPAddress.TryParse(host, out var address) => new Endpoint(address, 0).Host,
            var name => name,
        };

    /// <summary>The address to listen on. Debian gives a machine's own name a loopback address, which no other could reach, so that means all.</summary>
    public IPAddress ToBind()
    {
        if (IPAddress.TryParse(Host, out var address))
        {
            return address;
        }

        return Resolved().FirstOrDefault(found => !IPAddress.IsLoopback(found)) ?? IPAddress.Any;
    }

    /// <summary>This machine's address on the route to here. No packet is sent.</summary>
    public IPAddress FacingSide()
    {
        var there = IPAddress.TryParse(Host, out var address) ? address : Resolved().First();
        using var socket = new Socket(there.AddressFamily, SocketType.Dgram, ProtocolType.Udp);
        socket.Connect(there, Port);
        return ((IPEndPoint)socket.LocalEndPoint!).Address;
    }

    public override string ToString() => Invariant($"{Host}:{Port}");

    // IPv4 first, so that both sides choose alike.
    private IEnumerable<IPAddress> Resolved() =>
        Dns.GetHostAddresses(Host).Where(address => !address.IsIPv6LinkLocal).OrderBy(address => address.AddressFamily);
}
