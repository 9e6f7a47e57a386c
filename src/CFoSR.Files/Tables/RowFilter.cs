using CFoSR.Files.Text;

namespace CFoSR.Files.Tables;

/// <summary>What <c>--where</c> keeps of one file: rows that have, in each named column, one of the values given for it.</summary>
internal sealed class RowFilter
{
    private readonly TablePart part;
    private readonly List<(int Index, HashSet<string> Values)> conditions = [];

    public RowFilter(TablePart part, TableOptions options)
    {
        this.part = part;
        foreach (var column in options.Where.Select(Parse).GroupBy(condition => condition.Column, StringComparer.OrdinalIgnoreCase))
        {
            if (IndexOf("--where", column.Key, options) is >= 0 and var index)
            {
                conditions.Add((index, new(column.Select(condition => condition.Value), StringComparer.OrdinalIgnoreCase)));
            }
        }

        foreach (var name in options.Ignored)
        {
            IndexOf("--ignore", name, options);
        }
    }

    public bool IsSet => conditions.Count > 0;

    public bool Keeps(Row row)
    {
        foreach (var (index, values) in conditions)
        {
            if (!values.Contains(row.At(index)))
            {
                return false;
            }
        }

        return true;
    }

    public InputException KeepsNothing()
    {
        var listings = conditions.Select(condition =>
            $"{Spelling.Quote(part.Header.Row.At(condition.Index))} has {Spelling.QuoteAll(part.Rows().Select(row => row.At(condition.Index)).Distinct())}."
        );
        return new($"{part.Path}: --where keeps no row. {string.Join(' ', listings)}");
    }

    private static (string Column, string Value) Parse(string condition) =>
        condition.Split('=', 2, StringSplitOptions.TrimEntries) is [{ Length: > 0 } column, var value]
            ? (column, value)
            : throw new InputException($"--where {condition}: write COLUMN=VALUE, such as Tag=WT301.Rate.");

    private int IndexOf(string option, string name, TableOptions options) =>
        part.Header.IndexOf(name) is var index && (index >= 0 || options.IsOneOfSeveral)
            ? index
            : throw new InputException(
                $"{part.HeaderPlace}: {option} asks for {Spelling.Quote(name)}, but there is no such column. {part.Header.Listing()}"
            );
}
