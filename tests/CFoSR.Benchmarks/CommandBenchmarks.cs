using System.Text.Json.Nodes;
using static CFoSR.Benchmarks.Timed;

namespace CFoSR.Benchmarks;

/// <summary>Whole commands of an installed tool, each in a fresh folder.</summary>
internal sealed class CommandBenchmarks(string cfosr) : IDisposable
{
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
                ["optimize", Repository.At("examples/gantry-line.toml")],
                ["sensitivity", Repository.At("examples/gantry-line.toml")],
                ["reproduce"],
                ["design", Repository.At("examples/design.toml")],
            }
        )
        {
            Console.WriteLine($"{command[0]}: {Median(Enumerable.Range(0, 5).Select(_ => Run(command).Seconds)):0.00} s");
        }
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

    private Timed Run(string[] arguments) => Timed.Run(cfosr, folder, arguments);
}
