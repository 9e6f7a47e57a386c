using System.Text;
using CFoSR.Files.Detections;
using CFoSR.Files.Scenarios;
using CFoSR.Files.Text;

namespace CFoSR.Files.Tests;

public sealed class TrackTests : IDisposable
{
    private static readonly FilmedBelt Short = new(20);

    private readonly TempFolder folder = new();
    private readonly List<string> warnings = [];

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("mot", 25, 500, double.PositiveInfinity)]
    [InlineData("yolo", 25, 500, double.PositiveInfinity)]
    [InlineData("csv", 25, 500, double.PositiveInfinity)]
    [InlineData("mot", 10, 2000, double.PositiveInfinity)]
    [InlineData("mot", 60, 300, double.PositiveInfinity)]
    [InlineData("mot", 25, 500, 40)]
    public void Objects_come_back_through_misses_blips_edges_flicker_slip_and_stops(
        string format,
        double fps,
        double speedMmS,
        double stopS
    )
    {
        var belt = new FilmedBelt(120, fps, speedMmS) { StopS = stopS };
        var log = Track(belt.Write(folder, format), belt.Scenario(format));
        var pieces = belt.Pieces().ToList();
        var found = pieces.Count(piece =>
            log.Objects.Exists(item =>
                Math.Abs(belt.TravelAt(item.TimeS) - piece.AtMm) <= 0.03 * speedMmS
                && Math.Abs(item.YMm - piece.YMm) <= 10
                && Math.Abs(item.LengthMm - piece.LengthMm) <= 10
                && (int?)item.Kind == piece.Class
            )
        );
        Assert.InRange(found, 0.97 * pieces.Count, pieces.Count);
        Assert.InRange(log.Objects.Count, 0.98 * pieces.Count, 1.02 * pieces.Count);
        Assert.InRange(log.Recording.SpeedMS * 1000, 0.99 * speedMmS, 1.01 * speedMmS);
        Assert.Equal(belt.Boxes().Count(), log.Recording.Detections);
        Assert.Empty(warnings);
    }

    [Theory]
    [InlineData("-x", 1280, 1024)]
    [InlineData("+y", 1024, 1280)]
    [InlineData("-y", 1024, 1280)]
    public void The_belt_may_run_any_way_and_a_wrong_way_is_named(string direction, int width, int height)
    {
        var lines = Short
            .Boxes()
            .Select(box => direction[0] == '-' ? box with { Left = 1280 - box.Right, Right = 1280 - box.Left } : box)
            .Select(box => direction[1] == 'y' ? new(box.Frame, box.Top, box.Left, box.Bottom, box.Right, box.Class, box.Confidence) : box)
            .Select(box => box.Mot);
        var path = folder.Write("turned.txt", string.Join('\n', lines));
        var scenario = Short.Scenario("mot").Replace("1280, 1024", $"{width}, {height}");
        Assert.Contains($"--set camera.direction={direction}.", Assert.Throws<InputException>(() => Track(path, scenario)).Message);
        AssertSame(Plain(), Track(path, scenario, $"camera.direction={direction}"));
    }

    [Fact]
    public void Detections_sorted_by_id_or_timed_by_a_clock_give_the_same_objects()
    {
        var plain = Plain();
        var byId = Short.Boxes().OrderBy(box => box.Frame % 5).Select(box => box.Mot);
        AssertSame(plain, Track(folder.Write("gt.txt", string.Join('\n', byId)), Short.Scenario("mot")));
        var first = Short.Boxes().First().Frame;
        var timed = Short.Boxes().Select(box => $"{box.Csv},{new DateTime(2026, 3, 4, 23, 59, 55).AddMilliseconds(40 * box.Frame):O}");
        var path = folder.Write("timed.csv", $"x_min,y_min,x_max,y_max,class_id,confidence,a,b,c,timestamp\n{string.Join('\n', timed)}");
        AssertSame(plain, Track(path, Short.Scenario("csv").Replace("fps", "# fps")), laterS: first / 25.0);
    }

    [Fact]
    public void A_doubled_box_and_dirt_on_the_lens_are_no_objects()
    {
        var doubled = Short.Boxes().Select(box => box with { Left = box.Left + 0.5, Class = 1 - box.Class, Confidence = 0.3 });
        var dirt = Enumerable.Range(1, 499).Select(frame => new FilmedBelt.Box(frame, 500, 930, 600, 1020, 0, 0.6));
        var lines = Short.Boxes().Concat(doubled).Concat(dirt).OrderBy(box => box.Frame).Select(box => box.Mot);
        AssertSame(Plain(), Track(folder.Write("dirty.txt", string.Join('\n', lines)), Short.Scenario("mot")));
    }

    [Fact]
    public void The_log_reads_back_with_its_coal_as_feed()
    {
        var log = Track(Short.Write(folder, "mot"), Short.Scenario("mot"), "kinds.0=coal");
        log.Write(folder["log.csv"]);
        var read = Repository.Load(Repository.At("examples/gantry-line.toml"), folder["log.csv"]).Objects!.List;
        var bags = Short.Pieces().Where(piece => piece.Class == 1).ToList();
        Assert.Equal(bags.Count, read.Count);
        Assert.All(bags.Zip(read.Items), pair => Assert.Equal(1, pair.Second.AreaMm2 / pair.First.LengthMm / pair.First.WidthMm, 0.05));
        Assert.True(read.Feed.IncludesCoal);
    }

    [Theory]
    [InlineData("camera.fps=50", "m/s in the picture, and belt.speed_m_s is 0.5")]
    [InlineData("belt.width_mm=680", "objects are off the belt")]
    public void A_setting_that_does_not_fit_the_picture_gets_a_warning(string setting, string warning)
    {
        Track(Short.Write(folder, "mot"), Short.Scenario("mot"), setting);
        Assert.Contains(warning, Assert.Single(warnings));
    }

    [Theory]
    [InlineData("1 = 'bag'", "the class '1' has no kind")]
    [InlineData("fps = 25", "camera.fps: the detections give frames")]
    [InlineData("mm_per_px = 1", "camera.mm_per_px: give")]
    [InlineData("size_px = [1280, 1024]", "camera.size_px: YOLO gives shares")]
    public void A_missing_setting_is_asked_for(string line, string message) =>
        Assert.Contains(
            message,
            Assert.Throws<InputException>(() => Track(Short.Write(folder, "yolo"), Short.Scenario("yolo").Replace(line, ""))).Message
        );

    [Theory]
    [InlineData("{0} {1}", null)]
    [InlineData("{0} {1} 17", null)]
    [InlineData("{0} {1} 0.8 17", null)]
    [InlineData("{0} {1} 1", "id")]
    [InlineData("{0} 0.8 {1}", "confidence-first")]
    public void A_yolo_line_may_have_a_confidence_and_an_id_and_a_doubt_is_put_as_a_question(string layout, string? answer)
    {
        var path = Short.Write(folder, "yolo");
        var expected = Track(path, Short.Scenario("yolo"));
        foreach (var file in Directory.GetFiles(path))
        {
            var lines = File.ReadAllLines(file).Select(line => line.Split(' '));
            File.WriteAllLines(
                file,
                lines.Select(line => string.Format(CultureInfo.InvariantCulture, layout, line[0], string.Join(' ', line[1..5])))
            );
        }

        folder.Write("labels/classes.txt", "rock\nbag");
        folder.Write("labels/belt3_0.txt", "");
        string[] settings = answer is null ? [] : [$"camera.sixth_column={answer}"];
        Assert.All(
            settings,
            setting =>
                Assert.Contains($"--set {setting}.", Assert.Throws<InputException>(() => Track(path, Short.Scenario("yolo"))).Message)
        );
        AssertSame(expected, Track(path, Short.Scenario("yolo"), settings));
    }

    [Theory]
    [InlineData("\"1,000.0\"", "line 2: '\"1' is not a number")]
    [InlineData("1,000.0", "line 2: this line has 8 numbers, and the first has 7")]
    public void A_comma_inside_a_number_never_shifts_a_mot_line(string left, string message)
    {
        var lines = Enumerable.Range(1, 9).Select(frame => $"{frame},-1,{(frame == 1 ? "980" : left)},260,80,80,0.9");
        var path = folder.Write("commas.txt", string.Join('\n', lines));
        Assert.Contains(message, Assert.Throws<InputException>(() => Track(path, Short.Scenario("mot"))).Message);
    }

    [Fact]
    public void Two_recordings_in_one_folder_are_refused()
    {
        var path = Short.Write(folder, "yolo");
        folder.Write("labels/belt4_9000.txt", "0 0.5 0.5 0.1 0.1");
        Assert.Contains("'belt3_', 'belt4_'", Assert.Throws<InputException>(() => Track(path, Short.Scenario("yolo"))).Message);
    }

    [Theory]
    [InlineData("mot")]
    [InlineData("csv")]
    [InlineData("yolo")]
    [Trait(Soak.Category, Soak.Name)]
    public void Damaged_detections_give_a_log_or_a_message(string format)
    {
        var boxes = Enumerable
            .Range(0, 8)
            .Select(at => new FilmedBelt.Box(
                1 + (at / 2),
                100 * (1 + (at / 2)),
                200 + (at % 2 * 300),
                100 * (2 + (at / 2)),
                300 + (at % 2 * 300),
                0,
                0.9
            ))
            .ToList();
        var text = format switch
        {
            "mot" => string.Join('\n', boxes.Select(box => box.Mot)),
            "csv" => "x_min,y_min,x_max,y_max,class_id,confidence,tracker_id,class_name,frame\n"
                + string.Join('\n', boxes.Select(box => box.Csv)),
            _ => $"{boxes[0].Yolo}\n{boxes[1].Yolo}",
        };
        Directory.CreateDirectory(folder["frames"]);
        boxes[2..].ForEach(box => File.AppendAllLines(folder[$"frames/{box.Frame}.txt"], [box.Yolo]));
        Damage.Check(
            Encoding.UTF8.GetBytes(text),
            bytes =>
            {
                var file = folder.Write("frames/1.txt", bytes);
                Track(format == "yolo" ? folder["frames"] : file, Short.Scenario(format)).Write(folder["log.csv"]);
                Assert.DoesNotMatch("NaN|Infinity|gangue,,", File.ReadAllText(folder["log.csv"]));
            }
        );
    }

    private static void AssertSame(TrackedLog expected, TrackedLog actual, double laterS = 0)
    {
        Assert.Equal(expected.Objects.Count, actual.Objects.Count);
        Assert.All(
            expected.Objects.Zip(actual.Objects),
            pair =>
            {
                Assert.Equal(pair.First.Kind, pair.Second.Kind);
                Assert.Equal(pair.First.TimeS, pair.Second.TimeS + laterS, 0.01);
                Assert.Equal(pair.First.YMm, pair.Second.YMm, 2.0);
            }
        );
    }

    private TrackedLog Plain() => Track(Short.Write(folder, "mot"), Short.Scenario("mot"));

    private TrackedLog Track(string detections, string scenario, params string[] settings)
    {
        var notes = new ReadingNotes((note, isWarning) => warnings.AddRange(isWarning ? [note] : []));
        var file = new ScenarioFile(folder.Write("cell.toml", scenario), new() { Overrides = Repository.Overrides(settings) }, notes);
        return file.ReadDetections(detections);
    }
}
