using CFoSR.Core.Experiments;
using CFoSR.Files.Scenarios;

namespace CFoSR.EndToEnd.Tests;

public class BenchmarkTests : Workbench
{
    private static readonly string Page = File.ReadAllText(Repository.At("docs/python.md"));

    [Fact]
    [Trait(Soak.Category, Soak.Name)]
    public void The_docs_table_is_what_the_code_gives() => Assert.Equal(RowsOf(Page, '|'), RowsOf(Run("benchmark").Output, ' '));

    [Fact]
    public void One_instance_has_its_row_of_the_table() =>
        Assert.Contains(Assert.Single(RowsOf(Run("benchmark", "paper-light-v1").Output, ' ')), RowsOf(Page, '|'));

    [Fact]
    public void Every_instance_is_in_the_table_and_fits_its_belt()
    {
        var names = Json("benchmark", "--list")["instances"]!.AsArray().Select(instance => (string)instance!["name"]!).ToList();

        Assert.Equal(RowsOf(Page, '|').Select(row => row.Split(' ')[0]), names);
        Assert.All(names, name => Assert.True(Plausibility.FitsBelt(new ScenarioFile(Example(name), new(), new()).ReadSetup()), name));
    }

    [Fact]
    public void An_unknown_instance_gets_the_nearest_name() =>
        Assert.Contains("'benchmark/line-base-v1'", Exits(2, "simulate", "benchmark/line-base").Errors);

    [Fact]
    public void Ones_own_rules_are_further_columns_and_the_waiting_rule_can_be_copied()
    {
        Folder.Write("mine.toml", "[formulas.mine]\nscore = 'income - sort_s'\nwait_below = -1.5\n[formulas.other]\nscore = 'income'");
        var row = Json("benchmark", "paper-base-v1", "--rules", "mine,bf,weighted:0.5", "--formulas", "mine.toml")["instances"]![0]!;
        var yields = row["yield"]!.AsObject();

        Assert.Equal(["lookahead", "waiting", "mine", "weighted:0.5"], yields.Select(column => column.Key).TakeLast(4));
        Assert.Equal(0.838, (double)yields["mine"]!, 0.0005);
        Assert.InRange((double)yields["waiting"]!, (double)yields["mine"]! - 1e-9, (double)yields["lookahead"]!);
        var (score, bar) = (row["waiting"]!["score"], row["waiting"]!["wait_below"]);
        var agent = File.ReadAllText(Repository.At("examples/python/agent.py"));
        Assert.Contains($"\"{score}\", \"formulas.waiting.wait_below\": {bar}}}", agent);
    }

    [Theory]
    [InlineData("[formulas.waiting]\nscore = 'income'", "waiting", "another name")]
    [InlineData("[formulas.mine]\nscore = 'income'", "mien", "formulas are mine")]
    [InlineData("[belt]\nspeed_m_s = 1", "bf", "no [formulas.NAME]")]
    public void A_rule_that_cannot_be_scored_is_refused(string file, string rule, string cause) =>
        Assert.Contains(cause, Exits(2, "benchmark", "--rules", rule, "--formulas", Folder.Write("mine.toml", file)).Errors);

    [Theory]
    [InlineData("optimize", "--no-baselines")]
    [InlineData("tune", "--budget=20", "--free=belt.speed_m_s=0.5:1", "--set=tune.fresh_flows=2")]
    public void A_search_on_the_runs_that_score_an_instance_is_warned_of(string command, params string[] options)
    {
        string[] search = [command, "benchmark/line-light-v1", .. options];
        Assert.Contains("give another --seed", Run(search).Errors);
        Assert.DoesNotContain("give another --seed", Run([.. search, "--seed", "2"]).Errors);
    }

    private static List<string> RowsOf(string text, char separator) =>
        [
            .. text.Split('\n')
                .Select(line =>
                    line.Replace("`", "").Split(separator, StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)
                )
                .Where(cells => cells is [var name, _, ..] && name.StartsWith("benchmark/", StringComparison.Ordinal))
                .Select(cells => string.Join(' ', cells)),
        ];
}
