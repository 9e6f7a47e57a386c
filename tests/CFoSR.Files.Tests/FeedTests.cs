using CFoSR.Core.Capacity;
using CFoSR.Core.Experiments;
using CFoSR.Core.Flow;
using CFoSR.Core.Simulation;
using CFoSR.Files.Scenarios;
using CFoSR.Files.Text;

namespace CFoSR.Files.Tests;

/// <summary>The feed as a plant states it: a mean in t/h, a lab's table with rock by class, and a screen or none.</summary>
public sealed class FeedTests : IDisposable
{
    private const string Lab = "粒级(mm),产率(%),含矸率(%)\n300-200,12,50\n200-100,16,37.5\n100-50,14,20\n50-0,58,5\n";
    private const double GangueShare = 0.06 + 0.06 + 0.028 + 0.029;

    private readonly TempFolder folder = new();
    private readonly ReadingNotes notes = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData(1)]
    [InlineData(1.25)]
    public void Over_a_long_run_each_class_has_the_tables_rock_and_coal_and_the_feed_has_its_mean(double factor)
    {
        var setup = Read(
                Lab,
                "flow.mean_t_h=1000",
                "flow.duration_s=40000",
                "flow.sorting_size_mm=100",
                Invariant($"flow.gangue_factor={factor}"),
                "vision.false_alarm_share=1"
            )
            .ReadSetup();
        var objects = setup.ObjectsFor(1);
        var fedKg = 1e6 * 40_000 / 3600.0;
        Assert.Equal(1, objects.Feed.RawKg / fedKg, 0.002);
        Assert.Equal(1, objects.Feed.UndersizeKg / (fedKg * factor * (0.029 + 0.028)), 0.02);
        foreach (var (fromMm, toMm, mass, rock) in new[] { (200, 300, 0.12, 0.5), (100, 200, 0.16, 0.375) })
        {
            Assert.Equal(1, KgIn(objects.Items, 2600) / (fedKg * mass * factor * rock), 0.02);
            Assert.Equal(1, KgIn(objects.FalseAlarms, 1400) / (fedKg * mass * (1 - (factor * rock))), 0.02);

            double KgIn(BeltObject[] pieces, double density) =>
                pieces
                    .Where(piece => PieceSizes.SizeMm(piece.MassKg, density) is var sizeMm && sizeMm >= fromMm && sizeMm < toMm)
                    .Sum(piece => piece.MassKg);
        }
    }

    [Theory]
    [InlineData("from,to,mass_pct,gangue_pct\n0,50,60,10\n50,100,40,50")]
    [InlineData("from,to,mass_share,gangue_share\n0,50,0.6,0.1\n50,100,0.4,0.5")]
    [InlineData("from,to,Mass %,Rock %\n0,50,60,10\n50,100,40,50")]
    [InlineData("粒级,产率,含矸率\n-50,60,10\n50-100,40,50\n+100,0,")]
    [InlineData("sieve_mm,retained_pct,gangue\n100,0,0\n50,40,50\npan,60,10")]
    public void The_rocks_share_is_read_in_either_unit(string table) =>
        Assert.Equal([0.1, 0.5], Read(table).Subject.Scenario.Flow.Sieve!.Select(size => size.GangueShare));

    [Theory]
    [InlineData(
        "from,to,mass_pct,gangue_pct\n0,50,60,10\n50,100,40,120",
        "line 3, column 'gangue_pct': the rock's share of a class cannot be past 100 %"
    )]
    [InlineData("from,to,mass_pct,gangue_pct\n0,50,60,-1\n50,100,40,20", "line 2, column 'gangue_pct': a share cannot be negative")]
    [InlineData("sieve_mm,passing_pct,gangue_pct\n50,60,10\n100,100,20", "line 1: beside running totals")]
    [InlineData(Lab, "flow.gangue_factor: 2.5 takes a gangue share of 0.5 past 1. Give a factor of at most 2.")]
    public void A_bad_table_is_refused_with_its_place(string table, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Read(table, "flow.gangue_factor=2.5").ReadSetup()).Message);

    [Fact]
    public void The_table_wins_over_the_gangue_share_and_a_sweep_of_that_is_pointed_to_the_factor()
    {
        var file = Read(Lab);
        Assert.Equal(GangueShare, file.Subject.Scenario.Flow.MeanGangueShare, 1e-12);
        Assert.Contains(notes.All, note => note.Contains("flow.gangue_share: the sieve analysis gives the gangue share, 0.177"));
        Assert.Contains(
            "use flow.gangue_factor",
            Assert.Throws<InputException>(() => file.ReadSweep(["flow.gangue_share=0.2,0.3"])).Message
        );

        var moved = file.ReadSensitivity(0.1)
            .Moved.Select(setting => setting.Setting.Key)
            .Where(key => key is "flow.gangue_share" or "flow.gangue_factor");
        Assert.Equal(["flow.gangue_factor"], moved);
    }

    [Fact]
    public void A_scales_log_is_scaled_to_the_mean_and_gives_the_total_of_the_rock()
    {
        var scale = folder.Write("scale.csv", "time_s,flow_t_h,gangue_pct\n0,100,30\n300,300,30\n");
        var feed = Read(Lab, $"flow.scale_log={scale}", "flow.mean_t_h=120").ReadSetup().ObjectsFor(1).Feed;
        Assert.Equal(20_000, feed.RawKg, 1e-6);
        Assert.Equal(20_000 * 0.3 * 0.029 / GangueShare, feed.UndersizeKg, 1e-3);
    }

    [Fact]
    public void A_mean_and_a_limit_exclude_each_other_and_the_later_wins()
    {
        var mean = folder.Write("mean.toml", "[flow]\nmean_t_h = 500\n[[arms]]\ntype = \"gangue\"");
        Assert.Null(Repository.Load(mean, null, "flow.max_kg_s=40").Scenario.Flow.MeanTH);
        Assert.Equal(250, Read(Lab, "flow.mean_t_h=250").Subject.Scenario.Flow.MeanTH);

        var both = folder.Write("both.toml", "[flow]\nmean_t_h = 500\nmax_kg_s = 139\n[[arms]]\ntype = \"gangue\"");
        Assert.Contains(
            "line 2: flow.mean_t_h: this stands in place of max_kg_s",
            Assert.Throws<InputException>(() => Repository.Load(both)).Message
        );
    }

    [Fact]
    public async Task Without_a_screen_the_bed_of_fines_limits_the_feed()
    {
        string[] settings = ["flow.mean_t_h=500", "belt.width_mm=1400", "belt.speed_m_s=1", "flow.duration_s=60"];
        var screened = Read(Lab, settings).ReadSetup();
        Assert.Equal((true, 290), (Plausibility.FitsBelt(screened), Plausibility.ScreenedTH(screened)));

        var open = Read(Lab, [.. settings, "belt.screened=false"]).ReadSetup();
        var depthMm = 1000 * (1.1 * 290 / 3.6) / (900 * 1 * 1.4);
        Assert.Equal(depthMm, new Kernel(new(open.Scenario), open.ObjectsFor(1)).Score(open.Scenario.ArmRules(), default).BedDepthMm, 1e-6);
        Assert.Contains(notes.All, note => note.Contains("the fines would lie 70 mm deep"));
        Assert.False(Plausibility.FitsBelt(open));

        var capacity = await CapacityStudy.RunAsync(
            new DirectRunner(),
            open,
            [new(Measure.GangueRemoved, 0.01)],
            new() { Replications = 2 }
        );
        Assert.Equal(FeedLimit.Belt, capacity.Limit);
        Assert.Equal(500 * 25 / depthMm, capacity.Setup.Scenario.Flow.MeanTH!.Value, 0.3);
    }

    private ScenarioFile Read(string sieve, params string[] settings) =>
        new(
            Repository.At("examples/gantry-line.toml"),
            new() { Overrides = Repository.Overrides([$"flow.sieve={folder.Write("sieve.csv", sieve)}", .. settings]) },
            notes
        );
}
