using CFoSR.Core.Model;
using CFoSR.Files.Scenarios;
using CFoSR.Files.Tables;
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
    };

    protected static readonly Option<string> Objects = Text(
        "--objects",
        "FILE",
        "A log of objects (CSV, TSV or xlsx) to run on, instead of the scenario's flow."
    );
    protected static readonly Option<string> RulesOption = Text(
        "--rules",
        "A,B,…",
        $"One rule for all arms, or one each. The rules are {Rules.Listing}."
    );
    protected static readonly Option<int> Replication = new("--replication")
    {
        HelpName = "N",
        Description = "Which draw of the flow, as numbered in a sweep's results.",
        DefaultValueFactory = _ => 1,
    };

    private static readonly Option<string[]> Column = new("--column")
    {
        HelpName = "FIELD=HEADER",
        Description = "Say which column holds a field, and in what unit: mass_g=Gewicht. Repeatable.",
    };
    private static readonly Option<string> Encoding = Text(
        "--encoding",
        "NAME",
        "The tables' encoding, such as windows-1252 or gb18030, where it is guessed wrongly."
    );
    private static readonly Option<string> Decimal = Text(
        "--decimal",
        "point|comma",
        "The tables' decimal mark, where no number shows it."
    );
    private static readonly Option<string> DateOrder = Text("--date-order", "dmy|mdy", "What 03/04/2026 means, where no date shows it.");
    private static readonly Option<string> Sheet = Text("--sheet", "NAME", "The workbook's sheet, where several would do.");

    private readonly Argument<string> scenario = new("SCENARIO") { Description = "A scenario file (TOML). `cfosr init` writes one." };
    private readonly Option[] shaping;

    /// <param name="name">The command.</param>
    /// <param name="description">Its help.</param>
    /// <param name="own">Its options that shape the results, which a report therefore repeats.</param>
    /// <param name="others">Those that only say where and how to work.</param>
    protected ScenarioCommand(string name, string description, Option[] own, Option[] others)
        : base(name, description, [.. own, Set, Seed, .. others, Column, Encoding, Decimal, DateOrder, Sheet])
    {
        Add(scenario);
        shaping = [.. own, Set, Column, Encoding, Decimal, DateOrder, Sheet];
    }

    /// <summary>Reads <c>--set</c>, and then options that are short for a setting.</summary>
    public static IReadOnlyList<Override> Overrides(Call call, params (Option<string> Option, string Key)[] shorthands) =>
        [
            .. (call.Get(Set) ?? []).Select(text =>
                text.Split('=', 2, StringSplitOptions.TrimEntries) is [var key, var value]
                    ? new Override(key, value, $"--set {text}")
                    : throw new InputException($"--set {text}: write KEY=VALUE, such as belt.speed_m_s=0.6.")
            ),
            .. shorthands
                .Where(shorthand => call.Get(shorthand.Option) is not null)
                .Select(shorthand => new Override(shorthand.Key, call.Get(shorthand.Option)!, shorthand.Option.Name)),
        ];

    protected static int ReplicationOf(Call call)
    {
        Bounds.Require(Replication.Name, call.Get(Replication), 1, int.MaxValue);
        return call.Get(Replication);
    }

    protected ScenarioFile Read(Call call, params (Option<string> Option, string Key)[] shorthands) =>
        new(
            call.Get(scenario)!,
            new()
            {
                Overrides = Overrides(call, shorthands),
                ObjectsPath = call.Get(Objects),
                Seed = call.Get(Seed),
                Tables = new()
                {
                    Columns = call.Get(Column) ?? [],
                    Encoding = call.Get(Encoding),
                    Sheet = call.Get(Sheet),
                    Decimal = call.Choice<DecimalMark>(Decimal),
                    DateOrder = call.Choice<DateOrder>(DateOrder),
                },
            },
            call.Notes
        );

    protected OutputFolder OutputOf(Call call) => new(call, $"{Path.GetFileNameWithoutExtension(call.Get(scenario))}-{Name}");

    // File names without their folders, so that a report does not depend on where it was made.
    protected Provenance ProvenanceOf(Call call, ScenarioFile file)
    {
        var name = Path.GetFileName(call.Get(scenario))!;
        var words = call.WordsOf(shaping).Select(word => word == call.Get(Objects) ? Path.GetFileName(word) : word);
        return new(
            $"cfosr {Name}: {name}",
            Call.CommandLine([Name, name, .. words, Seed.Name, Invariant($"{call.Get(Seed)}")]),
            [(name, file.Text)],
            call.Notes.All
        );
    }
}
