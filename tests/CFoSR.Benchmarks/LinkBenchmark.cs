using System.Diagnostics;
using System.Text;
using CFoSR.Core.Live;
using CFoSR.Core.Motion;

namespace CFoSR.Benchmarks;

/// <summary>How long <c>serve</c> takes over each reply, as a cell sees it, and its memory over a day of belt.</summary>
internal static class LinkBenchmark
{
    private const double TimedS = 1800;
    private const int First = 10_000;

    public static void Run(string cfosr)
    {
        string[] settings =
        [
            "rules=lookahead",
            "arms.heavy.count=7",
            "arms.heavy.pitch_mm=2000",
            "arms.light.zone_mm=[16000,18000]",
            "arms.light.home_mm=[16500,950,300]",
            "belt.speed_m_s=1",
            "flow.max_kg_s=200",
            "flow.duration_s=86400",
        ];
        var scenario = Repository.At("examples/gantry-line.toml");
        var setup = Repository.Load(scenario, null, settings);
        var objects = setup.ObjectsFor(1);
        var cell = new CellModel(setup.Scenario);
        var controller = new CellController(cell, objects, new(), new(), default);
        using var folder = new TempFolder();
        var address = Tool.FreeAddress();
        using var serve = new Tool(
            cfosr,
            ["serve", scenario, "--listen", address, .. settings.SelectMany(text => new[] { "--set", text })],
            folder.Path
        );
        serve.Says("Listening on");
        using var link = LinkSocket.To(address);
        var replyMs = new List<double>(2_000_000);
        var buffer = new byte[256];
        List<Pick> busy = [];
        var sighted = 0;

        // Collections in this process would be counted against the other.
        GC.TryStartNoGCRegion(2_000_000_000);
        for (long tick = 0; tick <= cell.Ticks(setup.DurationS); tick++)
        {
            foreach (var pick in busy.FindAll(pick => pick.EndTick == tick))
            {
                controller.PickEnded(pick.Arm, pick.Object, pick.End);
                controller.ArmChanged(pick.Arm, isDown: false, tick);
                busy.Remove(pick);
            }

            for (; sighted < objects.Count && cell.SightingTick(objects.Items[sighted]) <= tick; sighted++)
            {
                controller.ObjectSighted(sighted, tick);
            }

            // After the timed part, the cell scans every 100 ms and sends each scan at once.
            if (tick < cell.Ticks(TimedS))
            {
                busy.AddRange(controller.Talk(tick, requests => [.. requests.Select(Timed)]).Picks);
            }
            else if (tick % 10 == 0)
            {
                busy.AddRange(controller.Talk(tick, Together).Picks);
            }

            if (tick == cell.Ticks(TimedS))
            {
                Console.WriteLine(
                    $"{cell.Arms.Length} arms, {sighted:N0} objects. All: {Spread(replyMs)}\nThe first: {Spread(replyMs[..First])}"
                );
            }

            if (tick % cell.Ticks(3 * 3600) == cell.Ticks(3600) || tick == cell.Ticks(setup.DurationS))
            {
                serve.Process.Refresh();
                Console.WriteLine($"{tick * cell.StepS / 3600:0} h, {sighted:N0} objects: {serve.Process.WorkingSet64 / 1e6:0} MB");
            }
        }

        Console.WriteLine(serve.Signal("TERM").Exits().Output.Split('\n')[0]);

        string Timed(string request)
        {
            var bytes = Encoding.ASCII.GetBytes($"{request}\r\n");
            var began = Stopwatch.GetTimestamp();
            link.Socket.Send(bytes);
            var read = link.Socket.Receive(buffer);
            replyMs.Add(Stopwatch.GetElapsedTime(began).TotalMilliseconds);
            return Encoding.ASCII.GetString(buffer, 0, read - 2);
        }

        string[] Together(IReadOnlyList<string> requests)
        {
            link.Send($"{string.Join("\r\n", requests)}\r\n");
            return [.. requests.Select(_ => link.ReadLine()!)];
        }
    }

    private static string Spread(List<double> times)
    {
        var ms = times.Order().ToList();
        return $"{ms.Count:N0} replies, median {ms[ms.Count / 2]:0.000} ms, 99 % under {ms[(int)(0.99 * ms.Count)]:0.00} ms, "
            + $"99.9 % under {ms[(int)(0.999 * ms.Count)]:0.00} ms, longest {ms[^1]:0.0} ms";
    }
}
