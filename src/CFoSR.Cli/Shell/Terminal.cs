using Spectre.Console;

namespace CFoSR.Cli;

/// <summary>Results for people, on standard output. Users' text is never read as markup.</summary>
internal sealed class Terminal
{
    private const int WidthOfAPipe = 220;

    private readonly IAnsiConsole console = AnsiConsole.Create(new() { Enrichment = { UseDefaultEnrichers = false }, Ansi = Console.IsOutputRedirected ? AnsiSupport.No : AnsiSupport.Detect });

    public Terminal()
    {
        if (Console.IsOutputRedirected || console.Profile.Width <= 0)
        {
            console.Profile.Width = WidthOfAPipe;
        }
    }

    /// <summary>Whether standard error is a terminal that can redraw a line.</summary>
    public static bool CanRedraw { get; } = !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb";

    /// <summary>Wipes the progress bar, so that a log line can take its place.</summary>
    public static string ClearLine => CanRedraw ? $"\r{new string(' ', ErrorWidth)}\r" : "";

    public static int ErrorWidth => Math.Max(40, Console.WindowWidth - 1);

    public Terminal Lines(params IEnumerable<string> lines)
    {
        foreach (var line in lines)
        {
            // Left whole for a pipe, where it may be searched.
            if (Console.IsOutputRedirected)
            {
                Console.WriteLine(line);
            }
            else
            {
                console.WriteLine(line);
            }
        }

        return this;
    }

    public Terminal Answer(Page page)
    {
        console.Write(Console.IsOutputRedirected ? Text.Empty : new Text($"{page.Headline}.\n", new Style(decoration: Decoration.Bold)));
        return Lines([.. Console.IsOutputRedirected ? [$"{page.Headline}."] : Array.Empty<string>(), .. page.Lede]);
    }

    public Terminal Table(TextTable source)
    {
        var table = new Spectre.Console.Table().Border(TableBorder.Simple);
        foreach (var (column, name) in source.Header.Index())
        {
            table.AddColumn(new TableColumn(new Text(name)) { Alignment = source.IsNumeric(column) ? Justify.Right : Justify.Left });
        }

        foreach (var row in source.Rows)
        {
            table.AddRow(row.Select(cell => new Text(cell)));
        }

        console.Write(table);
        return this;
    }
}
