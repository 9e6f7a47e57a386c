using System.Text;
using CFoSR.Core.Live;

namespace CFoSR.Core.Tests;

/// <summary>What real encoders, cameras and controllers do to the live link. The belt moves 500 mm a second, in real time.</summary>
public class RealLineTests
{
    private static readonly Arm First = new("R1", ArmType.Gangue);
    private static readonly Scenario Shared = new() { Arms = [First, First with { Name = "R2" }], Equalizer = Equalizer.InOrder };

    [Theory]
    [InlineData("spt")]
    [InlineData("lookahead")]
    public void After_a_reset_an_object_that_an_arm_holds_goes_to_no_other(string rule)
    {
        var shift = new ShiftInMemory(Shared.WithRules(Rules.Parse(rule)));
        Assert.StartsWith("PICK,a,", shift.Say("BELT,90000", "OBJ,a,90000,2100,400,gangue,10", "NEXT,R1"));
        Assert.Equal("WAIT", shift.Say("BELT,0", "OBJ,a,0,2110,400,gangue,10", "NEXT,R2"));
        shift.Say("DONE,R1,a,picked");
        Assert.Equal((1, 1), (shift.Close().Run.Measures.Picked, shift.Objects.Count));
    }

    [Fact]
    public void So_it_is_after_a_reset_that_passes_for_a_wrap()
    {
        var shift = new ShiftInMemory(Shared, new() { CountBits = 16 });
        Assert.StartsWith("PICK,a,", shift.Say("BELT,40000", "OBJ,a,40000,2100,400,gangue,10", "NEXT,R1"));
        Assert.Equal("WAIT", shift.Say("BELT,0", "OBJ,a,0,2110,400,gangue,10", "NEXT,R2"));
    }

    [Theory]
    [InlineData(40, 300)]
    [InlineData(0, 1500)]
    public void So_it_is_after_a_step_of_the_count_when_the_camera_is_a_little_off(int travelMm, int stepMm)
    {
        var shift = new ShiftInMemory(Shared with { BeltSpeedMS = 0.8 });
        var count = 90_000;
        for (var reading = 0; reading < 20; reading++)
        {
            shift.WallS += 0.05;
            shift.Say($"BELT,{count += travelMm}");
        }

        Assert.StartsWith("PICK,a,", shift.Say($"OBJ,a,{count},2100,400,gangue,10", "NEXT,R1"));
        shift.WallS += 0.05;
        count += travelMm + stepMm;
        Assert.Equal("WAIT", shift.Say($"BELT,{count}", $"OBJ,a,{count},{2099 + travelMm},401,gangue,10.2", "NEXT,R2"));
    }

    [Theory]
    [InlineData(0.04, 65_536, "link.count_bits = 16")]
    [InlineData(1, 4000, "link.count_modulus: it may wrap at about 4000")]
    [InlineData(1, 10_000, "link.count_modulus: it may wrap at about 10000")]
    public void A_wrap_that_was_not_declared_is_named_and_once_declared_loses_nothing(double mmPerCount, int modulus, string advice)
    {
        var link = new LinkSettings { MmPerCount = mmPerCount };
        var unaware = Drive(link, mm => (long)(mm / mmPerCount) % modulus);
        Assert.Contains(advice, unaware.Notes.Warnings.First().Warning);
        Assert.Equal(20, unaware.Run.Objects.Count);
        Assert.InRange(unaware.Run.Measures.Picked, 0, 19);

        var aware = Drive(link with { CountModulus = modulus }, mm => (long)(mm / mmPerCount) % modulus);
        Assert.Equal(20, aware.Run.Measures.Picked);
        Assert.Empty(aware.Notes.Warnings);
    }

    [Fact]
    public void An_encoder_that_counts_down_is_named_and_works_with_a_minus_sign()
    {
        Assert.Contains("change the sign of link.mm_per_count", Drive(new(), mm => 500_000 - mm).Notes.Warnings.First().Warning);
        var aware = Drive(new() { MmPerCount = -1, CountBits = 16 }, mm => (ushort)(5000 - mm));
        Assert.Equal(20, aware.Run.Measures.Picked);
        Assert.Empty(aware.Notes.Warnings);
    }

    [Fact]
    public void A_reset_that_looks_like_a_wrap_gives_no_pick_for_a_rock_that_is_not_there()
    {
        var shift = new ShiftInMemory(Shared, new() { CountBits = 16 });
        for (var count = 62_800; count <= 63_000; count += 10)
        {
            shift.WallS += 0.02;
            shift.Say($"BELT,{count}");
        }

        shift.Say("OBJ,a,63000,0,400,gangue,10");
        shift.WallS += 0.02;
        Assert.Equal("WAIT", shift.Say("BELT,0", "NEXT,R1"));
        Assert.Equal([ShiftEventKind.EncoderJumped], shift.Warnings);
    }

    [Fact]
    public void An_encoder_that_stands_while_objects_come_is_warned_of() =>
        Assert.Equal(ShiftEventKind.BeltStands, Assert.Single(Drive(new(), _ => 7).Notes.Warnings).Kind);

    [Fact]
    public void Rocks_under_one_id_are_all_picked_and_warned_of()
    {
        var shift = Drive(new(), mm => mm, _ => "1");
        Assert.Equal(20, shift.Run.Measures.Picked);
        Assert.StartsWith("The id 1 came again", Assert.Single(shift.Notes.Warnings).Warning);
    }

    [Fact]
    public void A_rock_in_two_pictures_is_picked_once_and_its_neighbour_in_one_picture_is_picked_too()
    {
        var shift = new ShiftInMemory(Shared);
        shift.Say("BELT,0", "OBJ,a,0,0,400,gangue,10", "BELT,300", "OBJ,b,300,303,402,gangue,10.4");
        Assert.StartsWith("PICK,a,", shift.Say("BELT,2100", "NEXT,R1"));
        Assert.Equal("WAIT", shift.Say("NEXT,R2"));
        Assert.Contains(ShiftEventKind.SeenTwice, shift.Warnings);
        shift.Say("OBJ,c,2100,0,400,gangue,10", "OBJ,d,2100,3,402,gangue,10");
        Assert.Equal(["a", "c", "d"], shift.Objects.Select(item => item.Id));
    }

    [Theory]
    [InlineData("BELT,+2100", "NEXT,+1")]
    [InlineData("BELT,0002100", "NEXT,01")]
    [InlineData("BELT,2.1E+03", "NEXT, 1")]
    [InlineData("BELT,+2.100000E+3", "NEXT,1.0")]
    public void A_whole_number_may_be_written_as_any_controller_does(string belt, string next)
    {
        var shift = new ShiftInMemory(Shared);
        Assert.StartsWith("OK,1,", shift.Say("HELLO,+01"));
        Assert.Equal("PICK,007,2100,2100,400,0,0,gangue", shift.Say("BELT,0", "OBJ,007,+0,+0.0,+4E+2,gangue,010", belt, next));
        shift.Say("DONE,R1,+7,picked");
        Assert.Null(Assert.Single(shift.Fates).Cause);
    }

    [Theory]
    [InlineData("BELT,100\r\n\0\0\0\0NEXT,1\0\0\r\n\0\0", "BELT,100|NEXT,1")]
    [InlineData("\u00fe\nBELT,100\r\n\u00fe\rBELT,100000\r\n", "BELT,100|BELT,100000")]
    [InlineData("P\u0008NEXT,1\r\n\0\0P\nBELT,100\r\n", "NEXT,1|BELT,100")]
    [InlineData("BELT,1\000\r\n", "BELT,1\000")]
    public void Padding_and_the_head_of_a_siemens_string_are_dropped_but_a_nul_inside_a_number_is_not(string sent, string lines)
    {
        foreach (var size in new[] { 1, 3, 100 })
        {
            var splitter = new LinkTextSplitter();
            List<string> read = [];
            Encoding.Latin1.GetBytes(sent).Chunk(size).ToList().ForEach(chunk => splitter.Add(chunk, read));
            Assert.Equal(lines.Split('|'), read);
        }
    }

    [Fact]
    public void An_arm_that_is_named_as_anothers_number_takes_none_of_its_picks()
    {
        var shift = new ShiftInMemory(Shared with { Arms = [First with { Name = "2" }, First] });
        Assert.Equal([ShiftEventKind.AmbiguousArm], shift.Warnings);
        Assert.Equal("WAIT", shift.Say("BELT,0", "NEXT,2"));
        Assert.StartsWith("ERR,5,", shift.Say("NEXT,1", "NEXT,2"));
    }

    [Fact]
    public void Over_resets_wraps_repeats_and_restarts_no_object_is_held_twice_and_each_is_accounted_for()
    {
        var lines = Enumerable.Range(1, 100).Select(seed => new RoughLine(Shared, seed)).ToList();
        Assert.All(lines, line => line.Run());
        Assert.InRange(lines.Sum(line => line.Picks), 2000, int.MaxValue);
    }

    // Twenty rocks come 1.5 m apart, and each pick is done at once.
    private static ServedShift Drive(LinkSettings link, Func<long, long> countAt, Func<long, string>? idAt = null)
    {
        var shift = new ShiftInMemory(Shared with { Arms = [First] }, link);
        for (var mm = 0L; mm <= 36_000; mm += 25)
        {
            shift.WallS = mm / 500.0;
            shift.Say($"BELT,{countAt(mm)}");
            if (mm is > 0 and <= 30_000 && mm % 1500 == 0)
            {
                Assert.Equal(
                    "OK",
                    shift.Say($"OBJ,{idAt?.Invoke(mm) ?? $"r{mm}"},{countAt(mm)},0,{100 + (mm / 1500 % 7 * 100)},gangue,10")
                );
            }

            if (shift.Say("NEXT,R1").Split(',') is ["PICK", var id, ..])
            {
                shift.Say($"DONE,R1,{id},picked");
            }
        }

        return shift.Close();
    }
}
