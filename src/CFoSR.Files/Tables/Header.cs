using System.Text.RegularExpressions;
using CFoSR.Files.Text;

namespace CFoSR.Files.Tables;

/// <summary>A row read as the names of columns.</summary>
internal sealed partial class Header
{
    private const int Mapped = -1;

    private readonly Field[] fields;
    private readonly List<(Field Field, string Header, decimal? Factor)> mappings;
    private readonly List<(Column Column, int Rank)> found = [];

    public Header(Row row, Field[] fields, IReadOnlyList<string> mappings)
    {
        Row = row;
        this.fields = fields;
        this.mappings = [.. mappings.Select(mapping => ParseMapping(mapping, fields)).Where(mapping => fields.Contains(mapping.Field))];
        foreach (var (index, name) in row.Cells.Select(cell => cell.Trim()).Index().Where(cell => cell.Item.Length is > 0 and < 200))
        {
            if (
                this.mappings.Find(mapping => mapping.Header.Equals(name, StringComparison.OrdinalIgnoreCase)) is { Field: not null } mapped
            )
            {
                found.Add((new(mapped.Field, index, name, mapped.Factor ?? UnitIn(name, mapped.Field)), Mapped));
            }
            else if (
                fields.Select(field => (Field: field, Match: field.Recognise(name))).FirstOrDefault(entry => entry.Match is not null) is
                (var field, var (rank, factor))
            )
            {
                found.Add((new(field, index, name, factor), rank));
            }
        }
    }

    public Row Row { get; }

    /// <summary>How many different fields the row names. The header is the row that names the most.</summary>
    public int Score => found.DistinctBy(entry => entry.Column.Field).Count();

    /// <summary>Settles one column for each field that the file has.</summary>
    public Dictionary<Field, Column> Resolve(string place)
    {
        var columns = new Dictionary<Field, Column>();
        foreach (var rivals in found.OrderBy(entry => entry.Rank).GroupBy(entry => entry.Column.Field).Select(group => group.ToList()))
        {
            var best = rivals[0].Column;
            columns[best.Field] =
                rivals.Count == 1 || rivals[1].Rank > rivals[0].Rank
                    ? best
                    : throw new InputException(
                        $"{place}: the columns {Spelling.Quote(best.Header)} and {Spelling.Quote(rivals[1].Column.Header)} both give {best.Field.Name}. Remove one, or choose with --column {best.Field.Aliases[0]}=HEADER."
                    );
        }

        foreach (
            var column in found
                .Where(entry => entry.Rank == Mapped)
                .Select(entry => entry.Column)
                .Where(column => column.Field.Units is not null)
        )
        {
            CheckUnit(column, place);
        }

        // Several tables have a time, so its mapping need not fit each of them.
        foreach (
            var (field, header, _) in mappings.Where(mapping =>
                !found.Contains((columns.GetValueOrDefault(mapping.Field)!, Mapped))
                && !(mapping.Field == Field.Time && columns.ContainsKey(Field.Time))
            )
        )
        {
            throw new InputException(
                $"{place}: --column asks for {Spelling.Quote(header)} as {field.Name}, but there is no such column. {Listing()}"
            );
        }

        foreach (var name in Unused(columns))
        {
            if (
                WithUnit().Match(name) is { Success: true } parts
                && Array.Find(fields, field =>
                    field.Units is not null && !columns.ContainsKey(field) && field.Recognise(parts.Groups["name"].Value) is not null
                )
                    is { } field
            )
            {
                throw UnknownUnit(place, name, field);
            }
        }

        return columns;
    }

    public IEnumerable<string> Unused(Dictionary<Field, Column> columns) =>
        Row
            .Cells.Where((cell, index) => !string.IsNullOrWhiteSpace(cell) && !columns.Values.Any(column => column.Index == index))
            .Select(cell => cell.Trim());

    public string Listing() => $"The columns are {string.Join(", ", Row.Cells.Take(30).Select(Spelling.Quote))}.";

    // FIELD=HEADER. The other way round is taken too, where only that makes sense.
    private static (Field Field, string Header, decimal? Factor) ParseMapping(string mapping, Field[] preferred)
    {
        Field[] known = [.. preferred, .. Field.OfObjects, .. Field.OfScaleLog, .. Field.OfSieve];
        var sides = mapping.Split('=', 2, StringSplitOptions.TrimEntries);
        var readings = sides.Length == 2 ? new[] { (Name: sides[0], Header: sides[1]), (Name: sides[1], Header: sides[0]) } : [];
        var matches =
            from reading in readings
            from field in known
            let match = field.Recognise(reading.Name)
            where match is not null
            orderby match.Value.Rank > 1
            select (field, reading.Header, match.Value.Factor);
        return matches.FirstOrDefault() is { field: not null } best
            ? best
            : throw new InputException(
                $"--column {mapping}: write FIELD=HEADER, such as mass_g=Gewicht. The fields are {string.Join(", ", known.Select(field => field.Name).Distinct())}."
            );
    }

    private static void CheckUnit(Column mapped, string place)
    {
        if (UnitIn(mapped.Header, mapped.Field) is { } own && own != mapped.Factor)
        {
            throw new InputException(
                $"{place}: --column gives {Spelling.Quote(mapped.Header)} another unit than its header does. To use the header's, write --column \"{mapped.Field.Aliases[0]}={mapped.Header}\"; if that is wrong, correct it in the file."
            );
        }

        if (mapped.Factor is null && mapped.Field != Field.Time && mapped.Header[^1] is ')' or ']' or '）')
        {
            throw UnknownUnit(place, mapped.Header, mapped.Field);
        }
    }

    private static InputException UnknownUnit(string place, string header, Field field) =>
        new(
            $"{place}: the unit in {Spelling.Quote(header)} is not known. The units of {field.Aliases[0]} are {string.Join(", ", field.Units!.DistinctBy(unit => unit.Value).Where(unit => unit.Value > 0).Select(unit => unit.Key))}. "
                + $"Convert the column, or say which of them it is, as in --column \"{field.Name}={header}\"."
        );

    private static decimal? UnitIn(string header, Field field) =>
        WithUnit().Match(header) is { Success: true } parts ? field.Recognise(field.Aliases[0] + parts.Groups["unit"].Value)?.Factor : null;

    [GeneratedRegex(@"^(?<name>.+?)\s*(?:[(\[（](?<unit>[^()\[\]]+)[)\]）]|[_ /](?<unit>\w{1,4}))$")]
    private static partial Regex WithUnit();
}
