using System.Text.Json;
using CFoSR.Core.Experiments;
using CFoSR.Core.Model;
using CFoSR.Core.Search;
using CFoSR.Core.Simulation;
using CFoSR.Core.Studies;
using CFoSR.Files.Scenarios;
using CFoSR.Reports.Paper;

namespace CFoSR.Benchmarks;

/// <summary>
/// Fits the paper's unpublished cell, and writes examples/paper/fits.json. Of the paper's results it sees only these: Experiment 1's
/// sixteen figures and its count of objects, and then GACRS's fitness in Experiment 4, which sets that experiment's share of gangue alone.
/// </summary>
internal static class PaperFit
{
    private const int Seed = 9001;
    private const int Starts = 6;
    private const int Flows = 20;
    private const int Population = 24;
    private const int Generations = 100;
    private const double GoodErrorPoints = 2.5;
    private const double PrintedObjects = 481;
    private const double PrintedGacrs = 0.7773;

    // Experiment 3 runs the belt at 1 m/s, so an arm must be faster. The text says that the sundry arm is the quicker of the two.
    private static readonly (string Name, double Low, double High)[] Ranges =
    [
        ("width_mm", 800, 1400),
        ("home_along", 0, 1),
        ("home_across", 0, 1),
        ("home_z_mm", 50, 500),
        ("speed_m_s", 1.05, 2),
        ("sundry_speed_factor", 1, 2),
        ("accel_m_s2", 5, 30),
        ("sundry_accel_factor", 1, 2),
        ("limit_kg", 30, 100),
        ("density_kg_m3", 1800, 2800),
        ("sundry_factor", 0.1, 1),
        ("zone_mm", 2500, 8000),
    ];

    public static async Task RunAsync()
    {
        var fits = new List<(FittedCell Cell, double Error)>();
        foreach (var deadline in Enum.GetValues<Deadline>())
        {
            for (var start = 1; start <= Starts; start++)
            {
                var (cell, error) = Fit(deadline, start);
                Console.WriteLine($"{Names.Of(deadline)} {start}: {error:0.00} points; {string.Join(' ', cell.SettingsFor(1))}");

                // Only this reading agrees with the text on Fig. 7, whose picks start at up to 2,500 mm. The other is fitted to compare.
                fits.AddRange(deadline == Deadline.Start && error <= GoodErrorPoints ? [(cell, error)] : []);
            }
        }

        var kept = new List<FittedCell>();
        foreach (var (cell, _) in fits.OrderBy(fit => fit.Error))
        {
            kept.Add(await WithGangueShareAsync(cell));
        }

        File.WriteAllText(
            Repository.At($"examples/paper/{FittedCell.FileName}"),
            JsonSerializer.Serialize([.. kept], FitJson.Default.FittedCellArray) + "\n"
        );
    }

    private static (FittedCell Cell, double Error) Fit(Deadline deadline, int start)
    {
        var random = new RandomStream((ulong)start);
        var strategy = new EvolutionStrategy([.. Ranges.Select(_ => random.NextDouble())], Population, random) { Mirrors = true };
        for (var generation = 0; generation < Generations; generation++)
        {
            var misses = strategy.Ask().AsParallel().AsOrdered().Select(point => MissOf(CellAt(point, deadline))).ToList();
            strategy.Tell([.. misses.Index().OrderBy(miss => miss.Item.Error + miss.Item.OfCount).Select(miss => miss.Index)]);
        }

        var cell = CellAt(strategy.Centre, deadline);
        return (cell, MissOf(cell).Error);
    }

    private static FittedCell CellAt(double[] point, Deadline deadline)
    {
        var values = Ranges.Zip(point, (range, share) => (range.Name, range.Low + (share * (range.High - range.Low)))).ToDictionary();
        var widthMm = Math.Round(values["width_mm"] / 10) * 10;
        var zoneMm = deadline == Deadline.Start ? 2500 : Math.Round(values["zone_mm"] / 10) * 10;
        string[] settings =
        [
            $"allocation.deadline={Names.Of(deadline)}",
            $"belt.width_mm={widthMm}",
            $"arms.*.zone_mm=[2000,{2000 + zoneMm}]",
            $"arms.*.home_mm=[{2000 + (2500 * values["home_along"]):0},{widthMm * values["home_across"]:0},{values["home_z_mm"]:0}]",
            $"arms.gangue.speed_m_s={values["speed_m_s"]:0.###}",
            $"arms.sundry.speed_m_s={values["speed_m_s"] * values["sundry_speed_factor"]:0.###}",
            $"arms.gangue.accel_m_s2={values["accel_m_s2"]:0.#}",
            $"arms.sundry.accel_m_s2={values["accel_m_s2"] * values["sundry_accel_factor"]:0.#}",
            $"limits.gangue_kg={values["limit_kg"]:0.#}",
            $"flow.gangue_density_kg_m3={values["density_kg_m3"]:0}",
        ];
        return new(settings, Math.Round(values["sundry_factor"], 3), GangueShareOfSearches: 0);
    }

    // A count of objects that is over 2 % off costs a point for each further per cent.
    private static (double Error, double OfCount) MissOf(FittedCell cell)
    {
        var setup = FileOf(1, cell).ReadSetup();
        var pairs = RuleSearch.Combinations<IRule>([Rules.Fifo, Rules.Bf, Rules.Spt], 2);
        var kernels = Enumerable
            .Range(1, Flows)
            .Select(flow => (Flow: flow, Kernel: new Kernel(new(setup.Scenario), setup.ObjectsFor(flow))))
            .ToList();
        var runs = pairs.ConvertAll(rules => kernels.ConvertAll(entry => entry.Kernel.Score(rules, new(Seed, entry.Flow))));
        var offCount = Math.Abs((Measure.Objects.MeanOf(runs[0]) / PrintedObjects) - 1);
        return (PairFigures.ErrorPoints(PairFigures.Of(runs)), 100 * Math.Max(0, offCount - 0.02));
    }

    // More gangue lowers the fitness, so the share is found by bisection.
    private static async Task<FittedCell> WithGangueShareAsync(FittedCell cell)
    {
        var (low, high) = (0.1, 0.8);
        while (high - low > 0.002)
        {
            cell = cell with { GangueShareOfSearches = Math.Round((low + high) / 2, 3) };
            var rows = await SweepStudy.RunAsync(
                new LocalRunner(Environment.ProcessorCount),
                FileOf(4, cell).ReadSweep(["search.method=gacrs"])
            );
            (low, high) =
                rows[0].Trial.Mean(Measure.Fitness) > PrintedGacrs
                    ? (cell.GangueShareOfSearches, high)
                    : (low, cell.GangueShareOfSearches);
        }

        return cell;
    }

    private static ScenarioFile FileOf(int experiment, FittedCell cell) =>
        new(
            Repository.At($"examples/paper/experiment-{experiment}.toml"),
            new() { Seed = Seed, Overrides = Repository.Overrides([.. cell.SettingsFor(experiment)]) },
            new()
        );
}
