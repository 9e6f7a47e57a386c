using CFoSR.Core.Experiments;
using CFoSR.Core.Simulation;
using CFoSR.Core.Studies;
using CFoSR.Files.Scenarios;
using Xunit.Abstractions;

namespace CFoSR.EndToEnd.Tests;

/// <summary>When a lead in picks or in money is called more than chance.</summary>
public class LeadTests(ITestOutputHelper output)
{
    private const int Seeds = 200;

    // Objects lie evenly across the belt, so a drop point is as good on the one side as on the other.
    private const string Sides = "arms.R1.home_mm=[2500,-150,300],[2500,950,300]";
    private const string OneArm = """
        flow = { duration_s = 20, max_kg_s = 60, sundry_share = 0 }
        sweep.replications = 6
        economics = { hours_per_year = 5000, gangue_per_t = 5 }
        arms = [{ type = "gangue", price = 1000, zone_mm = [2000, 3500], home_mm = [2500, -150, 300] }]
        """;

    [Fact]
    public async Task A_best_point_must_lead_every_rival_and_not_only_the_next()
    {
        var (answer, page) =
            await new Question { Seed = 4 }.SweepAsync("rules=hungarian,income-rate", "arms.light.grip_failure_share=0,0.003");

        Assert.True(answer.LeadOf(answer.Best, answer.RunnerUp!).IsClearLead);
        Assert.Equal((false, "hungarian"), (answer.IsBestClear, answer.CloseRival!.Point.Values[0]));
        var lead = answer.LeadOf(answer.Best, answer.CloseRival);
        Assert.Equal((0.0013, 0.0025), (Math.Round(lead.Mean, 4), Math.Round(lead.HalfWidth, 4)));
        Assert.Null(page.Sections[0].Table!.MarkedRow);
    }

    /// <summary>At a true rate of 5 %, more than 16 of 200 come up in one trial of forty.</summary>
    [Theory]
    [InlineData(Sides)]
    [InlineData(Sides, "arms.R1.grip_failure_share=0,0.04")]
    public async Task Of_equal_rivals_one_is_called_best_in_at_most_one_sweep_of_twenty(params string[] varied)
    {
        var answers = await SweepsAsync(Seeds, varied);

        int[] clear =
        [
            answers.Count(answer => answer.IsBestClear),
            answers.Count(answer => answer.Earners!.IsGainClear),
            answers.Count(answer => answer.Earners!.IsPaybackClear),
        ];
        output.WriteLine($"Clear in picks, gain and payback: {string.Join(", ", clear)} of {Seeds}");
        Assert.All(clear, count => Assert.InRange(count, 0, 16));
    }

    [Fact]
    public async Task A_true_lead_is_still_found() =>
        Assert.All(await SweepsAsync(20, Sides.Replace("950", "2500")), answer =>
        {
            Assert.Equal((answer.Rows[0], answer.Rows[0]), (answer.Recommended, answer.Earners!.GainsMost));
            Assert.True(answer.Earners.IsGainClear && answer.Earners.IsPaybackClear);
        });

    [Fact]
    public async Task The_interval_of_a_yearly_gain_is_that_of_its_runs_and_holds_the_true_gain()
    {
        var setup = FileOf(seed: 0).ReadSetup();
        var many = await new DirectRunner().EvaluateAsync(setup, Workload.First(5000));
        var gains = (await SweepsAsync(Seeds)).Select(answer => answer.Best.Money!.Gain!.Value);
        Assert.InRange(gains.Count(gain => gain.Covers(many.Money!.YearlyGain)), 180, 199);

        // Runs of 20 s make an hour 180 times.
        var few = many.Take(4);
        var byHand = Estimate.Of(few.Runs.Select(run => 5000 * 180 * 5 * (run.GangueFedT - run.GangueLeftT)));
        Assert.Equal(byHand.Low, few.Money!.Gain!.Value.Low, 1e-6);
        Assert.Equal(byHand.High, few.Money.Gain.Value.High, 1e-6);
    }

    [Fact]
    public async Task A_gain_whose_interval_reaches_zero_is_not_said_to_pay()
    {
        string[] settings =
            ["sweep.replications=3", "economics.today_cost_per_year=50000", "economics.discount_rate=0", "economics.years=100"];
        var (answer, page) = await new Question(settings) { Example = "plant" }.SweepAsync("arms.grab.count=1,3");

        Assert.Equal([Payback.Never, Payback.InDoubt], answer.Rows.Select(row => row.Money!.Payback));
        Assert.EndsWith("It may never pay back", page.Headline);
    }

    [Fact]
    public async Task A_point_whose_runs_were_forgotten_is_judged_no_more_boldly()
    {
        var answer = (await SweepsAsync(1, Sides))[0];
        var paired = answer.LeadOf(answer.Best, answer.RunnerUp!);
        answer.RunnerUp!.Ranking.ForgetValues();
        var unpaired = answer.LeadOf(answer.Best, answer.RunnerUp);

        Assert.Equal(paired.Mean, unpaired.Mean, 1e-12);
        Assert.True(unpaired.HalfWidth > paired.HalfWidth);
    }

    [Fact]
    public async Task A_tie_is_named_where_breakdowns_are_too_rare_for_an_interval()
    {
        // So light a feed is picked whole by every rule.
        string[] settings = ["flow.duration_s=60", "flow.max_kg_s=3", "search.fresh_flows=2", "arms.*.mtbf_s=360000", "arms.*.mttr_s=7200"];
        var (result, page) = await new Question(settings).OptimizeAsync();

        Assert.Equal(NoInterval.FewBreakdowns, result.LeadOver(result.Ranked[1], Measure.Yield).WhyNoInterval);
        Assert.Equal(result.Ranked.Skip(1), result.CloseRivals);
        Assert.True(result.AreOwnRulesAsGood);
        Assert.Contains(page.Lede, text => text.Contains("level with the recommendation"));
    }

    private static ScenarioFile FileOf(int seed) => new("cell.toml", new() { Seed = seed }, new(), OneArm);

    private static Task<SweepAnswer[]> SweepsAsync(int seeds, params string[] varied) =>
        Task.WhenAll(Enumerable.Range(1, seeds)
            .Select(seed => SweepAnswer.RunAsync(new DirectRunner(), FileOf(seed).ReadSweep(varied), (_, _) => { })));
}
