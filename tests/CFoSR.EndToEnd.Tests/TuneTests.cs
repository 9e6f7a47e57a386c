using CFoSR.Core.Experiments;
using CFoSR.Core.Model;
using CFoSR.Core.Search;
using CFoSR.Core.Simulation;
using CFoSR.Core.Studies;
using CFoSR.Core.Tuning;
using CFoSR.Files.Scenarios;
using CFoSR.Reports.Studies;

namespace CFoSR.EndToEnd.Tests;

public class TuneTests(Xunit.Abstractions.ITestOutputHelper output) : Workbench
{
    // One arm, whose objects lie evenly across a belt of 800 mm. So its best drop point is over the middle.
    private const string OneArm = """
        [belt]
        speed_m_s = 0.2
        [flow]
        max_kg_s = 25
        duration_s = 120
        sundry_share = 0
        [[arms]]
        type = "gangue"
        rule = "fifo"
        zone_mm = [2000, 2300]
        home_mm = [2150, 0, 300]
        speed_m_s = 0.5
        turn_deg_s = 10000
        """;

    [Fact]
    public void The_strategy_finds_the_least_of_a_tilted_valley_in_ten_dimensions()
    {
        var strategy = new EvolutionStrategy([.. Enumerable.Repeat(0.9, 10)], 20, new RandomStream(1));
        for (var generation = 0; generation < 400; generation++)
        {
            strategy.Tell([.. strategy.Ask().Index().OrderBy(point => Valley(point.Item)).Select(point => point.Index)]);
        }

        Assert.All(strategy.Centre, value => Assert.Equal(0.3, value, 1e-3));

        static double Valley(double[] point) => point.Sum(value => Math.Pow(value - 0.3, 2)) + (1000 * Math.Pow(point.Sum() - 3, 2));
    }

    [Theory]
    [InlineData(0.3)]
    [InlineData(0.1)]
    [InlineData(0)]
    [InlineData(1)]
    public void Fifteen_generations_close_most_of_the_gap_in_thirteen_numbers_even_to_a_bound(double optimum)
    {
        var (scored, mirrored) = (GapLeft(mirrors: false), GapLeft(mirrors: true));
        output.WriteLine($"{scored:P1} of the gap is left, and {mirrored:P1} with mirrors.");
        Assert.InRange(scored, 0, 0.03);

        double GapLeft(bool mirrors) =>
            Enumerable.Range(1, 20).Average(seed =>
            {
                // Half of the numbers start on a bound, from which a mirror looks the same both ways.
                double[] start = [.. Enumerable.Range(0, 13).Select(place => place % 2 == 0 ? 0.5 : 0.0)];
                var strategy = new EvolutionStrategy(start, 45, new RandomStream((ulong)seed)) { Mirrors = mirrors };
                for (var generation = 0; generation < 15; generation++)
                {
                    strategy.Tell([.. strategy.Ask().Index().OrderBy(point => Gap(point.Item)).Select(point => point.Index)]);
                }

                return Gap(strategy.Centre) / Gap(start);
            });

        double Gap(double[] point) => point.Sum(value => Math.Pow(value - optimum, 2));
    }

    [Fact]
    public void A_formula_that_no_arm_uses_is_not_tuned() =>
        Assert.Contains(
            "no arm uses the formula spare",
            Exits(2, "tune", Repository.Case("tune-from-small-values.toml"), "--free", "formulas.spare.c=0:2").Errors
        );

    [Fact]
    public void An_unused_formula_beside_a_used_one_gets_a_caution()
    {
        string[] free = ["--free", "formulas.spare.c=0:2", "--free", "formulas.q.w=0:1"];
        var cautions = Json(["tune", Repository.Case("tune-from-small-values.toml"), .. free])["cautions"]!.AsArray();
        Assert.Contains("no arm uses the formula spare", (string)cautions[0]!);
    }

    [Fact]
    public void Given_values_that_are_finer_than_the_search_are_still_a_finalist()
    {
        string[] free = ["--free", "formulas.q.k=0:1", "--free", "formulas.q.w=0:1000"];
        var json = Json(["tune", Repository.Case("tune-from-small-values.toml"), .. free]);

        Assert.Equal("same", (string?)json["verdict"]);
        Assert.Equal([0.0004, 0.3], json["best"]!["settings"]!.AsObject().Select(setting => (double)setting.Value!));
    }

    [Fact]
    public async Task One_setting_ends_at_the_optimum_that_symmetry_gives()
    {
        var tuned = await TuneAsync(1, ["arms.R1.home_mm=[2150,0,300]:[2150,800,300]"], "tune.budget=3000");

        Assert.Equal(400, tuned.Winner.Values.Single(), 60.0);
        Assert.Equal(Verdict.Better, tuned.Gain.Verdict);
        Assert.Empty(tuned.AtBound);
    }

    [Fact]
    public async Task Of_two_settings_one_ends_in_the_middle_and_one_at_its_bound_which_is_said()
    {
        var tuned = await TuneAsync(
            1,
            ["arms.R1.home_mm=[2150,0,300]:[2150,800,300]", "arms.R1.grip_s=0.1:0.5"],
            "tune.budget=4000",
            "arms.R1.grip_s=0.3"
        );

        Assert.Equal(400, tuned.Winner.Values[0], 60.0);
        Assert.Equal(0.1, tuned.Winner.Values[1], 0.005);
        Assert.Contains(PageOf(tuned).Cautions!, caution =>
            caution.StartsWith("arms.R1.grip_s ended at a bound", StringComparison.Ordinal)
        );
        Assert.All([0, 1], index => Assert.True(tuned.EffectOf(index)!.Value.Low > 0));
    }

    [Fact]
    public async Task A_point_that_is_invalid_or_overfills_its_belt_never_wins()
    {
        var tuned = await TuneAsync(1, ["belt.speed_m_s=0.02:1.5"], "tune.budget=1500");

        // A slower belt always picks better here, so the best is the slowest that carries the feed.
        Assert.InRange(Plausibility.CoverOf(tuned.Best.Setup), 0.72, 0.8);
        Assert.InRange(tuned.PointsRefused, 10, 1000);
        Assert.Contains(
            "no point",
            (await Assert.ThrowsAsync<InputException>(() => TuneAsync(1, ["belt.speed_m_s=1:2"], "tune.budget=100"))).Message
        );
    }

    [Fact]
    public async Task A_gain_that_may_be_chance_is_called_so()
    {
        var tuned = await TuneAsync(
            1,
            ["arms.R1.home_mm=[2150,380,300]:[2150,390,300]"],
            "tune.budget=100",
            "arms.R1.home_mm=[2150,415,300]"
        );

        Assert.Equal(Verdict.Unclear, tuned.Gain.Verdict);
        Assert.Contains("may be chance", PageOf(tuned).Headline);
    }

    [Fact]
    public async Task Raising_the_sorting_size_is_no_gain()
    {
        var tuned = await TuneAsync(1, ["flow.sorting_size_mm=50:295"], "tune.budget=300");

        Assert.Equal(Measure.AllGangueRemoved, tuned.Objective);
        Assert.InRange(tuned.Winner.Values[0], 50, 270);
    }

    [Theory]
    [InlineData("belt.speed=0.1:1", "The nearest known key is 'belt.speed_m_s'")]
    [InlineData("belt.speed_m_s=1:0.5", "reversed or empty")]
    [InlineData("belt.speed_m_s=0,4:0,6", "is not a finite number")]
    [InlineData("belt.speed_m_s=0.5", "write KEY=LOW:HIGH")]
    [InlineData("arms.R1.rule=0:1", "is not a number")]
    [InlineData("arms.R1.zone_mm=2000:3000", "needs the shape of arms.R1.zone_mm")]
    [InlineData("arms.R1.price=0:1", "changes no run")]
    public async Task A_bad_range_is_refused(string range, string cause) =>
        Assert.Contains(cause, (await Assert.ThrowsAsync<InputException>(() => TuneAsync(1, [range]))).Message);

    [Fact]
    [Trait(Soak.Category, Soak.Name)]
    public async Task The_interval_holds_the_true_gain_in_nine_seeds_of_ten()
    {
        var held = 0;
        for (var seed = 1; seed <= 200; seed++)
        {
            var tuned = await TuneAsync(seed, ["arms.R1.home_mm=[2150,0,300]:[2150,800,300]"], "tune.budget=40", "tune.fresh_flows=20");
            var others = await Batch.RunAsync(
                new LocalRunner(Environment.ProcessorCount),
                [OnOtherSeed(tuned.Best.Setup), OnOtherSeed(tuned.Plan.Basis)],
                Workload.First(1000)
            );
            var truth = others[0].LeadOver(others[1], Measure.Yield).Mean;
            held += tuned.Gain.Covers(truth) ? 1 : 0;
        }

        output.WriteLine($"It held in {held} of 200.");
        Assert.InRange(held, 180, 199);

        static Variant OnOtherSeed(Setup setup) => new Setup(setup.Scenario, null, -setup.Seed);
    }

    [Fact]
    public void On_a_log_it_confirms_on_the_end_and_its_cell_runs_again()
    {
        Run("generate", Folder.Write("cell.toml", OneArm), "--set", "flow.duration_s=3000", "--out", "log.csv");
        var json = Json(
            "tune",
            "cell.toml",
            "--objects",
            "log.csv",
            "--free",
            "arms.R1.grip_s=0:1",
            "--set",
            "arms.R1.grip_s=0.5",
            "--budget",
            "100",
            "--out",
            "out"
        );

        Assert.Equal(0.3 * (File.ReadLines(Folder["log.csv"]).Count() - 1), (double)json["best"]!["objects"]!, 1.0);
        Assert.Equal(
            (double)json["best"]!["settings"]!["arms.R1.grip_s"]!,
            Repository.Load(Folder["out/best.toml"]).Scenario.Arms[0].GripS
        );
        Assert.True((double)json["gain"]!["low"]! > 0);
    }

    [Fact]
    [Trait(Soak.Category, Soak.Name)]
    public void With_a_worker_killed_and_the_coordinator_resumed_it_gives_the_same_bytes()
    {
        string[] tune = ["tune", Example("formula"), "--budget", "900", "--set", "flow.duration_s=200", "--set", "tune.fresh_flows=4"];
        var address = Tool.FreeAddress();
        var first = Start("worker", "--join", address, "--workers", "1");
        var study = Start([.. tune, "--out", "out", "--listen", address]);
        Passes(study, 0);
        first.Kill();
        study.Says("is lost").Kill();
        Assert.InRange((int)Json("status", "out")["done"]!, 1, 890);
        Start("worker", "--join", address, "--workers", "2");

        Assert.Equal(
            Json([.. tune, "--out", "local", "--workers", "1"]).ToJsonString(),
            Json([.. tune, "--out", "out", "--listen", address]).ToJsonString()
        );
        Assert.All(["best.toml", "report.html"], name => Assert.Equal(Read($"local/{name}"), Read($"out/{name}")));
    }

    [Fact]
    [Trait(Soak.Category, Soak.Name)]
    public void A_formula_is_a_gene_and_a_designs_rule_and_a_changed_one_is_not_answered_from_the_store()
    {
        string[] cell = [Example("gantry-line"), .. AnswerTests.Quick.SelectMany(setting => new[] { "--set", setting }), "--out", "out"];
        string[] search = ["optimize", .. cell, "--method", "exhaustive", "--no-baselines", "--genes"];

        Assert.Equal(Best("bf"), Best("own", "--set", "formulas.own.score=income"));
        Assert.Equal(Best("spt"), Best("own", "--set", "formulas.own.score=-sort_s"));
        Assert.Equal("own", Repository.Load(Folder["out/best.toml"]).Scenario.Arms[0].Rule.Name);
        var design = Json(["design", .. cell, "--set", "formulas.own.score=income", "--set", "design.rules=own"]);
        Assert.Equal("own", (string?)design["best"]!["arms"]![0]!["rule"]);

        double Best(params string[] genes) => (double)Json([.. search, .. genes])["best"]!["fitness"]!;
    }

    [Fact]
    [Trait(Soak.Category, Soak.Name)]
    public async Task The_examples_formulas_beat_income_rate_as_they_stand()
    {
        var (result, _) = await new Question("search.population=2", "search.generations=1", "lookahead.effort=2")
        {
            Example = "formula",
        }.OptimizeAsync();

        var baselines = result.Comparison!.Baselines.ToDictionary(policy => policy.Name);
        Assert.InRange(baselines["own"].LeadOver(baselines["income-rate"], Measure.Yield).Low, 0.012, 1);
        Assert.Equal("own", result.BestSimple!.Name);
    }

    private static Reports.Pages.Page PageOf(TuneStudy tuned)
    {
        var run = new Kernel(new(tuned.Best.Setup.Scenario), tuned.Best.Setup.ObjectsFor(1)).Run(tuned.Best.Rules, default);
        return new TunePage(tuned).ToPage(run, new(), new("", "", [], []));
    }

    private static Task<TuneStudy> TuneAsync(int seed, string[] ranges, params string[] settings)
    {
        var file = new ScenarioFile("cell.toml", new() { Seed = seed, Overrides = Repository.Overrides(settings) }, new(), OneArm);
        return new TuneSearch(new DirectRunner(), file.ReadTuning(ranges, Measure.Yield).Plan).RunAsync();
    }
}
