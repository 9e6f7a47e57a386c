using CFoSR.Core.Studies;
using CFoSR.Files.Scenarios;
using CFoSR.Reports.Pages;

namespace CFoSR.Cli.Shell;

/// <summary>A command that reads a scenario.</summary>
internal abstract class ScenarioCommand : ToolCommand
{
    public static readonly Option<string[]> Set = new("--set")
    {
        HelpName = "KEY=VALUE",
        Description = "Change a setting, such as belt.speed_m_s=0.6 or arms.R1.rule=bf. Repeatable.",
    };
    public static readonly Option<long> Seed = new("--seed")
    {
        HelpName = "N",
        Description = "The root of all chance.",
        DefaultValueFactory = _ => 1,
        CustomParser = NumberOptions.Whole<long>,
    };

    public static readonly Option<string[]> Objects = new("--objects")
    {
        HelpName = "FILE",
        Description = "A log of objects (CSV or Excel) to run on, instead of the scenario's flow. Several files or a folder are one log.",
    };

    protected static readonly Option<string> RulesOption = Text(
        "--rules",
        "A,B,…",
        $"One rule for all arms, or one each. The rules are {Rules.Listing}, and the scenario's formulas."
    );
    protected static readonly Option<int> Replication = new("--replication")
    {
        HelpName = "N",
        Description = "The run's number, as in a sweep's results. It fixes the run's random draws.",
        DefaultValueFactory = _ => 1,
        CustomParser = NumberOptions.Whole<int>,
    };

    private readonly Argument<string> scenario = new("SCENARIO")
    {
        Description = "A scenario file (TOML), or a name from `cfosr benchmark --list`. `cfosr init` writes a file.",
    };
    private readonly Option[] shaping;

    /// <param name="name">The command.</param>
    /// <param name="description">Its help.</param>
    /// <param name="own">Its options that shape the results, which a report therefore repeats.</param>
    /// <param name="others">Those that only say where and how to work.</param>
    protected ScenarioCommand(string name, string description, Option[] own, Option[] others)
        : base(name, description, [.. own, Set, Seed, .. others, .. TableOptionSet.All])
    {
        Add(scenario);
        shaping = [.. own, Set, .. TableOptionSet.All];
    }

    /// <summary>What follows the scenario's name in the default folder for results.</summary>
    protected virtual string FolderSuffix => Name;

    /// <summary>Reads <c>--set</c>, and then options that are short for a setting.</summary>
    public static IReadOnlyList<Override> Overrides(Invocation call, params (Option<string> Option, string Key)[] shorthands) =>
        [
            .. (call.Get(Set) ?? []).Select(text => Override.Parse(text, $"--set {text}")),
            .. shorthands
                .Where(shorthand => call.Get(shorthand.Option) is not null)
                .Select(shorthand => new Override(shorthand.Key, call.Get(shorthand.Option)!, shorthand.Option.Name)),
        ];

    /// <summary>Repeats <c>--objects</c> for each file that a shell put after it. One before the scenario could be the scenario.</summary>
    public static IEnumerable<string> WithEachLogNamed(string[] args)
    {
        var isAfterLog = false;
        foreach (var (index, word) in args.Index())
        {
            isAfterLog = index >= 4 && !args[1].StartsWith('-') && (isAfterLog || args[index - 2] == Objects.Name) && File.Exists(word);
            if (isAfterLog)
            {
                yield return Objects.Name;
            }

            yield return word;
        }
    }

    protected static int ReplicationOf(Invocation call)
    {
        Bounds.Require(Replication.Name, call.Get(Replication), 1, int.MaxValue);
        return call.Get(Replication);
    }

    protected ScenarioFile Read(Invocation call, params (Option<string> Option, string Key)[] shorthands)
    {
        var options = new ScenarioOptions
        {
            Overrides = Overrides(call, shorthands),
            ObjectsPaths = call.Get(Objects) ?? [],
            Seed = call.Get(Seed),
            Tables = call.Tables,
        };
        var text = NamesInstance(call) ? Examples.Read($"{Examples.InstanceNamed(call.Get(scenario)!)}.toml") : null;
        call.Scenarios.Add(new(call.Get(scenario)!, options, call.Notes, text));
        return call.Scenarios[^1];
    }

    protected string UsualFolderName(Invocation call) => $"{Path.GetFileNameWithoutExtension(call.Get(scenario))}-{FolderSuffix}";

    protected OutputFolder OutputOf(Invocation call) => new(call, UsualFolderName(call));

    // File names without their folders, so that a report does not depend on where it was made.
    protected Provenance ProvenanceOf(Invocation call, ScenarioFile file)
    {
        var name = NamesInstance(call) ? call.Get(scenario)! : Path.GetFileName(call.Get(scenario))!;
        var words = call.WordsOf(shaping)
            .Select(word => call.Get(Objects)?.Contains(word) == true ? Path.GetFileName(Path.TrimEndingDirectorySeparator(word)) : word);
        return new(
            $"cfosr {Name}: {name}",
            Invocation.CommandLine([Name, name, .. words, Seed.Name, Invariant($"{call.Get(Seed)}")]),
            [(name, file.Text)],
            call.Notes.All
        );
    }

    /// <summary>For a command that fits something to the first runs of its seed.</summary>
    protected void WarnOfTestRuns(Invocation call, Setup searched)
    {
        if (HasTestRuns(call, searched) && searched.Seed == BenchmarkScores.Seed)
        {
            call.Notes.Warn(
                call.Get(scenario)!,
                $"this searches on the runs that score the benchmark. For a score to cite, give another --seed."
            );
        }
    }

    /// <summary>Tells the Python package which runs score the benchmark, so that it can warn of training on them.</summary>
    protected JsonObject? TestRunsOf(Invocation call, Setup setup) =>
        HasTestRuns(call, setup) ? new() { ["seed"] = BenchmarkScores.Seed, ["replications"] = BenchmarkScores.Replications } : null;

    private bool HasTestRuns(Invocation call, Setup setup) => NamesInstance(call) && setup.Objects is null;

    private bool NamesInstance(Invocation call) => Examples.MeansInstance(call.Get(scenario)!);
}
