namespace CFoSR.EndToEnd.Tests;

/// <summary>Studies to interrupt, and what an unbroken local run of each writes.</summary>
internal sealed class KnownStudy
{
    private readonly Lazy<Dictionary<string, string>> unbroken;

    private KnownStudy(string[] files, params string[] arguments)
    {
        Arguments = [.. arguments, "--out", "out"];
        unbroken = new(() =>
        {
            using var folder = new TempFolder();
            using var study = new InProcess(Arguments, folder.Path);
            study.Exits();
            return files.ToDictionary(name => name, name => File.ReadAllText(folder[$"out/{name}"]));
        });
    }

    /// <summary>40 runs of a cell with the planner and every fault. It takes a <see cref="GatedWorker"/> to interrupt them.</summary>
    public static KnownStudy Short { get; } =
        new(
            ["results.csv", "summary.csv", "report.html"],
            ["sweep", Repository.At("examples/faults.toml"), "--replications", "10", "--set", "flow.duration_s=60"]
        );

    /// <summary>320 longer runs of that cell, for a test whose subject is a worker that is stopped in mid-run.</summary>
    public static KnownStudy LongSweep { get; } =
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
    public static KnownStudy LongSearch { get; } =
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
