using System.Net;
using System.Net.Sockets;
using System.Text;

namespace CFoSR.Tests;

/// <summary>A bare connection on the live link, as a controller would have.</summary>
internal sealed class LinkSocket : IDisposable
{
    private readonly StreamReader lines;

    public LinkSocket(Socket socket)
    {
        Socket = socket;
        socket.NoDelay = true;
        socket.ReceiveTimeout = 60_000;
        lines = new(new NetworkStream(socket, ownsSocket: true), Encoding.Latin1);
    }

    public Socket Socket { get; }

    public static LinkSocket To(string address, string from = "127.0.0.1")
    {
        var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        socket.Bind(new IPEndPoint(IPAddress.Parse(from), 0));
        socket.Connect(IPEndPoint.Parse(address));
        return new(socket);
    }

    public void Send(string text) => Socket.Send(Encoding.Latin1.GetBytes(text));

    public string? ReadLine() => lines.ReadLine();

    /// <summary>Gives the last reply.</summary>
    public string? Ask(params string[] requests) =>
        Array.ConvertAll(
            requests,
            request =>
            {
                Send($"{request}\r\n");
                return ReadLine();
            }
        )[^1];

    public void Dispose() => lines.Dispose();
}
