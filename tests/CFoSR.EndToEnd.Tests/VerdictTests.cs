using CFoSR.Core.Experiments;
using CFoSR.Core.Model;
using CFoSR.Core.Simulation;
using CFoSR.Core.Studies;

namespace CFoSR.EndToEnd.Tests;

/// <summary>What Core concludes from its runs, before any page puts it in words.</summary>
public class VerdictTests : Workbench
{
    private static readonly string[] RareBreakdowns = ["arms.*.mtbf_s=360000", "arms.*.mttr_s=7200"];

    [Fact]
    public async Task Without_an_interval_there_is_no_verdict()
    {
        string[] settings = ["flow.duration_s=100", "search.fresh_flows=6", "sweep.replications=6", "lookahead.effort=5"];
        var (sound, _) = await new Question(settings).OptimizeAsync();
        var (rare, _) = await new Question([.. settings, .. RareBreakdowns]).OptimizeAsync();
        Assert.Equal((Verdict.Better, true), OverFifo(sound.Comparison!));
        Assert.Equal((Verdict.Unclear, false), OverFifo(rare.Comparison!));
        Assert.Equal(NoInterval.FewBreakdowns, rare.Winner.Sampling.WhyNoInterval());

        var (soundSweep, _) = await new Question(settings).SweepAsync("rules=fifo,bf");
        var (rareSweep, _) = await new Question([.. settings, .. RareBreakdowns]).SweepAsync("rules=fifo,bf");
        Assert.Equal((true, true), (soundSweep.IsBestClear, soundSweep.Best.Estimate(Measure.Yield).HasInterval));
        Assert.Equal((false, false), (rareSweep.IsBestClear, rareSweep.Best.Estimate(Measure.Yield).HasInterval));

        static (Verdict, bool) OverFifo(Comparison comparison)
        {
            var fifo = comparison.Baselines.Single(rival => rival.Name == "all-fifo");
            return (comparison.VerdictOn(fifo, Objective.Yield), comparison.Winner.LeadOver(fifo, Measure.Yield).ForFiles.HasInterval);
        }
    }

    [Theory]
    [InlineData("income-rate", true)]
    [InlineData("fifo", false)]
    [InlineData("lookahead", false)]
    public async Task A_change_of_simple_rules_that_may_be_chance_is_called_that(string own, bool isAsGood)
    {
        var (result, page) = await new Question($"rules={own}", "flow.duration_s=100", "search.fresh_flows=4").OptimizeAsync();
        Assert.NotEqual(own, result.BestSimple!.Name);
        Assert.Equal(isAsGood, page.Lede.Any(text => text.Contains($"own rules ({own} on every arm) are behind the best simple ones")));
    }

    [Fact]
    public async Task A_small_sweep_gives_each_lead_that_a_sweep_of_those_two_points_gives()
    {
        var question = new Question("flow.duration_s=100", "sweep.replications=6");
        var (answer, page) = await question.SweepAsync("rules=fifo,lookahead,bf,weighted:0");
        var (pair, _) = await question.SweepAsync("rules=fifo,weighted:0");

        Assert.Equal(["lookahead", "bf", "weighted:0"], answer.Leads.Select(step => step.Point.Point.Values[0]));
        Assert.Equal(pair.Leads.Single().Lead, answer.Leads.Last().Lead);
        Assert.Contains(
            "Further down, by the pick score: rules = bf picks as well as rules = weighted:0; "
                + $"rules = weighted:0 leads rules = fifo by {Reports.Pages.Words.Lead(pair.Leads.Single().Lead)} points.",
            page.Lede
        );

        var (_, allTied) = await question.SweepAsync("rules=bf,weighted:0", "belt.max_cover=0.8,0.9");
        Assert.DoesNotContain(allTied.Lede, text => text.Contains("Further down"));

        var (large, _) = await question.SweepAsync("rules=fifo,bf", "arms.heavy.count=1,2,3,4");
        Assert.Equal(large.LeadOf(large.Best, large.RunnerUp!), Assert.Single(large.Leads).Lead);
    }

    [Theory]
    [InlineData("lookahead", false)]
    [InlineData("spt", true)]
    public async Task The_runs_tell_whether_the_objective_mattered(string rule, bool isIdle)
    {
        var question = new Question($"rules={rule}", "flow.duration_s=150", "sweep.replications=3");
        var (answer, _) = await question.SweepAsync("search.objective=yield,gangue_removed");
        Assert.Equal(isIdle, answer.IdleAxes.Any());
        Assert.Equal(isIdle, answer.Rows[0].Mean(Measure.SundriesRemoved) < answer.Rows[1].Mean(Measure.SundriesRemoved) + 0.1);
        Assert.True(answer.MixesObjectives);
        Assert.Null(answer.RuleEffect);
        Assert.Empty(question.Notes.All);
    }

    [Fact]
    public async Task On_a_log_of_sizes_the_rocks_density_matters_and_the_flows_rate_does_not()
    {
        var rows = Enumerable.Range(0, 200).Select(row => $"{row},gangue,{100 + (row * 37 % 600)},{100 + (row * 53 % 200)}\n");
        var log = Folder.Write("log.csv", $"time_s,kind,y_mm,size_mm\n{string.Concat(rows)}");
        var question = new Question($"objects.file={log}", "sweep.replications=1");
        var (answer, _) = await question.SweepAsync("flow.gangue_density_kg_m3=2000,6000", "flow.max_kg_s=20,80");
        Assert.Equal("flow.max_kg_s", Assert.Single(answer.IdleAxes).Settings[0].Key);
        Assert.InRange(answer.Rows[0].Mean(Measure.GangueRemoved) - answer.Rows[2].Mean(Measure.GangueRemoved), 0.1, 1);
    }

    [Fact]
    public async Task A_larger_sorting_size_is_not_taken_for_a_gain()
    {
        var sieve = Folder.Write("sieve.csv", "from_mm,to_mm,mass_pct\n0,25,40\n25,80,50\n80,150,10\n");
        string[] settings = [$"flow.sieve={sieve}", "flow.max_kg_s=40", "flow.duration_s=100", "sweep.replications=3"];
        var (answer, _) = await new Question(settings).SweepAsync("flow.sorting_size_mm=65,130");
        var (small, large) = (answer.Rows[0], answer.Rows[1]);
        Assert.True(large.Mean(Measure.Yield) > small.Mean(Measure.Yield));
        Assert.True(RemovedT(large) < RemovedT(small));
        Assert.Equal((small, Measure.AllGangueRemoved), (answer.Best, answer.RankedBy));

        var (study, _) = await new Question([.. settings, "flow.sorting_size_mm=65"]).SensitivityAsync();
        var size = Assert.Single(study.Effects, effect => effect.Measure != Measure.Yield);
        Assert.Equal(("flow.sorting_size_mm", Measure.AllGangueRemoved), (size.Moved.Setting.Key, size.Measure));
        Assert.True(size.OnGangue.Mean > 0 && size.Effect.Mean < size.OnGangue.Mean / 2, $"{size}");

        static double RemovedT(PointSummary row) => row.Mean(Measure.Named("gangue_fed_t")) - row.Mean(Measure.GangueLeftT);
    }

    [Fact]
    public async Task Points_that_differ_in_how_the_pick_score_counts_are_ranked_by_gangue()
    {
        var (answer, _) = await new Question("rules=fifo", "flow.duration_s=100", "sweep.replications=2").SweepAsync(
            "limits.gangue_kg=40,4000"
        );
        Assert.NotEqual(answer.Rows[0].Mean(Measure.Yield), answer.Rows[1].Mean(Measure.Yield));
        Assert.Equal((Measure.GangueRemoved, 2), (answer.RankedBy, answer.Tied.Count));
    }

    [Fact]
    public async Task Of_points_that_pick_alike_the_one_that_loses_least_coal_is_first()
    {
        var question = new Question("arms.heavy.drop=both", "arms.heavy.action=push", "flow.duration_s=100", "sweep.replications=2");
        var (answer, _) = await question.SweepAsync("arms.heavy.paddle_mm=600,100,300");
        Assert.Equal(["100", "300", "600"], answer.Tied.Select(row => row.Point.Values[0]));
    }

    [Theory]
    [InlineData(2, 20)]
    [InlineData(63, 0)]
    public async Task Further_runs_are_made_only_where_the_planners_work_allows(int heavyArms, int runs)
    {
        var setup = new Question(
            "rules=lookahead",
            $"arms.heavy.count={heavyArms}",
            $"arms.light.zone_mm=[{2000 + (2000 * heavyArms)},{4000 + (2000 * heavyArms)}]",
            $"arms.light.home_mm=[{2500 + (2000 * heavyArms)},950,300]"
        );
        Assert.Equal(runs, (await FurtherRuns.RunAsync(new DirectRunner(), setup.File.ReadSetup())).Runs.Count);
    }
}
