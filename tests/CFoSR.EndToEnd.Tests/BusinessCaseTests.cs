using CFoSR.Core.Design;
using CFoSR.Core.Experiments;
using CFoSR.Core.Flow;
using CFoSR.Core.Simulation;
using CFoSR.Reports.Pages;
using CFoSR.Reports.Studies;

namespace CFoSR.EndToEnd.Tests;

/// <summary>A design for a plant with slabby rock, sundries, surges and a sales contract.</summary>
public class BusinessCaseTests : Workbench
{
    private const string Slabby = "../tests/cases/plant/plant";

    private static readonly string[] Small = ["design.max_arms=1", "design.shifts=2", "design.fresh_shifts=2", "lookahead.effort=1"];
    private static readonly string[] Contract = ["contract.price_per_t=80", "contract.base_ash=0.24", "contract.per_ash_point=2"];

    private static readonly string[] Brief =
    [
        "design.shift_s=600",
        "design.fresh_shifts=10",
        "design.target.holds_with=[]",
        "design.models.pusher.price=9000000",
        "design.rules=[\"income-rate\"]",
        "design.shifts=3",
        "lookahead.effort=5",
    ];

    [Fact]
    [Trait(Soak.Category, Soak.Name)]
    public async Task A_target_that_only_short_runs_miss_names_the_condition_and_the_cell_that_passes_whole_shifts()
    {
        string[] settings =
        [
            "flow.sieve=lab-465.csv",
            "design.max_arms=4",
            "design.shifts=4",
            "design.fresh_shifts=20",
            "lookahead.effort=10",
        ];
        var (design, page) = await new Question(settings) { Example = Slabby }.DesignAsync();

        Assert.Equal("No cell meets the target in runs of 15 min, but one does over whole shifts", page.Headline);
        Assert.Contains("the sundries removed in 4. Such a run holds only about 13 sundries", page.Risks!.Items[0]);
        Assert.Equal(
            (design.Recommended.Cell.Layout.Purchase, 20),
            (design.OnWholeShifts!.Cell.Layout.Purchase, design.OnWholeShifts.Hits)
        );
        Assert.Contains(page.Lede, text =>
            text.StartsWith("Nothing in this catalogue can do it in runs of 15 min", StringComparison.Ordinal)
        );
    }

    [Fact]
    public async Task Rock_that_no_arm_on_offer_can_lift_is_cautioned_until_its_slabs_are_weighed()
    {
        var (lumps, page) = await new Question([.. Small, "design.shift_s=14400"]) { Example = Slabby }.DesignAsync();
        var (slabs, _) = await new Question([.. Small, "design.shift_s=14400", "flow.heaviest_kg=150"]) { Example = Slabby }.DesignAsync();

        var rocks = lumps.Whole.With(lumps.Recommended.Setup.Scenario).ObjectsFor(1).Items;
        Assert.Equal(
            rocks.Where(rock => rock.MassKg > 160).Sum(rock => rock.MassKg) / rocks.Sum(rock => rock.MassKg),
            lumps.TooHeavy.ForCatalogue,
            0.03
        );
        Assert.Contains(page.Cautions!, text =>
            text.StartsWith("17 % of the sortable rock is too heavy for every arm on offer", StringComparison.Ordinal)
        );
        Assert.Equal(0, slabs.TooHeavy.ForCatalogue);
    }

    [Fact]
    public async Task A_sweep_over_the_sorting_size_leaves_today_alone_and_says_where_the_best_earner_is_dirtier()
    {
        string[] settings = ["arms.grab.count=1", "sweep.replications=4", "economics.gangue_per_t=0.1"];
        var (answer, page) = await new Question(settings) { Example = "plant" }.SweepAsync("flow.sorting_size_mm=50,100,200");

        Assert.All(answer.Rows, row => Assert.Equal(0.24, row.Mean(Measure.TodayAsh), 0.002));
        Assert.Contains(page.Lede, text => text.Contains("but its coal is dirtier than today's"));
    }

    [Fact]
    public async Task A_days_scale_log_is_searched_on_stretches_and_confirmed_on_its_shifts_with_their_surges()
    {
        var minutes = Enumerable.Range(0, 1441).Select(minute => $"{60 * minute},{(minute / 480 == 1 ? 300 : 60)}\n");
        var log = Folder.Write("scale.csv", $"time_s,flow_t_h\n{string.Concat(minutes)}");
        var text = File.ReadAllText(Example("plant"))
            .Split('\n')
            .Where(line => line.Split(' ')[0] is not ("mean_t_h" or "duration_s" or "shift_s"));
        var overrides = Repository.Overrides([$"flow.scale_log={log}", .. Brief[1..], "design.fresh_shifts=3", "design.max_arms=2"]);
        var question = new Files.Scenarios.ScenarioFile(
            Folder.Write("day.toml", string.Join('\n', text)),
            new() { Overrides = overrides },
            new()
        ).ReadDesign();
        var runner = new DirectRunner();
        var design = await DesignStudy.RunAsync(runner, question);

        var searched = runner.Asked.Where(job => job.Replication < Workload.FirstFresh && job.Setup.DurationS < 80_000).ToList();
        Assert.All(searched, job => Assert.Equal(900, job.Setup.DurationS, 1.0));
        Assert.Equal([60, 60, 300], design.Recommended.Shifts.Select(shift => Math.Round(shift.FeedTH / 10) * 10).Order());
        Assert.Equal(140, design.Recommended.Shown.Single().FeedTH, 0.2);

        // One arm would do for the mean feed.
        Assert.Equal((true, 240_000), (design.Recommended.MeetsTarget, design.Recommended.Cell.Price));
        Assert.InRange(design.Front[0].Hits, 1, 2);
        var flow = question.Basis.Scenario.Flow with { MeanTH = 200 };
        Assert.Equal(FlowProfile.Expected(flow).MassKg, FlowProfile.Cut(flow, 7).Sum(part => FlowProfile.Expected(part).MassKg), 0.1);
    }

    [Fact]
    public async Task An_answer_from_minutes_of_a_scales_log_says_that_other_hours_may_differ()
    {
        var log = Folder.Write("scale.csv", "time_s,flow_t_h\n0,100\n300,120\n");
        var (_, onLog) = await new Question([.. Brief, $"flow.scale_log={log}", "flow.mean_t_h=110"]) { Example = "plant" }.DesignAsync();
        var (_, generated) = await new Question(Brief) { Example = "plant" }.DesignAsync();

        Assert.Contains(onLog.Cautions!, text => text.StartsWith("This answer rests on 10 min of a log.", StringComparison.Ordinal));
        Assert.DoesNotContain(generated.Cautions!, text => text.Contains("of a log"));
    }

    [Fact]
    public void A_scale_logs_parts_keep_the_labs_coal_and_leave_out_what_is_nearly_idle()
    {
        var log = Folder.Write(
            "scale.csv",
            "time_s,flow_t_h,gangue_pct\n0,500,13\n600,500,22\n1200,500,22\n1210,2,22\n1800,2,22\n2400,2,22\n"
        );
        var sieve = Folder.Write("sieve.csv", "from,to,mass_pct,ash_pct\n0,100,80,26\n100,200,20,26\n");
        var cell = new Question(
            $"flow.scale_log={log}",
            $"flow.sieve={sieve}",
            "flow.duration_s=2400",
            "quality.gangue_ash=0.8"
        ).File.ReadSetup();
        var parts = FlowProfile.Cut(cell.Scenario.Flow, 4).Select(flow => new RunInput(1) { Flow = flow }.Feeding(cell)).ToList();

        Assert.Equal([cell.Grades, cell.Grades], parts.Select(part => part.Grades));
        Assert.InRange(parts[1].ExpectedFeed().Ash - parts[0].ExpectedFeed().Ash, 0.05, 0.07);
        Assert.Equal(500, FlowProfile.Steady(cell.Scenario.Flow).MeanTH);
    }

    [Fact]
    public async Task Where_slower_arms_catch_nothing_the_mark_is_still_near_the_design_and_says_if_it_is_under_the_target()
    {
        var cell = new Question("belt.speed_m_s=1.75", "flow.mean_t_h=100") { Example = "plant" }.File.ReadSetup();
        var test = (await AcceptanceTest.FindAsync(new DirectRunner(), cell))!;
        var (mean, sd) = test.AsDesigned.Estimate(Measure.GangueRemoved);

        Assert.Equal((900, 0), (test.DurationS, test.PassesIfSlower));
        Assert.InRange(test.Mark, mean - (4 * sd), mean - (2 * sd));
        Assert.Equal(
            (true, false),
            (test.CanAcceptMissOf(new(Measure.GangueRemoved, mean)), test.CanAcceptMissOf(new(Measure.ProductAsh, 0.3)))
        );
    }

    [Fact]
    public async Task A_margin_for_errors_that_the_runs_do_not_draw_is_not_claimed()
    {
        string[] flawless = ["vision.miss_share=0", "vision.false_alarm_share=0", "design.target.holds_with=camera-errors"];
        var (_, page) = await new Question([.. Brief, .. flawless]) { Example = "plant" }.DesignAsync();

        Assert.DoesNotContain(page.Lede, text => text.Contains("camera's errors"));
        Assert.Contains(page.Cautions!, text => text.Contains("was not tested"));
    }

    [Theory]
    [InlineData("plant", "arms.grab.count=3")]
    [InlineData(Slabby, "flow.sieve=lab-465.csv")]
    [Trait(Soak.Category, Soak.Name)]
    public async Task On_another_seed_the_acceptance_test_passes_both_cells_as_often_as_it_says(string example, string setting)
    {
        var cell = new Question(setting) { Example = example }.File.ReadSetup();
        var runner = new DirectRunner();
        var test = (await AcceptanceTest.FindAsync(runner, cell))!;

        Assert.True(test is { PassesAsDesigned: >= 0.95, PassesIfSlower: <= 0.1 });
        var (designed, slower) = await SharesAsync(test.DurationS);
        Assert.Equal(test.PassesAsDesigned, designed.Count(share => share >= test.Mark) / 300.0, 0.04);
        Assert.Equal(test.PassesIfSlower, slower.Count(share => share >= test.Mark) / 300.0, 0.05);

        // In a quarter of the time, no mark would do.
        (designed, slower) = await SharesAsync(test.DurationS / 4);
        Assert.InRange(designed[15], 0, slower[270]);

        async Task<(double[], double[])> SharesAsync(double durationS)
        {
            var other = new Setup(cell.Scenario with { Flow = cell.Scenario.Flow with { DurationS = durationS } }, null, seed: 77);
            var trials = await runner.EvaluateAsync([other, Setbacks.Apply(Setback.SlowerArms, other, 0)], Workload.First(300));
            return (
                [.. trials[0].Runs.Select(run => run.GangueRemoved).Order()],
                [.. trials[1].Runs.Select(run => run.GangueRemoved).Order()]
            );
        }
    }

    [Fact]
    public async Task Where_slower_arms_would_pick_as_much_there_is_no_acceptance_test_and_the_page_says_so()
    {
        string[] light = ["flow.mean_t_h=20", "design.target.measure=gangue_removed", "design.target.at_least=0.5"];
        var (design, _) = await new Question([.. Brief, .. light, "design.target.coal_lost_at_most=0.1"])
        {
            Example = "plant",
        }.DesignAsync();
        design = await design.WithAcceptanceAsync(new DirectRunner());

        Assert.Null(design.Acceptance);
        Assert.StartsWith("No test of up to 8 h tells this cell", new AcceptanceWords(design).Brief.Single());
    }

    [Fact]
    public async Task With_an_arm_down_the_best_allowed_belt_speed_is_named_with_what_it_saves()
    {
        var (design, _) = await new Question([.. Brief, "design.belt_speeds_m_s=[0.4,1.5]"]) { Example = "plant" }.DesignAsync();
        var (runner, fast) = (new DirectRunner(), design.Tried.Last(cell => cell.Layout is { Speed: 1, Slots.Count: 3 }));
        var confirmed = await new Confirmation(runner, design.Question).OfAsync(fast);
        design = design with { Recommended = confirmed, WhatIfs = await WhatIf.RunAsync(runner, design.Question, confirmed) };

        var down = design.WhatIfs.Single(row => row.Setback == Setback.ArmDown);
        var slow = down.Result.Setup.With(down.Result.Setup.Scenario with { BeltSpeedMS = 0.4 });
        var saved = (await runner.EvaluateAsync(slow, down.Result.Trial.Workload)).LeadOver(down.Result.Trial, Measure.GangueRemoved).Mean;
        Assert.InRange(saved, 0.01, 1);
        Assert.Contains(Invariant($"a belt speed of 0.4 m/s would save {100 * saved:0.0} of the"), WhatIfWords.OtherSpeed(design).Single());
    }

    [Theory]
    [InlineData(2, true)]
    [InlineData(0.5, false)]
    public async Task Under_a_contract_the_price_of_a_point_of_ash_decides_the_case(double perPoint, bool isBought)
    {
        var question = new Question([.. Brief, .. Contract, Invariant($"contract.per_ash_point={perPoint}")]) { Example = "plant" };
        var (design, page) = await question.DesignAsync();

        Assert.Equal(
            (isBought, isBought),
            (page.Headline.StartsWith("Buy", StringComparison.Ordinal), design.Recommended.Money.Worth.Sales > 0)
        );
        var rows = page.Sections.Single(section => section.Title == "The money").Table!.Rows;
        Assert.Matches(@"^Sales: [\d.]+ t/h at [\d.]+, against [\d.]+ t/h at [\d.]+ today$", rows[0][0]);
        Assert.DoesNotContain(rows, row => row[0].StartsWith("Coal lost", StringComparison.Ordinal));
        Assert.DoesNotContain(page.Risks!.Items, text => text.Contains("mostly wages"));
        Assert.Equal(!isBought, page.Risks.Items[0].StartsWith("Under the contract, sales fall by", StringComparison.Ordinal));
    }

    [Fact]
    public async Task What_breaks_the_case_is_listed_under_a_headline_of_one_short_sentence()
    {
        var (design, page) = await new Question([.. Brief, "design.target.at_most=0.2335"]) { Example = "plant" }.DesignAsync();

        Assert.True(design.HasNoMargin);
        Assert.Equal("Buy 3 × grab for 680,000 EUR, but it has no margin", page.Headline);
        Assert.Matches(@"^With twice the camera's errors, the payback is 1\d\.\d years\.$", page.Risks!.Items[1]);
        var lost = MoneyWords.Sum(190_000 - design.Recommended.Money.YearlyGain, design.Whole.Scenario.Economics);
        Assert.Equal($"The gain is mostly wages: if today's pickers stay, it loses {lost} a year.", page.Risks.Items[2]);
    }

    [Fact]
    public async Task Only_the_answer_and_its_margin_get_all_the_long_shifts()
    {
        string[] settings = [.. Brief[3..], "design.shift_s=14400", "design.fresh_shifts=10", "flow.mean_t_h=250", "design.max_arms=3"];
        var (design, page) = await new Question(settings) { Example = "plant" }.DesignAsync();

        Assert.Equal(
            [10, 10],
            design.Recommended.Margins.Select(margin => margin.Result).Append(design.Recommended).Select(cell => cell.Shifts.Count)
        );
        Assert.Contains(design.Front, cell => cell is { IsSampled: true, MeetsTarget: true, Shifts.Count: 3 });
        Assert.Equal(
            2,
            page.Sections.SelectMany(section => section.Table?.Terms ?? []).Count(term => term.Meaning.Contains("verdict plain"))
        );
        Assert.EndsWith("What holds was seen in as few as 3 shifts.", page.Risks!.Items[0]);
    }

    [Theory]
    [InlineData("simulate")]
    [InlineData("optimize")]
    [InlineData("sweep")]
    [InlineData("capacity")]
    [InlineData("sensitivity")]
    [InlineData("design")]
    public async Task Every_answer_names_the_basis_of_its_ash(string command)
    {
        string[] few =
        [
            "flow.duration_s=60",
            "sweep.replications=2",
            "search.fresh_flows=2",
            "capacity.replications=2",
            "search.replications=1",
        ];
        string[] faultless = ["vision.miss_share=0", "arms.grab.grip_failure_share=0"];
        var question = new Question([.. Brief, .. Small, .. few, .. faultless, "quality.basis=air-dried"]) { Example = "plant" };
        Assert.Contains((await question.PageOfAsync(command)).Figures, figure =>
            figure.Note.StartsWith("air-dried, from", StringComparison.Ordinal)
        );
    }

    [Fact]
    public async Task The_order_gets_the_arms_figures_and_is_told_that_the_mark_ignores_coal()
    {
        var (design, page) = await new Question(Brief) { Example = "plant" }.DesignAsync();
        design = await design.WithAcceptanceAsync(new DirectRunner { Shares = true });

        Assert.Contains("Each grab arm must take 50 kg, reach 2 m/s at 8 m/s², grip in 0.35 s, and let go in 0.2 s.", page.Lede);
        var mostTH = design.Acceptance!.AsDesigned.Runs.Max(run => run.PerHour(run.CoalLostT));
        var words = new AcceptanceWords(design);
        Assert.All(
            [words.Brief.Single(), words.Sections().Single().Paragraphs![^1]],
            text => Assert.EndsWith($"in the order too: as designed, no simulated test lost over {Words.Rate(mostTH)} t/h.", text)
        );
    }

    [Fact]
    public void The_json_has_the_acceptance_test_and_the_basis_and_an_unknown_what_if_is_refused()
    {
        string[] settings = [.. Brief, "flow.mean_t_h=300", "quality.basis=dry", "design.target.holds_with=[\"more-feed\"]"];
        string[] command = ["design", Example("plant"), .. settings.SelectMany(setting => new[] { "--set", setting }), "--out", "out"];
        var json = Json(command);

        Assert.Equal("dry", (string?)json["ash_basis"]);
        Assert.InRange((double)json["acceptance"]!["gangue_removed_at_least"]!, 0.7, (double)json["planned"]!["gangue_removed"]!);
        Assert.Equal(
            ["duration_s", "gangue_removed_at_least", "passes_as_designed", "passes_if_slower", "runs"],
            json["acceptance"]!.AsObject().Select(field => field.Key)
        );
        Assert.True((bool)json["what_if"]![0]!["meets_target"]!);
        Assert.Contains("'rain' is not a what-if", Exits(2, [.. command, "--set", "design.target.holds_with=rain"]).Errors);
    }

    [Fact]
    public void The_measured_scenario_has_fitted_models_and_the_cameras_faults_and_knows_an_emulator()
    {
        var address = Tool.FreeAddress();
        string[] cell = [Example("gantry-line"), "--set", "vision.miss_share=0.1", "--set", "flow.duration_s=120"];
        var serve = StartHere(["serve", .. cell, "--set", "design.models.light.speed_m_s=3", "--listen", address, "--out", "shift"])
            .Says("Listening on");
        Start(["emulate", .. cell, "--slower", "0.25", "--join", address, "--out", "emulated"]).Exits();
        var printed = serve.Interrupt().Exits().Output;

        Assert.Contains("describes an emulator", printed);
        Assert.Contains("No arm of this shift was built like light", printed);
        Assert.DoesNotContain("real shift", Read("shift/measured.toml"));
        var measured = new Files.Scenarios.ScenarioFile(Folder["shift/measured.toml"], new(), new());
        Assert.Equal([1.6, 3], measured.ReadDesign().Brief.Catalogue.Select(model => Math.Round(model.Arm.SpeedMS, 1)));
        Assert.Equal(0.1, measured.ReadSetup().Scenario.VisionMissShare);
        Assert.Equal(0, Repository.Load(Folder["shift/measured.toml"], Folder["shift/objects.csv"]).Scenario.VisionMissShare);

        // The shift's log has no coal to sell, which must not stop its replay.
        const string Sold = "[quality]\ngangue_ash = 0.8\ncoal_ash = 0.1\n[contract]\nprice_per_t = 80\n[economics]\nhours_per_year = 9\n";
        File.AppendAllText(Folder["shift/measured.toml"], Sold);
        var best = Run("optimize", "shift/measured.toml", "--objects", "shift/objects.csv", "--no-baselines", "--out", "best");
        Assert.Contains("there is no yearly gain or payback", best.Errors);
        Assert.Contains("price_per_t = 80", Read("best/best.toml"));
        Assert.Contains("miss_share = 0.1", Read("best/best.toml"));
    }
}
