using System.Text.RegularExpressions;
using CFoSR.Core.Experiments;
using CFoSR.Core.Simulation;
using CFoSR.Core.Studies;
using CFoSR.Reports.Pages;

namespace CFoSR.EndToEnd.Tests;

/// <summary>Each option that an answer suggests, followed as printed, gives what the answer promised.</summary>
public class SuggestionTests : Workbench
{
    private static readonly string[] Short =
    [
        "flow.duration_s=100",
        "search.fresh_flows=4",
        "sweep.replications=4",
        "capacity.replications=4",
    ];

    [Fact]
    public async Task A_sweeps_better_rule_gives_the_share_and_the_lead_that_were_quoted()
    {
        string[] settings = [.. Short, "rules=spt"];
        var (answer, page) = await new Question(settings).SweepAsync("arms.heavy.count=2,3");
        var (advised, _) = await new Question([.. settings, Setting(page, "--set")]).SweepAsync("arms.heavy.count=2,3");
        var effect = answer.RuleEffect!;
        Assert.Equal(effect.ShareWithRule, advised.Rows[0].Mean(effect.Measure), 1e-12);
        Assert.Equal(effect.LeadWithRule, advised.Rows[1].Mean(effect.Measure) - advised.Rows[0].Mean(effect.Measure), 1e-12);
        Assert.Null(advised.RuleEffect);
    }

    [Fact]
    public async Task A_sweep_that_is_told_to_search_makes_the_searchs_settings_matter()
    {
        var (_, page) = await new Question(Short).SweepAsync("search.genes=fifo,bf");
        var (advised, _) = await new Question([.. Short, Setting(page, "--set")]).SweepAsync("search.genes=fifo,bf");
        Assert.Empty(advised.IdleAxes);
    }

    [Fact]
    public async Task Aiming_at_gangue_removes_at_least_what_was_quoted()
    {
        string[] settings = [.. Short, "flow.sundry_share=0.3", "arms.*.type=sundry", "limits.gangue_kg=400", "lookahead.effort=5"];
        var (result, page) = await new Question(settings).OptimizeAsync();
        var (advised, _) = await new Question([.. settings, Setting(page, "--objective", "search.objective")]).OptimizeAsync();
        Assert.InRange(advised.Recommended.Mean(Measure.GangueRemoved), result.RemovesMoreGangue!.Mean(Measure.GangueRemoved), 1);
    }

    [Fact]
    public async Task A_search_for_the_pick_score_finds_cleaner_coal()
    {
        string[] settings =
        [
            .. Short,
            "search.objective=fitness",
            "flow.max_kg_s=45",
            "fitness.tir=0.1",
            "fitness.tcsr=0.1",
            "fitness.rur=0.8",
        ];
        var (result, page) = await new Question(settings).OptimizeAsync(withBaselines: false);
        var (advised, _) = await new Question([.. settings, Setting(page, "--objective", "search.objective")]).OptimizeAsync(
            withBaselines: false
        );
        Assert.True(advised.Winner.Mean(Measure.Yield) > result.Winner.Mean(Measure.Yield));
    }

    [Fact]
    public async Task A_holdout_keeps_the_comparison_from_the_search()
    {
        var log = $"objects.file={Repository.Case("capacity.csv")}";
        var (_, page) = await new Question(log).OptimizeAsync();
        var (advised, _) = await new Question(log, Setting(page, "--holdout", "search.holdout_share")).OptimizeAsync();
        Assert.False(advised.Comparison!.SeenBySearch);
    }

    [Theory]
    [InlineData("optimize", "--set", null)]
    [InlineData("sensitivity", "--replications", "sweep.replications")]
    [InlineData("capacity", "--replications", "capacity.replications")]
    public async Task More_runs_meet_enough_breakdowns(string command, string option, string? key)
    {
        string[] settings = [.. Short, "flow.duration_s=60", "arms.*.mtbf_s=100", "arms.*.mttr_s=10", "lookahead.effort=5"];
        var caution = Assert.Single((await new Question(settings).PageOfAsync(command)).Cautions!, IsAboutBreakdowns);
        var advised = await new Question([.. settings, Setting([caution], option, key)]).PageOfAsync(command);
        Assert.DoesNotContain(advised.Cautions!, IsAboutBreakdowns);

        static bool IsAboutBreakdowns(string caution) => caution.StartsWith("Too few breakdowns", StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_better_rule_raises_the_capacity()
    {
        var target = new Goal(Measure.GangueRemoved, 0.9);
        var (capacity, page) = await new Question([.. Short, "rules=fifo"]).CapacityAsync(target);
        var (advised, _) = await new Question([.. Short, Setting(page, "--rules", "rules")]).CapacityAsync(target);
        Assert.True(advised.Point.FeedTH > capacity.Point.FeedTH);
    }

    [Fact]
    public async Task A_design_is_judged_on_real_shifts()
    {
        string[] settings =
        [
            "design.models.*.mtbf_s=144000",
            "design.models.*.mttr_s=7200",
            "design.max_arms=1",
            "flow.max_kg_s=2",
            "design.fresh_shifts=2",
        ];
        var (_, page) = await new Question([.. settings, "design.shift_s=600"]).DesignAsync();
        var (advised, advisedPage) = await new Question([.. settings, Setting(page, "--set")]).DesignAsync();
        Assert.Equal(8 * 3600, advised.Question.Shifts.FreshS);
        Assert.Empty(advisedPage.Cautions!);
    }

    [Fact]
    public async Task A_sensitivity_study_sees_the_camera_with_the_planner_and_drops_the_fitness()
    {
        string[] settings = ["flow.duration_s=60", "sweep.replications=1", "search.objective=fitness", "lookahead.effort=5"];
        var (_, page) = await new Question(settings).SensitivityAsync(by: 0.5);
        var (advised, _) = await new Question([.. settings, Setting(page, "--rules", "rules"), Setting(page, "--set")]).SensitivityAsync(
            by: 0.5
        );
        Assert.Equal(Measure.Yield, advised.Objective);
        Assert.NotEqual(0, advised.Effects.Single(effect => effect.Moved.Setting.Key == "vision.distance_mm").Effect.Mean);
    }

    [Fact]
    public async Task A_camera_further_upstream_gains_what_was_quoted()
    {
        string[] settings = [.. Short, "rules=lookahead", $"lookahead.effort={PlanningGains.LeastEffort}"];
        var gains = await PlanningGains.RunAsync(
            new DirectRunner(),
            new Question([.. settings, "vision.distance_mm=200"]).File.ReadSetup(),
            Workload.First(4),
            Measure.Yield
        );
        var (moved, _) = await new Question(settings).SweepAsync(Invariant($"vision.distance_mm=200,{200 + (1000 * gains.CameraM)}"));
        Assert.InRange(gains.CameraGain, 0.003, 1);
        Assert.Equal(gains.CameraGain, moved.Rows[1].Mean(Measure.Yield) - moved.Rows[0].Mean(Measure.Yield), 0.001);
    }

    [Fact]
    public async Task Each_cheap_remedy_gains_what_was_quoted_and_the_ceiling_says_whom_it_binds()
    {
        string[] settings = [.. Short, "belt.speed_m_s=1.1", "arms.*.early_start=false", "arms.light.home_mm=[8500,-150,300]"];
        var (result, page) = await new Question(settings).OptimizeAsync();
        Assert.Contains(page.Lede, text =>
            text.Contains("That holds for arms that wait until an object is in their zone: setting off early would gain about")
        );

        var rules = $"rules={Rules.Join(result.Recommended.Rules)}";
        var options = Regex.Matches(string.Join(' ', page.Lede), "--set \"(.+?)\"").Select(match => match.Groups[1].Value).ToList();
        var moved = Assert.Single(result.Losses!.Remedies[1].Remedy.Changed);
        string[][] changes = [[options[0]], [Invariant($"arms.{moved.Name}.home_mm=[2500,{moved.Home.YMm},300]")], [.. options[1..]]];
        foreach (var (change, quoted) in changes.Zip(result.Losses.Remedies))
        {
            var cell = new Question([.. settings, rules, .. change]).File.ReadSetup();
            var trial = await new DirectRunner().EvaluateAsync(cell, Workload.Fresh(4));
            Assert.Equal(quoted.Gain, trial.Mean(Measure.Yield) - result.Recommended.Mean(Measure.Yield), 1e-12);
        }
    }

    private static string Setting(Page page, string option, string? key = null) =>
        Setting([.. page.Lede, .. page.Cautions ?? []], option, key);

    // An option other than --set is short for one key.
    private static string Setting(string[] sentences, string option, string? key)
    {
        var value = Assert.Single(Regex.Matches(string.Join(' ', sentences), $@"{option} ([\w=.:-]*\w)")).Groups[1].Value;
        return key is null ? value : $"{key}={value}";
    }
}
