using CFoSR.Core.Capacity;
using CFoSR.Core.Simulation;
using CFoSR.Core.Studies;
using CFoSR.Core.Tuning;
using CFoSR.Reports.Pages;
using CFoSR.Reports.Runs;
using CFoSR.Reports.Studies;

namespace CFoSR.EndToEnd.Tests;

/// <summary>What a page says is held against the figures that it is made from.</summary>
public class StatementTests : Workbench
{
    [Fact]
    public async Task Where_the_belt_sets_the_limit_the_headline_gives_the_result_and_not_the_target()
    {
        var question = new Question("capacity.replications=3", "flow.duration_s=200", "belt.max_cover=0.4");
        var (capacity, page) = await question.CapacityAsync(new Goal(Measure.GangueRemoved, 0.6));

        Assert.Equal(FeedLimit.Belt, capacity.Limit);
        Assert.Contains($"on average, {Words.Percent(capacity.Point.Trial.Mean(Measure.GangueRemoved))} of the sortable", page.Headline);
    }

    [Fact]
    public async Task A_tuning_that_finds_nothing_better_lists_no_effects()
    {
        var file = new Question("flow.duration_s=60", "tune.budget=20", "tune.fresh_flows=3", "flow.max_kg_s=60").File;
        var (plan, _) = file.ReadTuning(["arms.heavy.grip_failure_share=0:0.9", "vision.miss_share=0:0.9"], Measure.Yield);
        var study = await new TuneSearch(new DirectRunner(), plan).RunAsync();
        var page = new TunePage(study).ToPage(new Question("flow.duration_s=5").Simulate().Run, new(), new("", "", [], []));

        Assert.Equal(Core.Experiments.Verdict.Same, study.Gain.Verdict);
        Assert.Equal("The settings that were tried", page.Sections[0].Title);
        Assert.Equal(["Setting", "Given", "Tuned", "Range"], page.Sections[0].Table!.Header);
        Assert.Empty(page.Sections[0].Charts!);
    }

    [Theory]
    [InlineData(100, "What each arm did", false)]
    [InlineData(600, "What each arm did in the first 120 s of that", false)]
    [InlineData(900, "What each arm did in the first 120 s of that", true)]
    public void A_replay_and_its_chart_say_where_they_stop(int durationS, string title, bool stopsShort)
    {
        var setup = new Question($"flow.duration_s={durationS}").File.ReadSetup();
        var run = new Kernel(new(setup.Scenario), setup.ObjectsFor(1)).Run(setup.Scenario.ArmRules(), new(1, 1));
        var section = RunPage.Sections(run, new(), "").First();
        var shown = section.Replay!.Arms.Sum(arm => arm.Picks.Count(pick => pick.End == "delivered" && pick.EndS <= section.Replay.ToS));

        Assert.Equal(title, section.Charts![0].Title);
        Assert.Equal((stopsShort, stopsShort), (shown < run.Measures.Picked, section.Text!.Contains("counts stop short")));
    }

    [Fact]
    public async Task A_sweep_calls_an_empty_list_none()
    {
        var (_, page) = await new Question("sweep.replications=3", "flow.duration_s=60").SweepAsync("arms.heavy.down_s=[],[[0,50]]");

        Assert.Contains("scheduled stops of heavy = none:", page.Headline);
        Assert.Equal(["none", "[[0, 50]]"], page.Sections[0].Table!.Rows.Select(row => row[0]));
    }

    [Fact]
    public async Task A_sensitivitys_chart_and_table_call_each_setting_the_same()
    {
        var (_, page) = await new Question("sweep.replications=2", "flow.duration_s=20").SensitivityAsync();

        Assert.Equal(page.Sections[0].Charts![0].Rows!, page.Sections[1].Table!.Rows.Select(row => row[0]));
        Assert.Contains(page.Sections[1].Table!.Rows, row => row is ["Gangue density", "flow.gangue_density_kg_m3", ..]);
    }

    [Fact]
    public void A_shifts_page_opens_with_its_slow_arm_and_does_not_offer_to_serve_again()
    {
        var address = Tool.FreeAddress();
        var serve = StartHere("serve", Example("gantry-line"), "--listen", address, "--out", "shift").Says("Listening on");
        string[] slowArm = ["--set", "flow.duration_s=60", "--set", "arms.light.grip_s=0.5"];
        Start(["emulate", Example("gantry-line"), .. slowArm, "--join", address, "--out", "out"]).Exits();
        serve.Interrupt().Exits();
        using var stream = File.OpenRead(Folder["shift/report.json"]);
        var page = Page.FromJson(stream, "");

        Assert.Matches(@"^Picks did not take the model's time: light \d+ % longer\.$", page.Lede[0]);
        Assert.DoesNotContain(page.Figures, figure => figure.Value == "not known");
        Assert.Equal("cfosr report .", page.Sections[^1].Listings![0].Text);
    }
}
