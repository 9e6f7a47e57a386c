using CFoSR.Core.Model;
using CFoSR.Files.Text;

namespace CFoSR.Files.Tables;

/// <summary>The one reader of tables. It finds the header, and gives cells in the clean file's units.</summary>
internal sealed class Table
{
    private const int HeaderSearchRows = 100;

    private readonly RowSource source;
    private readonly Header header;
    private readonly Dictionary<Field, Column> columns;
    private readonly Lazy<DecimalMark?> decimalMark;
    private readonly HashSet<Column> doubted = [];

    public Table(string path, Field[] fields, TableOptions options, ReadingNotes notes)
    {
        Path = path;
        Options = options;
        Notes = notes;
        var candidates = RowSource
            .CandidatesFor(path, options, notes)
            .Select(rows => (Source: rows, Header: FindHeader(rows, fields)))
            .ToList();
        var best = candidates.MaxBy(candidate =>
            (candidate.Header?.Score ?? -1, candidate.Source.Sheet is null ? candidate.Header?.Row.Cells.Length : 0)
        );
        source = best.Source;
        header = best.Header ?? throw new InputException($"{path}: the file has no rows.");
        var sheets = candidates
            .Where(candidate => candidate.Source.Sheet is not null && candidate.Header?.Score >= Math.Max(3, header.Score))
            .ToList();
        if (sheets.Count > 1)
        {
            throw new InputException(
                $"{path}: the sheets {string.Join(" and ", sheets.Select(sheet => Spelling.Quote(sheet.Source.Sheet!)))} all hold such a table. Choose one with --sheet."
            );
        }

        columns = header.Resolve(PlaceOf(header.Row));
        decimalMark = new(() => options.Decimal ?? FindDecimalMark());
        DescribeLayout(candidates.Count);
    }

    public string Path { get; }

    public TableOptions Options { get; }

    public ReadingNotes Notes { get; }

    public int ExpectedRows => source.ExpectedRows;

    public Column? this[Field field] => columns.GetValueOrDefault(field);

    public Column Require(Field field) => RequireAll(field)[0];

    /// <summary>Names all that are missing at once.</summary>
    public Column[] RequireAll(params Field[] fields) =>
        Array.FindAll(fields, field => this[field] is null) is { Length: > 0 } missing
            ? throw new InputException(
                $"{PlaceOf(header.Row)}: there is no column {string.Join(" or ", missing.Select(field => field.Name))}. {header.Listing()} "
                    + $"Rename yours, or map them: {string.Join(' ', missing.Select(field => $"--column {field.Aliases[0]}=HEADER"))}. Where a header has no unit, add it to the field, as in mass_g=HEADER."
            )
            : Array.ConvertAll(fields, field => columns[field]);

    /// <summary>The rows under the header, less blank ones, comments and repeats of the header.</summary>
    public IEnumerable<Row> Rows()
    {
        var body = source
            .Read()
            .Where(row =>
                row.Line > header.Row.Line && !row.IsBlank && !IsComment(row) && !row.Cells.AsSpan().SequenceEqual(header.Row.Cells)
            );
        var usualWidth = body.Take(HeaderSearchRows).Select(row => row.Cells.Length).ToList() is { Count: > 1 } widths ? widths.Min() : 0;
        return body.Select(row => source.Delimiter is { } delimiter ? CheckCuts(row, delimiter, usualWidth) : row);
    }

    public InputException Fault(Row row, Column? column, string cause) =>
        new(column is null ? $"{PlaceOf(row)}: {cause}" : $"{PlaceOf(row)}, column {Spelling.Quote(column.Header)}: {cause}");

    /// <summary>A cell's number in the clean file's unit, or null where the cell is empty or says that there is none.</summary>
    public double? Number(Row row, Column? column)
    {
        if (column is null || NumberTextOf(row, column) is not var (text, factor))
        {
            return null;
        }

        // Units are converted in decimal, so that 26610 g is exactly the double that 26.61 kg is.
        text = factor == 1 ? text : Scale(row, column, text, factor).ToString(CultureInfo.InvariantCulture);
        return double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) && double.IsFinite(number)
            ? number + 0.0
            : throw NotANumber(row, column);
    }

    /// <summary>As <see cref="Number"/>, without rounding.</summary>
    public decimal? Exact(Row row, Column column) =>
        NumberTextOf(row, column) is var (text, factor) ? Scale(row, column, text, factor) : null;

    public InputException Missing(Row row, Column column) =>
        Fault(row, column, $"this row needs a number here, but has {(row[column].Length == 0 ? "none" : Spelling.Quote(row[column]))}.");

    /// <summary>Says which unit was taken for a column whose header gives none.</summary>
    public void AssumeUnits(params Field[] fields)
    {
        foreach (var column in fields.Select(field => this[field]).Where(column => column is { Factor: null }))
        {
            Notes.Warn(
                Path,
                $"the column {Spelling.Quote(column!.Header)} gives no unit, so {column.Field.Units!.GetAt(0).Key} was assumed. To say another, add it to the header or use --column."
            );
        }
    }

    private static bool IsComment(Row row) =>
        row.Cells[0] is ['#', ' ', ..] || (row.Cells[0] is ['#', ..] && row.Cells.Skip(1).All(string.IsNullOrWhiteSpace));

    private Header? FindHeader(RowSource rows, Field[] fields)
    {
        Header? best = null;
        try
        {
            foreach (var row in rows.Read().Where(row => !row.IsBlank).Take(HeaderSearchRows))
            {
                var candidate = new Header(row, fields, Options.Columns);
                if (best is null || Merit(candidate).CompareTo(Merit(best)) > 0)
                {
                    best = candidate;
                }
            }
        }
        catch (InputException) when (best is not null)
        {
            // Quotes may not pair up under a wrong delimiter. Under the right one, reading the rows reports it.
        }

        return best;

        // Where no row names a field, the widest is taken for the header, so that an error can list its cells.
        static (int, int) Merit(Header header) => (header.Score, header.Score > 0 ? 0 : header.Row.Cells.Length);
    }

    private string PlaceOf(Row row) =>
        source.Sheet is null ? $"{Path}, line {row.Line}" : $"{Path}, sheet {Spelling.Quote(source.Sheet)}, row {row.Line}";

    private void DescribeLayout(int candidates)
    {
        if (source.Sheet is not null && candidates > 1)
        {
            Notes.Tell(Path, $"read the sheet {Spelling.Quote(source.Sheet)}.");
        }

        if (header.Row.Line > 1)
        {
            Notes.Tell(Path, $"the header is on line {header.Row.Line}; what is above it was left out.");
        }

        if (
            columns.Values.Where(column => column.Header != column.Field.Name).OrderBy(column => column.Index).ToList() is
            { Count: > 0 } renamed
        )
        {
            var readings = renamed.Select(column =>
                Invariant(
                    $"{Spelling.Quote(column.Header)} as {column.Field.Name}{(column.Factor is null or 1 ? "" : Invariant($" (× {column.Factor:0.######})"))}"
                )
            );
            Notes.Tell(Path, $"read {string.Join(", ", readings)}.");
        }

        if (header.Unused(columns).Take(30).ToList() is { Count: > 0 } unused)
        {
            Notes.Tell(Path, $"columns not used: {string.Join(", ", unused.Select(Spelling.Quote))}.");
        }
    }

    private Row CheckCuts(Row row, char delimiter, int usualWidth)
    {
        // Two stray quotation marks, such as ditto marks, pair up and swallow the rows between them.
        foreach (var cell in row.Cells)
        {
            if (cell.AsSpan().ContainsAny('\n', '\r') && cell.AsSpan().Count(delimiter) >= Math.Max(2, header.Row.Cells.Length - 1))
            {
                throw Fault(
                    row,
                    null,
                    "a quoted cell runs over a line end and holds what looks like another row. Remove the stray quotation marks."
                );
            }
        }

        return delimiter == ',' && row.Cells.Length > header.Row.Cells.Length && HasSplitNumber(row, usualWidth)
            ? throw Fault(
                row,
                null,
                $"the row has {row.Cells.Length} cells but the header has {header.Row.Cells.Length}, so a comma may have split a number. Put such numbers in quotes, or give every column a header."
            )
            : row;
    }

    // An unquoted 1,234 or 0,5 moves every later cell to the right. Where all rows are as wide, it may instead be a column without a header.
    private bool HasSplitNumber(Row row, int usualWidth)
    {
        var splits = columns
            .Values.Where(column =>
                column.Field.Units is not null
                && row[column] is [_, ..] cell
                && cell.TrimStart('-').All(char.IsAsciiDigit)
                && row.Cells[column.Index + 1].Trim() is var next
                && StartsWithDigit(next)
                && next.IndexOf('.') is < 0 or 3
            )
            .ToList();
        if (splits.Count == 0 || row.Cells.Length != usualWidth)
        {
            return splits.Count > 0;
        }

        return row.Cells.Skip(header.Row.Cells.Length).Any(StartsWithDigit)
            && (
                !row.Cells.Any(cell => StartsWithDigit(cell) && cell.Contains('.'))
                || splits.Exists(column => column.Index == header.Row.Cells.Length - 1)
            );

        static bool StartsWithDigit(string cell) => cell.Length > 0 && char.IsAsciiDigit(cell[0]);
    }

    private DecimalMark? FindDecimalMark()
    {
        var mark = Rows()
            .SelectMany(row =>
                columns
                    .Values.Where(column => column.Field.Units is not null && !IsStoredNumber(row, column))
                    .Select(column => NumberText.Evidence(row[column].TrimEnd('%', ' ')))
            )
            .FirstOrDefault(evidence => evidence is not null);
        if (mark == DecimalMark.Comma)
        {
            Notes.Tell(Path, $"numbers have a decimal comma.");
        }

        return mark;
    }

    private static bool IsStoredNumber(Row row, Column column) => row.IsNumber?.ElementAtOrDefault(column.Index) == true;

    private (string Text, decimal Factor)? NumberTextOf(Row row, Column column)
    {
        var text = row[column];
        if (NumberText.IsMissing(text))
        {
            return null;
        }

        var factor = column.Factor ?? 1;
        if (text[^1] == '%' && column.Field.Units!.ContainsKey("%"))
        {
            text = text[..^1].TrimEnd();
            factor = 0.01m;
        }

        var mark = IsStoredNumber(row, column) || !text.AsSpan().ContainsAny('.', ',') ? DecimalMark.Point : decimalMark.Value;
        if (
            mark is null
            && (text.Contains(',') || source.Delimiter == ';')
            && NumberText.WithPoint(text, DecimalMark.Comma) is { } withComma
            && NumberText.WithPoint(text, DecimalMark.Point) is { } withPoint
        )
        {
            throw Fault(
                row,
                column,
                $"{Spelling.Quote(text)} could be {withComma} or {withPoint}, and no other number in the file settles it. Give --decimal comma or --decimal point."
            );
        }

        var plain = NumberText.WithPoint(text, mark ?? DecimalMark.Point) ?? throw NotANumber(row, column);
        if (
            (plain.Length < text.Length || (mark is null && source.Delimiter != ','))
            && NumberText.Evidence(text) is null
            && doubted.Add(column)
        )
        {
            Notes.Warn(
                Path,
                $"in the column {Spelling.Quote(column.Header)}, numbers such as {Spelling.Quote(text)} were read as {plain}. If that is wrong, see --decimal."
            );
        }

        return (plain, factor);
    }

    private decimal Scale(Row row, Column column, string text, decimal factor) =>
        decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) && Math.Abs(number) < 1e20m
            ? number * factor
            : throw NotANumber(row, column);

    private InputException NotANumber(Row row, Column column) =>
        Fault(
            row,
            column,
            NumberText.Evidence(row[column]) is { } own && decimalMark.Value is { } usual && own != usual
                ? $"{Spelling.Quote(row[column])} has a decimal {Names.Of(own)}, but the file is read with a decimal {Names.Of(usual)}. Use one mark throughout (see --decimal)."
                : $"{Spelling.Quote(row[column])} is not a usable number. Give digits alone; the unit belongs in the header."
        );
}
