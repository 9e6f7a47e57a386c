using System.Diagnostics;
using CFoSR.Core.Dispatch;
using CFoSR.Core.Flow;
using CFoSR.Core.Motion;
using CFoSR.Core.Simulation;

namespace CFoSR.Benchmarks;

/// <summary>How much less lookahead loses, and how long it thinks.</summary>
internal static class PlannerBenchmark
{
    private const int Flows = 20;

    public static void Run()
    {
        Console.WriteLine("| Scenario | `paper` | `tracking` | Light load, `paper` | Light load, `tracking` |\n|---|---|---|---|---|");
        var gains = new List<(double Paper, double Tracking)>();
        foreach (var path in PlannerTrial.Scenarios)
        {
            var paper = Repository.Load(path).Scenario;
            Scenario[] scenarios = [paper, paper with { Motion = MotionModel.Tracking }];
            var losses = scenarios
                .Select(scenario => PlannerTrial.Losses(scenario, Flows, Measure.Fitness))
                .Concat(scenarios.Select(scenario => PlannerTrial.Losses(PlannerTrial.AtLightLoad(scenario), Flows, Measure.Yield)))
                .ToList();
            gains.Add((Gain(losses[0]), Gain(losses[1])));
            var cells = losses.Select(
                (loss, column) =>
                    column < 2
                        ? $"{100 * loss.Rules:0.0} → {100 * loss.Lookahead:0.0} ({100 * Gain(loss):0} % less)"
                        : $"{100 * loss.Rules:0.00} → {100 * loss.Lookahead:0.00}"
            );
            Console.WriteLine($"| {Path.GetFileNameWithoutExtension(path)} | {string.Join(" | ", cells)} |");
        }

        Console.WriteLine(
            $"| Mean | {100 * gains.Average(gain => gain.Paper):0} % less | {100 * gains.Average(gain => gain.Tracking):0} % less | | |"
        );
        var basis = Repository
            .Load(
                Repository.At("examples/paper/experiment-3.toml"),
                null,
                "belt.speed_m_s=1",
                "flow.max_kg_s=160",
                "arms.gangue.count=4",
                "rules=lookahead"
            )
            .Scenario;
        foreach (var (name, scenario) in new[] { ("shared zone", basis), ("line", InLine(basis)) })
        {
            var times = DecisionTimesMs(scenario).Order().ToList();
            Console.WriteLine(
                $"6 arms at 1 m/s, {name}: {times.Count} decisions, median {times[times.Count / 2]:0.00} ms, 99 % under {times[(int)(0.99 * times.Count)]:0.00} ms, longest {times[^1]:0.0} ms"
            );
        }

        static double Gain((double Rules, double Lookahead) loss) => 1 - (loss.Lookahead / loss.Rules);
    }

    // The same arms as a line of gantries, with the default motion and equalizer.
    private static Scenario InLine(Scenario scenario) =>
        scenario with
        {
            Motion = MotionModel.Tracking,
            Equalizer = Equalizer.Roulette,
            Arms =
            [
                .. scenario.Arms.Select(
                    (arm, place) =>
                        arm with
                        {
                            Zone = new(2000 + (2500 * place), 4500 + (2500 * place)),
                            Home = arm.Home with { XMm = 2250 + (2500 * place) },
                        }
                ),
            ],
        };

    // Drives the allocator as a controller would, tick by tick. A decision is all its work in a tick that starts a pick or has news.
    private static IEnumerable<double> DecisionTimesMs(Scenario scenario)
    {
        var (cell, objects) = (new CellModel(scenario), FlowGenerator.Generate(scenario, new(1, 1)));
        var (dispatcher, busy, next) = (new Dispatcher(cell, scenario.ArmRules(), default), new List<Pick>(), 0);
        for (long tick = 0; next < objects.Count; tick++)
        {
            var (began, freed, sighted) = (Stopwatch.GetTimestamp(), busy.FindAll(pick => pick.EndTick == tick), next);
            freed.ForEach(pick => dispatcher.ArmFreed(pick.Arm));
            busy.RemoveAll(freed.Contains);
            for (; next < objects.Count && cell.SightingTick(objects.Items[next]) <= tick; next++)
            {
                dispatcher.ObjectSighted(next, objects.Items[next]);
            }

            while (dispatcher.TryAssign(tick, out var pick))
            {
                busy.Add(pick);
            }

            if (freed.Count > 0 || next > sighted || busy.Exists(pick => pick.StartTick == tick))
            {
                yield return Stopwatch.GetElapsedTime(began).TotalMilliseconds;
            }
        }
    }
}
