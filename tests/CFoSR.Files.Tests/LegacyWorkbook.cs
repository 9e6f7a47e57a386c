using System.Text;

namespace CFoSR.Files.Tests;

/// <summary>Writes the least that makes an xls file: one sheet of BIFF8 records in a compound file.</summary>
internal static class LegacyWorkbook
{
    private const int Sector = 512,
        StreamSectors = 8,
        End = -2,
        Free = -1;

    public static byte[] Of(IEnumerable<object[]> rows)
    {
        var cells = rows.SelectMany((row, line) => row.SelectMany((cell, column) => Cell((short)line, (short)column, cell)));
        byte[] stream = [.. Globals(Globals(0).Length), .. Start(0x10), .. cells, .. Record(0x0A)];
        var header = Bytes(
            0xE11AB1A1E011CFD0,
            new byte[16],
            (short)0x3E,
            (short)3,
            (short)-2,
            (short)9,
            (short)6,
            new byte[10],
            1,
            1,
            0,
            4096,
            End,
            0,
            End,
            0,
            0
        );
        int[] chains = [-3, End, .. Enumerable.Range(3, StreamSectors - 1), End];
        byte[] directory = [.. Entry("Root Entry", 5, child: 1, End, 0), .. Entry("Workbook", 2, child: Free, 2, StreamSectors * Sector)];
        return
        [
            .. Padded(header, Sector, 0xFF),
            .. Padded(Bytes([.. chains.Cast<object>()]), Sector, 0xFF),
            .. Padded(directory, Sector),
            .. Padded(stream, StreamSectors * Sector),
        ];
    }

    private static byte[] Globals(int sheetAt) =>
        [.. Start(0x05), .. Record(0x85, sheetAt, (short)0, (short)3, "Log"u8.ToArray()), .. Record(0x0A)];

    private static byte[] Start(short type) => Record(0x809, (short)0x600, type, new byte[12]);

    private static byte[] Cell(short row, short column, object value) =>
        value is string text
            ? Record(0x204, row, column, (short)0, (short)text.Length, new byte[1], Encoding.ASCII.GetBytes(text))
            : Record(0x203, row, column, (short)0, Convert.ToDouble(value, CultureInfo.InvariantCulture));

    private static byte[] Record(short id, params object[] fields) => Bytes(id, (short)Bytes(fields).Length, Bytes(fields));

    private static byte[] Entry(string name, byte type, int child, int firstSector, int size) =>
        Bytes(
            Padded(Encoding.Unicode.GetBytes(name), 64),
            (short)(2 * (name.Length + 1)),
            new byte[] { type, 1 },
            Free,
            Free,
            child,
            new byte[36],
            firstSector,
            size,
            0
        );

    private static byte[] Padded(byte[] bytes, int length, byte with = 0) => [.. bytes, .. Enumerable.Repeat(with, length - bytes.Length)];

    private static byte[] Bytes(params object[] fields) =>
        [
            .. fields.SelectMany(field =>
                field switch
                {
                    short number => BitConverter.GetBytes(number),
                    int number => BitConverter.GetBytes(number),
                    ulong number => BitConverter.GetBytes(number),
                    double number => BitConverter.GetBytes(number),
                    _ => (byte[])field,
                }
            ),
        ];
}
