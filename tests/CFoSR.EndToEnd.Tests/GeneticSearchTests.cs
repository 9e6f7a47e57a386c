using CsvHelper;

namespace CFoSR.EndToEnd.Tests;

/// <summary>What <c>optimize</c> says and writes of a genetic search.</summary>
public class GeneticSearchTests : Workbench
{
    private static readonly string[] Unlike =
    [
        "optimize", "benchmark/unlike-arms-v1", "--seed", "2", "--set", "flow.duration_s=10", "--set", "search.fresh_flows=2",
    ];

    private static readonly string[] Evolve = [.. Unlike, "--method", "evolve", "--budget", "600", "--no-baselines"];
    private static readonly string[] Written = ["generations.csv", "candidates.csv", "comparison.csv", "best.toml", "report.html"];

    [Fact]
    public void The_answer_says_what_gacrs_found_and_its_tables_agree_with_it()
    {
        string[] optimize = ["optimize", Example("paper-cell"), "--set", "flow.duration_s=60", "--out", "out"];
        var json = Json(optimize);
        var answer = string.Join(' ', Run(optimize).Output.Split([' ', '\n'], StringSplitOptions.RemoveEmptyEntries));
        Assert.Contains($"search (GACRS) scored {json["evaluations"]} combinations of rules, each on 5 runs, and found", answer);
        Assert.DoesNotContain("--method evolve", answer);

        var table = JsonNode.Parse(Read("out/report.json"))!["sections"]![0]!["table"]!;
        var rows = table["rows"]!.AsArray().Select(row => (string)row![0]!).ToList();
        var winner = json["best"]!["rules"]!.AsArray().Select(rule => (string)rule!).ToList();
        var brief = winner.Distinct().Count() == 1 ? $"all {winner[0]}" : string.Join(", ", winner);
        Assert.StartsWith($"{brief} (", rows.Single(row => row.Contains("(GACRS)")));
        Assert.StartsWith("all weighted:", rows.Single(row => row.Contains("(GAW)")));

        var (generations, candidates) = (Rows("out/generations.csv"), Rows("out/candidates.csv"));
        Assert.Equal(json["history"]!.AsArray().Select(best => (double)best!), generations.Select(row => Number(row["best"])), Near);
        Assert.Equal((int)json["evaluations"]!, candidates.Count);
        Assert.Equal(5 * candidates.Count, generations.Sum(row => Number(row["runs"])));
        var best = candidates.MaxBy(row => Number(row["fitness"]))!;
        Assert.Equal(string.Join(',', winner), best["rules"]);
        Assert.All(["tir", "tcsr", "rur_mean"], (string name) => Assert.Equal((double)json["best"]![name]!, Number(best[name]), Near));
        Assert.All(
            ["generations", "diversity", "tir-and-tcsr", "tir-and-rur-mean"],
            (string chart) => Assert.Contains("<svg", Read($"out/charts/{chart}.svg"))
        );
        Assert.Equal("true", candidates.MaxBy(row => (Number(row["tir"]), Number(row["tcsr"]), Number(row["rur_mean"])))!["undominated"]);

        Folder.Write("out/generations.csv", "mine");
        Run([.. optimize, "--method", "gaw", "--no-baselines"]);
        Assert.Equal((false, "mine"), (File.Exists(Folder["out/candidates.csv"]), Read("out/generations.csv")));
    }

    [Fact]
    public void Where_gacrs_saw_a_sliver_the_answer_points_to_evolve() =>
        Assert.Contains("--method evolve", Json([.. Unlike, "--no-baselines"])["findings"]!.ToJsonString());

    [Fact]
    public void Evolve_gives_the_same_bytes_on_any_workers_and_after_an_interruption()
    {
        Run([.. Evolve, "--workers", "1", "--out", "one"]);
        var address = Tool.FreeAddress();
        using (var worker = new GatedWorker(address))
        {
            var study = Start([.. Evolve, "--listen", address, "--out", "out"]);
            Passes(study, done: 0);
            study.Process.Kill();
            study.Process.WaitForExit();
        }

        Run([.. Evolve, "--workers", "3", "--out", "out"]);
        Assert.All(Written, name => Assert.Equal(Read($"one/{name}"), Read($"out/{name}")));
        var status = Json("status", "out");
        Assert.InRange((int)status["reused"]!, 1, 100);
        Assert.Equal((int)status["total"]!, Rows("out/generations.csv").Sum(row => Number(row["runs"])));
    }

    [Theory]
    [InlineData("it is for --method evolve", "optimize", "--budget", "500")]
    [InlineData("search.budget", "optimize", "--method", "evolve", "--budget", "10")]
    [InlineData("per-flow fits the rules", "sweep", "--set", "search.method=evolve", "--set", "sweep.search=per-flow")]
    public void What_evolve_cannot_do_is_refused(string cause, string command, params string[] options) =>
        Assert.Contains(cause, Exits(2, [command, Example("gantry-line"), .. options]).Errors);

    [Fact]
    public void Each_gene_is_also_compared_on_every_arm()
    {
        string[] settings = ["--set", "flow.duration_s=30", "--set", "search.fresh_flows=3"];
        var json = Json(["optimize", Repository.Case("gene-not-compared.toml"), .. settings]);
        var baselines = json["comparison"]!["baselines"]!.AsArray();

        Assert.Equal(["all-weighted:0.5", "all-mine"], baselines.TakeLast(2).Select(baseline => (string)baseline!["name"]!));
        Assert.Equal(Enumerable.Repeat("mine", 12), json["best_simple"]!["rules"]!.AsArray().Select(rule => (string)rule!));
    }

    private static bool Near(double first, double second) => Math.Abs(first - second) < 1e-9;

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private List<Dictionary<string, string>> Rows(string path)
    {
        using var reader = new CsvReader(new StreamReader(Folder[path]), CultureInfo.InvariantCulture);
        var rows = reader.GetRecords<dynamic>().Cast<IDictionary<string, object>>();
        return [.. rows.Select(row => row.ToDictionary(cell => cell.Key, cell => (string)cell.Value))];
    }
}
