using CFoSR.Files.Tables;
using CFoSR.Files.Times;

namespace CFoSR.Cli.Shell;

/// <summary>The options that settle how a table is read.</summary>
internal static class TableOptionSet
{
    private static readonly Option<string[]> Column = Repeatable(
        "--column",
        "FIELD=HEADER",
        "Say which column holds a field, and in what unit: mass_g=Gewicht."
    );
    private static readonly Option<string[]> Ignore = Repeatable("--ignore", "HEADER", "Do not read this column.");
    private static readonly Option<string[]> Where = Repeatable("--where", "COLUMN=VALUE", "Read only such rows.");
    private static readonly Option<string> Encoding = ToolCommand.Text(
        "--encoding",
        "NAME",
        "The tables' encoding, such as windows-1252 or gb18030, where it is guessed wrongly."
    );
    private static readonly Option<string> Decimal = ToolCommand.Text(
        "--decimal",
        "point|comma",
        "The tables' decimal mark, where no number shows it."
    );
    private static readonly Option<string> DateOrder = ToolCommand.Text(
        "--date-order",
        "dmy|mdy",
        "What 03/04/2026 means, where no date shows it."
    );
    private static readonly Option<string> TimeZone = ToolCommand.Text(
        "--time-zone",
        "NAME",
        "The zone of times that give none, such as Europe/Berlin."
    );
    private static readonly Option<string> Sheet = ToolCommand.Text("--sheet", "NAME", "The workbook's sheet, where several would do.");
    private static readonly Option<string> Kind = ToolCommand.Text("--kind", "KIND", "The kind of objects whose rows give none.");
    private static readonly Option<string> YFrom = ToolCommand.Text("--y-from", "edge|centre", "Where a log's y is 0. [default: edge]");
    private static readonly Option<double?> TopSize = ToolCommand.Number(
        "--top-size",
        "MM",
        "The largest size in a sieve analysis's open top class."
    );
    private static readonly Option<double?> MaxSkipped = ToolCommand.Number(
        "--max-skipped",
        "SHARE",
        Invariant($"The share of the rows that may be skipped as unreadable. [default: {SkippedRows.UsualShare}]")
    );
    private static readonly Option<bool> JoinRestarts = new("--join-restarts")
    {
        Description = "Where a log's clock starts again, lay its parts end to end.",
    };
    private static readonly Option<bool> GapsAreStops = new("--gaps-are-stops")
    {
        Description = "Take the belt as empty in a scale log's gaps.",
    };
    private static readonly Option<bool> DropRepeats = new("--drop-repeats") { Description = "Read equal rows once." };
    private static readonly Option<bool> AsWritten = new("--as-written") { Description = "Do not ask whether the tables are plausible." };

    public static Option[] All { get; } =
    [
        Column,
        Ignore,
        Where,
        Encoding,
        Decimal,
        DateOrder,
        TimeZone,
        Sheet,
        Kind,
        YFrom,
        TopSize,
        MaxSkipped,
        JoinRestarts,
        GapsAreStops,
        DropRepeats,
        AsWritten,
    ];

    public static TableOptions Read(ParseResult parsed)
    {
        Bounds.Require(MaxSkipped.Name, parsed.GetValue(MaxSkipped) ?? 0, 0, 1);
        Bounds.Require(TopSize.Name, parsed.GetValue(TopSize) ?? 1, 1, 1000);
        return new()
        {
            Columns = parsed.GetValue(Column) ?? [],
            Ignored = parsed.GetValue(Ignore) ?? [],
            Where = parsed.GetValue(Where) ?? [],
            Encoding = parsed.GetValue(Encoding),
            Decimal = Invocation.Choice<DecimalMark>(parsed, Decimal),
            DateOrder = Invocation.Choice<DateOrder>(parsed, DateOrder),
            TimeZone = parsed.GetValue(TimeZone) is { } zone ? LocalTimes.Zone(zone).Id : null,
            Sheet = parsed.GetValue(Sheet),
            Kind = parsed.GetValue(Kind),
            YFrom = Invocation.Choice<YOrigin>(parsed, YFrom) ?? YOrigin.Edge,
            TopSizeMm = parsed.GetValue(TopSize),
            MostSkipped = parsed.GetValue(MaxSkipped),
            JoinsRestarts = parsed.GetValue(JoinRestarts),
            GapsAreStops = parsed.GetValue(GapsAreStops),
            DropsRepeats = parsed.GetValue(DropRepeats),
            IsAsWritten = parsed.GetValue(AsWritten),
        };
    }

    private static Option<string[]> Repeatable(string name, string value, string description) =>
        new(name) { HelpName = value, Description = $"{description} Repeatable." };
}
