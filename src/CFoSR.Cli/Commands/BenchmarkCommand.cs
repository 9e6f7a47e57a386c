using CFoSR.Cli.Shell;
using CFoSR.Core.Studies;
using CFoSR.Files.Scenarios;
using CFoSR.Files.Text;
using CFoSR.Reports.Pages;
using Serilog;

namespace CFoSR.Cli.Commands;

internal sealed class BenchmarkCommand : ToolCommand
{
    private static readonly Option<bool> OnlyNames = new("--list") { Description = "Give the instances' names, and run nothing." };

    private static readonly Option<string> OwnRules = Text(
        "--rules",
        "A,B,…",
        "Further rules to score, each on every arm. [default: all those of --formulas]"
    );
    private static readonly Option<string> Formulas = Text("--formulas", "FILE", "A TOML file whose [formulas.NAME] tables are rules.");

    private readonly Argument<string?> instance = new("INSTANCE")
    {
        Description = "One instance, such as line-base-v1. Without it, all are run.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    public BenchmarkCommand()
        : base("benchmark", "Score built-in rules and yours on the named instances.", OnlyNames, OwnRules, Formulas) =>
        Add(instance);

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

        var own = OwnRulesOf(call);
        var runner = new LocalRunner(Environment.ProcessorCount, call.Interruption);
        var rows = new List<(string Name, BenchmarkScores Scores)>();
        foreach (var name in names)
        {
            Log.Information("Scoring {Name}, {Number} of {Count}.", name, rows.Count + 1, names.Count);

            // An instance never changes, so advice on its settings would be of no use.
            var file = new ScenarioFile(name, new() { Seed = BenchmarkScores.Seed }, new ReadingNotes(), Examples.Read($"{name}.toml"));
            rows.Add((name, await BenchmarkScores.RunAsync(runner, file.ReadSetup(), own)));
        }

        call.Print(
            () => new() { ["instances"] = JsonForms.ListOf(rows, row => ToJson(row.Name, row.Scores)) },
            terminal =>
                terminal
                    .Lines($"The mean pick score (yield) in per cent, over runs 1 to {BenchmarkScores.Replications} of seed 1.", "")
                    .Table(TableOf(rows))
        );
    }

    private static IRule[] OwnRulesOf(Invocation call)
    {
        var path = call.Get(Formulas);
        var formulas = path is null ? [] : new ScenarioFile(path, new(), call.Notes).Settings.Formulas;
        Bounds.Require(Formulas.Name, path is null || formulas.Count > 0, $"{path} has no [formulas.NAME] table.");
        var rules = call.Get(OwnRules) is { } names ? FormulaKeys.RulesNamed(new(names, OwnRules.Name), formulas) : [.. formulas];
        Bounds.Require(
            Formulas.Name,
            !rules.Any(rule => rule.Name == WaitingRule.Name),
            $"the benchmark has a rule named {WaitingRule.Name}. Give your formula another name."
        );
        return rules;
    }

    private static TextTable TableOf(List<(string Name, BenchmarkScores Scores)> rows) =>
        new(
            ["Instance", "Objects", "Ceiling", .. rows[0].Scores.Yields.Select(policy => policy.Rule)],
            [.. rows.Select(row => CellsOf(row.Name, row.Scores))],
            [new(WaitingRule.Name, $"a formula that may wait, tuned for each instance on seed {WaitingRule.TuningSeed}; --json gives it")]
        );

    private static string[] CellsOf(string name, BenchmarkScores scores) =>
        [
            name,
            Invariant($"{scores.Objects:0}"),
            .. scores.Yields.Select(policy => policy.Yield).Prepend(scores.Ceiling).Select(share => Invariant($"{100 * share:0.00}")),
        ];

    private static JsonObject ToJson(string name, BenchmarkScores scores) =>
        new()
        {
            ["name"] = name,
            ["objects"] = scores.Objects,
            ["ceiling"] = scores.Ceiling,
            ["yield"] = new JsonObject(scores.Yields.Select(policy => KeyValuePair.Create(policy.Rule, (JsonNode?)policy.Yield))),
            [WaitingRule.Name] = new JsonObject { ["score"] = scores.Waiting.Text, ["wait_below"] = scores.Waiting.WaitBelow },
        };
}
