using System.Text;
using CFoSR.Core.Live;
using CFoSR.Core.Model;

namespace CFoSR.Core.Tests;

/// <summary>The dispatcher's end of the live link, line by line. The belt moves 500 mm a second, and a count is a millimetre.</summary>
public class RequestHandlerTests
{
    private const string Rock = "OBJ,a,0,0,400,gangue,10";

    private static readonly Arm First = new("R1", ArmType.Gangue);
    private static readonly Scenario Shared = new() { Arms = [First, First with { Name = "R2" }], Equalizer = Equalizer.InOrder };

    public static TheoryData<string> EveryKindOfRule => ["spt", "hungarian", "lookahead"];

    [Theory]
    [InlineData("HELLO,1", "OK,1,r1")]
    [InlineData(" hello , 1 ", "OK,1,r1")]
    [InlineData("BELT,\t-12.000", "OK")]
    [InlineData("OBJ,A-1_b,0,0,801,Wire,120,-30,", "OK")]
    [InlineData("NEXT,2", "WAIT")]
    [InlineData("DONE,R1,never-seen,picked", "OK")]
    [InlineData("NEXT,Ré", "ERR,1,")]
    [InlineData("JUMP", "ERR,2,")]
    [InlineData(" ", "ERR,2,")]
    [InlineData("BELT", "ERR,3,")]
    [InlineData("OBJ,a,0,0,400,gangue,10,0,0,10", "ERR,3,")]
    [InlineData("OBJ,a,0,0,5,400,5,gangue,10,5", "ERR,4,kind")]
    [InlineData("OBJ,a,0,0,400,wood,200,0,0,6.5", "OK")]
    [InlineData("BELT,1.5", "ERR,4,count")]
    [InlineData("OBJ,seventeen-letters,0,0,400,gangue,10", "ERR,4,an id")]
    [InlineData("OBJ,a,0,NaN,400,gangue,10", "ERR,4,a number")]
    [InlineData("OBJ,a,0,1e300,400,gangue,10", "ERR,4,count and x")]
    [InlineData("OBJ,a,0,0,900,gangue,10", "ERR,4,y_mm")]
    [InlineData("OBJ,a,0,0,400,gangue,-1", "ERR,4,mass_kg")]
    [InlineData("OBJ,a,0,0,400,coal,10", "ERR,4,kind")]
    [InlineData("DONE,R1,a,maybe", "ERR,4,DONE")]
    [InlineData("NEXT,R3", "ERR,5,")]
    [InlineData("HELLO,2", "ERR,6,")]
    public void A_request_gets_its_reply(string request, string reply) => Assert.StartsWith(reply, Started().Say(request));

    [Fact]
    public void Lines_may_be_split_joined_and_ended_in_any_way_and_a_long_one_counts_once()
    {
        var bytes = Encoding.ASCII.GetBytes($"a\r\nb\rc\n\n{new string('x', 80)}\n{new string('y', 5000)}\r\nd\nunfinished");
        foreach (var size in new[] { 1, 2, 7, 10_000 })
        {
            var splitter = new LinkTextSplitter();
            List<string> lines = [];
            bytes.Chunk(size).ToList().ForEach(chunk => splitter.Add(chunk, lines));
            Assert.Equal(["a", "b", "c", new string('x', 80), new string('y', 81), "d"], lines);
        }
    }

    [Theory]
    [InlineData(16, "65000", "65100", "1564")]
    [InlineData(16, "32000", "32100", "-31436")]
    [InlineData(32, "2147483000", "2147483100", "-2147482196")]
    [InlineData(64, "18446744073709551000", "18446744073709551100", "1484")]
    public void The_encoder_wraps_signed_or_not(int bits, string first, string seen, string later)
    {
        var shift = new ShiftInMemory(Shared, new() { CountBits = bits });
        var reply = shift.Say($"BELT,{first}", $"OBJ,a,{seen},100,400.25,gangue,10,-30,12", $"BELT,{later}", "NEXT,R1");
        Assert.Equal($"PICK,a,{later},2100,400.25,12,-30,gangue", reply);
        Assert.Equal((0, 30), (shift.Objects[0].TimeS, shift.Objects[0].AngleDeg));
    }

    [Fact]
    public void A_belt_that_creeps_back_keeps_its_places_and_one_that_jumps_back_starts_afresh()
    {
        var shift = Started();
        Assert.Equal("PICK,a,2090,2090,400,0,0,gangue", shift.Say(Rock, "BELT,2100", "BELT,2090", "NEXT,R1"));
        shift.Say("DONE,R1,a,picked", "BELT,90000", "OBJ,b,90000,0,400,gangue,10");
        Assert.Equal("WAIT", shift.Say("BELT,0", "NEXT,R1"));
        Assert.Equal("PICK,b,2100,2100,400,0,0,gangue", shift.Say("OBJ,b,0,0,400,gangue,10", "BELT,2100", "NEXT,R1"));
        Assert.Equal([null, LossCause.Unknown], shift.Fates.Select(outcome => outcome.Cause));
        Assert.Contains(ShiftEventKind.EncoderJumped, shift.Warnings);
    }

    [Theory]
    [InlineData(500, false)]
    [InlineData(300, false)]
    [InlineData(550, true)]
    public void Only_a_faster_belt_is_warned_of(int mmPerS, bool warns)
    {
        var shift = new ShiftInMemory(Shared);
        for (var tenth = 0; tenth < 300; tenth++)
        {
            // The network delivers each second's readings together.
            shift.WallS = (tenth + 9) / 10;
            shift.Say($"BELT,{tenth * mmPerS / 10}");
        }

        Assert.Equal(warns ? [ShiftEventKind.RanFast] : [], shift.Warnings);
    }

    [Fact]
    public void Without_an_encoder_the_wall_clock_moves_the_belt()
    {
        var shift = new ShiftInMemory(Shared, new() { Clock = LinkClock.Wall }) { WallS = 50 };
        Assert.Equal("WAIT", shift.Say("OBJ,a,777,0,400,gangue,10", "BELT,3000", "NEXT,R1"));
        shift.WallS = 54.2;
        Assert.Equal("PICK,a,3000,2100,400,0,0,gangue", shift.Say("NEXT,R1"));
    }

    [Theory]
    [MemberData(nameof(EveryKindOfRule))]
    public void A_repeat_changes_nothing_and_a_pick_that_is_never_reported_goes_to_no_other(string rule)
    {
        var shift = Started(rule);
        var pick = shift.Say(Rock, Rock, "BELT,2300", "NEXT,R1");
        Assert.StartsWith("PICK,a,", pick);
        Assert.Equal(pick, shift.Say("BELT,2400", Rock, "NEXT,R1"));
        Assert.Equal("WAIT", shift.Say("DONE,R2,a,skipped", "DONE,R2,a,picked", "NEXT,R2"));
        Assert.Equal("WAIT", shift.Say("BELT,4400", "NEXT,R1"));
        shift.Say("BELT,9000", Rock, "DONE,R1,a,picked");
        Assert.Equal((1, LossCause.Unknown), (shift.Objects.Count, Assert.Single(shift.Fates).Cause));
    }

    [Theory]
    [MemberData(nameof(EveryKindOfRule))]
    public void A_skipped_object_goes_to_another_arm_and_never_back(string rule)
    {
        var shift = Started(rule);
        Assert.Equal("WAIT", shift.Say(Rock, "BELT,2300", "NEXT,R1", "DONE,R1,a,skipped", "NEXT,R1"));
        Assert.StartsWith("PICK,a,", shift.Say("NEXT,R2"));
        Assert.Equal("WAIT", shift.Say("DONE,R1,a,skipped", "DONE,R2,a,skipped", "NEXT,R1", "NEXT,R2"));
        shift.Say("BELT,5000");
        Assert.Equal(LossCause.Skipped, Assert.Single(shift.Fates).Cause);
    }

    [Theory]
    [MemberData(nameof(EveryKindOfRule))]
    public void An_arm_that_stops_asking_keeps_an_object_from_the_others_only_for_a_moment(string rule)
    {
        var shift = Started(rule);
        shift.Say("NEXT,R1", Rock);
        var replies = Enumerable.Range(0, 200).Select(step => shift.Say($"BELT,{2300 + (5 * step)}", "NEXT,R2"));
        Assert.Contains(replies, reply => reply.StartsWith("PICK,a,", StringComparison.Ordinal));
        Assert.Equal("WAIT", shift.Say("NEXT,R1"));
    }

    [Fact]
    public void A_silent_arm_is_down_until_it_speaks_and_one_that_said_so_until_it_says_up()
    {
        var shift = Started();
        shift.Say(Rock, "BELT,2300", "NEXT,R1");
        shift.Desk.Watch(9.9);
        Assert.Empty(shift.Fates);
        shift.Desk.Watch(shift.WallS = 10.1);
        Assert.Equal(LossCause.Unknown, Assert.Single(shift.Fates).Cause);
        Assert.Equal("WAIT", shift.Say("OBJ,b,2300,2300,400,gangue,10", "DOWN,R1", "NEXT,R1"));
        Assert.StartsWith("PICK,b,", shift.Say("UP,R1", "NEXT,R1"));
    }

    [Fact]
    public void Objects_that_come_out_of_order_are_taken_in_order_of_arrival()
    {
        var shift = Started("fifo");
        Assert.StartsWith(
            "PICK,early,",
            shift.Say("OBJ,far,0,-900,400,gangue,10", "OBJ,early,0,90,400,gangue,10", Rock, "BELT,2100", "NEXT,R1")
        );
        Assert.StartsWith("PICK,a,", shift.Say("NEXT,R2"));
    }

    [Fact]
    public void A_margin_keeps_back_a_pick_that_a_later_start_would_miss()
    {
        var lastXMm = Enumerable.Range(400, 500).Select(step => 5 * step).Reverse().First(xMm => Picks(xMm, 0));
        Assert.Equal((false, true), (Picks(lastXMm - 95, 0.2), Picks(lastXMm - 100, 0.2)));

        static bool Picks(int xMm, double marginS) =>
            new ShiftInMemory(Shared, new() { MarginS = marginS }).Say("BELT,0", Rock, $"BELT,{xMm}", "NEXT,R1") != "WAIT";
    }

    [Fact]
    public void Every_miss_has_its_cause_and_an_id_that_is_used_again_is_another_object()
    {
        var shift = Started();
        shift.Say("OBJ,heavy,0,0,400,gangue,90", "OBJ,late,0,4400,400,gangue,9", Rock, "BELT,5000", "DOWN,R1");
        shift.Say("OBJ,a,5000,0,400,gangue,10", "BELT,10000", "UP,R1", "OBJ,slips,10000,2100,400,gangue,9", "NEXT,R1");
        shift.Say("OBJ,taken,10000,2100,400,gangue,9", "NEXT,R2", "OBJ,crowded,10000,2000,400,gangue,9", "BELT,13000");
        shift.Say("DONE,R1,slips,failed", "DONE,R2,taken,picked", "OBJ,coming,13000,0,400,gangue,9");
        var served = shift.Close();
        Assert.Equal(
            "a Passed, a.4 ArmDown, crowded ArmsBusy, heavy NoCapableArm, late ReportedLate, slips Dropped, taken ",
            string.Join(", ", served.Run.Outcomes.Select(outcome => $"{outcome.Id} {outcome.Cause}").Order(StringComparer.Ordinal))
        );
        Assert.Equal(1, served.Open);
    }

    [Fact]
    public void An_object_that_an_arm_took_before_a_restart_is_given_to_no_other()
    {
        var shift = Started();
        Assert.Equal("WAIT", shift.Say(Rock, "BELT,2100", "DONE,R2,a,picked", "NEXT,R1"));
        Assert.Equal(1, shift.Close().Run.Measures.Picked);
    }

    [Fact]
    public void That_holds_where_another_arm_was_given_it_meanwhile_but_not_for_an_arm_that_could_not_have()
    {
        var shift = Started();
        shift.Say(Rock, "DONE,R2,a,picked");
        Assert.StartsWith("PICK,a,", shift.Say("BELT,2100", "NEXT,R1"));
        Assert.Equal("WAIT", shift.Say("DONE,R2,a,picked", "DONE,R1,a,skipped", "NEXT,R2"));
        Assert.Equal((null, 1), (Assert.Single(shift.Fates).Cause, shift.Fates[0].Pick?.Arm));
    }

    [Fact]
    public void An_object_that_the_belt_has_carried_back_out_of_the_zone_is_not_given()
    {
        var shift = Started();
        Assert.Equal("WAIT", shift.Say(Rock, "BELT,2200", "BELT,1200", "NEXT,R1"));
        Assert.StartsWith("PICK,a,2000,2000,", shift.Say("BELT,2000", "NEXT,R1"));
    }

    [Fact]
    public void An_arm_that_goes_down_in_the_middle_of_a_pick_keeps_its_stretch_of_the_rail()
    {
        var shift = new ShiftInMemory(Shared with { Arms = [First, First.MovedBy(1800) with { Name = "R2" }], ClearanceMm = 300 });
        Assert.StartsWith("PICK,a,", shift.Say("BELT,0", "OBJ,a,0,2950,400,gangue,10", "NEXT,R1"));
        Assert.Equal("WAIT", shift.Say("OBJ,b,0,3820,400,gangue,10", "DOWN,R1", "NEXT,R2"));
        Assert.StartsWith("PICK,b,", shift.Say("UP,R1", "DOWN,R1", "NEXT,R2"));
    }

    [Fact]
    public void Past_the_limit_an_object_is_refused_until_others_have_left()
    {
        var shift = Started();
        Assert.Equal("OK", shift.Say([.. Enumerable.Range(0, ObjectsInView.Most).Select(id => $"OBJ,{id},0,0,400,gangue,10")]));
        Assert.StartsWith("ERR,7,", shift.Say(Rock));
        Assert.Equal("OK", shift.Say("BELT,5000", "OBJ,a,5000,0,400,gangue,10"));
    }

    [Fact]
    public void Any_talk_gets_short_replies_holds_no_object_twice_and_settles_each_once() =>
        RandomCell.ForAll(
            60,
            teams: true,
            faults: true,
            cell =>
            {
                var random = new RandomStream((ulong)cell.Chance.Seed);
                var shift = new ShiftInMemory(cell.Scenario, new() { SilenceS = 1 });
                var held = new Dictionary<string, string>();
                var lastPicks = new Dictionary<string, string>();
                var count = 0;
                for (var step = 0; step < 3000; step++)
                {
                    var arm = $"A{random.Next(cell.Scenario.Arms.Count)}";
                    var request = random.Next(20) switch
                    {
                        < 6 => $"BELT,{count += (random.Next(300) == 0 ? random.Next(-9000, 9000) : random.Next(-5, 60))}",
                        < 8 => $"OBJ,{step},{count},{random.Next(-200, 3000)},{random.Next(800)},{One("gangue", "wire")},{random.Next(50)}",
                        < 15 => $"NEXT,{arm}",
                        < 19 => $"DONE,{arm},{lastPicks.GetValueOrDefault(One(arm, arm, "A0"), "0")},{One("picked", "failed", "skipped")}",
                        _ => $"{One("UP", "UP", "DOWN")},{arm}",
                    };
                    var damaged = request
                        .Remove(random.Next(request.Length), 1)
                        .Insert(random.Next(request.Length), One(",", "-", "é", "e9"));
                    request = random.Next(20) == 0 && request[0] != 'D' ? damaged : request;
                    shift.WallS += 0.02;
                    var reply = shift.Say(request);
                    Assert.Matches("^(?=[ -~]{2,80}$)(OK|WAIT|HOME|PICK(,[^,]+){7}|ERR,[1-5],[^,]+)$", reply);
                    if (reply.Split(',') is ["PICK", var id, ..])
                    {
                        Assert.Equal(arm, held.TryAdd(id, arm) ? arm : held[id]);
                        lastPicks[arm] = id;
                    }
                    else if (request.Split(',') is ["DONE", _, var skipped, "skipped"] && held.GetValueOrDefault(skipped) == arm)
                    {
                        held.Remove(skipped);
                    }
                }

                var served = shift.Close();
                Assert.Equal(shift.Objects.Select(item => item.Id).Order(), shift.Fates.Select(outcome => outcome.Item.Id).Order());
                Assert.Equal(served.Run.Measures.Lost, served.Run.ObjectOutcomes.Ranked().Sum(loss => loss.Lost.Objects));

                string One(params string[] choices) => choices[random.Next(choices.Length)];
            }
        );

    private static ShiftInMemory Started(string rule = "spt")
    {
        var shift = new ShiftInMemory(Shared.WithRules(Rules.Parse(rule)));
        shift.Say("BELT,0", "UP,R1");
        return shift;
    }
}
