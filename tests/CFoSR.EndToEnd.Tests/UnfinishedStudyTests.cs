using CFoSR.Cli.Studies;

namespace CFoSR.EndToEnd.Tests;

/// <summary>A study that listens and has no workers stands still at what its store holds.</summary>
public class UnfinishedStudyTests : Workbench
{
    [Fact]
    public void A_sweep_gives_its_rows_so_far_while_it_runs_and_after_a_kill_and_ends_as_if_nobody_had_looked()
    {
        Run(Sweep(points: 8, replications: 3));
        Run(Sweep(points: 11, replications: 1));
        File.Delete(Folder["out/report.json"]);
        var study = StandingStill(Sweep(points: 14, replications: 3));
        Assert.Equal("running", (string?)JsonNode.Parse(Read("out/status.json"))!["state"]);
        Assert.Contains("27 of 42 runs are done, and 15 are missing", Run("report", "out").Output);
        var (results, summary) = (Lines("out/partial/results.csv"), Lines("out/partial/summary.csv"));
        Assert.Equal((1 + 27, 1 + 8), (results.Length, summary.Length));
        Assert.Contains("no fair sample", Read("out/partial/report.html"));

        study.Kill();
        Directory.Delete(Folder["out/partial"], recursive: true);
        Assert.Equal(Path.Combine("out", "partial", "report.html"), (string?)Json("report", "out")["report"]);
        Assert.Equal(results, Lines("out/partial/results.csv"));

        // Neither a start that is refused nor the loss of the archive costs what was written.
        Exits(2, [.. Sweep(points: 14, replications: 3), "--store", "typo.txt"]);
        Assert.Contains("27 of 42", Run("report", "out").Output);
        File.Delete(Folder[$"out/{PartialArchive.FileName}"]);
        Assert.Contains("left as an earlier call", Run("report", "out").Output);
        Assert.Equal(results, Lines("out/partial/results.csv"));

        Run(Sweep(points: 14, replications: 3));
        Assert.Equal(results, Lines("out/results.csv").Intersect(results));
        Assert.Equal(summary, Lines("out/summary.csv")[..9]);
        Run([.. Sweep(points: 14, replications: 3)[..^1], "unbroken"]);
        Assert.Equal(Read("unbroken/results.csv"), Read("out/results.csv"));
        Assert.Equal(Read("unbroken/progress.html"), Read("out/progress.html"));
        Assert.Null(Json("report", "out")["partial"]);
        Folder.Write("out/status.json", "");
        Run("report", "out");

        string[] Lines(string path) => File.ReadAllLines(Folder[path]);

        static string[] Sweep(int points, int replications) =>
            [
                .. new[] { "sweep", Example("paper-cell"), "--vary", $"arms.R1.load_kg={string.Join(',', Enumerable.Range(30, points))}" },
                .. new[] { "--replications", $"{replications}", "--out", "out" },
            ];
    }

    [Fact]
    public void A_search_gives_its_leader_as_a_cell_that_runs_and_an_earlier_report_is_called_that()
    {
        string[] search = ["optimize", Repository.Case("speed.toml"), "--replications", "1", "--no-baselines", "--out", "out", "--set"];
        var leader = Json([.. search, "search.generations=2"])["best"]!;
        var study = StandingStill([.. search, "search.generations=30"]);
        study.Until(() => JsonNode.Parse(Read("out/status.json"))!["stage"]?.ToString() == "search", "the stage");
        study.Until(() => Run("report", "out").Output.Contains("from an earlier command") && Fitness() == (double)leader["fitness"]!, "it");
        Assert.Contains("has not been compared", Read("out/partial/report.html"));

        double Fitness() => (double)Json("simulate", "out/partial/best.toml")["fitness"]!;
    }

    [Fact]
    public void A_tuning_that_is_stopped_leaves_the_values_that_it_had_come_to()
    {
        var study = StartHere("tune", Example("paper-cell"), "--free", "belt.speed_m_s=0.61:0.69", "--budget", "1000000", "--out", "out");
        study.Until(() => File.Exists(Folder[$"out/{PartialArchive.FileName}"]), "a generation").Interrupt().Exits(130);
        Assert.Contains("had stopped", Run("report", "out").Output);
        Assert.Matches(@"speed_m_s = 0\.6\d+\n", Read("out/partial/best.toml"));
        Run("simulate", "out/partial/best.toml");
    }

    [Fact]
    public void Status_names_the_nodes_and_a_study_with_nothing_to_give_says_how_far_it_is()
    {
        var address = Tool.FreeAddress();
        var study = Start("sensitivity", Example("paper-cell"), "--listen", address, "--out", "out").Says("Listening");
        using var worker = new GatedWorker(address, "node\u001B[2J");
        Passes(study.Until(() => worker.IsHolding, "a lease that is held"), 0);
        var node = Assert.Single(Json("status", "out")["nodes"]!.AsArray())!;
        Assert.Equal(("node?[2J", 1, 1), ((string?)node["name"], (int)node["workers"]!, (int)node["done"]!));
        Assert.Contains("node?[2J", Run("status", "out").Output);
        Assert.Contains("Unfinished: 1 of ", Run("report", "out").Output);

        worker.Crash();
        study.Until(
            () => Json("status", "out")["nodes"]![0] is var gone && (int)gone!["workers"]! == 0 && (int)gone["silent_s"]! > 2,
            "it"
        );
    }

    private Tool StandingStill(string[] arguments) =>
        Start([.. arguments, "--listen", Tool.FreeAddress()]).Until(() => File.Exists(Folder[$"out/{PartialArchive.FileName}"]), "results");
}
