using CFoSR.Core.Simulation;

namespace CFoSR.EndToEnd.Tests;

public class CommandTests : Workbench
{
    [Fact]
    public void A_shells_list_of_files_is_one_log_and_a_doubt_about_it_leads_the_report()
    {
        Folder.Write("early.csv", PlantFiles.Log(["0", "4", "8", "12"], "time_s"));
        Folder.Write("late.csv", PlantFiles.Log(["1", "5", "9", "13"], "time_s"));
        var result = Json("simulate", Example("gantry-line"), "--objects", "early.csv", "late.csv", "--out", "out");
        Assert.Equal(8, (int)result["objects"]!);
        Assert.StartsWith("late.csv: line 2: the time steps back by 11 s", (string?)result["cautions"]![0]);
        Assert.Contains("<p class=\"caution\">late.csv: line 2", Read("out/report.html"));
    }

    private static readonly string TwoArms = Repository.Case("two-arms.toml"),
        TwoArmsLog = Repository.Case("two-arms.csv");

    [Fact]
    public void Simulate_gives_the_same_bytes_on_either_engine_and_in_any_locale()
    {
        var result = Json("simulate", TwoArms, "--objects", TwoArmsLog, "--trace", "trace.jsonl", "--state-at", "4.11");
        Assert.Equal(
            (56, 44, 12, "R2", 17),
            (
                (int)result["objects"]!,
                (int)result["picked"]!,
                (int)result["lost"]!,
                (string?)result["arms"]![1]!["name"],
                (int)result["arms"]![1]!["picks"]!
            )
        );
        Assert.Equal(0.761715375, (double)result["fitness"]!, 1e-9);
        Assert.Matches(
            @"^id,outcome,arm,start_s,sort_s,x_mm,cause\nT1,picked,R1,4.11,1.278798\d*,2003.5,\n(.*\n)*T\d+,lost,,,,,arms-busy\n",
            Read("results/two-arms-simulate/outcomes.csv")
        );
        Assert.Contains("\nR1,T1,1,2,0.71", Read("results/two-arms-simulate/state.csv"));
        Assert.Equal(44, File.ReadLines(Folder["trace.jsonl"]).Count(line => (string?)JsonNode.Parse(line)!["message"] == "start-pick"));

        Variables = [("LC_ALL", "de_DE.UTF-8"), ("DOTNET_EnableHWIntrinsic", "0")];
        Assert.Equal(
            result.ToJsonString(),
            Json("simulate", TwoArms, "--objects", TwoArmsLog, "--engine", "kernel", "--out", "kernel").ToJsonString()
        );
        Assert.All(
            ["outcomes.csv", "report.html"],
            name => Assert.Equal(Read($"results/two-arms-simulate/{name}"), Read($"kernel/{name}"))
        );
    }

    [Fact]
    public void Gacrs_gives_the_same_result_for_any_workers_and_either_engine()
    {
        string[][] ways =
        [
            ["--workers", "1"],
            ["--workers", "2"],
            ["--workers", "8"],
            ["--engine", "actors"],
        ];
        var results = ways.Select(
                (way, index) =>
                    Json([
                        "optimize",
                        Repository.Case("speed.toml"),
                        "--set",
                        "flow.duration_s=40",
                        "--set",
                        "flow.max_kg_s=300",
                        "--replications",
                        "2",
                        "--no-baselines",
                        "--out",
                        $"out{index}",
                        .. way,
                    ])
            )
            .ToList();
        Assert.Single(results.Select(result => result.ToJsonString()).Distinct());
        Assert.Single(ways.Select((_, index) => Read($"out{index}/report.html")).Distinct());
        Assert.Equal((8, 21), (results[0]["best"]!["rules"]!.AsArray().Count, results[0]["history"]!.AsArray().Count));
        Assert.Null(results[0]["ceiling"]);
        Assert.Equal((double)results[0]["best"]!["fitness"]!, (double)results[0]["history"]![20]!);
    }

    [Fact]
    public void Optimize_on_a_log_warns_of_capped_incomes_and_says_when_a_lead_is_only_busier_arms()
    {
        // Every rule picks both of each pair. FIFO does the long pick first, which makes the other longer too.
        var pairs = Enumerable.Range(0, 15).Select(pair => $"{20 * pair},wire,0,180,350\n{20 * pair},wire,400,0,100\n");
        var tool = Run(
            "optimize",
            TwoArms,
            "--objects",
            Folder.Write("log.csv", $"time_s,kind,y_mm,angle_deg,length_mm\n{string.Concat(pairs)}")
        );
        Assert.Contains("warning: log.csv: 15 objects exceed their limit", tool.Errors);
        Assert.Matches("all spt.* at least as well as its winner, whose lead in fitness comes only from busier arms", tool.Output);
        Assert.DoesNotMatch("^Use the rules? fifo", tool.Output);
        Assert.Contains("The search saw those blocks", tool.Output);
    }

    [Fact]
    public void A_generated_flow_runs_as_the_scenarios_own_and_as_the_sweeps_row()
    {
        Run("generate", Example("paper-cell"), "--seed", "5", "--replication", "2", "--out", "flow.csv");
        string[] simulate = ["simulate", Example("paper-cell"), "--seed", "5", "--replication", "2"];
        var result = Json(simulate);
        var onLog = Json([.. simulate, "--objects", "flow.csv"]);
        string[] notInLog = ["undersize_gangue_t", "feed_t_h", "belt_cover", "product_yield", "gangue_in_product"];
        Assert.All(
            Measure.All.Select(measure => measure.Name).Append("causes"),
            name => Assert.Equal(notInLog.Contains(name) ? null : result[name]?.ToJsonString(), onLog[name]?.ToJsonString())
        );
        Assert.Equal(result["arms"]!.AsArray().Select(PicksAndRur), onLog["arms"]!.AsArray().Select(PicksAndRur));
        Run("sweep", Example("paper-cell"), "--seed", "5", "--replications", "3", "--vary", "arms.R1.rule=bf,spt", "--out", "out");
        var rows = File.ReadAllLines(Folder["out/results.csv"]);
        Assert.StartsWith("arms.R1.rule,replication,tir,tcsr,rur_mean,rur_sd,fitness,yield,objects,picked,lost", rows[0]);
        Assert.StartsWith($"spt,2,{result["tir"]},{result["tcsr"]},{result["rur_mean"]}", rows[5]);
        Assert.StartsWith("arms.R1.rule,replications,tir_mean,tir_sd,tir_low,tir_high", Read("out/summary.csv"));

        static (int, double) PicksAndRur(JsonNode? arm) => ((int)arm!["picks"]!, (double)arm["rur"]!);
    }

    [Fact]
    public void A_folder_says_what_made_it()
    {
        var commented = Folder.Write("other.toml", $"# The same cell.\n{File.ReadAllText(TwoArms)}");
        string[] log = ["--objects", TwoArmsLog];
        var simulated = RecordOf(["simulate", TwoArms, .. log]);
        var swept = RecordOf(["sweep", commented, .. log, "--vary", "rules=spt", "--seed", "7"]);
        var changed = RecordOf(["simulate", TwoArms, .. log, "--set", "arms.R1.price=5"]);

        Assert.Equal(["version", "command", "seed", "scenario_digest"], simulated.AsObject().Select(field => field.Key));
        Assert.Equal(typeof(Scenario).Assembly.GetName().Version!.ToString(3), (string?)simulated["version"]);
        Assert.Equal([("simulate", 1), ("sweep", 7)],
            new[] { simulated, swept }.Select(run => ((string?)run["command"], (int)run["seed"]!)));
        Assert.Equal((string?)simulated["scenario_digest"], (string?)swept["scenario_digest"]);
        Assert.NotEqual((string?)simulated["scenario_digest"], (string?)changed["scenario_digest"]);

        Run("report", "out");
        Assert.Equal(changed.ToJsonString(), JsonNode.Parse(Read("out/run.json"))!.ToJsonString());

        JsonNode RecordOf(string[] command)
        {
            Run([.. command, "--out", "out"]);
            return JsonNode.Parse(Read("out/run.json"))!;
        }
    }

    [Fact]
    public void A_report_is_made_again_from_its_folder_alone()
    {
        Run("simulate", Example("faults"), "--set", "flow.duration_s=60", "--out", "out");
        var first = Read("out/report.html");
        File.Delete(Folder["out/report.html"]);
        Directory.Delete(Folder["out/charts"], recursive: true);
        Run("report", "out");
        Assert.Equal(first, Read("out/report.html"));
        Assert.Equal("svg", System.Xml.Linq.XDocument.Load(Folder["out/charts/timeline.svg"]).Root!.Name.LocalName);
    }

    [Fact]
    [Trait(Soak.Category, Soak.Name)]
    public void A_day_long_run_has_a_small_report_that_replays_the_chosen_stretch()
    {
        Assert.InRange(
            (int)
                Json(
                    "simulate",
                    Example("gantry-line"),
                    "--engine",
                    "kernel",
                    "--set",
                    "flow.duration_s=86400",
                    "--set",
                    "flow.max_kg_s=150",
                    "--replay-from",
                    "40000",
                    "--replay-length",
                    "9000",
                    "--out",
                    "out"
                )["objects"]!,
            250_000,
            300_000
        );
        Assert.InRange(new FileInfo(Folder["out/report.html"]).Length, 1, 10_000_000);
        Assert.Contains("\"fromS\":40000,", Read("out/report.html"));
    }

    [Fact]
    public void Design_writes_both_cells_and_each_simulates_as_it_was_scored()
    {
        string[] settings =
        [
            "design.max_arms=3",
            "design.shifts=4",
            "design.fresh_shifts=1",
            "design.belt_speeds_m_s=[0.5]",
            "lookahead.effort=5",
        ];
        string[] command = ["design", Example("design"), "--out", "out", .. settings.SelectMany(setting => new[] { "--set", setting })];
        var design = Json(command);
        var (best, planned) = (design["best"]!, design["planned"]!);
        Assert.Equal((195_000, 160_000, 160_000), ((int)best["price"]!, (int)planned["price"]!, (int)design["least_possible_price"]!));
        Assert.Equal((double)best["tir"]!, (double)Json("simulate", "out/cell.toml", "--replication", "1000001")["tir"]!);
        Assert.Equal((double)planned["tir"]!, (double)Json("simulate", "out/planned-cell.toml", "--replication", "1000001")["tir"]!);

        var answer = Run(command).Output;
        Assert.StartsWith("Buy 2 × heavy and 1 × light for 160,000, but only with a fast network.", answer);
        Assert.Contains("- It needs the planner", answer);
        Assert.Matches("needs one controller.* Without it, buy .* for 195,000", answer);
        Assert.Matches(@"Nothing cheaper in this catalogue can do it in runs of \d+ min, under this model", answer);
    }

    [Fact]
    [Trait(Soak.Category, Soak.Name)]
    public void Reproduce_tests_the_claims_says_why_each_fails_and_draws_every_figure()
    {
        var (json, docs) = (Json("reproduce", "--out", "out"), File.ReadAllText(Repository.At("docs/paper.md")));
        var (claims, fitted) = (json["claims"]!.AsArray(), json["fitted"]!["claims"]!.AsArray());
        Assert.Equal((25, 25), (claims.Count, fitted.Count));
        var stepwise = claims.Concat(fitted).Where(claim => ((string)claim!["test"]!).StartsWith("each ", StringComparison.Ordinal));
        Assert.All(stepwise, claim => Assert.Equal((bool)claim!["holds"]!, claim["remark"] is null));
        var moreArms = fitted.Single(claim => (string?)claim!["claim"] == "More arms pick more")!;
        Assert.Matches(@"^It fails on the (TIR|TCSR) of 4\+2 less that of 3\+1: .*\(-?0\.00 to|\(-0\.\d+ to", (string)moreArms["remark"]!);
        Assert.Contains("0.7789 against 0.6501. Flow by flow, the lead averages +20.72", Read("out/report.json").Replace(@"\u002B", "+"));
        Assert.Equal(
            "yes no no no yes no yes yes yes yes yes yes yes yes yes no no no yes no no",
            string.Join(' ', claims.Skip(1).Take(21).Select(claim => (bool)claim!["holds"]! ? "yes" : "no"))
        );
        var tests = claims.Where(claim => (bool)claim!["testable"]! && !(bool)claim["fitted_to"]!).ToList();
        var held = $"{tests.Count(claim => (bool)claim!["holds"]!)} of {tests.Count} tested claims";
        Assert.All([docs, Read("out/report.json")], text => Assert.Contains(held, text));
        Assert.Equal(10, fitted.Count(claim => (bool)claim!["fitted_to"]!));
        Run("sweep", "out/scenarios/fitted-4.toml", "--out", "fitted");
        Assert.Contains("0.7789", Read("out/report.json"));
        Assert.Contains(",0.7789", Read("fitted/summary.csv"));
        Assert.All(
            [6, 7, 8, 9, 10, 11, 12, 15, 16, 17],
            figure => Assert.NotEmpty(Directory.GetFiles(Folder["out/charts"], $"fig-{figure}*.svg"))
        );
        Run("sweep", "out/scenarios/experiment-5.toml", "--out", "copy");
        Assert.Equal(Read("out/experiment-5/results.csv"), Read("copy/results.csv"));
    }

    [Theory]
    [InlineData("2")]
    [InlineData("3")]
    [InlineData("4")]
    [Trait(Soak.Category, Soak.Name)]
    public void On_a_seed_that_it_never_saw_the_fit_is_near_the_papers_sixteen_figures(string seed)
    {
        var json = Json("reproduce", "1", "--seed", seed, "--out", "out");

        Assert.InRange((double)json["fitted"]!["error_points"]!, 1, 2.5);
        Assert.InRange((double)json["error_points"]!, 9, 12);
    }

    [Fact]
    public void A_setting_that_cannot_go_with_the_fit_leaves_the_assumed_cell_to_run()
    {
        var json = Json("reproduce", "1", "--set", "motion=tracking", "--set", "sweep.replications=2", "--out", "out");

        Assert.Equal((8, null), (json["claims"]!.AsArray().Count, json["fitted"]));
        Assert.Contains("needs motion = \"paper\"", (string?)json["cautions"]![0]);
    }

    [Theory]
    [InlineData("simulat", "The nearest is 'simulate'")]
    [InlineData("simulate", "argument missing")]
    [InlineData("simulate nowhere.toml", "nowhere.toml: no such file")]
    [InlineData("simulate CELL --rule spt", "The nearest is '--rules'")]
    [InlineData("simulate CELL --seed one", "--seed")]
    [InlineData("simulate CELL --rules spt,bf,fifo", "3 rules for 2 arms")]
    [InlineData("simulate CELL --engine kernel --trace t.jsonl", "--engine actors")]
    [InlineData("simulate CELL --objects CELL", "there is no column time_s")]
    [InlineData("simulate CELL --set flow.duration_s=0.01", "holds no objects")]
    [InlineData("simulate CELL --out CELL", "is not a folder")]
    [InlineData("optimize CELL --method best", "--method: search.method: 'best' is not known")]
    [InlineData("optimize CELL --method exhaustive --set arms.R1.count=29", "205,891,132,094,649 combinations")]
    [InlineData("optimize CELL --replications 0", "from 1 to")]
    [InlineData("optimize CELL --workers 0", "--workers")]
    [InlineData("optimize CELL --listen 0.0.0.0:7400", "needs mutual TLS")]
    [InlineData("sweep CELL --vary belt.speed=1,2", "The nearest known key is 'belt.speed_m_s'")]
    [InlineData("capacity CELL --target rock=0.9", "The measures are gangue_removed, sundries_removed")]
    [InlineData("capacity CELL --target gangue_removed=95", "'95' is not a share")]
    [InlineData("capacity CELL --target 0.95", "write MEASURE=SHARE")]
    [InlineData("capacity CELL --target sundries_removed=0.9 --set flow.sundry_share=0", "there are no sundries to remove")]
    [InlineData("optimize CELL --objective gangue_removed --set flow.gangue_share=0", "there is no gangue to remove")]
    [InlineData("design CELL", "there is no [design] table")]
    [InlineData("reproduce 9", "Give 1, 2, 3, 4 or 5")]
    [InlineData("worker --join nowhere:port", "Write HOST:PORT")]
    [InlineData("status nowhere", "there is no study here")]
    [InlineData("status nowhere", "of optimize, tune, capacity, design, sensitivity, sweep or reproduce;")]
    [InlineData("report nowhere", "there are no results here")]
    [InlineData("init cell", "The examples are")]
    public void Bad_input_exits_with_2_says_why_and_writes_nothing(string command, string message)
    {
        var tool = Exits(2, [.. command.Split(' ').Select(word => word == "CELL" ? TwoArms : word)]);
        Assert.Contains(message, tool.Errors);
        Assert.DoesNotContain("   at ", tool.Errors);
        Assert.Equal(("", 0), (tool.Output, Directory.GetFileSystemEntries(Folder.Path).Length));
    }

    [Fact]
    public void A_users_own_file_is_never_overwritten()
    {
        var (mine, log) = (Folder.Write("gantry-line.toml", "mine"), Folder.Write("log.csv", File.ReadAllText(TwoArmsLog)));
        Exits(2, "init");
        Exits(2, "generate", TwoArms, "--out", log);
        Exits(2, "simulate", TwoArms, "--trace", mine);
        Assert.Equal(("mine", File.ReadAllText(TwoArmsLog)), (Read(mine), Read(log)));
        Run("generate", TwoArms, "--out", "flow.csv");
        Run("generate", TwoArms, "--out", "flow.csv");
    }

    [Fact]
    public void Track_replaces_its_own_picture_and_no_other_file_of_that_name()
    {
        var belt = new FilmedBelt(10);
        string[] track = ["track", Folder.Write("camera.toml", belt.Scenario("mot")), "--detections", belt.Write(Folder, "mot"), "--out"];
        Run([.. track, "log.csv"]);
        Run([.. track, "log.csv"]);
        Folder.Write("other-tracks.svg", "mine");
        Exits(2, [.. track, "other.csv"]);
        Assert.Equal(("mine", false), (Read("other-tracks.svg"), File.Exists(Folder["other.csv"])));
    }

    /// <summary>A folder of that name stands in for Windows' lock: neither can be replaced.</summary>
    [Fact]
    public void A_result_file_that_cannot_be_replaced_costs_no_result()
    {
        Directory.CreateDirectory(Folder["out/outcomes.csv"]);
        var tool = Run("simulate", TwoArms, "--objects", TwoArmsLog, "--out", "out");
        Assert.Matches(@"warning: out.outcomes\.csv is out of date.*out.outcomes-2\.csv", tool.Errors);
        Assert.Equal(57, File.ReadAllLines(Folder["out/outcomes-2.csv"]).Length);
        Assert.True(File.Exists(Folder["out/report.html"]));
    }

    [Fact]
    public void A_sweep_on_one_log_claims_no_certainty()
    {
        var output = Run("sweep", TwoArms, "--objects", TwoArmsLog, "--vary", "rules=fifo,spt").Output;
        Assert.Contains("This is one log", output);
        Assert.DoesNotMatch("chance|±", output);
    }

    [Theory]
    [InlineData("rows", "too many rows")]
    [InlineData("line", "longer than the limit")]
    [InlineData("workbook", "unpacks to more than")]
    public void Oversized_input_is_refused_under_a_memory_cap(string kind, string message)
    {
        var block = System.Text.Encoding.ASCII.GetBytes(
            string.Concat(Enumerable.Repeat(kind == "rows" ? "1,gangue,400,5\n" : "               ", 100_000))
        );
        using (var file = File.Create(Folder["log"]))
        {
            using var zip =
                kind == "workbook" ? new System.IO.Compression.ZipArchive(file, System.IO.Compression.ZipArchiveMode.Create) : null;
            zip?.CreateEntry("xl/workbook.xml");
            using var stream = zip?.CreateEntry("xl/worksheets/sheet1.xml", System.IO.Compression.CompressionLevel.Fastest).Open() ?? file;
            stream.Write("time_s,kind,y_mm,mass_kg\n"u8);
            for (var blocks = kind == "workbook" ? 1400 : 60; blocks > 0; blocks--)
            {
                stream.Write(block);
            }
        }

        Variables = [("DOTNET_GCHeapHardLimit", "0x10000000")];
        Assert.Contains(message, Exits(2, "simulate", TwoArms, "--objects", "log").Errors);
    }
}
