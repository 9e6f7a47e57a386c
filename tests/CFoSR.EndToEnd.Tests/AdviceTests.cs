using System.Text.RegularExpressions;
using CFoSR.Cli.Shell;
using CFoSR.Files.Scenarios;
using CFoSR.Files.Tables;

namespace CFoSR.EndToEnd.Tests;

/// <summary>The option that a message suggests, pasted as printed, gives the right result and no further complaint.</summary>
public sealed partial class AdviceTests : IDisposable
{
    private readonly PlantFiles files = new();

    public void Dispose() => files.Dispose();

    [Theory]
    [InlineData("scale-gap.csv", "scale-gap.clean.csv", "^warning.*line 5.*gap of 8 h")]
    [InlineData("scale-fraction-under-pct.csv", "scale-fraction-under-pct.clean.csv", "^warning")]
    [InlineData("uptime-ms.csv", "clock.clean.csv", "^error.*1976-05-03")]
    [InlineData("y-centre.csv", "small.clean.csv", "^error.*line 3")]
    public void A_case_becomes_its_twin(string name, string twin, string complaint)
    {
        Assert.Matches(complaint, files.Complaint(name));
        Assert.Equal(files.Read(twin), Follow(name));
    }

    [Theory]
    [InlineData("log", "time_s,y_mm,mass_kg\n0,400,10\n4,120,11\n8,650,12\n12,300,13")]
    [InlineData("log", "id,time_s,kind,y_mm,mass_kg\n1,0,rock,400,10\n2,4,rock,120,11\n1,8,rock,650,12\n2,12,rock,300,13")]
    [InlineData("log", "id,time_s,kind,y_mm,mass_kg\n1,0,rock,400,10\n2,4,rock,120,11\n2,4,rock,120,11\n3,8,rock,650,12\n4,12,rock,300,13")]
    [InlineData(
        "log",
        "time_s,kind,y_mm,mass_kg\n0,rock,400,10\n4,rock,120,11\n8,rock,650,12\n0,rock,400,10\n4,rock,120,11\n8,rock,650,12\n12,rock,300,13"
    )]
    [InlineData("log", "time_s,kind,y,mass_kg\n0,rock,0.4,10\n4,rock,0.12,11\n8,rock,0.65,12\n12,rock,0.3,13")]
    [InlineData(
        "log",
        "time,kind,y_mm,mass_kg\n0.916576967592593,rock,400,10\n0.916623263888889,rock,120,11\n0.916669560185185,rock,650,12\n0.916715856481481,rock,300,13"
    )]
    [InlineData(
        "log",
        "time,kind,y_mm,mass_kg\n46085.5,rock,400,10\n46085.5000462963,rock,120,11\n46085.5000925926,rock,650,12\n46085.5001388889,rock,300,13"
    )]
    [InlineData("scale", "time_s,Rate\n0,300\n10,310\n20,0\n30,290")]
    [InlineData("scale", "Messstelle,time_s,t/h\nFlow 1,0,300\nv,1,2\nFlow 1,10,310\nv,11,2\nFlow 1,20,0\nv,21,2\nFlow 1,30,290")]
    [InlineData("sieve", "Size (mm),Mass (%)\n300,100\n200,94\n100,83\n50,72")]
    public void A_table_becomes_the_clean_one(string name, string text)
    {
        files.Folder.Write(name, text);
        Assert.Equal(files.Read(name == "log" ? "small.clean.csv" : $"{name}.clean.csv"), Follow(name));
    }

    [Fact]
    public void A_historians_tags_are_listed_and_the_flows_is_kept()
    {
        const string Mapping = "--column flow_t_h=Value";
        Assert.Contains("'WT301.Rate', 'WT301.Speed'", files.Complaint("scale-long.csv", Parse(Mapping)));
        Assert.Equal(files.Read("scale-long.clean.csv", Parse(Mapping)), Follow("scale-long.csv", Mapping));
    }

    [Fact]
    public void A_unit_that_was_not_read_is_never_suggested()
    {
        files.Folder.Write("scale.csv", "time_s,Flow (Tonnen/Std)\n0,300\n10,310");
        Assert.Equal(
            ["--column \"flow_UNIT=Flow (Tonnen/Std)\""],
            Suggestion().Matches(files.Complaint("scale.csv")).Select(match => match.Value)
        );
    }

    [Fact]
    public void A_clock_that_starts_again_is_laid_end_to_end()
    {
        Assert.Matches("^warning.*line 43", files.Complaint("seconds-restart.csv"));
        var twin = files.Read("seconds-restart.clean.csv").Cast<BeltObject>();

        // The file does not say how long the pause was.
        var expected = twin.Select(item => item with { TimeS = Math.Floor(item.TimeS) });
        Assert.Equal(expected, Follow("seconds-restart.csv").Cast<BeltObject>());
    }

    [Fact]
    public void An_uptime_that_could_be_a_date_is_known_by_its_pace()
    {
        files.Folder.Write("log.csv", PlantFiles.Log(Enumerable.Range(0, 9).Select(row => $"{1_500_000_000 + (4000 * row)}")));
        Assert.Equal(32, ((BeltObject)Follow("log.csv")[^1]).TimeS);
    }

    [Theory]
    [InlineData("log", "Europe/Berlin", "2026-10-25T00:00:00Z", false, "line 902")]
    [InlineData("log", "Europe/Berlin", "2026-10-24T23:30:00Z", true, "steps back")]
    [InlineData("log", "America/Chicago", "2026-11-01T06:30:00Z", false, "line 452")]
    [InlineData("log", "Europe/Berlin", "2026-03-29T00:30:00Z", false, "line 452: an hour is missing")]
    [InlineData("scale", "Europe/London", "2026-10-25T00:30:00Z", false, "the time repeats")]
    [InlineData("scale", "Europe/London", "2026-03-29T00:30:00Z", false, "an hour is missing")]
    public void A_change_of_daylight_saving_is_undone_by_a_zone(
        string name,
        string zone,
        string start,
        bool isNewestFirst,
        string complaint
    )
    {
        var local = NodaTime.DateTimeZoneProviders.Tzdb[zone];
        var instants = Enumerable
            .Range(0, 1800)
            .Select(row => DateTimeOffset.Parse(start, CultureInfo.InvariantCulture).AddSeconds(4 * row));
        var times = (isNewestFirst ? instants.Reverse() : instants).Select(time =>
            NodaTime.Instant.FromDateTimeOffset(time).InZone(local).ToDateTimeOffset()
        );
        files.Folder.Write(name, Text("yyyy-MM-dd HH:mm:ss"));
        files.Folder.Write($"{name}.clean", Text("O"));
        Assert.Contains(complaint, files.Complaint(name));
        Assert.Equal(files.Read($"{name}.clean"), Follow(name));

        string Text(string format) =>
            PlantFiles
                .Log(times.Select(time => time.ToString(format, CultureInfo.InvariantCulture)))
                .Replace("y_mm", name == "log" ? "y_mm" : "t/h")
                .Replace("gangue", "rock");
    }

    [Fact]
    public void Decimal_commas_in_a_sweep_are_refused_with_the_right_list()
    {
        var message = Assert.Throws<InputException>(() => StudyKeys.ParseVariation("arms.heavy.grip_s=0,1,0,2")).Message;
        var variation = StudyKeys.ParseVariation(Suggestion().Matches(message)[^1].Value.Split('"')[1]);
        Assert.Equal([0.1, 0.2], variation.Steps.Select(step => step[0].Value));
    }

    [GeneratedRegex("--[a-z-]+(?: \"[^\"]+\"| [A-Z][a-z]+/\\w+|(?<=--kind|--y-from) \\w+)?")]
    private static partial Regex Suggestion();

    private static TableOptions Parse(string options)
    {
        var parsed = Cli.Program.Root.Parse($"simulate cell.toml {options}");
        Assert.Empty(parsed.Errors);
        return TableOptionSet.Read(parsed);
    }

    private object[] Follow(string name, string given = "")
    {
        var advice = Suggestion().Matches(files.Complaint(name, Parse(given)).Replace("--column kind=HEADER", ""))[0].Value;
        var read = files.Read(name, Parse($"{given} {advice}"));
        Assert.Empty(files.Warnings);
        return read;
    }
}
