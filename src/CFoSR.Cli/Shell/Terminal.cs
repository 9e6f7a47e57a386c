using CFoSR.Reports.Pages;
using Spectre.Console;

namespace CFoSR.Cli.Shell;

/// <summary>Results for people, on standard output. Users' text is never read as markup.</summary>
internal sealed class Terminal
{
    private const int WidthOfAPipe = 220;

    private readonly IAnsiConsole console = AnsiConsole.Create(
        new() { Enrichment = { UseDefaultEnrichers = false }, Ansi = Console.IsOutputRedirected ? AnsiSupport.No : AnsiSupport.Detect }
    );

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
        var columns = Enumerable.Range(0, source.Header.Count).ToList();
        foreach (
            var spare in (source.SpareColumns ?? []).TakeWhile(_ =>
                columns.Sum(column => LeastWidth(source, column) + 3) + 1 > console.Profile.Width
            )
        )
        {
            columns.Remove(spare);
        }

        var isTight =
            columns.Sum(column => 3 + source.Rows.Append(source.Header).Max(row => row[column].Length)) + 1 > console.Profile.Width;
        foreach (var column in columns)
        {
            table.AddColumn(
                new TableColumn(new Text(source.Header[column]))
                {
                    Alignment = source.IsNumeric(column) ? Justify.Right : Justify.Left,
                    Width = isTight && !source.IsProse(column) ? LeastWidth(source, column) : null,
                }
            );
        }

        foreach (var row in source.Rows)
        {
            table.AddRow(columns.Select(column => new Text(row[column])));
        }

        console.Write(table);
        return this;
    }

    // Headers and prose may wrap between words. Other cells stay on one line.
    private static int LeastWidth(TextTable table, int column) =>
        Math.Max(
            table.Header[column].Split(' ').Max(word => word.Length),
            table.IsProse(column) ? 16 : table.Rows.Select(row => row[column].Length).DefaultIfEmpty().Max()
        );
}
