namespace CFoSR.EndToEnd.Tests;

/// <summary>What the commands say and write where messages take time, or are taken not to.</summary>
public class DelayTests : Workbench
{
    private static readonly string OneZone = Repository.At("examples/auction/one-zone.toml");
    private static readonly string[] Short = ["--set", "flow.duration_s=60"];
    private static readonly string[] Quick =
        ["--set", "flow.duration_s=300", "--set", "search.fresh_flows=4", "--replications", "1", "--set", "lookahead.effort=10"];
    private static readonly string[] Rough =
        ["--set", "network.jitter_s=0.2", "--set", "network.loss_share=0.1", "--set", "arms.*.overrun_s=0.1"];

    [Fact]
    public void Both_engines_write_the_same_page_with_a_timeline_and_the_trace_gives_each_arrival()
    {
        string[] local = ["simulate", OneZone, .. Short, "--set", "allocation.control=local"];
        var run = Json([.. local, "--trace", "trace.jsonl", "--states", "states.csv", "--out", "actors"]);
        Run([.. local, "--engine", "kernel", "--out", "kernel"]);
        Assert.Equal(Read("actors/report.html"), Read("kernel/report.html"));
        Assert.Equal("local", (string?)run["control"]);
        Assert.InRange((int)run["wasted_picks"]!, 1, 100);
        Assert.Contains(run["arms"]!.AsArray(), arm => (double)arm!["wasted_share"]! > 0);
        Assert.Matches(@"<title>claim \d+: sent at [\d.]+ s, arrives at", Read("actors/report.html"));

        var trace = File.ReadLines(Folder["trace.jsonl"]).Select(line => JsonNode.Parse(line)!).ToList();
        Assert.All(trace, line =>
            Assert.Equal((string?)line["message"] == "claim" ? 5 : 0, (int)line["arrival_tick"]! - (int)line["tick"]!));
        var starts = trace.Where(line => (string?)line["message"] == "claim").Select(line => $"{line["from"]} {line["id"]} {line["tick"]}");
        var states = File.ReadLines(Folder["states.csv"]).Skip(1).Select(line => line.Split(',')).ToList();
        Assert.Equal(starts.Select(start => start.Split(' ')[2]).Distinct(), states.Select(row => row[6]).Distinct());
        Assert.Contains(starts.First(), states.Where(row => row[2] == "1").Select(row => $"arms/{row[0]} {row[1]} {row[6]}"));
    }

    [Fact]
    public void A_sweep_gives_the_same_bytes_on_a_worker_from_the_store_and_on_actors()
    {
        string[] sweep = ["sweep", OneZone, .. Short, .. Rough, "--vary", "allocation.control=central,local", "--replications", "3"];
        var address = Tool.FreeAddress();
        using (new GatedWorker(address, leases: int.MaxValue))
        {
            Run([.. sweep, "--out", "out", "--workers", "0", "--listen", address]);
        }

        var results = Read("out/results.csv");
        Run([.. sweep, "--out", "out"]);
        Run([.. sweep, "--out", "actors", "--engine", "actors"]);
        Assert.Equal([results, results], [Read("out/results.csv"), Read("actors/results.csv")]);
        Assert.Equal(6, (int)Json("status", "out")["reused"]!);
        Assert.Matches(@"wasted_picks,skipped_picks\r?\n", results);
        Assert.Matches(@"\ncentral,.*,0,[1-9]\d*\r?\n", results);
        Assert.Matches(@"\nlocal,.*,[1-9]\d*,0\r?\n", results);
    }

    [Fact]
    public void An_answer_without_a_network_says_what_a_delay_costs_the_planner_and_that_a_shared_zone_needs_a_controller()
    {
        var answer = Json(["optimize", OneZone, .. Quick, "--set", "network.delay_s=0"]);
        var findings = answer["findings"]!.ToJsonString();
        Assert.Contains("At 50 ms each way", findings);
        Assert.Contains("they still need one controller", findings);
        Assert.DoesNotContain("choose for itself", findings);
        Assert.InRange((double)answer["recommended"]!["yield"]! - (double)answer["recommended_with_delay"]!["yield"]!, 0.001, 0.05);
        var alone = (double)answer["best_simple_alone"]!["gangue_removed"]!;
        Assert.InRange((double)answer["best_simple"]!["gangue_removed"]! - alone, 0.03, 0.5);
    }

    [Fact]
    public void Where_the_network_makes_arms_better_alone_the_headline_says_so()
    {
        var printed = Run(["optimize", "benchmark/line-base-v1", .. Quick, .. Short, "--set", "network.delay_s=0.4"]).Output;
        Assert.Contains("arms that choose for themselves come out ahead", printed.Split("\n\n")[0].ReplaceLineEndings(" "));
    }

    [Fact]
    public void A_sweep_that_chooses_rules_says_so_too_and_says_what_ran_under_a_controller()
    {
        string[] sweep = ["sweep", OneZone, .. Short, "--set", "network.delay_s=0", "--replications", "3"];
        Assert.Contains("At 50 ms each way", Json([.. sweep, "--vary", "rules=spt,lookahead"])["findings"]!.ToJsonString());
        var cautions = Json([.. sweep, "--vary", "rules=spt,bf"])["cautions"]!.ToJsonString();
        Assert.Contains("need one controller even for simple rules", cautions);
        cautions = Json([.. sweep, "--set", "allocation.control=local", "--vary", "rules=hungarian,bf"])["cautions"]!.ToJsonString();
        Assert.Contains("hungarian needs one controller", cautions);
    }

    [Fact]
    public void A_design_that_needs_the_planner_is_also_tried_with_a_delay()
    {
        string[] small =
        [
            "design.max_arms=1",
            "design.shifts=2",
            "design.fresh_shifts=4",
            "flow.duration_s=60",
            "design.rules=[\"lookahead\"]",
            "lookahead.effort=5",
        ];
        var answer = Json(["design", Example("gantry-line"), .. small.SelectMany(setting => new[] { "--set", setting }), "--out", "out"]);
        Assert.Equal("slow-messages", (string?)answer["with_delay"]!["name"]);
        Assert.InRange((double)answer["planned"]!["yield"]! - (double)answer["with_delay"]!["yield"]!, 0.001, 0.1);
        Assert.Contains("This takes messages to be instant.", Read("out/report.json"));
    }

    [Fact]
    public void Sensitivity_moves_the_network_and_the_overruns()
    {
        var settings = Json(["sensitivity", OneZone, .. Short, .. Rough, "--replications", "2"])["settings"]!.AsArray();
        HashSet<string?> wanted = ["network.delay_s", "network.jitter_s", "network.loss_share", "network.resend_s", "arms.R1.overrun_s"];
        Assert.Superset(wanted, settings.Select(entry => (string?)entry!["setting"]).ToHashSet());
    }

    [Fact]
    public void A_network_that_loses_every_message_is_refused() =>
        Assert.Contains("network.loss_share", Exits(2, "simulate", OneZone, "--set", "network.loss_share=1").Errors);
}
