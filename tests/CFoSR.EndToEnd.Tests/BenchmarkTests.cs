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
