using System.Net;
using System.Net.Sockets;

namespace CFoSR.Actors.Cluster;

/// <summary>A host and a port. Akka compares addresses letter by letter, so each is brought to one spelling.</summary>
internal sealed record Endpoint(string Host, int Port)
{
    public bool IsLoopback => IPAddress.TryParse(Host, out var address) && IPAddress.IsLoopback(address);

    public bool IsWildcard => Host is "0.0.0.0" or "[::]";

    /// <summary>HOST:PORT, or a port alone for loopback.</summary>
    public static Endpoint Parse(string text, string option)
    {
        var colon = text.LastIndexOf(':');
        var host = colon <= 0 ? "localhost" : text[..colon].ToLowerInvariant();
        return
            int.TryParse(text[(colon + 1)..], NumberStyles.None, CultureInfo.InvariantCulture, out var port)
            && port <= IPEndPoint.MaxPort
            && Uri.CheckHostName(host) != UriHostNameType.Unknown
            ? new(host == "localhost" ? "127.0.0.1" : host, port)
            : throw new InputException($"{option}: '{text}' is not an address. Write HOST:PORT, such as 127.0.0.1:7400.");
    }

    /// <summary>This machine's address on the route to here, with any free port. No packet is sent.</summary>
    public Endpoint FacingSide()
    {
        if (IsLoopback)
        {
            return new("127.0.0.1", 0);
        }

        using var socket = new Socket(AddressFamily.InterNetwork, SocketType.Dgram, ProtocolType.Udp);
        socket.Connect(Host, Port);
        return new(((IPEndPoint)socket.LocalEndPoint!).Address.ToString(), 0);
    }

    public override string ToString() => Invariant($"{Host}:{Port}");
}
