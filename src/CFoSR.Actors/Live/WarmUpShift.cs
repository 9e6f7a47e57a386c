using System.Diagnostics;
using System.Net;
using System.Runtime;
using CFoSR.Actors.Cluster;
using CFoSR.Core.Live;
using CFoSR.Core.Motion;

namespace CFoSR.Actors.Live;

/// <summary>Serves a made-up shift on loopback and throws it away, so that no real request waits for code to be compiled.</summary>
internal sealed class WarmUpShift : IShiftLog
{
    // This many steps make the runtime recompile the path of a request with optimisation.
    private const int Steps = 3000;
    private const int StepsInTransit = 60;
    private const int MostArmsAsking = 16;

    // A real cell is waiting for the dispatcher to start, so on a slow machine the warm-up is cut short.
    private static readonly TimeSpan MostPlay = TimeSpan.FromSeconds(1.5);
    private static readonly TimeSpan MostInAll = TimeSpan.FromSeconds(2.5);

    private static bool isWarm;

    public static async Task RunAsync(ActorSystem system, Scenario scenario, LinkSettings link)
    {
        if (Interlocked.Exchange(ref isWarm, true))
        {
            return;
        }

        var brief = scenario with { PlannerEffort = Math.Min(scenario.PlannerEffort, 100) };
        var encoder = new LinkSettings { MarginS = link.MarginS };
        var server = new LinkServer(system, new(IPAddress.Loopback, 0), [], () => new(brief, encoder, 1, "0", new WarmUpShift()));
        var bound = await server.Bound;
        var spent = Stopwatch.StartNew();
        using (var client = new LinkClient(new Endpoint(bound.Address, bound.Port), TimeSpan.FromMinutes(1)))
        {
            Play(client, scenario, spent);
        }

        server.Close();
        await server.Ended;
        for (var compiled = -1L; compiled != JitInfo.GetCompiledMethodCount() && spent.Elapsed < MostInAll; await Task.Delay(150))
        {
            compiled = JitInfo.GetCompiledMethodCount();
        }

        GC.Collect();
    }

    public void Sighted(BeltObject item) { }

    public void Settle(LiveOutcome outcome) { }

    public void Note(ShiftEvent happened) { }

    private static void Play(LinkClient client, Scenario scenario, Stopwatch spent)
    {
        var arms = LinkText.NamesOf(scenario.Arms).Take(MostArmsAsking).ToList();
        var stepMm = (long)Math.Ceiling(1000 * new CellModel(scenario).TransitS * scenario.BeltSpeedMS / StepsInTransit);
        string[] reports = ["picked", "picked", "failed", "skipped"];
        Ask("?");
        for (var step = 0; step < Steps && spent.Elapsed < MostPlay; step++)
        {
            var count = step * stepMm;
            var kind = step % 5 == 0 ? "wire" : "gangue";
            Ask("BELT", count);
            Ask("OBJ", step, count, step % 7 * stepMm / 4.0, step % 9 * scenario.BeltWidthMm / 9, kind, 1.5 + (step % 20), step % 200, 0);
            foreach (var arm in arms.Where((_, index) => (step + index) % 4 == 0))
            {
                Ask(step % 50 < 4 ? "DOWN" : "UP", arm);
                if (Ask("NEXT", arm).Split(',') is ["PICK", var id, ..] && step % 11 > 0)
                {
                    Ask("DONE", arm, id, reports[step / 4 % reports.Length]);
                }
            }
        }

        string Ask(params object[] fields) => client.Exchange([LinkText.Of(fields)], 0)[0];
    }
}
