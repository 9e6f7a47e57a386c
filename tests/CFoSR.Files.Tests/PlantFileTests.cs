using System.IO.Compression;
using System.Text;
using CFoSR.Core.Model;
using CFoSR.Files.Results;
using CFoSR.Files.Tables;
using CFoSR.Files.Text;

namespace CFoSR.Files.Tests;

/// <summary>Files as plants have them. Those whose message names an option are in the end-to-end AdviceTests.</summary>
public sealed class PlantFileTests : IDisposable
{
    private static readonly string Small = File.ReadAllText(Repository.Case("plant-files/small.clean.csv"));

    private readonly PlantFiles files = new();

    public void Dispose() => files.Dispose();

    [Theory]
    [InlineData("units-row.csv", "small.clean.csv")]
    [InlineData("totals-row.csv", "small.clean.csv")]
    [InlineData("siemens-dt.csv", "clock.clean.csv")]
    [InlineData("compact-stamp.csv", "clock.clean.csv")]
    [InlineData("zone-name.csv", "clock.clean.csv")]
    [InlineData("excel-mmss.csv", "clock.clean.csv")]
    [InlineData("filetime.csv", "clock.clean.csv")]
    [InlineData("scale-cn2.csv", "scale.clean.csv")]
    [InlineData("sieve-cum.csv", "sieve.clean.csv")]
    [InlineData("sieve-total.csv", "sieve.clean.csv")]
    public void An_ordinary_file_reads_as_its_twin_without_a_warning(string name, string twin)
    {
        Assert.Equal(files.Read(twin), files.Read(name));
        Assert.Empty(files.Warnings);
    }

    [Theory]
    [InlineData("nul-tail.csv", "small.clean.csv", "line 6: the file's end is torn")]
    [InlineData("scale-negative.csv", "scale.clean.csv", "clamped 1 reading")]
    [InlineData("scale-quality-bad.csv", "scale-quality-bad.clean.csv", "skipped 1 of 4 rows")]
    [InlineData("scale-io-timeout.csv", "scale-quality-bad.clean.csv", "line 4, column 'Flow (t/h)': 'I/O Timeout'")]
    [InlineData("sieve-one-column.csv", "sieve.clean.csv", "300 mm was assumed")]
    public void A_flawed_file_reads_as_its_twin_and_says_what_was_done(string name, string twin, string warning)
    {
        Assert.Equal(files.Read(twin), files.Read(name));
        Assert.Contains(warning, Assert.Single(files.Warnings));
    }

    [Theory]
    [InlineData("per-frame-id.csv", "^error.*line 3.*cfosr track")]
    [InlineData("per-frame-tracker-id.csv", "^error.*line 3.*cfosr track")]
    [InlineData("unix-sci.csv", "^error.*share 1 instant.*spreadsheet rounded")]
    [InlineData("seconds-lost.csv", "^error.*share 2 instants.*dropped the seconds")]
    [InlineData("clock-1970.csv", "^error.*line 4, column 'time'")]
    [InlineData("cut-last-line.csv", "^warning.*line 5.*1 line was skipped")]
    [InlineData("y-just-off-edge.csv", "^warning.*clamped 2 positions")]
    public void A_spoilt_file_is_named_as_such(string name, string complaint) => Assert.Matches(complaint, files.Complaint(name));

    [Fact]
    public void What_is_sound_in_a_file_is_kept()
    {
        Assert.Equal(files.Read("small.clean.csv")[..3], files.Read("cut-last-line.csv"));
        Assert.Equal([400, 800, 0], files.Read("y-just-off-edge.csv").Cast<BeltObject>().Select(item => item.YMm));
        Assert.Equal(files.Read("small.clean.csv")[..2], files.Read("extra-pixel-column.csv"));
        Assert.Empty(files.Warnings);
        Assert.Equal(5, files.Read("per-frame-tracker-id.clean.csv").Length);
        Assert.Equal(50, files.Read("per-frame-tracker-id.csv", new() { IsAsWritten = true }).Length);
    }

    [Fact]
    public void Frames_are_known_without_any_id()
    {
        var rows = File.ReadLines(files.PathOf("per-frame-id.csv")).Select(line => line.Split(',', 2)[1]);
        files.Folder.Write("log.csv", string.Join('\n', rows));
        Assert.Matches("^error.*line 3.*cfosr track", files.Complaint("log.csv"));
    }

    [Theory]
    [InlineData("DT#2026-03-04-23:59:58", "DT#2026-03-05-00:00:02")]
    [InlineData("20260304_235958", "20260305_000002")]
    [InlineData("20260304235958250", "20260305000002250")]
    [InlineData("260304235958", "260305000002")]
    [InlineData("2026-10-25 02:59:58 CEST", "2026-10-25 02:00:02 CET")]
    [InlineData("11/1/2026 1:59:58 AM EDT", "11/1/2026 1:00:02 AM EST")]
    [InlineData("2026-03-04 22:00:00 UTC+8", "2026-03-04 14:00:04 GMT")]
    [InlineData("22:00:00-05:00", "22:00:04-05:00")]
    [InlineData("22:00:00:250", "22:00:04:250")]
    [InlineData("59:58.5", "00:02.5")]
    [InlineData("639082584000000000", "639082584040000000")]
    public void These_times_are_four_seconds_apart(string first, string second)
    {
        files.Folder.Write("log.csv", PlantFiles.Log([first, second]));
        Assert.Equal([0, 4], files.Read("log.csv").Cast<BeltObject>().Select(item => item.TimeS));
        Assert.Empty(files.Warnings);
    }

    [Theory]
    [InlineData("time,kind,y,mass\n[ms],-,[cm],[g]\n0,gangue,40,10000\n4000,gangue,12,11000")]
    [InlineData("Time (s),Kind,Position (cm),,Mass (kg)\n,,Y,Z,\n0,gangue,40,0,10\n4,gangue,12,0,11")]
    [InlineData("time_s,kind,y_mm,mass_kg\n0,gangue,400,10\nSubtotal:,,,10\n\uFEFFtime_s,kind,y_mm,mass_kg\n4,gangue,120,11\n,Sum,,21")]
    public void A_header_may_take_two_rows_and_totals_are_left_out(string text)
    {
        files.Folder.Write("log.csv", text);
        Assert.Equal(files.Read("small.clean.csv")[..2], files.Read("log.csv"));
        Assert.Empty(files.Warnings);
    }

    [Theory]
    [InlineData("Size (mm),Mass (%)\n-300+200,6\n100 – 200,11\n50~100 mm,11\n<50,72")]
    [InlineData("Sieve (mm),Retained (%)\n300,0\n200,6\n100,11\n50,11\nPan,72")]
    [InlineData("Aperture (cm),Cumulative retained (%)\n30,0\n20,6\n10,17\n5,28")]
    [InlineData("size_mm,passing\n50,72\n100,83\n200,94\n300,100")]
    [InlineData("粒级(mm),产率(%)\n300-200,6\n200-100,11\n100-50,11\n50-0,72\n合计,100")]
    public void A_sieve_analysis_may_be_laid_out_in_any_usual_way(string text)
    {
        files.Folder.Write("sieve.csv", text);
        Assert.Equal(files.Read("sieve.clean.csv"), files.Read("sieve.csv"));
        Assert.Empty(files.Warnings);
    }

    [Theory]
    [InlineData("9999,Bad", "32767,Good", "mark for a missing value")]
    [InlineData("Good", "192", "is marked 'Bad'")]
    [InlineData("9999,Bad", "-250,Good", "out of range")]
    public void A_reading_that_cannot_be_true_is_skipped(string written, string instead, string cause)
    {
        files.Folder.Write("scale.csv", File.ReadAllText(files.PathOf("scale-quality-bad.csv")).Replace(written, instead));
        Assert.Equal(files.Read("scale-quality-bad.clean.csv"), files.Read("scale.csv"));
        Assert.Contains(cause, Assert.Single(files.Warnings));
    }

    [Theory]
    [InlineData(5, null, "^warning.*skipped 5 of 100 rows.*line 12, column 'time_s'")]
    [InlineData(6, null, "^error.*line 12, column 'time_s'.*over 5 %")]
    [InlineData(6, 0.1, "^warning.*skipped 6 of 100")]
    [InlineData(1, 0.0, "^error.*line 12")]
    public void Bad_rows_are_skipped_up_to_a_share(int bad, double? share, string complaint)
    {
        files.Folder.Write(
            "log.csv",
            PlantFiles.Log(Enumerable.Range(0, 100).Select(row => row >= 10 && row < 10 + bad ? "??" : $"{row}"), "time_s")
        );
        Assert.Matches(complaint, files.Complaint("log.csv", new() { MostSkipped = share }));
    }

    [Theory]
    [InlineData("\n50,", "\ntime_s,kind,mass_kg,y_mm\n50,", "^error.*line 52: this is a second header")]
    [InlineData("\n50,gangue", "\n50,shale", "^error.*line 52.*unknown kind 'shale'")]
    [InlineData("\n50,", "\n\0\0\050,", "^warning.*skipped 1 of 100.*line 52.*NUL")]
    [InlineData("\n50,", "\n90000,", "^warning.*line 52: this time is 25 h from the rest")]
    [InlineData(",11\n51,", ",999\n51,", "^warning.*line 52.*999 kg")]
    public void One_odd_row_among_many_is_never_passed_over(string written, string instead, string complaint)
    {
        files.Folder.Write("log.csv", PlantFiles.Log(Enumerable.Range(0, 100).Select(row => $"{row}"), "time_s").Replace(written, instead));
        Assert.Matches(complaint, files.Complaint("log.csv"));
    }

    [Theory]
    [InlineData(1, 5)]
    [InlineData(2, 80)]
    [InlineData(3, 900)]
    public void An_honest_log_gets_no_warning_in_any_order(int seed, int kgS)
    {
        var flow = Repository.Load(Repository.At("examples/paper-cell.toml"), null, $"flow.max_kg_s={kgS}", "flow.duration_s=600");
        ResultTables.WriteObjects(files.Folder["flow.csv"], flow.ObjectsFor(seed));
        var lines = File.ReadAllLines(files.Folder["flow.csv"]).Select(line => line.Split(',')[1..]).ToList();
        var random = new RandomStream((ulong)seed);
        Func<string[], IComparable>[] orders =
        [
            Time,
            row => -(double)Time(row),
            _ => random.NextDouble(),
            row => (double)Time(row) + (2 * random.NextDouble()),
            row => row[1],
            row => row[2],
            row => row[5],
        ];
        Assert.All(
            orders,
            order =>
            {
                files.Folder.Write(
                    "log.csv",
                    string.Join('\n', lines.Skip(1).OrderBy(order).Prepend(lines[0]).Select(row => string.Join(',', row)))
                );
                Assert.Equal(lines.Count - 1, files.Read("log.csv").Length);
                Assert.Empty(files.Warnings);
            }
        );

        static IComparable Time(string[] row) => double.Parse(row[0], CultureInfo.InvariantCulture);
    }

    [Fact]
    public void A_historian_that_writes_only_changes_has_no_gaps()
    {
        var random = new RandomStream(1);
        var timeS = 0.0;
        var rows = Enumerable
            .Range(0, 2000)
            .Select(_ => Invariant($"{timeS += 1 - (30 * Math.Log(random.NextDouble())):0.0},{random.Next(200, 400)}"));
        files.Folder.Write("scale.csv", $"time_s,t/h\n{string.Join('\n', rows)}");
        Assert.Equal(2001, files.Read("scale.csv").Length);
        Assert.Empty(files.Warnings);
    }

    [Fact]
    public void A_folder_of_unlike_files_is_one_log()
    {
        Directory.CreateDirectory(files.Folder["week"]);
        files.Folder.Write("week/day10.csv.gz", Gzip("mass_kg;note;y_mm;kind;time_s\n13;x;300;gangue;12"u8.ToArray()));
        files.Folder.Write("week/day2.csv", "time_s,kind,y_mm,mass_kg\n0,gangue,400,10\n4,gangue,120,11");
        files.Folder.Write(
            "week/day3.xlsx",
            Workbook.Of(
                (
                    "Log",
                    [
                        ["time_s", "kind", "y_mm", "mass_kg"],
                        [8, "gangue", 650, 12],
                    ]
                )
            )
        );
        files.Folder.Write("week/photo.png", [1, 2, 3]);
        Assert.Equal(files.Read("small.clean.csv"), files.Read("week"));
        Assert.Contains(files.Notes, note => note.EndsWith("'day2.csv', 'day3.xlsx', 'day10.csv.gz'.", StringComparison.Ordinal));
        files.Folder.Write("week/day4.csv", "time_s,kind,y_mm,mass_kg\n9,gangue,400,heavy");
        Assert.Matches("day4.csv, line 2, column 'mass_kg'", files.Complaint("week"));
        files.Folder.Write("week/day4.csv", "time_s,kind,y_mm,mass_g\n9,gangue,400,10");
        Assert.Matches("day4.csv, line 1: its columns or their units", files.Complaint("week"));
    }

    [Fact]
    public void A_gzip_file_is_read_whole_or_not_at_all_and_within_the_limit()
    {
        var packed = Gzip(Encoding.UTF8.GetBytes(Small));
        var sound = files.Read("small.clean.csv");
        files.Folder.Write("log.gz", packed);
        Assert.Equal(sound, files.Read("log.gz"));
        Damage.Check(packed, bytes => Assert.Equal(sound, files.Read(Path.GetFileName(files.Folder.Write("log.gz", bytes)))));
        var bomb = files.Folder.Write("bomb.gz", Gzip([.. Enumerable.Repeat((byte)'1', 200_000)]));
        Assert.Contains("unpacks to more than", Assert.Throws<InputException>(() => new TextFile(bomb, null, new(), 10, 100_000)).Message);
    }

    [Theory]
    [InlineData("Tg=x", "asks for 'Tg', but there is no such column")]
    [InlineData("Tag=x", "--where keeps no row. 'Tag' has 'WT301.Rate', 'WT301.Speed'.")]
    public void A_filter_that_fits_nothing_is_refused(string where, string message) =>
        Assert.Contains(message, files.Complaint("scale-long.csv", new TableOptions { Where = [where] }));

    private static byte[] Gzip(byte[] bytes)
    {
        var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionMode.Compress))
        {
            gzip.Write(bytes);
        }

        return packed.ToArray();
    }
}
