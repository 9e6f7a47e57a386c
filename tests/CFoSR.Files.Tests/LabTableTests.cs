using CFoSR.Core.Model;
using CFoSR.Files.Tables;

namespace CFoSR.Files.Tests;

/// <summary>
/// A laboratory's table gives the clean file's classes, or the answer names the column. It is never different in silence.
/// </summary>
public sealed class LabTableTests : IDisposable
{
    private const string Clean = "Size (mm),Mass (%),Ash (%)";

    private static readonly string[] Sizes = ["100-200", "50-100", "25-50", "0-25"];
    private static readonly string[] Masses = ["8", "12", "20", "60"];
    private static readonly string[] Ashes = ["52.8", "42.6", "29", "18.8"];
    private static readonly string[] Rocks = ["60", "45", "25", "10"];
    private static readonly string[] Others = ["40", "55", "75", "90"];
    private static readonly string[] Running = ["8", "20", "40", "100"];

    private readonly PlantFiles files = new();

    public void Dispose() => files.Dispose();

    [Theory]
    [InlineData("Size (mm),Mass (%),Ash % (adb)")]
    [InlineData("Size (mm),Wt %,Ash (% db)")]
    [InlineData("Size fraction [mm],Yield (%),% Ash")]
    [InlineData("粒级/mm,产率/%,Aad/%")]
    [InlineData("Fraction (mm),% Mass,Raw coal ash (wt% as received)")]
    [InlineData("SizeInMm,masspct,AshContent")]
    [InlineData("Size,Mass,Ash\nmm,%,% (d)")]
    [InlineData("Size (mm),Sample 12,\n,Mass %,Ash %")]
    [InlineData("Size (mm),Mass (%),Proximate analysis\n,,Ash %")]
    [InlineData("粒级(mm),产率(%),质量指标\n,,Ad/%", "ash=Ad/%")]
    [InlineData("Sieve analysis of 1 March,,\n,Direct,\nSize,Mass,Ash\nmm,%,%")]
    [InlineData("Plant,North,Date\n" + Clean)]
    public void A_header_is_read_by_its_parts(string header, string? column = null) =>
        AssertIsClean(Table(header, Sizes, Masses, Ashes), new() { Columns = column is null ? [] : [column] });

    [Theory]
    [InlineData("Stone (%)")]
    [InlineData("Shale/Stone %")]
    public void Stone_is_rock(string header)
    {
        var clean = Read(Table("size_mm,mass_pct,gangue_pct", Sizes, Masses, Rocks));
        Assert.Equal(clean, Read(Table($"size_mm,mass_pct,{header}", Sizes, Masses, Rocks)));
        Assert.Empty(files.Warnings);
    }

    [Fact]
    public void Running_totals_are_left_out_beside_each_classs_own_figures_and_read_from_either_end_without_them()
    {
        AssertIsClean(Table("Size (mm),Direct,,Cumulative,\n,Mass %,Ash %,Mass %,Ash %", Sizes, Masses, Ashes, Running, Others));
        AssertIsClean(Table("Size (mm),Mass (kg),Cumulative retained (%),Ash (%)", Sizes, ["40", "60", "100", "300"], Running, Ashes));
        var own = Read(Table("Size (mm),Mass (%)", Sizes, Masses));
        Assert.Equal(own, Read(Table("Size (mm),Cum. mass %", Sizes, ["100", "92", "80", "60"])));
        Assert.Equal(own, Read(Table("Size (mm),Cum. mass %", Sizes, Running)));
    }

    [Theory]
    [InlineData("Size (mm),Mass (%),Raw ash (%),Floats at 1.80\n,,,Ash %", "'Floats at 1.80 > Ash %' holds numbers that were not used")]
    [InlineData(Clean + ",Dirt %", "--column \"gangue_pct=Dirt %\"")]
    [InlineData(Clean + ",Rock (% of sample)", "'Rock (% of sample)'")]
    [InlineData(Clean + ",Wtd ash", "'Wtd ash'")]
    [InlineData(Clean + ",", "column 4 holds numbers but no header")]
    public void Numbers_that_are_not_used_are_asked_about(string header, string doubt)
    {
        Assert.Equal(Read(Table(Clean, Sizes, Masses, Ashes)), Read(Table(header, Sizes, Masses, Ashes, Others)));
        Assert.Contains(doubt, Assert.Single(files.Warnings));
    }

    [Theory]
    [InlineData("Size (mm),Mass (%),Floats at 1.80\n,,Ash %", false)]
    [InlineData(",,F1.80 floats\nSize (mm),Mass (%),Ash %", false)]
    [InlineData("Size (mm),Mass (%),Seam 4\n,,Ash %", true)]
    public void Ash_under_a_group_of_its_own_is_not_taken_for_the_classs_in_silence(string header, bool isUsed)
    {
        Assert.Equal(isUsed, Read(Table(header, Sizes, Masses, Ashes))[0] is SizeClass { Ash: not null });
        Assert.Matches("Floats at 1.80|F1.80 floats|under 'Seam 4'", Assert.Single(files.Warnings));
    }

    [Fact]
    public void What_is_known_to_be_harmless_or_is_ignored_gets_no_warning()
    {
        string[][] columns = [Sizes, Masses, Ashes, Others, Others, Others, ["1", "2", "3", "4"], ["a", "b", "c", "d"], Others];
        var table = Table($"{Clean},Moisture %,CV (MJ/kg),\"St,d/%\",Line,Remark,Dirt", columns);
        AssertIsClean(table, new() { Ignored = ["dirt"] });
    }

    [Theory]
    [InlineData("Size", "-200mm +100mm", "-100mm +50mm", "-50mm +25mm", "-25mm")]
    [InlineData("Size (mm)", "200—100", "minus 100 plus 50", "5 cm x 25 mm", "Below 25")]
    [InlineData("Size (mm)", "Above 100", ">50 <100", "25至50", "25以下")]
    public void A_size_class_is_read_by_its_parts(string header, params string[] sizes) =>
        AssertIsClean(Table($"{header},Mass (%),Ash (%)", sizes, Masses, Ashes), new() { TopSizeMm = 200 });

    [Theory]
    [InlineData("Size (in)", "2 x 1/4", "1/4 x 28M", "28M x 0")]
    [InlineData("Size", "2 x 1/4", "1/4 x 28 mesh", "-28 mesh")]
    [InlineData("Size (mm)", "50.8-6.35", "6.35 mm - 600 µm", "<600 µm")]
    public void Fine_sizes_may_be_in_meshes_or_microns(string header, params string[] sizes) =>
        Assert.Equal(
            [(0, 0.6), (0.6, 6.35), (6.35, 50.8)],
            Read(Table($"{header},Mass %", sizes, ["50", "30", "20"])).Cast<SizeClass>().Select(size => (size.FromMm, size.ToMm))
        );

    [Theory]
    [InlineData("Head (calc),100,26.4")]
    [InlineData("Total / Average,100.0,26.4\nHead (assay),,26.9")]
    [InlineData("Итого,99.9,26.4\n\n* Air-dried basis, by ISO 1171")]
    [InlineData("0-200,100,26.4")]
    public void A_last_row_that_holds_the_sum_is_the_total_whatever_its_label(string ending) =>
        AssertIsClean($"{Table(Clean, Sizes, Masses, Ashes)}\n{ending}");

    [Theory]
    [InlineData("Size (mm),Mass (%)\n100-200,8\n25-100,32\n0-2S,60", "line 4, column 'Size (mm)': '0-2S' is not a size class")]
    [InlineData("Sieve (mm),Mass (kg)\n100,10\n25,40\nrest,50", "Add the row for the pan")]
    [InlineData("Sieve (mm),Mass (kg)\n25,40\npan,50\n25,30\npan,60", "line 4: this size class is on line 2 too. Give one sample")]
    public void A_last_row_that_may_be_a_class_is_not_lost(string table, string error) =>
        Assert.Contains(error, Assert.Throws<InputException>(() => Read(table)).Message);

    [Fact]
    public void Two_samples_are_named_and_one_can_be_kept()
    {
        const string Two = "Sample,Sieve (mm),Mass retained (kg)\nA,100,0\nA,50,40\nA,pan,60\nB,100,0\nB,50,50\nB,pan,50";
        Assert.Contains("--where \"Sample=A\"", Assert.Throws<InputException>(() => Read(Two)).Message);
        Assert.Equal(Read("size_mm,mass_pct\n0-50,50\n50-100,50"), Read(Two, new() { Where = ["Sample=B"] }));
    }

    [Fact]
    public void Renamed_regrouped_and_added_columns_change_nothing_in_silence()
    {
        var clean = Read(Table("size_mm,mass_pct,ash_pct,gangue_pct", Sizes, Masses, Ashes, Rocks));
        var seeds = SeedCount.Of(1500);
        var outcomes = Enumerable.Range(1, seeds).Select(seed => OutcomeOf(seed, clean)).CountBy(outcome => outcome).ToDictionary();
        Assert.All(["same", "warned", "refused"], outcome => Assert.InRange(outcomes[outcome], seeds / 15, seeds * 13 / 15));
    }

    private static string Table(string header, params string[][] columns) =>
        string.Join('\n', columns[0].Select((_, row) => string.Join(',', columns.Select(column => column[row]))).Prepend(header));

    private static List<(string Group, string Name, string[] Cells)> ColumnsOf(Random random)
    {
        string[] groups = ["", "", "", "", "", "Direct", "Seam 4", "Lab B", "Floats at 1.6", "Cumulative"];
        List<(string Group, string Name, string[] Cells)> columns =
        [
            ("", One("Size (mm)", "Size fraction mm", "粒级(mm)", "Screen [mm]", "Korngröße"), Sizes),
            (One(groups[..7]), One("Mass (%)", "Wt %", "% Mass", "Yield (%)", "产率(%)", "Mass % of sample", "Anteil"), Masses),
            (One(groups), One("Ash (%)", "Ash % (adb)", "% Ash", "Aad/%", "Asche %", "Ash (ISO 1171)", "Ash (moisture free)"), Ashes),
            (One(groups), One("Rock %", "Stone (%)", "含矸率", "Dirt %", "Sinks at 1.8", "Mean rock %"), Rocks),
        ];
        (string, string)[] added =
        [
            ("", "Moisture %"), ("", "Density"), ("", "Cum. ash %"), ("", "Ash units"), ("", "Clean coal ash %"), ("", "Rock (kg)"),
            ("Floats", "Ash %"), ("Floats", "Yield %"), ("Sinks", "Mass %"), ("Cumulative", "Ash %"), ("Cumulative", "Mass %"),
            ("Seam 5", "Ash %"), ("Seam 5", "Stone %"), ("Rock", "Ash %"), ("", "Yield %"), ("", "Pieces"),
        ];
        columns.AddRange(random.GetItems(added, random.Next(4)).Select(column => (column.Item1, column.Item2, Others)));
        return [.. columns.OrderBy(_ => random.Next())];

        string One(params string[] choices) => choices[random.Next(choices.Length)];
    }

    private string OutcomeOf(int seed, object[] clean)
    {
        var columns = ColumnsOf(new(seed));
        var upper = string.Join(',', columns.Select(column => column.Group == "" ? column.Name : column.Group));
        var lower = string.Join(',', columns.Select(column => column.Group == "" ? "" : column.Name));
        var table = Table($"{upper}\n{lower}", [.. columns.Select(column => column.Cells)]);
        SizeClass[] read;
        try
        {
            read = [.. Read(table).Cast<SizeClass>()];
        }
        catch (InputException error)
        {
            Assert.True(columns.Exists(column => error.Message.Contains(column.Name)), $"seed {seed}: {error.Message}\n{table}");
            return "refused";
        }

        // Whatever differs must be named: the column that had the right figures.
        var differences = new (string[] Cells, Func<SizeClass, double?> Of)[]
        {
            (Masses, size => size.ToMm),
            (Masses, size => size.MassShare),
            (Ashes, size => size.Ash),
            (Rocks, size => size.GangueShare),
        }.Where(part => !read.Select(part.Of).SequenceEqual(clean.Cast<SizeClass>().Select(part.Of)));
        var names = differences.Select(part => columns.Find(column => column.Cells == part.Cells).Name).ToList();
        Assert.All(names, name => Assert.True(files.Warnings.Exists(warning => warning.Contains(name)), $"seed {seed}: {name}\n{table}"));
        return names.Count == 0 ? "same" : "warned";
    }

    private void AssertIsClean(string table, TableOptions? options = null)
    {
        Assert.Equal(Read(Table(Clean, Sizes, Masses, Ashes)), Read(table, options));
        Assert.Empty(files.Warnings);
    }

    private object[] Read(string table, TableOptions? options = null)
    {
        files.Folder.Write("sieve.csv", table);
        return files.Read("sieve.csv", options);
    }
}
