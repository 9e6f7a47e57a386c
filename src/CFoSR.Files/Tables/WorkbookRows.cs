using System.IO.Compression;
using System.Text;
using System.Text.RegularExpressions;
using CFoSR.Files.Text;
using ExcelDataReader;
using ExcelDataReader.Exceptions;

namespace CFoSR.Files.Tables;

/// <summary>The rows of an xlsx or xls workbook's sheets.</summary>
internal static partial class WorkbookRows
{
    // Sheets are streamed, but the other parts are held in memory. A full sheet of a million objects unpacks to about 400 MB.
    private const long MostUnpackedBytes = 600_000_000;
    private const long MostHeldBytes = 64_000_000;
    private const int LongestText = 1 << 20;
    private const int MostColumns = 1024;

    static WorkbookRows() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public static IEnumerable<RowSource> Sources(string path, string? wanted, bool isZip)
    {
        var sheets = Guarded(
            path,
            () =>
            {
                if (isZip)
                {
                    CheckSize(path);
                }

                using var reader = Open(path);
                var found = new List<(string Name, int Rows, bool IsHidden)>();
                do
                {
                    found.Add((reader.Name, reader.RowCount, reader.VisibleState is "hidden" or "veryhidden"));
                } while (reader.NextResult());
                return found;
            }
        );
        if (wanted is not null && !sheets.Any(sheet => sheet.Name == wanted))
        {
            throw new InputException(
                $"{path}: there is no sheet {Spelling.Quote(wanted)}. Its sheets are {string.Join(", ", sheets.Select(sheet => Spelling.Quote(sheet.Name)))}."
            );
        }

        return
        [
            .. sheets
                .Index()
                .Where(sheet => wanted is null || sheet.Item.Name == wanted)
                .Select(sheet => new RowSource(
                    () => Read(path, sheet.Index),
                    null,
                    sheet.Item.Name,
                    Math.Clamp(sheet.Item.Rows, 0, 1 << 20),
                    sheet.Item.IsHidden && wanted is null
                )),
        ];
    }

    private static IExcelDataReader Open(string path) => ExcelReaderFactory.CreateReader(TextFile.OpenRead(path, MostUnpackedBytes));

    // A zip entry is never unpacked past its declared length, so the declared lengths can be trusted.
    private static void CheckSize(string path)
    {
        using var zip = new ZipArchive(TextFile.OpenRead(path));
        if (!zip.Entries.Any(entry => entry.FullName.Contains("workbook", StringComparison.OrdinalIgnoreCase)))
        {
            throw new InputException($"{path}: this is a zip archive, and no Excel workbook. Unpack it, or save it as xlsx or CSV.");
        }

        var parts = zip.Entries.Where(entry => !entry.FullName.Contains("/media/", StringComparison.Ordinal)).ToList();
        if (
            zip.Entries.Sum(entry => (double)entry.Length) > MostUnpackedBytes
            || parts.Where(entry => !entry.FullName.Contains("worksheets/", StringComparison.Ordinal)).Sum(entry => entry.Length)
                > MostHeldBytes
        )
        {
            throw new InputException(
                Invariant(
                    $"{path}: the workbook unpacks to more than the limit of {MostUnpackedBytes / 1e6} MB, or {MostHeldBytes / 1e6} MB of text. Save the sheet as CSV."
                )
            );
        }

        var buffer = new byte[LongestText];
        foreach (var entry in parts.Where(entry => entry.Length > LongestText && entry.FullName.EndsWith(".xml", StringComparison.Ordinal)))
        {
            using var stream = entry.Open();
            while (stream.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false) == buffer.Length)
            {
                if (!buffer.AsSpan().Contains((byte)'<'))
                {
                    throw new InputException(Invariant($"{path}: a cell is longer than the limit of {LongestText:N0} characters."));
                }
            }
        }
    }

    private static IEnumerable<Row> Read(string path, int sheet)
    {
        using var reader = Guarded(path, () => Open(path));
        for (var skipped = 0; skipped < sheet; skipped++)
        {
            Guarded(path, reader.NextResult);
        }

        if (reader.FieldCount > MostColumns || reader.RowCount > RowSource.MostRows)
        {
            throw new InputException(
                Invariant(
                    $"{path}: the sheet {Spelling.Quote(reader.Name)} is larger than the limit of {MostColumns:N0} columns and {Bounds.Objects:N0} rows."
                )
            );
        }

        var merged = new MergedCells(reader.MergeCells ?? []);
        for (var line = 1; Guarded(path, reader.Read); line++)
        {
            yield return merged.Fill(Guarded(path, () => RowOf(reader, line)));
        }
    }

    private static Row RowOf(IExcelDataReader reader, int line)
    {
        var columns = Enumerable.Range(0, reader.FieldCount);
        string[] cells = [.. columns.Select(column => TextOf(reader, column))];
        return new(line, cells, [.. columns.Select(column => reader.GetValue(column) is double)]) { IsHidden = reader.RowHeight == 0 };
    }

    private static string TextOf(IExcelDataReader reader, int column) =>
        reader.GetValue(column) switch
        {
            null => reader.GetCellError(column) switch
            {
                null => "",
                CellError.NA => "#N/A",
                CellError.DIV0 => "#DIV/0!",
                CellError.NAME => "#NAME?",
                var error => $"#{error}!",
            },
            double share when IsPerCent(reader.GetNumberFormatString(column, CultureInfo.InvariantCulture)) => Invariant(
                $"{share * 100:G15}%"
            ),

            // A spreadsheet shows 15 digits; the rest is noise from its arithmetic.
            double number => Invariant($"{number:G15}"),
            DateTime { Year: <= 1904 } time => Invariant($"{time:HH:mm:ss.fff}"),
            DateTime time => Invariant($"{time:yyyy-MM-dd HH:mm:ss.fff}"),
            TimeSpan span => Invariant($"{(long)span.TotalHours}:{span:mm\\:ss\\.fff}"),
            var other => Convert.ToString(other, CultureInfo.InvariantCulture) ?? "",
        };

    // A per cent sign in quotes or after a backslash is only shown, and does not scale the number.
    private static bool IsPerCent(string? format) => format?.Contains('%') == true && Literals().Replace(format, "").Contains('%');

    [GeneratedRegex("\"[^\"]*\"|[\\\\_*].")]
    private static partial Regex Literals();

    // A damaged workbook can fail anywhere inside the library, with any exception.
    private static T Guarded<T>(string path, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (InvalidPasswordException)
        {
            throw new InputException($"{path}: this workbook needs a password. Save it without one, or as CSV.");
        }
        catch (Exception error) when (error is not InputException)
        {
            throw new InputException($"{path}: this is not a readable workbook ({error.Message.TrimEnd('.')}). Save it again, or as CSV.");
        }
    }
}
