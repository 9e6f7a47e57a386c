using System.Text.RegularExpressions;
using CFoSR.Core.Design;
using CFoSR.Core.Experiments;
using CFoSR.Core.Simulation;
using CFoSR.Core.Studies;
using CFoSR.Reports.Pages;

namespace CFoSR.EndToEnd.Tests;

/// <summary>The plant example: ash as a result and as a target, money against today's picking, and the design's document.</summary>
public class PlantTests : Workbench
{
    private static readonly string[] Quick =
    [
        "flow.duration_s=120",
        "design.shift_s=120",
        "design.shifts=4",
        "design.fresh_shifts=10",
        "design.target.holds_with=[]",
        "lookahead.effort=5",
    ];

    [Theory]
    [InlineData("simulate", "")]
    [InlineData("optimize --no-baselines --replications 1", "recommended")]
    [InlineData("capacity --target product_ash=0.235 --replications 2", "")]
    [InlineData("sweep --vary arms.grab.count=3 --replications 1", "best")]
    public void Every_answer_gives_the_money_that_a_hand_gets_against_todays_picking(string command, string field)
    {
        var words = command.Split(' ');
        var json = Json([words[0], Example("plant"), .. words[1..], "--out", "out"]);
        var cell = field == "" ? json : json[field]!;

        // Six runs of ten minutes make an hour.
        var beyondTH = 6 * ((0.45 * Mean("gangue_fed_t")) - Mean("gangue_left_t"));
        var gain = (5000 * ((3.5 * beyondTH) - (70 * 6 * Mean("coal_lost_t")))) + 190_000 - 68_000;
        Assert.Equal(((3 * 120_000) + 320_000, "EUR"), ((double)cell["investment"]!, (string?)cell["currency"]));
        Assert.Equal(gain, (double)cell["yearly_gain"]!, 1e-3);
        Assert.Equal(680_000 / gain, (double)cell["payback_years"]!, 1e-6);
        Assert.Equal((gain * 5.746639) - 680_000, (double)cell["npv"]!, 1.0);
        Assert.InRange(Mean("today_ash"), Mean("product_ash"), Mean("feed_ash"));
        Assert.Matches(@"over today's picking, it gains [\d,]+ EUR a year", Read("out/report.json").Replace(@"\u0027", "'"));

        double Mean(string measure) => (double)(cell[measure] is JsonObject estimate ? estimate["mean"] : cell[measure])!;
    }

    [Fact]
    public void A_change_of_ash_repeats_no_run_and_changes_the_result()
    {
        Assert.InRange(AshWith("0.7") - AshWith("0.8"), 0.005, 0.008);
        Assert.Equal(3, (int)Json("status", "out")["reused"]!);

        double AshWith(string ofRock)
        {
            var json = Json("sweep", Example("plant"), "--set", $"quality.gangue_ash={ofRock}", "--replications", "3", "--out", "out");
            return (double)json["best"]!["product_ash"]!["mean"]!;
        }
    }

    [Fact]
    public async Task The_first_screen_says_when_the_runs_are_too_few_to_show_the_share_of_good_ones()
    {
        var (few, fewPage) = await Plant([.. Quick, "design.target.at_most=0.245"]).DesignAsync();
        var (_, enoughPage) = await Plant([.. Quick, "design.target.at_most=0.245", "design.target.share_of_shifts=0.2"]).DesignAsync();

        Assert.True(few.Recommended.MeetsTarget);
        Assert.Contains(fewPage.Lede, text => text.Contains("(95 % interval). That does not rule out a share below the target."));
        Assert.DoesNotContain(enoughPage.Lede, text => text.Contains("does not rule out"));
    }

    [Fact]
    public async Task A_designs_progress_gives_prices_with_the_fixed_price_as_its_page_does()
    {
        var runner = new DirectRunner { Shares = true };
        var design = await DesignStudy.RunAsync(runner, Plant([.. Quick, "economics.fixed_price=7000000"]).File.ReadDesign());

        Assert.Equal($"price {design.Recommended.Cell.Price + 7_000_000:N0}", runner.Bests[^1]);
        Assert.Contains(runner.Bests, best => best.Contains("trying"));
        Assert.All(runner.Bests, best => Assert.Matches(@"^price (not under 7,\d{3},000; trying )?7,\d{3},000$", best));
    }

    [Fact]
    public async Task A_sweeps_extra_arm_is_not_free()
    {
        var (answer, page) = await Plant("sweep.replications=40", "arms.grab.price=500000").SweepAsync("arms.grab.count=2,4");

        Assert.Equal([1_320_000, 2_320_000], answer.Rows.Select(row => row.Money!.Investment));
        Assert.Equal((answer.Rows[1], answer.Rows[0]), (answer.Best, answer.EarnsMore));
        Assert.Matches("^Cost aside, the best point is .* But number of grab arms = 2 earns more", page.Headline);
        Assert.Equal(Payback.TooLate, answer.Best.Money!.Payback);

        var (cheap, _) = await Plant("sweep.replications=4", "arms.grab.price=1000").SweepAsync("arms.grab.count=2,4");
        Assert.Equal(Payback.InTime, cheap.Best.Money!.Payback);
    }

    [Theory]
    [InlineData("economics.discount_rate=0", 8)]
    [InlineData("economics.years=1", 1 / 1.08)]
    public void The_present_value_is_of_so_many_years_gain(string setting, double factor)
    {
        var run = Plant(setting).Simulate().Run;
        var money = Money.Of(run.Cell.Scenario, [run.Measures])!;

        Assert.Equal((factor * money.YearlyGain) - 680_000, money.Npv, 1e-3);
        Assert.Equal(double.NaN, (money with { Economics = money.Economics with { Years = null } }).Npv);
    }

    [Theory]
    [InlineData("economics.today_gangue_removed=0.95", "removes less of the sortable gangue than is removed today")]
    [InlineData("economics.coal_per_t=0", "counts the lost coal as worth nothing")]
    public void Money_that_flatters_is_cautioned(string setting, string caution) =>
        Assert.Contains(Plant([.. Quick, setting]).Simulate().Page.Cautions!, text => text.Contains(caution));

    [Fact]
    public void An_arm_without_a_price_among_priced_ones_is_cautioned() =>
        Assert.Contains(new Question("arms.heavy.price=5").Simulate().Page.Cautions!, text => text.Contains("has no price for light"));

    [Fact]
    public async Task The_capacity_for_an_ash_is_the_highest_feed_that_keeps_under_it()
    {
        var (capacity, page) = await Plant("capacity.replications=4").CapacityAsync(new Goal(Measure.ProductAsh, 0.232));

        Assert.InRange(Measure.ProductAsh.MeanOf(capacity.Point.Trial.Runs), 0.2315, 0.232);
        Assert.All(capacity.Curve.Where(point => point.Level > capacity.Point.Level), point =>
            Assert.True(Measure.ProductAsh.MeanOf(point.Trial.Runs) > 0.232)
        );
        var (low, high) = capacity.Interval(point => point.FeedTH);
        Assert.InRange(capacity.Point.FeedTH, low, high);
        Assert.Contains("at most 23.2 % ash", page.Headline);
    }

    [Theory]
    [InlineData("capacity", "--target", "product_ash=0.2")]
    [InlineData("design", "--set", "design.target.at_most=0.2")]
    public void An_ash_that_no_picking_gives_is_refused_at_once_with_the_lowest_that_it_can(string command, string option, string value)
    {
        // The table has 26.314 % ash, and 7.86 % of the feed is sortable rock of 78 % ash.
        Assert.Contains("from 26.3 % to 21.9 %", Exits(2, command, Example("plant"), option, value, "--out", "out").Errors);
        Assert.False(File.Exists(Folder["out/study.db"]));
    }

    [Theory]
    [InlineData("plant", "design.target.at_least=0.9", "the target's measure is product_ash, which takes at_most")]
    [InlineData("design", "design.target.at_most=0.2", "the target's measure is gangue_removed, which takes at_least")]
    [InlineData("design", "design.target.measure=product_ash", "needs the key 'at_most'")]
    [InlineData("design", "design.target.measure=product_ash design.target.at_most=0.2", "the product's ash is not known")]
    public void A_target_with_the_wrong_limit_is_refused(string example, string settings, string cause) =>
        Assert.Contains(
            cause,
            Assert.Throws<InputException>(() => new Question(settings.Split(' ')) { Example = example }.File.ReadDesign()).Message
        );

    [Theory]
    [InlineData(0.228)]
    [InlineData(0.234)]
    public async Task No_cell_under_the_least_possible_price_keeps_under_the_ash(double most)
    {
        string[] settings =
        [
            "design.method=exhaustive",
            "design.max_arms=3",
            "design.target.coal_lost_at_most=0.05",
            "design.target.share_of_shifts=0.5",
        ];
        var (design, _) = await Plant([.. Quick, .. settings, Invariant($"design.target.at_most={most}")]).DesignAsync();

        Assert.InRange(design.LeastPossiblePrice!.Value, 140_000, design.Recommended.Cell.Price);
        Assert.Equal(design.Recommended.Hits, design.Recommended.Shifts.Count(run => run.ProductAsh <= most));
        foreach (var cell in design.Tried.Where(cell => cell.Price < design.LeastPossiblePrice))
        {
            var planned =
                await new DirectRunner().EvaluateAsync(Variant.OnEveryArm(cell.Setup, Rules.Lookahead), design.Question.Shifts.Searched);
            Assert.InRange(planned.Runs.Count(run => run.ProductAsh <= most), 0, 1);
        }
    }

    [Fact]
    public async Task A_design_that_sweeps_its_gain_away_names_the_cell_that_pays()
    {
        var (design, page) = await Plant([.. Quick, "design.target.coal_lost_at_most=0.05", "design.target.at_most=0.245"]).DesignAsync();

        Assert.True(design.Recommended.Setup.Scenario.HasPushers() && design.Recommended.Money.YearlyGain < 0);
        Assert.False(design.PaysInstead!.Setup.Scenario.HasPushers());
        Assert.EndsWith("never pays back", page.Headline);
        Assert.Matches(@"^\d × grab, for [\d,]+ EUR in all, meets the target too, and gains", page.Risks!.Items[0]);
    }

    [Fact]
    public async Task A_cell_that_loses_too_much_coal_is_not_the_nearest_and_keeps_no_grab_off_the_table()
    {
        var (design, _) = await Plant([.. Quick, "design.target.at_most=0.222"]).DesignAsync();

        Assert.Equal((false, 480_000), (design.Recommended.MeetsTarget, design.Recommended.Cell.Price));
        Assert.Equal([120_000, 240_000, 360_000, 480_000], design.Front.Select(cell => cell.Cell.Price));
    }

    [Fact]
    public void Finer_rock_leaves_the_coal_the_ash_and_the_sundries_as_they_are()
    {
        var given = Plant("flow.sundry_share=0.05", "flow.gangue_factor=1.1").File.ReadSetup();
        var finer = Setbacks.Apply(Setback.FinerRock, given, downArm: 0);

        Assert.Equal(given.ExpectedFeed().Ash, finer.ExpectedFeed().Ash, 1e-9);
        Assert.Equal(given.ObjectsFor(1).Feed.CoalLumpsKg, finer.ObjectsFor(1).Feed.CoalLumpsKg, 1e-3);
        Assert.Equal(given.ObjectsFor(1).Items.Count(item => item.IsSundry), finer.ObjectsFor(1).Items.Count(item => item.IsSundry), 3.0);
        Assert.InRange(finer.ObjectsFor(1).Items.Max(item => item.MassKg), 15, 2600 * 0.57 * Math.Pow(0.24, 3));
    }

    [Fact]
    public void A_sorting_size_inside_a_wide_class_is_cautioned() =>
        Assert.Contains(Plant([.. Quick, "flow.sorting_size_mm=20", "flow.mean_t_h=5"]).Simulate().Page.Cautions!, text =>
            text.Contains("cuts the wide class of 0 to 25 mm")
        );

    [Fact]
    public async Task A_headline_says_first_what_was_asked_and_nothing_of_sundries_that_were_not()
    {
        string[] settings = [.. Quick, "flow.sundry_share=0.02", "design.target.measure=gangue_removed", "design.target.at_least=0.4"];
        var (design, page) = await Plant(settings).DesignAsync();

        Assert.Equal(0, Measure.SundriesRemoved.MeanOf(design.Recommended.Shifts));
        Assert.Matches(@"^It removes [\d.]+ % of the sortable gangue", page.Lede[0]);
        Assert.DoesNotContain("sundries", page.Lede[0] + Plant(settings).Simulate().Page.Headline);
    }

    [Fact]
    public void A_designs_progress_counts_its_ceilings_and_what_ifs_too()
    {
        Run(
            "design",
            Example("plant"),
            "--set",
            "design.max_arms=1",
            "--set",
            "design.shift_s=60",
            "--set",
            "flow.duration_s=60",
            "--out",
            "out"
        );
        var status = Json("status", "out");
        Assert.InRange((int)status["checks_done"]!, 5 * 40, int.MaxValue);
        Assert.Equal((int)status["checks"]!, (int)status["checks_done"]!);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Each_what_if_changes_what_it_says(bool isOnLog)
    {
        string[] settings =
        [
            "flow.duration_s=600",
            "design.target.measure=gangue_removed",
            "design.target.at_least=0.5",
            $"vision.false_alarm_share={(isOnLog ? "0.2" : "0.02")}",
            "design.target.coal_lost_at_most=0.5",
            "design.models.pusher.price=9000000",
            "design.max_arms=3",
            "design.rules=[\"income-rate\"]",
            "design.shift_s=600",
        ];
        var pieces = Enumerable
            .Range(0, 2400)
            .Select(row => $"{row},{(row % 3 == 0 ? "coal" : "rock")},{row * 37 % 1400},{3 + (row % 17)}\n");
        string[] log = isOnLog ? ["--objects", Folder.Write("log.csv", $"time_s,kind,y_mm,mass_kg\n{string.Concat(pieces)}")] : [];
        var json = Json([
            "design",
            Example("plant"),
            .. Quick.Concat(settings).SelectMany(setting => new[] { "--set", setting }),
            .. log,
            "--out",
            "out",
        ]);

        var designed = isOnLog ? json["planned"]!["whole_log"]! : json["planned"]!;
        var rows = json["what_if"]!.AsArray().ToDictionary(row => (string)row!["name"]!, row => row!);
        Assert.Equal(["more-feed", "more-rock", "finer-rock", "slower-arms", "arm-down", "camera-errors"], rows.Keys);
        Assert.Equal(1.2, Ratio("more-feed", "feed_t_h"), 1e-6);
        Assert.Equal(1.25, Ratio("more-rock", "gangue_fed_t"), 0.01);
        Assert.InRange(Ratio("finer-rock", "objects") / Ratio("finer-rock", "gangue_fed_t"), 1.2, 2.01);
        Assert.InRange(Ratio("slower-arms", "picked"), 0.8, 0.95);
        Assert.InRange(Ratio("arm-down", "picked"), 0, 0.7);
        Assert.InRange(Ratio("camera-errors", "coal_lost_t"), 1.6, 2.4);
        Assert.InRange(Ratio("camera-errors", "picked"), 0.9, 0.999);
        Assert.All(rows.Values, row => Assert.Equal((double)json["planned"]!["investment"]!, (double)row["investment"]!));
        Assert.All(rows.Values, row => Assert.True(row.AsObject().ContainsKey("payback_years")));
        Assert.All(rows.Values, row => Assert.Equal((double)row["share_of_shifts"]! >= 0.9, (bool)row["meets_target"]!));

        double Ratio(string name, string measure) => (double)rows[name][measure]! / (double)designed[measure]!;
    }

    [Theory]
    [InlineData("plant", "design.belt_speeds_m_s=[0.05,0.8] economics.coal_per_t=0")]
    [InlineData("design", "design.max_arms=2")]
    [InlineData("gantry-line", "design.max_arms=2 flow.max_kg_s=20")]
    [Trait(Soak.Category, Soak.Name)]
    public void Above_the_appendix_there_is_no_key_no_rules_name_and_no_short_shift(string example, string settings)
    {
        Run([
            "design",
            Example(example),
            .. Quick.Concat(settings.Split(' ')).SelectMany(setting => new[] { "--set", setting }),
            "--out",
            "out",
        ]);

        var html = Read("out/report.html").Split("<h1>")[1].Split("id=\"appendix\"");
        var text = System.Net.WebUtility.HtmlDecode(Regex.Replace(html[0], "<[^>]*>", ""));
        Assert.DoesNotMatch(
            @"_|--|\[|\b(fifo|bf|spt|income-rate|lookahead|TIR|TCSR|(?<!Whole |whole |\d )shifts?)\b|\b(design|flow|belt)\.[a-z]",
            text
        );
        Assert.Contains("the model has met no real cell", text);
        Assert.Contains("The paper&#39;s measures", html[1]);
    }

    [Fact]
    public void A_caution_keeps_its_sense_without_its_keys() =>
        Assert.Equal(
            "plant.toml: a run of 1.5 s is short. It flatters.",
            Words.WithoutKeys("plant.toml: a run of 1.5 s is short. Give flow.duration_s. It flatters. Or give --top-size MM.")
        );

    [Fact]
    public async Task The_price_table_leaves_out_cells_that_hardly_differ()
    {
        var (design, _) = await new Question([.. Quick, "flow.max_kg_s=25", "design.max_arms=4"]) { Example = "design" }.DesignAsync();

        var leftOut = design.Listed.Except(design.Distinct).ToList();
        Assert.NotEmpty(leftOut);
        Assert.All(leftOut, cell =>
            Assert.Contains(design.Distinct, kept =>
                0.95 * kept.Cell.Price <= cell.Cell.Price && Measure.Yield.MeanOf(kept.Shifts) > Measure.Yield.MeanOf(cell.Shifts) - 0.01
            )
        );
    }

    private static Question Plant(params string[] settings) => new(settings) { Example = "plant" };
}
