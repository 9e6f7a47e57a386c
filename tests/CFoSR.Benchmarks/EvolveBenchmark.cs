using CFoSR.Core.Experiments;
using CFoSR.Core.Model;
using CFoSR.Core.Search;
using CFoSR.Core.Simulation;
using CFoSR.Core.Studies;
using CFoSR.Files.Scenarios;

namespace CFoSR.Benchmarks;

/// <summary>What each search finds in 10,000 runs, judged on flows that none of them saw.</summary>
internal static class EvolveBenchmark
{
    private const int Budget = 10_000;
    private const int Flows = 5;
    private static readonly Workload Judged = Workload.Fresh(200);
    private static readonly LocalRunner Runner = new(Environment.ProcessorCount);

    public static async Task RunAsync()
    {
        var (unlike, settings) = Instance("unlike-arms-v1");
        var (like, likeSettings) = Instance("like-arms-v1");
        var six = unlike.With(unlike.Scenario with { Arms = [.. unlike.Scenario.Arms.Take(6)] });
        (string Name, Setup Cell, SearchSettings Settings)[] lines =
        [
            ("`unlike-arms-v1`", unlike, settings),
            .. Enumerable.Range(1, 4).Select(line => ($"Its arms drawn again, {line}", Redrawn(unlike, line), settings)),
            ("`like-arms-v1`", like, likeSettings),
            ("The first six unlike arms", six, settings with { Genes = [.. settings.Genes.Where(IsInSmallSet)] }),
        ];
        Console.WriteLine("| Line | Best single rule | Random search | `gacrs` | `evolve` |\n|---|---|---|---|---|");
        foreach (var (name, cell, search) in lines)
        {
            var singles = await Runner.EvaluateAsync([.. search.Genes.Select(gene => Variant.OnEveryArm(cell, gene))], Judged);

            // A first generation is drawn at random, so a search that has no other is a random one.
            string[] cells =
            [
                $"{100 * singles.Max(trial => trial.Mean(Measure.Yield)):0.00}",
                await SearchAsync(cell, search with { Population = Budget / Flows, Generations = 1 }),
                await SearchAsync(cell, search with { Population = 40, Generations = Budget / Flows / 40 }),
                await SearchAsync(cell, search with { Method = SearchMethod.Evolve, Budget = Budget }),
            ];
            Console.WriteLine($"| {name} | {string.Join(" | ", cells)} |");
        }

        var exhaustive = lines[^1].Settings with { Method = SearchMethod.Exhaustive, Replications = 20 };
        Console.WriteLine($"The best of all on six arms, by 20 runs of each: {await SearchAsync(six, exhaustive)}");

        static bool IsInSmallSet(IRule gene) => gene.Name is "spt" or "income-rate" or "weighted:0.5" or "large2";
    }

    private static (Setup Cell, SearchSettings Settings) Instance(string name)
    {
        var file = new ScenarioFile(Repository.Instance(name), new(), new());
        return (file.ReadSetup(), file.Search);
    }

    // Each arm keeps its zone, and takes each other value from a random arm of the line.
    private static Setup Redrawn(Setup line, int seed)
    {
        var random = new RandomStream((ulong)seed);
        var arms = line.Scenario.Arms;
        return line.With(line.Scenario with { Arms = [.. arms.Select(Redraw)] });

        Arm Any() => arms[random.Next(arms.Count)];

        Arm Redraw(Arm arm)
        {
            var placed = Any();
            return Any() with
            {
                Name = arm.Name,
                Zone = arm.Zone,
                Home = placed.MovedBy(arm.Zone.FromMm - placed.Zone.FromMm).Home,
                SpeedMS = Any().SpeedMS,
                AccelMS2 = Any().AccelMS2,
                GripS = Any().GripS,
            };
        }
    }

    private static async Task<string> SearchAsync(Setup cell, SearchSettings settings)
    {
        var found = await SearchStudy.RunAsync(Runner, cell, settings, Workload.First(settings.Replications ?? Flows));
        return $"{100 * (await Runner.EvaluateAsync(found.Winner.Variant, Judged)).Mean(Measure.Yield):0.00}";
    }
}
