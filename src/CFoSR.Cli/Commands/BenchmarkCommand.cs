using CFoSR.Cli.Shell;
using CFoSR.Core.Studies;
using CFoSR.Files.Scenarios;
using CFoSR.Reports.Pages;

namespace CFoSR.Cli.Commands;

internal sealed class BenchmarkCommand : ToolCommand
{
    private static readonly Option<bool> OnlyNames = new("--list") { Description = "Give the instances' names, and run nothing." };

    private readonly Argument<string?> instance = new("INSTANCE")
    {
        Description = "One instance, such as line-base-v1. Without it, all are run.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    public BenchmarkCommand()
        : base("benchmark", "Score the built-in policies against the ceiling, on the named instances.", OnlyNames) => Add(instance);

    public override async Task RunAsync(Invocation call)
    {
        List<string> names = call.Get(instance) is { } one ? [Examples.InstanceNamed(one)] : [.. Examples.Instances];
        if (call.Get(OnlyNames))
        {
            call.Print(
                () => new() { ["instances"] = JsonForms.ListOf(names, name => new JsonObject { ["name"] = name }) },
                terminal => terminal.Lines(names)
            );
            return;
        }

        var rows = new List<(string Name, BenchmarkScores Scores)>();
        foreach (var name in names)
        {
            var setup = new ScenarioFile(name, new(), call.Notes, Examples.Read($"{name}.toml")).ReadSetup();
            rows.Add((name, await BenchmarkScores.RunAsync(new LocalRunner(Environment.ProcessorCount, call.Interruption), setup)));
        }

        call.Print(
            () => new() { ["instances"] = JsonForms.ListOf(rows, row => ToJson(row.Name, row.Scores)) },
            terminal =>
                terminal
                    .Lines($"The mean pick score (yield) in per cent, over runs 1 to {BenchmarkScores.Replications} of seed 1.", "")
                    .Table(TableOf(rows))
        );
    }

    private static TextTable TableOf(List<(string Name, BenchmarkScores Scores)> rows) =>
        new(
            ["Instance", "Objects", "Ceiling", .. BenchmarkScores.Policies.Select(rule => rule.Name)],
            [.. rows.Select(row => CellsOf(row.Name, row.Scores))]
        );

    private static string[] CellsOf(string name, BenchmarkScores scores) =>
        [
            name,
            Invariant($"{scores.Objects:0}"),
            .. scores.Yields.Prepend(scores.Ceiling).Select(share => Invariant($"{100 * share:0.00}")),
        ];

    private static JsonObject ToJson(string name, BenchmarkScores scores) =>
        new()
        {
            ["name"] = name,
            ["objects"] = scores.Objects,
            ["ceiling"] = scores.Ceiling,
            ["yield"] = new JsonObject(
                BenchmarkScores.Policies.Zip(scores.Yields, (rule, share) => KeyValuePair.Create(rule.Name, (JsonNode?)share))
            ),
        };
}
