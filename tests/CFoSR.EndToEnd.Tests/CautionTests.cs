using System.Text.RegularExpressions;
using CFoSR.Core.Simulation;
using CFoSR.Reports.Pages;
using static CFoSR.EndToEnd.Tests.AnswerTests;

namespace CFoSR.EndToEnd.Tests;

/// <summary>What a page says when its figures should not be taken as they stand.</summary>
public class CautionTests : Workbench
{
    [Theory]
    [InlineData("simulate", "belt.speed_m_s=0.3", "would cover 130 % of it")]
    [InlineData("optimize", "belt.speed_m_s=0.3", "at least 0.49 m/s")]
    [InlineData("design", "belt.speed_m_s=0.3", "would cover 130 % of it")]
    [InlineData("simulate", "belt.width_mm=250", "narrower than its largest pieces (300 mm)")]
    [InlineData("capacity", "arms.heavy.pitch_mm=1500", "heavy-1 and heavy-2 overlap")]
    [InlineData("sweep", "arms.heavy.pitch_mm=0", "pass through each other")]
    public async Task What_could_not_be_built_is_warned_of_before_the_run_and_on_the_page(string command, string setting, string warning)
    {
        var question = new Question([.. Quick, "design.target.at_least=0.3", "design.target.sundries_at_least=0", setting]);
        var page = await question.PageOfAsync(command);
        Assert.Contains(question.Notes.All, note => note.Contains(warning));
        Assert.Contains(page.Cautions!, caution => caution.Contains(warning));
        Assert.Equal(
            setting.StartsWith("belt", StringComparison.Ordinal),
            page.Headline.StartsWith("The belt cannot carry", StringComparison.Ordinal)
        );
        Assert.Contains("<p class=\"caution\">", new HtmlPage(page).Html);
    }

    [Theory]
    [InlineData("income - expiring_income / expiring", true)]
    [InlineData("income - expiring_income / max(1, expiring)", false)]
    public async Task Objects_that_pass_because_a_score_is_no_number_are_a_caution(string score, bool isSaid)
    {
        var page = await new Question([.. Quick, $"formulas.q.score={score}", "rules=q"]).PageOfAsync("simulate");
        Assert.Equal(isSaid, page.Cautions!.Any(caution => caution.Contains("the score of q was not a number")));
    }

    [Theory]
    [InlineData("simulate")]
    [InlineData("optimize")]
    [InlineData("capacity")]
    [InlineData("sweep")]
    [InlineData("sensitivity")]
    public async Task A_short_run_and_a_drop_point_over_the_belt_are_said_to_flatter(string command)
    {
        var flattered = await new Question([.. Quick, "flow.duration_s=30", "belt.width_mm=1000"]).PageOfAsync(command);
        Assert.Single(flattered.Cautions!, caution => caution.Contains("A run of 30 s is too short"));
        Assert.Single(flattered.Cautions!, caution => caution.Contains("The drop point of light is over the belt"));

        var sound = await new Question(Quick).PageOfAsync(command);
        Assert.DoesNotContain(sound.Cautions!, caution => caution.Contains("too short") || caution.Contains("drop point"));
    }

    [Theory]
    [Trait(Soak.Category, Soak.Name)]
    [InlineData("capacity")]
    [InlineData("design")]
    [InlineData("sensitivity")]
    public async Task An_answer_to_buy_on_says_that_the_rocks_sizes_are_assumed_until_they_are_given(string command)
    {
        Folder.Write("sieve.csv", "from_mm,to_mm,mass_pct\n0,50,72\n50,100,11\n100,200,11\n200,300,6");
        var assumed = await new Question(Quick).PageOfAsync(command);
        var given = await new Question([.. Quick, $"flow.sieve='{Folder["sieve.csv"]}'"]).PageOfAsync(command);
        Assert.Contains(assumed.Lede, text => text.Contains("sizes are assumed"));
        Assert.DoesNotContain(given.Lede, text => text.Contains("sizes are assumed"));
    }

    [Theory]
    [Trait(Soak.Category, Soak.Name)]
    [MemberData(nameof(Commands), MemberType = typeof(AnswerTests))]
    public async Task A_screen_is_never_assumed_in_silence(string command)
    {
        var sieve = Folder.Write("sieve.csv", "from_mm,to_mm,mass_pct\n0,50,72\n50,100,11\n100,200,11\n200,300,6");
        string[] settings = [.. Quick, $"flow.sieve={sieve}", "flow.mean_t_h=100"];
        var assumed = await new Question(settings).PageOfAsync(command);
        var given = await new Question([.. settings, "belt.screened=true"]).PageOfAsync(command);
        var rate = command == "capacity" ? @"[\d.]+" : "72.0";
        Assert.Matches($"This assumes a screen that takes off {rate} t/h under 50 mm", string.Join(' ', assumed.Cautions!));
        Assert.DoesNotContain(given.Cautions!, caution => caution.Contains("screen"));
        Assert.Contains(given.Figures.Select(figure => figure.Note).Concat(given.Lede), text => text.Contains("a screen that takes off"));
    }

    [Theory]
    [InlineData(1, "arms.heavy.grip_failure_share=0.04")]
    [InlineData(1, "arms.heavy.mtbf_s=36000", "arms.heavy.mttr_s=600", "design.models.heavy.grip_failure_share=0.04")]
    [InlineData(0, "arms.heavy.grip_failure_share=0.04", "design.models.heavy.grip_failure_share=0.04")]
    public void A_design_says_when_it_leaves_out_the_faults_of_the_scenarios_own_arms(int doubts, params string[] faults)
    {
        var question = new Question(faults);
        question.File.ReadDesign();
        Assert.Equal(doubts, question.Notes.Doubts.Count(doubt => doubt.Contains("does not use the faults under [[arms]]")));
    }

    [Fact]
    public async Task A_sweep_over_hardware_says_when_a_better_rule_changes_its_answer()
    {
        var (asRun, page) = await new Question("rules=spt").SweepAsync("arms.heavy.count=2,3");
        Assert.EndsWith("But a better rule changes this answer", page.Headline);

        // The advice, followed as printed, gives the figure that it promised.
        var caution = Assert.Single(page.Cautions!);
        var (advised, advisedPage) = await new Question("rules=spt", AdviceIn(caution, "--set")).SweepAsync("arms.heavy.count=2,3");
        var twoArms = advised.Rows[0].Mean(Measure.GangueRemoved);
        Assert.True(twoArms > asRun.Rows[1].Mean(Measure.GangueRemoved));
        Assert.StartsWith(
            Invariant($"With income-rate on every arm, the sortable gangue removed at number of heavy arms = 2 is {100 * twoArms:0.0} %"),
            caution
        );
        Assert.Empty(advisedPage.Cautions!);
    }

    [Fact]
    public async Task Too_few_breakdowns_give_a_warning_and_no_interval_and_its_advice_works()
    {
        string[] faults = ["arms.*.mtbf_s=36000", "arms.*.mttr_s=4000", "flow.duration_s=100"];
        var (_, few) = await new Question(faults).SweepAsync("rules=bf,spt");
        Assert.DoesNotContain("±", new HtmlPage(few).Html.Replace("&#177;", "±"));
        var advised = $"sweep.replications={AdviceIn(Assert.Single(few.Cautions!), "--replications")}";
        var (_, enough) = await new Question([.. faults, advised]).SweepAsync("rules=bf,spt");
        Assert.Empty(enough.Cautions!);
        Assert.Contains("±", enough.Sections[0].Table!.Rows[0][1]);

        // The headline of one run also gives the mean, which is that of a sweep over as many runs.
        var (_, further, page) = new Question(faults).Simulate();
        var (sweep, _) = await new Question([.. faults, $"sweep.replications={further.Runs.Count}"]).SweepAsync("rules=income-rate");
        Assert.EndsWith(Invariant($"with its breakdowns, it averages {100 * sweep.Best.Mean(Measure.GangueRemoved):0.0} %"), page.Headline);
    }

    [Fact]
    public async Task A_design_says_when_its_shifts_are_too_short_for_its_breakdowns()
    {
        string[] faults = ["design.models.*.mtbf_s=144000", "design.models.*.mttr_s=7200", "design.target.share_of_shifts=0.5"];
        string[] settings = [.. faults, "design.max_arms=2", "flow.max_kg_s=5", "design.fresh_shifts=10"];
        var (_, real) = await new Question(settings).DesignAsync();
        Assert.StartsWith("Assumed: shifts of 8 h", real.Lede[2]);
        Assert.Empty(real.Cautions!);
        var table = real.Sections.Single(section => section.Title == "What each price buys").Table!;
        Assert.Equal("proposed", table.Rows[table.MarkedRow!.Value][^1]);

        var (_, brief) = await new Question([.. settings, "design.shift_s=600"]).DesignAsync();
        Assert.EndsWith("but it was not judged on whole shifts", brief.Headline);
    }

    private static string AdviceIn(string caution, string option) => Regex.Match(caution, $@"give {option} (\S+)\.$").Groups[1].Value;
}
