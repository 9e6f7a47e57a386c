using System.Text;
using System.Text.RegularExpressions;
using CFoSR.Files.Text;

namespace CFoSR.Files.Tables;

/// <summary>One way to cut a file into rows: by a delimiter, or by a sheet.</summary>
/// <param name="Read">Reads the file from its start.</param>
/// <param name="Delimiter">The delimiter of a text file, or null for a sheet.</param>
/// <param name="Sheet">The sheet's name, or null for a text file.</param>
/// <param name="ExpectedRows">An upper bound on the number of rows, where one is known.</param>
/// <param name="IsHidden">Whether it is a sheet that its workbook does not show.</param>
internal sealed partial record RowSource(
    Func<IEnumerable<Row>> Read,
    char? Delimiter,
    string? Sheet,
    int ExpectedRows,
    bool IsHidden = false
)
{
    /// <summary>The limit on a table's rows: the most objects that a run may have, plus room for a title and a header.</summary>
    public const int MostRows = Bounds.Objects + 100;

    /// <summary>Sets the limit on a text file's size. It comes to 2 GB for a log with the most rows allowed.</summary>
    public const long BytesPerRow = 400;

    public static IEnumerable<RowSource> CandidatesFor(string path, TableOptions options, ReadingNotes notes, int mostRows)
    {
        Span<byte> magic = stackalloc byte[64];
        using (var stream = TextFile.OpenRead(path))
        {
            stream.ReadAtLeast(magic, magic.Length, throwOnEndOfStream: false);
        }

        if (JsonStart().IsMatch(Encoding.UTF8.GetString(magic)))
        {
            throw new InputException(
                $"{path}: this is JSON, such as COCO's, which is not read. Export it as CSV, with a row for each item."
            );
        }

        return magic is [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..]
            ? WorkbookRows.Sources(path, options.Sheet, isZip: magic[0] == 'P')
            : DelimitedRows.Sources(new(path, options.Encoding, notes, mostRows, BytesPerRow * (mostRows / 1000 * 1000)));
    }

    [GeneratedRegex(@"^\uFEFF?\s*(\[\s*)?\{\s*""")]
    private static partial Regex JsonStart();
}
