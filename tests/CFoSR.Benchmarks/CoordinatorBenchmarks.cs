using System.Text.Json.Nodes;
using static CFoSR.Benchmarks.Timed;

namespace CFoSR.Benchmarks;

/// <summary>What the coordinator costs, and how many workers it can feed.</summary>
internal sealed class CoordinatorBenchmarks : IDisposable
{
    private const int Rounds = 3;
    private const int Nodes = 4;

    private static readonly string[] Genes =
    [
        "fifo",
        "bf",
        "spt",
        "income-rate",
        "weighted:0.25",
        "weighted:0.5",
        "weighted:0.75",
        "weighted:0.9",
    ];

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    /// <summary>The coordinator's process alone, in a large search less a small one. Each tool has a worker process of its own.</summary>
    public void CostOfJob(int fewGenes, int manyGenes, string[] tools)
    {
        var moreJobs = JobsOf(manyGenes) - JobsOf(fewGenes);
        var rounds = Enumerable.Range(0, Rounds).Select(_ => Array.ConvertAll(tools, CostFor)).ToList();
        foreach (var (place, tool) in tools.Index())
        {
            var costs = rounds.ConvertAll(round => round[place]);
            Console.WriteLine(
                $"{tool}, from {JobsOf(fewGenes):N0} jobs to {JobsOf(manyGenes):N0}: one more job takes {Median(costs.Select(cost => cost.Microseconds)):0.00} µs and {Median(costs.Select(cost => cost.Bytes)):0} bytes"
            );
        }

        (double Microseconds, double Bytes) CostFor(string tool)
        {
            var small = WithWorker(tool, Search(fewGenes));
            var large = WithWorker(tool, Search(manyGenes));
            return (1e6 * (large.CpuSeconds - small.CpuSeconds) / moreJobs, 1e6 * (large.PeakMb - small.PeakMb) / moreJobs);
        }
    }

    public void ThousandWorkers(string cfosr)
    {
        Array.ForEach([5, 3, 2], jobMs => PrintBusy(cfosr, "search", Search(7), 1000, jobMs));
        Array.ForEach([5, 10, 15], jobMs => PrintBusy(cfosr, "sweep", Sweep(points: 30), 1000, jobMs));
    }

    public void WideEvolution(string cfosr)
    {
        string[] evolve = ["optimize", "benchmark/unlike-arms-v1", "--set", "flow.duration_s=5", "--method", "evolve", "--no-baselines"];
        Array.ForEach([100_000, 100_000, 100_000, 10_000], runs => PrintBusy(cfosr, "evolve", [.. evolve, $"--budget={runs}"], 500, 50));
    }

    public void LargeSweep(string cfosr)
    {
        string[] oneJob = [.. Sweep(points: 1), "--replications", "1"];
        var onEmpty = Median(Enumerable.Range(0, 5).Select(_ => Run(cfosr, folder, oneJob).Seconds));
        Console.WriteLine($"10 million runs: {Run(cfosr, folder, Sweep(points: 100))}");
        Console.WriteLine($"resumed: {Run(cfosr, folder, Sweep(points: 100), isFresh: false)}");
        var store = new FileInfo(folder["results/paper-cell-sweep/study.db"]);
        var onFull = Median(Enumerable.Range(0, 5).Select(_ => Run(cfosr, folder, oneJob, isFresh: false).Seconds));
        Console.WriteLine($"one job: {onEmpty:0.00} s on an empty store, and {onFull:0.00} s on that one of {store.Length / 1e6:0} MB");
    }

    private static double JobsOf(int genes) => Math.Pow(genes, 8);

    private static string[] Search(int genes) =>
        [
            "optimize",
            Repository.Case("speed.toml"),
            "--set",
            "flow.duration_s=5",
            "--set",
            "flow.max_kg_s=800",
            "--replications",
            "1",
            "--method",
            "exhaustive",
            "--no-baselines",
            "--genes",
            string.Join(',', Genes[..genes]),
        ];

    // Runs of a few objects each, 100,000 at each point.
    private static string[] Sweep(int points) =>
        [
            "sweep",
            Repository.At("examples/paper-cell.toml"),
            "--set",
            "flow.duration_s=2",
            "--set",
            "sweep.replications=100000",
            "--vary",
            $"arms.R1.speed_m_s={string.Join(',', Enumerable.Range(100, points).Select(cmS => cmS / 100.0))}",
        ];

    // Busy is the jobs' set time, over all the workers' time from the first lease to the last result stored.
    private void PrintBusy(string cfosr, string name, string[] command, int workers, int jobMs)
    {
        var address = Tool.FreeAddress();
        string[] standIns = ["stand-ins", address, $"{workers / Nodes}", $"{jobMs}"];
        var nodes = Enumerable.Range(0, Nodes).Select(_ => new Tool(Environment.ProcessPath!, standIns, folder.Path)).ToList();

        // Their start-up is not the study's.
        Thread.Sleep(6000);
        var run = Run(cfosr, folder, [.. command, "--listen", address, "--verbose", "--out", "results/busy"]);
        nodes.ForEach(node => node.Dispose());
        var jobs = (double)JsonNode.Parse(File.ReadAllText(folder["results/busy/status.json"]))!["total"]!;
        var busy = jobs * jobMs / 1000 / workers / run.WorkSeconds;
        Console.WriteLine($"{name}, {jobs:N0} jobs of {jobMs} ms: {100 * busy:0.0} % busy; {run}");
    }

    private Timed WithWorker(string cfosr, string[] arguments)
    {
        var address = Tool.FreeAddress();
        using var worker = new Tool(cfosr, ["worker", "--join", address, "--workers", "1"], folder.Path);
        return Run(cfosr, folder, [.. arguments, "--listen", address]);
    }
}
