using System.Text;
using CFoSR.Core.Experiments;
using CFoSR.Files.Scenarios;
using CFoSR.Files.Text;

namespace CFoSR.Files.Tests;

public sealed class ScenarioFileTests : IDisposable
{
    private static readonly string TwoArms = File.ReadAllText(Repository.Case("two-arms.toml"));
    private static readonly string Line = Repository.At("examples/gantry-line.toml");

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("width_mm", "widht_mm", "line 5: unknown key 'widht_mm' in [belt]. The nearest known key is 'width_mm'.")]
    [InlineData("[limits]", "[limit]", "line 10: unknown key 'limit'. The nearest known key is 'limits'.")]
    [InlineData("type = \"sundry\"", "typ = \"sundry\"", "line 37: unknown key 'typ' in [arms]. The nearest known key is 'type'.")]
    [InlineData("type = \"sundry\"", "", "line 35: [arms] needs the key 'type'")]
    [InlineData("step_s = 0.01", "motion = \"paper\"", "'motion' belongs at the top")]
    [InlineData("\"spt\"", "\"lifo\"", "line 27: arms.R1.rule: unknown rule 'lifo'. The rules are fifo, bf, spt")]
    [InlineData("\"spt\"", "\"weighted:1.5\"", "from 0 to 1")]
    [InlineData("\"in-order\"", "\"random\"", "line 17: allocation.equalizer: 'random' is not known. Give roulette or in-order.")]
    [InlineData("speed_m_s = 0.5", "speed_m_s = nan", "line 4: belt.speed_m_s: 'NaN' is not a finite number")]
    [InlineData("speed_m_s = 0.5", "speed_m_s = -1", "line 4: belt.speed_m_s: -1 is out of range")]
    [InlineData("speed_m_s = 0.5", "speed_m_s = 0,5", "line 4: 'speed_m_s = 0,5' is not valid TOML")]
    [InlineData("speed_m_s = 0.5", "speed_m_s = 1.2", "line 30: arms.R1.speed_m_s: the arm (1.2 m/s) must be faster than the belt")]
    [InlineData("[2000, 4500]", "[4500, 2000]", "line 28: arms.R1.zone_mm: the zone [4500, 2000] is reversed")]
    [InlineData("[2000, 4500]", "[2000]", "Give [from, to]")]
    [InlineData("[2250, 400, 300]", "[100, 400, 300]", "line 29: arms.R1.home_mm: the home's x, 100, is outside the zone")]
    [InlineData("rur = 0.2", "rur = 0.3", "line 19: fitness: the weights tir, tcsr and rur sum to 1.1")]
    [InlineData("\"R2\"", "\"R1\"", "two arms are named 'R1'")]
    [InlineData("load_kg = 2", "count = 1000000", "arms.R2.count: 1000000 is out of range")]
    [InlineData("load_kg = 2", "count = 128", "129 arms are more than the limit of 128")]
    [InlineData("load_kg = 2", "mtbf_s = 100", "also need mttr_s")]
    [InlineData("[clock]", "[rail]\nclearance_mm = 10\n[clock]", "needs motion = \"tracking\"")]
    [InlineData("\"paper\"", "\"tracking\"\nrail.clearance_mm = 10", "the homes of R1 and R2 are 0 mm apart")]
    [InlineData("[clock]", "[flow]\nduration_s = 8e6\n[clock]", "more than the limit of 5,000,000")]
    public void A_bad_scenario_is_refused_with_its_line_and_cause(string good, string bad, string message) =>
        Assert.Contains(
            message,
            Assert.Throws<InputException>(() => Repository.Load(folder.Write("cell.toml", TwoArms.Replace(good, bad)))).Message
        );

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    [InlineData("latin1")]
    public void A_scenario_from_a_windows_editor_reads_the_same_in_any_locale(string name)
    {
        var (encoding, digest) = (Encoding.GetEncoding(name), Repository.Load(Repository.Case("two-arms.toml")).Digest);
        CultureInfo.CurrentCulture = new("")
        {
            NumberFormat =
            {
                NumberDecimalSeparator = ",",
                NumberGroupSeparator = ".",
                NegativeSign = "−",
            },
        };
        try
        {
            Assert.Equal(
                digest,
                Repository
                    .Load(
                        folder.Write(
                            "cell.toml",
                            [.. encoding.GetPreamble(), .. encoding.GetBytes($"# 360 °/s\n{TwoArms}".ReplaceLineEndings("\r\n"))]
                        )
                    )
                    .Digest
            );
        }
        finally
        {
            CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        }
    }

    [Fact]
    public void A_group_of_arms_is_spread_along_the_belt_and_set_by_name()
    {
        var arms = Repository
            .Load(Line, null, "arms.heavy.count=3", "arms.*.grip_s=.3", "rules=bf", "arms.heavy-2.rule=weighted:0.5", "arms.light.count=0")
            .Scenario.Arms;
        Assert.Equal(
            [("heavy-1", 2000, 2500, "bf", 0.3), ("heavy-2", 4000, 4500, "weighted:0.5", 0.3), ("heavy-3", 6000, 6500, "bf", 0.3)],
            arms.Select(arm => (arm.Name, (int)arm.Zone.FromMm, (int)arm.Home.XMm, arm.Rule.Name, arm.GripS))
        );
    }

    [Theory]
    [InlineData("belt.speed=1", "The nearest known key is 'belt.speed_m_s'")]
    [InlineData("arms.hevy.count=1", "The nearest known key is 'arms.heavy.count'")]
    [InlineData("rules=spt,bf", "2 rules for 3 arms")]
    [InlineData("belt.speed_m_s=fast", "--set: belt.speed_m_s: 'fast' is not a finite number")]
    public void A_bad_override_is_refused(string setting, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Repository.Load(Line, null, setting)).Message);

    [Fact]
    public void A_grid_runs_with_its_last_setting_fastest()
    {
        var file = new ScenarioFile(Line, new(), new());
        var plan = file.ReadSweep(["rules=fifo,weighted:0.5", "arms.light.zone_mm=[8000,9000],[8100,9000]"]);
        Assert.Equal(
            ["fifo [8000, 9000]", "fifo [8100, 9000]", "weighted:0.5 [8000, 9000]", "weighted:0.5 [8100, 9000]"],
            plan.Points.Select(point => string.Join(' ', point.Values))
        );
        Assert.Equal(
            ("weighted:0.5", 8100),
            (plan.Points[3].Setup.Scenario.Arms[0].Rule.Name, plan.Points[3].Setup.Scenario.Arms[2].Zone.FromMm)
        );
        Assert.Contains(
            "At the sweep's point belt.speed_m_s = 3",
            Assert.Throws<InputException>(() => file.ReadSweep(["belt.speed_m_s=1,3"])).Message
        );
    }

    [Fact]
    public void The_scenario_maps_other_labels()
    {
        var setup = Repository.Load(
            folder.Write("cell.toml", TwoArms + "\n[kinds]\nShale = \"gangue\""),
            folder.Write("log.csv", "time_s,kind,y_mm,mass_kg\n0,SHALE,1,2\n1,7,1,2"),
            "kinds.7=coal"
        );
        Assert.Equal(ObjectKind.Gangue, setup.Objects!.List.Items.Single().Kind);
    }

    [Theory]
    [InlineData("0:00:00", "0:00:10", "0:00:15", "0:00:30")]
    [InlineData("23:59:55", "00:00:05", "00:00:10", "00:00:25")]
    [InlineData("100", "110", "115", "130")]
    public void A_logs_coal_gives_its_feed_and_cover(params string[] times)
    {
        // The first coal comes before the first object, and so before the run. The other is a 200 mm piece of 6.384 kg.
        var log =
            $"time,kind,y_mm,mass_kg,size_mm\n{times[0]},coal,1,900,\n{times[1]},rock,1,,200\n{times[2]},coal,1,,200\n{times[3]},wire,1,,90\n";
        var setup = Repository.Load(Line, folder.Write("log.csv", log));
        var run = new KernelCache().Evaluate(new(setup, 1, "spt,spt,spt")).OrThrow();
        Assert.Equal((11.856 + 6.384) / 20 * 3.6, run.FeedTH, 1e-9);
        Assert.Equal(2 * Math.PI * 0.01 / (20 * 0.5 * 0.8), run.BeltCover, 1e-8);
        Assert.Equal(double.NaN, run.UndersizeGangueT);
    }

    [Fact]
    public void Coal_that_cannot_be_weighed_leaves_the_feed_unknown_and_says_why()
    {
        var notes = new ReadingNotes();
        var log = folder.Write("log.csv", "time_s,kind,y_mm,mass_kg\n0,rock,100,2\n1,coal,100,3\n2,coal,100,N/A\n3,rock,100,2\n");
        Assert.False(new ScenarioFile(Line, new() { ObjectsPaths = [log] }, notes).ReadSetup().Objects!.List.Feed.IncludesCoal);
        Assert.Contains(notes.All, note =>
            note.EndsWith("(line 4: this coal has no usable mass_kg or size_mm.)", StringComparison.Ordinal)
        );
    }

    [Fact]
    public void An_arm_that_can_reach_nothing_gets_a_warning()
    {
        var notes = new ReadingNotes();
        new ScenarioFile(Line, new() { Overrides = [new("vision.latency_s", "9", "")] }, notes).ReadSetup();
        Assert.Contains("the arm heavy-1 can never grip", Assert.Single(notes.All));
    }

    [Fact]
    public void A_plants_scale_log_and_sieve_become_its_flow_and_survive_being_written()
    {
        folder.Write(
            "scale.xlsx",
            Workbook.Of(
                (
                    "Log",
                    [
                        ["Time", "Flow (t/h)", "Gangue (%)"],
                        ["23:59:00", 360, (0.25, 9)],
                        ["00:01:00", 180, 10],
                    ]
                )
            )
        );
        folder.Write("sieve.csv", ",size_retained,size_passing,mass_pct\n0,50,100,40\n1,0,50,60");
        var scenario = Repository
            .Load(
                Repository.At("examples/faults.toml"),
                null,
                $"flow.scale_log={folder["scale.xlsx"]}",
                $"flow.sieve={folder["sieve.csv"]}"
            )
            .Scenario;
        Assert.Equal([new(0, 100, 0.25), new(120, 50, 0.1)], scenario.Flow.ScaleLog!.Readings);
        Assert.Equal([new(0, 50, 0.6), new(50, 100, 0.4)], scenario.Flow.Sieve!);
        Assert.Equal(240, scenario.Flow.DurationS);
        ScenarioWriter.Write(folder["copy.toml"], new(scenario), "A copy.");
        Assert.Equal(new Setup(scenario, null, 1).Digest, Repository.Load(folder["copy.toml"]).Digest);
    }

    [Theory]
    [InlineData("scale_log", "time_s,flow\n0,1\n1,2", "could be t/h or kg/s")]
    [InlineData("scale_log", "time_s,t/h,gangue_share\n0,1,23\n1,2,23", "line 2, column 'gangue_share': '23' is out of range")]
    [InlineData("scale_log", "time_s,kg/s\n0,1\n0,2", "line 3: the time repeats")]
    [InlineData("sieve", "from_mm,to_mm,mass_pct\n0,50,40\n50,100,100", "sum to 140")]
    [InlineData("sieve", "from_mm,to_mm,mass_pct\n0,60,40\n50,100,60", "overlaps")]
    [InlineData("sieve", "from_mm,to_mm,mass_pct\n0,50,100", "no piece reaches the sorting size")]
    public void A_bad_flow_table_is_refused(string key, string table, string message) =>
        Assert.Contains(
            message,
            Assert.Throws<InputException>(() => Repository.Load(Line, null, $"flow.{key}={folder.Write("table.csv", table)}")).Message
        );

    [Theory]
    [InlineData("scale_log", "time,t/h,gangue_pct\n2026-03-04 10:00:00,200.5,23\n2026-03-04 10:00:10,210,25\n")]
    [InlineData("sieve", "from_mm,to_mm,mass_pct\n0,50,40.5\n50,100,59.5\n")]
    [Trait(Soak.Category, Soak.Name)]
    public void A_damaged_flow_table_gives_a_flow_or_a_message(string key, string table) =>
        Damage.Check(Encoding.UTF8.GetBytes(table), bytes =>
            Repository.Load(Line, null, "flow.duration_s=30", $"flow.{key}={folder.Write("table.csv", bytes)}").ObjectsFor(1)
        );

    [Theory]
    [InlineData("gantry-line")]
    [InlineData("faults")]
    [InlineData("gantries-and-delta")]
    [InlineData("design")]
    [Trait(Soak.Category, Soak.Name)]
    public void A_damaged_scenario_gives_a_result_or_a_message(string example) =>
        Damage.Check(File.ReadAllBytes(Repository.At($"examples/{example}.toml")), bytes =>
        {
            var file = new ScenarioFile(folder.Write("cell.toml", bytes), new(), new());
            _ = example == "design" ? (object)file.ReadDesign() : file.ReadSweep([]);
        });
}
