using CFoSR.Core.Model;
using CFoSR.Files.Text;

namespace CFoSR.Files.Tables;

/// <summary>One row of a file.</summary>
/// <param name="Line">Where it starts, from 1.</param>
/// <param name="Cells">Its text.</param>
/// <param name="IsNumber">Which cells a spreadsheet stored as numbers. Their text has a decimal point, whatever the rest has.</param>
internal readonly record struct Row(int Line, string[] Cells, bool[]? IsNumber = null)
{
    public bool IsBlank => Array.TrueForAll(Cells, string.IsNullOrWhiteSpace);

    /// <summary>A cell to be interpreted. The full-width letters and digits of Chinese keyboards become plain ones.</summary>
    public string this[Column? column] =>
        AsWritten(column) is var text && text.AsSpan().ContainsAnyInRange('！', '～')
            ? string.Concat(text.Select(letter => letter is >= '！' and <= '～' ? (char)(letter - '！' + '!') : letter))
            : text;

    public string AsWritten(Column? column) => column is not null && column.Index < Cells.Length ? Cells[column.Index].Trim() : "";
}

/// <summary>One way to cut a file into rows: by a delimiter, or by a sheet.</summary>
/// <param name="Read">Reads the file from its start.</param>
/// <param name="Delimiter">Null for a sheet.</param>
/// <param name="Sheet">Null for text.</param>
/// <param name="ExpectedRows">At least the number of rows, where that is known.</param>
internal sealed record RowSource(Func<IEnumerable<Row>> Read, char? Delimiter, string? Sheet, int ExpectedRows)
{
    /// <summary>The objects of a run, with room for a title and a header.</summary>
    public const int MostRows = Bounds.Objects + 100;

    public static IEnumerable<RowSource> CandidatesFor(string path, TableOptions options, ReadingNotes notes)
    {
        Span<byte> magic = stackalloc byte[4];
        using (var stream = TextFile.OpenRead(path, mostBytes: 2_000_000_000))
        {
            stream.ReadAtLeast(magic, magic.Length, throwOnEndOfStream: false);
        }

        return magic switch
        {
            [(byte)'P', (byte)'K', 3, 4] => WorkbookRows.Sources(path, options.Sheet),
            [0xD0, 0xCF, 0x11, 0xE0] => throw new InputException(
                $"{path}: this is an old or password-protected workbook. Save it as xlsx or CSV."
            ),
            _ => DelimitedRows.Sources(new(path, options.Encoding, notes, MostRows)),
        };
    }
}
