namespace CFoSR.EndToEnd.Tests;

/// <summary>Studies that last long enough to be interrupted, and what an unbroken local run of each writes.</summary>
internal sealed class LongStudy
{
    private readonly Lazy<Dictionary<string, string>> unbroken;

    private LongStudy(string[] files, params string[] arguments)
    {
        Arguments = [.. arguments, "--out", "out"];
        unbroken = new(() =>
        {
            using var folder = new TempFolder();
            using var tool = new Tool(Tool.Cfosr, Arguments, folder.Path);
            tool.Exits();
            return files.ToDictionary(name => name, name => File.ReadAllText(folder[$"out/{name}"]));
        });
    }

    /// <summary>320 runs of a cell with the planner and every fault.</summary>
    public static LongStudy Sweep { get; } =
        new(
            ["results.csv", "summary.csv", "report.html"],
            "sweep",
            Repository.At("examples/faults.toml"),
            "--replications",
            "80",
            "--set",
            "flow.duration_s=700"
        );

    /// <summary>Its first generation alone is some 200 runs.</summary>
    public static LongStudy Search { get; } =
        new(
            ["comparison.csv", "outcomes.csv", "report.html"],
            "optimize",
            Repository.At("examples/faults.toml"),
            "--genes",
            "bf,spt,lookahead",
            "--replications",
            "25",
            "--no-baselines",
            "--set",
            "flow.duration_s=1200"
        );

    public string[] Arguments { get; }

    public void AssertUnbrokenResultsIn(TempFolder folder) =>
        Assert.All(unbroken.Value, file => Assert.Equal(file.Value, File.ReadAllText(folder[$"out/{file.Key}"])));
}
