using System.IO.Compression;
using System.Security;

namespace CFoSR.Files.Tests;

/// <summary>
/// Writes the least that makes an xlsx file. A cell is null, text, an error such as #REF!, a number, or a number with a format:
/// 9 is 0%, 14 a date, 22 a date and time, and 23 a number with a sign of per cent that is only shown.
/// </summary>
internal static class Workbook
{
    private const string Main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main",
        Relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

    public static byte[] Of(params (string Name, IEnumerable<object[]> Rows)[] sheets) => Edited(xml => xml, sheets);

    /// <summary>With a change to the text of each part.</summary>
    public static byte[] Edited(Func<string, string> edit, params (string Name, IEnumerable<object?[]> Rows)[] sheets) =>
        Zip(
            edit,
            [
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
                    $"<styleSheet xmlns='{Main}'><numFmts><numFmt numFmtId='164' formatCode='0.0&quot;%&quot;'/></numFmts><cellXfs>{string.Concat(Enumerable.Range(0, 23).Append(164).Select(format => $"<xf numFmtId='{format}' applyNumberFormat='1'/>"))}</cellXfs></styleSheet>"
                ),
                .. sheets.Select(
                    (sheet, at) =>
                        (
                            $"xl/worksheets/sheet{at + 1}.xml",
                            $"<worksheet xmlns='{Main}'><sheetData>{string.Concat(sheet.Rows.Select(RowOf))}</sheetData></worksheet>"
                        )
                ),
            ]
        );

    private static string RowOf(object[] cells, int row) =>
        $"<row r='{row + 1}'>"
        + string.Concat(
            cells.Select(
                (cell, column) =>
                    $"<c r='{(char)('A' + column)}{row + 1}'"
                    + cell switch
                    {
                        null => "/>",
                        string error and ['#', ..] => $" t='e'><v>{error}</v></c>",
                        string text => $" t='inlineStr'><is><t>{SecurityElement.Escape(text)}</t></is></c>",
                        (double number, int format) => Invariant($" s='{format}'><v>{number:R}</v></c>"),
                        _ => Invariant($"><v>{cell}</v></c>"),
                    }
            )
        )
        + "</row>";

    private static byte[] Zip(Func<string, string> edit, (string Name, string Xml)[] parts)
    {
        var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach (var (name, xml) in parts)
            {
                using var writer = new StreamWriter(zip.CreateEntry(name).Open());
                writer.Write(edit(xml));
            }
        }

        return bytes.ToArray();
    }
}
