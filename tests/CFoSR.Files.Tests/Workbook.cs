using System.IO.Compression;
using System.Security;

namespace CFoSR.Files.Tests;

/// <summary>Writes the least that makes an xlsx file. A cell is text, a number, or a number with a built-in format: 9 is 0%, 22 a date and time.</summary>
internal static class Workbook
{
    private const string Main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main",
        Relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

    public static byte[] Of(params (string Name, IEnumerable<object[]> Rows)[] sheets) =>
        Zip([
            (
                "xl/workbook.xml",
                $"<workbook xmlns='{Main}' xmlns:r='{Relations}'><sheets>{string.Concat(sheets.Select((sheet, at) => $"<sheet name='{sheet.Name}' sheetId='{at + 1}' r:id='s{at}'/>"))}</sheets></workbook>"
            ),
            (
                "xl/_rels/workbook.xml.rels",
                "<Relationships xmlns='http://schemas.openxmlformats.org/package/2006/relationships'>"
                    + string.Concat(
                        sheets.Select(
                            (_, at) => $"<Relationship Id='s{at}' Type='{Relations}/worksheet' Target='worksheets/sheet{at + 1}.xml'/>"
                        )
                    )
                    + $"<Relationship Id='styles' Type='{Relations}/styles' Target='styles.xml'/></Relationships>"
            ),
            (
                "xl/styles.xml",
                $"<styleSheet xmlns='{Main}'><cellXfs>{string.Concat(Enumerable.Range(0, 23).Select(format => $"<xf numFmtId='{format}' applyNumberFormat='1'/>"))}</cellXfs></styleSheet>"
            ),
            .. sheets.Select(
                (sheet, at) =>
                    (
                        $"xl/worksheets/sheet{at + 1}.xml",
                        $"<worksheet xmlns='{Main}'><sheetData>{string.Concat(sheet.Rows.Select(RowOf))}</sheetData></worksheet>"
                    )
            ),
        ]);

    private static string RowOf(object[] cells, int row) =>
        $"<row r='{row + 1}'>"
        + string.Concat(
            cells.Select(
                (cell, column) =>
                    $"<c r='{(char)('A' + column)}{row + 1}'"
                    + cell switch
                    {
                        string text => $" t='inlineStr'><is><t>{SecurityElement.Escape(text)}</t></is></c>",
                        (double number, int format) => Invariant($" s='{format}'><v>{number:R}</v></c>"),
                        _ => Invariant($"><v>{cell}</v></c>"),
                    }
            )
        )
        + "</row>";

    private static byte[] Zip((string Name, string Xml)[] parts)
    {
        var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach (var (name, xml) in parts)
            {
                using var writer = new StreamWriter(zip.CreateEntry(name).Open());
                writer.Write(xml);
            }
        }

        return bytes.ToArray();
    }
}
