using System.Net;
using System.Net.Sockets;
using CFoSR.Actors.Live;
using CFoSR.Core.Live;

namespace CFoSR.Actors.Tests;

public class ListenerTests
{
    [Fact]
    public async Task A_listening_socket_that_fails_is_opened_again_and_warned_of()
    {
        using var system = LinkServer.NewSystem(Hocon.Default);
        var shift = new ShiftInMemory(Repository.LoadCase("two-arms").Scenario);
        var server = new LinkServer(system, IPEndPoint.Parse(Tool.FreeAddress()), [], () => shift.Desk);
        var address = (await server.Bound).ToString();
        using var before = LinkSocket.To(address);
        Assert.Equal("OK", before.Ask("BELT,0", "OBJ,a,0,0,400,gangue,9"));

        // This is what Akka does to its listener at an accept error that it does not know.
        var acceptor = await system.ActorSelection("/system/IO-TCP/*").ResolveOne(TimeSpan.FromMinutes(1));
        await acceptor.GracefulStop(TimeSpan.FromMinutes(1));
        Assert.True(SpinWait.SpinUntil(IsServed, TimeSpan.FromMinutes(1)));
        server.Close();
        await server.Ended;
        Assert.Contains(ShiftEventKind.ListenerLost, shift.Warnings);

        bool IsServed()
        {
            try
            {
                using var after = LinkSocket.To(address);
                return after.Ask("BELT,2100", "NEXT,1")?.StartsWith("PICK,a,", StringComparison.Ordinal) == true;
            }
            catch (Exception error) when (error is SocketException or IOException)
            {
                Thread.Sleep(20);
                return false;
            }
        }
    }
}
