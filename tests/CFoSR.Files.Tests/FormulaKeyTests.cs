using CFoSR.Core.Model;
using CFoSR.Files.Scenarios;

namespace CFoSR.Files.Tests;

public sealed class FormulaKeyTests : IDisposable
{
    private const string Quick =
        "rules = \"quick\"\n[[arms]]\ntype = \"gangue\"\n[formulas.quick]\nscore = \"(income + k) / sort_s\"\nk = 0.3\n";

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_constant_and_the_bar_are_settings()
    {
        var rule = (Formula)Load("formulas.quick.k=-0.5", "formulas.quick.wait_below=0.2").Arms[0].Rule;

        Assert.Equal((0.25, 0.2), (rule.Score(new() { Income = 1, SortS = 2 }), rule.WaitBelow));
        Assert.Equal(0.25, Rules.FromKey(rule.Key).Score(new() { Income = 1, SortS = 2 }));
    }

    [Fact]
    public void A_formula_can_be_made_on_the_command_line() =>
        Assert.Equal(-2, Load("formulas.Mine.score=-sort_s", "rules=Mine").Arms[0].Rule.Score(new() { SortS = 2 }));

    [Theory]
    [InlineData("score=incom / sort_s + k", "at character 1: unknown name 'incom'. The nearest known name is 'income'")]
    [InlineData("score=income + kk", "at character 10: unknown name 'kk'. The nearest known name is 'k'")]
    [InlineData("score=pow(k, 2)", "at character 1: unknown name 'pow'")]
    [InlineData("score=(income + k", "at character 12: an operator or ')' was expected, but the formula ends")]
    [InlineData("score=income ^ k", "at character 8: an operator was expected, but there is '^'. There is no power")]
    [InlineData("score=0,5 * k", "at character 2: an operator was expected, but there is ','. Write numbers with a decimal point")]
    [InlineData("score=min(k)", "at character 6: ',', as in min(a, b), was expected")]
    [InlineData("score=0 < k < 1", "at character 7: comparisons cannot be chained")]
    [InlineData("score=k * 1e999", "at character 5: '1e999' is too large a number")]
    [InlineData("score=income", "line 6: formulas.quick.k: the score does not use this constant")]
    [InlineData("wait_belw=1", "the score does not use this constant. The nearest known key is 'wait_below'")]
    [InlineData("income=1", "a feature or a function has this name")]
    [InlineData("k=high", "'high' is not a finite number")]
    public void A_fault_is_given_with_its_place(string setting, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Load($"formulas.quick.{setting}")).Message);

    [Theory]
    [InlineData("formulas.SPT.score=income", "SPT is a built-in rule")]
    [InlineData("formulas.a,b.score=income", "a formula's name needs")]
    [InlineData("formulas.quik.k=1", "there is no such formula")]
    [InlineData("rules=quik", "The scenario's formulas are quick.")]
    public void A_bad_name_is_refused(string setting, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Load(setting)).Message);

    [Theory]
    [InlineData("max(income, 0.2, sort_s)", 2)]
    [InlineData("min(sort_s, 3, 1, income)", 0.5)]
    [InlineData("income − sort_s ÷ 4 × 3", -1)]
    [InlineData("(income ≤ 0.5) + (income ≥ 1) +\u200B (income ≠ 1)", 2)]
    public void What_a_paper_writes_is_read(string text, double score) =>
        Assert.Equal(score, Formulas.Of(text).Score(new() { Income = 0.5, SortS = 2 }));

    [Fact]
    public void Thirty_two_levels_are_allowed_and_no_more()
    {
        Assert.Equal(1, Formulas.Of($"{new string('(', 32)}1{new string(')', 32)}").Score(default));
        Assert.Throws<InputException>(() => Formulas.Of($"{new string('(', 33)}1{new string(')', 33)}"));
    }

    [Fact]
    public void Length_and_depth_are_limited_and_the_longest_still_runs()
    {
        Assert.Contains("nested more than 32 deep", Assert.Throws<InputException>(() => Formulas.Of($"{new string('(', 900)}1")).Message);
        Assert.Contains("nested more than 32 deep", Assert.Throws<InputException>(() => Formulas.Of($"{new string('-', 900)}1")).Message);
        Assert.Contains("the limit is 2,000", Assert.Throws<InputException>(() => Formulas.Of(new string('1', 2001))).Message);
        Assert.Contains(
            "over 1,000",
            Assert.Throws<InputException>(() => Formulas.Of(string.Join('+', Enumerable.Repeat(1, 501)))).Message
        );
        Assert.Equal(500, Formulas.Of(string.Join('+', Enumerable.Repeat(1, 500))).Score(default));
    }

    [Fact]
    public void Seeded_damage_gives_a_score_that_a_worker_repeats_or_a_place()
    {
        const string Pieces = "()+-*/<>=!,.e0 9_#\"\\\0é٣\ud800";
        var read = 0;
        for (var seed = 1UL; seed <= 3000; seed++)
        {
            var random = new RandomStream(seed);
            var text = "if(task == 1, 5 + 2.5e0 * income, min(next_s, 2)) - sqrt(abs(-sort_s))";
            for (var edits = 1 + random.Next(3); edits > 0; edits--)
            {
                var at = random.Next(text.Length - 3);
                text = text.Remove(at, random.Next(3)).Insert(at, new string(Pieces[random.Next(Pieces.Length)], random.Next(3)));
            }

            try
            {
                var formula = Formulas.Of(text);
                var match = new Match { Task = 1, Income = 0.5, SortS = 2 };
                Assert.Equal(formula.Score(match), Rules.FromKey(formula.Key).Score(match));
                read++;
            }
            catch (InputException error)
            {
                Assert.StartsWith("at character ", error.Message);
            }
        }

        Assert.InRange(read, 100, 2900);
    }

    [Fact]
    public void A_written_scenario_keeps_its_formulas()
    {
        var file = new ScenarioFile(Repository.At("examples/formula.toml"), new(), new());
        file.WriteCell(folder["copy.toml"], file.Settings.Cell, "A copy.");

        Assert.Equal(file.Settings.Cell.ArmRules(), Repository.Load(folder["copy.toml"]).Scenario.ArmRules());
    }

    private Scenario Load(params string[] settings) => Repository.Load(folder.Write("cell.toml", Quick), null, settings).Scenario;
}
