using System.Text.Json.Nodes;
using static CFoSR.Benchmarks.Timed;

namespace CFoSR.Benchmarks;

/// <summary>Whole commands of an installed tool, each in a fresh folder. Rivals take turns, so that the machine's moods hit them alike.</summary>
internal sealed class CommandBenchmarks(string cfosr) : IDisposable
{
    private const int Rounds = 15;
    private const double ObjectRuns = 6561.0 * 5425;

    private static readonly string Log = Repository.Case("speed.csv");
    private static readonly string[] Exhaustive =
    [
        "optimize",
        Repository.Case("speed.toml"),
        "--objects",
        Log,
        "--method",
        "exhaustive",
        "--no-baselines",
        "--json",
        "--verbose",
    ];

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    public void StartUp()
    {
        string[] small = [Repository.Case("two-arms.toml"), "--objects", Repository.Case("two-arms.csv")];
        foreach (
            var command in new string[][]
            {
                ["--help"],
                ["simulate", .. small],
                ["optimize", .. small, "--no-baselines"],
                ["reproduce"],
                ["design", Repository.At("examples/design.toml")],
            }
        )
        {
            Console.WriteLine($"{command[0]}: {Median(Enumerable.Range(0, 5).Select(_ => Run(command).Seconds)):0.00} s");
        }
    }

    public void Search()
    {
        Other("g++", "-O2", "-march=native", Repository.At("tests/CFoSR.Benchmarks/peers/scalar.cpp"), "-o", "scalar");
        string[] line =
        [
            .. Enumerable
                .Range(0, 8)
                .SelectMany(arm =>
                    new[]
                    {
                        $"arms.R{arm + 1}.zone_mm=[{2000 + (2500 * arm)},{4500 + (2500 * arm)}]",
                        $"arms.R{arm + 1}.home_mm=[{2250 + (2500 * arm)},400,300]",
                    }
                )
                .Concat(["motion=tracking", "allocation.equalizer=roulette"])
                .SelectMany(setting => new[] { "--set", setting }),
        ];
        var rivals = new (string Name, Func<Pace> Run)[]
        {
            ("SimPy", () => Peer("/usr/bin/python3", Repository.At("tests/CFoSR.Benchmarks/peers/simpy_cell.py"), Log)),
            ("C++", () => Peer(folder["scalar"], Log)),
            ("one worker", () => Searching(arguments => Run([.. arguments, "--workers", "1"]))),
            ("two workers", () => Searching(arguments => Run([.. arguments, "--workers", "2"]))),
            ("two worker processes", () => Searching(WithWorkerProcesses)),
            ("one worker, line of gantries", () => Searching(arguments => Run([.. arguments, .. line, "--workers", "1"]))),
        };
        var rounds = Enumerable.Range(0, Rounds).Select(_ => Array.ConvertAll(rivals, rival => rival.Run())).ToList();
        foreach (var (index, rival) in rivals.Index())
        {
            var paces = rounds.ConvertAll(round => round[index]);
            Console.WriteLine(
                $"{rival.Name}: {Spread(paces.Select(pace => pace.NetNs))} ns per object and combination; "
                    + $"with the first job {Median(paces.Select(pace => pace.GrossNs)):0.0}; {paces[0].Result}"
            );
        }

        foreach (var (slower, faster) in new[] { (0, 2), (1, 2), (2, 3), (3, 4) })
        {
            Console.WriteLine(
                $"{rivals[faster].Name} against {rivals[slower].Name}, round by round: "
                    + $"{Spread(rounds.Select(round => round[slower].NetNs / round[faster].NetNs))} times as fast; "
                    + $"with the first job {Median(rounds.Select(round => round[slower].GrossNs / round[faster].GrossNs)):0.00}"
            );
        }

        static string Spread(IEnumerable<double> values) => $"{Median(values):0.00} ({values.Min():0.00} to {values.Max():0.00})";
    }

    public void LongLogs()
    {
        foreach (var days in new[] { 1, 10 })
        {
            var cell = Repository.At("examples/paper/experiment-3.toml");
            Run(["generate", cell, "--set", "flow.max_kg_s=112", "--set", $"flow.duration_s={86_400 * days}", "--out", "log.csv"]);
            Console.WriteLine($"{days} day(s), {File.ReadLines(folder["log.csv"]).Count() - 1:N0} objects");
            foreach (
                var command in new string[][]
                {
                    ["simulate", "--engine", "kernel"],
                    ["simulate", "--engine", "actors"],
                    ["optimize", "--no-baselines"],
                }
            )
            {
                Console.WriteLine($"  {string.Join(' ', command)}: {Run([.. command, cell, "--objects", "log.csv"])}");
            }
        }
    }

    public void Track()
    {
        foreach (var hours in new[] { 2.4, 24 })
        {
            var belt = new FilmedBelt(3600 * hours);
            var cell = folder.Write("camera.toml", belt.Scenario("mot"));
            var timed = Run(["track", cell, "--detections", belt.Write(folder, "mot"), "--out", "tracked.csv", "--json"]);
            var found = JsonNode.Parse(timed.Output)!;
            Console.WriteLine(
                $"{hours} h, {found["detections"]} detections: {found["objects"]} of {belt.Pieces().Count()} objects; {timed}"
            );
        }
    }

    // A search of one combination costs what is paid once: compiling on first use, sending the log, building its tables.
    private static Pace Searching(Func<string[], Timed> run)
    {
        var (once, all) = (run([.. Exhaustive, "--genes", "spt"]), run(Exhaustive));
        return new(
            (all.WorkSeconds - once.WorkSeconds) * 1e9 / ObjectRuns,
            all.WorkSeconds * 1e9 / ObjectRuns,
            $"fitness {(double)JsonNode.Parse(all.Output)!["best"]!["fitness"]!:0.000000000}, {all.Seconds:0.00} s in all"
        );
    }

    private Pace Peer(string program, params string[] arguments)
    {
        var words = Other(program, arguments).Trim().Split(' ');
        var nanoseconds = double.Parse(words[^1], CultureInfo.InvariantCulture);
        return new(nanoseconds, nanoseconds, $"{words[0]} {words[1]}");
    }

    private Timed WithWorkerProcesses(string[] arguments)
    {
        var address = Tool.FreeAddress();
        using Tool first = new(cfosr, ["worker", "--join", address, "--workers", "1"], folder.Path),
            second = new(cfosr, ["worker", "--join", address, "--workers", "1"], folder.Path);

        // Their start-up is not the study's.
        Thread.Sleep(2000);
        return Run([.. arguments, "--listen", address]);
    }

    private string Other(string program, params string[] arguments)
    {
        using var tool = new Tool(program, arguments, folder.Path);
        return tool.Exits().Output;
    }

    private Timed Run(string[] arguments) => Timed.Run(cfosr, folder, arguments);

    private sealed record Pace(double NetNs, double GrossNs, string Result);
}
