using CFoSR.Core.Model;
using CFoSR.Files.Text;

namespace CFoSR.Files.Tables;

/// <summary>One way to cut a file into rows: by a delimiter, or by a sheet.</summary>
/// <param name="Read">Reads the file from its start.</param>
/// <param name="Delimiter">Null for a sheet.</param>
/// <param name="Sheet">Null for text.</param>
/// <param name="ExpectedRows">At least the number of rows, where that is known.</param>
/// <param name="IsHidden">Whether it is a sheet that its workbook does not show.</param>
internal sealed record RowSource(Func<IEnumerable<Row>> Read, char? Delimiter, string? Sheet, int ExpectedRows, bool IsHidden = false)
{
    /// <summary>The objects of a run, with room for a title and a header.</summary>
    public const int MostRows = Bounds.Objects + 100;

    /// <summary>2 GB for the most rows of a log.</summary>
    public const long BytesPerRow = 400;

    public static IEnumerable<RowSource> CandidatesFor(string path, TableOptions options, ReadingNotes notes, int mostRows)
    {
        Span<byte> magic = stackalloc byte[4];
        using (var stream = TextFile.OpenRead(path))
        {
            stream.ReadAtLeast(magic, magic.Length, throwOnEndOfStream: false);
        }

        return magic is [(byte)'P', (byte)'K', 3, 4] or [0xD0, 0xCF, 0x11, 0xE0]
            ? WorkbookRows.Sources(path, options.Sheet, isZip: magic[0] == 'P')
            : DelimitedRows.Sources(new(path, options.Encoding, notes, mostRows, BytesPerRow * (mostRows / 1000 * 1000)));
    }
}
