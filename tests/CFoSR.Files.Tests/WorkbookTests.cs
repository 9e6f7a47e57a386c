namespace CFoSR.Files.Tests;

public sealed class WorkbookTests : IDisposable
{
    private static readonly object?[][] Small =
    [
        ["time_s", "kind", "y_mm", "mass_kg"],
        [0, "gangue", 400, 10],
        [4, "gangue", 120, 11],
        [8, "gangue", 650, 12],
        [12, "gangue", 300, 13],
    ];

    private readonly PlantFiles files = new();

    public void Dispose() => files.Dispose();

    [Fact]
    public void A_strict_workbook_is_read() =>
        AssertSmall(
            Workbook.Edited(
                xml =>
                    xml.Replace("schemas.openxmlformats.org/spreadsheetml/2006", "purl.oclc.org/ooxml/spreadsheetml")
                        .Replace("schemas.openxmlformats.org/officeDocument/2006", "purl.oclc.org/ooxml/officeDocument"),
                ("Log", Small)
            )
        );

    [Fact]
    public void An_empty_cell_in_the_last_column_does_no_harm() =>
        AssertSmall(Workbook.Edited(xml => xml.Replace("</row><row r='2'>", "<c r='XFD1' s='0'/></row><row r='2'>"), ("Log", Small)));

    [Fact]
    public void An_xls_file_is_read_and_damage_to_it_gives_a_result_or_a_message()
    {
        AssertSmall(LegacyWorkbook.Of(Small));
        Damage.Check(LegacyWorkbook.Of(Small), bytes => Read(bytes));
    }

    [Fact]
    public void A_header_of_merged_cells_gives_its_unit_to_each_part()
    {
        object?[][] rows =
        [
            ["Time (s)", "Kind", "Position (cm)", null, "Mass (kg)"],
            [null, null, "Y", "Z"],
            .. Small[1..].Select(object?[] (row) => [row[0], row[1], (int)row[2]! / 10, 0, row[3]]),
        ];
        AssertSmall(Workbook.Edited(Merging("A1:A2", "B1:B2", "C1:D1", "E1:E2"), ("Log", rows)));
    }

    [Fact]
    public void A_cell_that_is_merged_over_rows_holds_for_each()
    {
        object?[][] rows =
        [
            ["date", "time", "kind", "y_mm", "mass_kg"],
            [(46_085.0, 14), "23:59:54", "gangue", 400, 10],
            [null, "23:59:58", null, 120, 11],
            [(46_086.0, 14), "00:00:02", null, 650, 12],
            [null, "00:00:06", null, 300, 13],
        ];
        AssertSmall(Workbook.Edited(Merging("A2:A3", "A4:A5", "C2:C5"), ("Log", rows)));
    }

    [Fact]
    public void A_hidden_sheet_is_read_only_when_asked_for()
    {
        object?[][] old =
        [
            ["id", .. Small[0]],
            ["a", .. Small[1]],
        ];
        var book = Workbook.Edited(xml => xml.Replace("name='Old'", "name='Old' state='hidden'"), ("Old", old), ("Log", Small));
        AssertSmall(book);
        Assert.Contains(files.Notes, note => note.Contains("Hidden sheets were left out: 'Old'"));
        Assert.Single(files.Read("log.xlsx", new() { Sheet = "Old" }));
    }

    [Fact]
    public void Hidden_rows_are_read_and_counted()
    {
        var book = Workbook.Edited(
            xml => xml.Replace("<row r='3'", "<row r='3' hidden='1'").Replace("<row r='4'", "<row r='4' hidden='1'"),
            ("Log", Small)
        );
        Assert.Equal(files.Read("small.clean.csv"), Read(book));
        Assert.Contains("read 2 hidden rows", Assert.Single(files.Warnings));
    }

    [Fact]
    public void A_failed_formula_stops_the_reading_at_its_cell()
    {
        object?[][] sundry =
        [
            [.. Small[0], "length_mm"],
            [0, "wood", 400, "#REF!", 250],
        ];
        Assert.Matches("^error.*the cell D2 shows the error '#REF!'", Complaint(sundry));
        Assert.Matches(
            "^error.*the cell B6 shows the error '#DIV/0!'",
            Complaint([.. Small, ["#DIV/0!", "#DIV/0!", "#DIV/0!", "#DIV/0!"]])
        );
    }

    [Fact]
    public void Gangue_that_weighs_nothing_gets_a_warning() =>
        Assert.Matches("^warning.*row 6.*0 kg.*calculate it", Complaint([.. Small, [16, "gangue", 400, 0]]));

    [Fact]
    public void A_sign_of_per_cent_that_is_only_shown_scales_nothing()
    {
        files.Folder.Write(
            "scale.xlsx",
            Workbook.Of(
                (
                    "Log",
                    [
                        ["time_s", "Flow (t/h)", "Gangue (%)"],
                        [0, 300, (24.5, 23)],
                        [10, 310, (0.22, 9)],
                    ]
                )
            )
        );
        Assert.Equal(files.Read("scale-fraction-under-pct.clean.csv"), files.Read("scale.xlsx"));
    }

    private static Func<string, string> Merging(params string[] ranges) =>
        xml =>
            xml.Replace(
                "</sheetData>",
                $"</sheetData><mergeCells>{string.Concat(ranges.Select(range => $"<mergeCell ref='{range}'/>"))}</mergeCells>"
            );

    private object[] Read(byte[] book) => files.Read(Path.GetFileName(files.Folder.Write("log.xlsx", book)));

    private string Complaint(object?[][] rows) =>
        files.Complaint(Path.GetFileName(files.Folder.Write("log.xlsx", Workbook.Of(("Log", rows)))));

    private void AssertSmall(byte[] book)
    {
        Assert.Equal(files.Read("small.clean.csv"), Read(book));
        Assert.Empty(files.Warnings);
    }
}
