using CFoSR.Core.Experiments;
using CFoSR.Core.Motion;
using CFoSR.Core.Simulation;

namespace CFoSR.Core.Tests;

/// <summary>Chutes, early starts, ramps and pushers, in what the property tests do not reach.</summary>
public class BuiltArmTests
{
    private static readonly string Line = Repository.At("examples/gantry-line.toml");

    [Theory]
    [InlineData("drop=near", "early_start=false", "heavy-1.early_start: an arm with a chute (drop = \"near\") needs early starts")]
    [InlineData("action=push", "early_start=true", "heavy-1.action: a pusher needs a chute")]
    [InlineData("drop=far", "reach_mm=[2500,400,700]", "heavy-1.drop: an arm with a round work area (reach_mm) drops at home")]
    [InlineData("drop=left", "ramp_s=0", "'left' is not known. Give home or near or far or both")]
    [InlineData("early_start=yes", "ramp_s=0", "'yes' is not true or false")]
    public void Keys_that_cannot_go_together_are_refused(string first, string second, string cause) =>
        Assert.Contains(
            cause,
            Assert.Throws<InputException>(() => Repository.Load(Line, null, $"arms.heavy.{first}", $"arms.heavy.{second}")).Message
        );

    [Theory]
    [InlineData("drop", "both")]
    [InlineData("chute_gap_mm", "10")]
    [InlineData("early_start", "true")]
    [InlineData("ramp_s", "0.1")]
    [InlineData("action", "push")]
    [InlineData("paddle_mm", "10")]
    public void Paper_motion_refuses_each_key(string key, string value) =>
        Assert.Contains(
            $"arms.light.{key}: this needs motion = \"tracking\"",
            Assert.Throws<InputException>(() => Repository.Load(Line, null, "motion=paper", $"arms.light.{key}={value}")).Message
        );

    [Fact]
    public void A_pusher_that_reaches_only_what_lies_beside_its_chute_is_not_said_to_reach_nothing()
    {
        var scenario = Repository
            .Load(Line, null, "belt.speed_m_s=1.6", "arms.*.drop=near", "arms.*.action=push", "arms.*.ramp_s=0.15")
            .Scenario;
        Assert.InRange(Simulator.Run(scenario, Simulator.Generate(scenario)).Measures.Arms[2].Picks, 1, 1000);
        Assert.Empty(Validation.ArmsThatReachNothing(scenario));
    }

    [Fact]
    public void The_keys_at_their_defaults_leave_a_stored_runs_name_as_it_was()
    {
        string[] defaults = ["drop=home", "chute_gap_mm=150", "early_start=false", "ramp_s=0", "action=grab", "paddle_mm=300"];
        Assert.Equal(
            Repository.Load(Line).Digest,
            Repository.Load(Line, null, [.. defaults.Select(setting => $"arms.*.{setting}")]).Digest
        );
    }

    [Fact]
    public void The_best_of_the_speed_workload_is_that_of_a_separate_implementation()
    {
        var setup = Repository.LoadCase("arms/speed-chutes");
        var kernel = new Kernel(new(setup.Scenario), setup.Objects!.List);
        var best = RuleSearch
            .Combinations<IRule>([Rules.Fifo, Rules.Bf, Rules.Spt], 7)
            .Max(rules => kernel.Score(rules, default).GangueRemoved);
        Assert.Equal(0.917675405, best, 1e-8);
    }

    [Fact]
    public void With_chutes_the_planner_beats_every_simple_rule_and_is_within_two_points_of_the_ceiling()
    {
        var trials =
            from belt in BuiltArmsTrial.Belts
            from setUp in BuiltArmsTrial.SetUps
            where setUp.Settings.Any(setting => setting.Contains("drop="))
            select BuiltArmsTrial.Run([.. belt.Settings, .. setUp.Settings], durationS: 200, flows: 2);
        Assert.All(trials, trial =>
        {
            Assert.True(trial.Planned > trial.Simple.Max());
            Assert.InRange(trial.Ceiling - trial.Planned, 0, 0.02);
        });
    }

    [Fact]
    public void A_pusher_loses_the_coal_on_the_area_that_it_sweeps_and_no_screened_fines()
    {
        var setup = Repository.Load(
            Line,
            null,
            "arms.heavy.drop=far",
            "arms.heavy.action=push",
            "arms.heavy.paddle_mm=250",
            "flow.sorting_size_mm=200"
        );
        var run = new Kernel(new(setup.Scenario), setup.ObjectsFor(1)).Run(setup.Scenario.ArmRules(), new(1, 1));
        var sweptM2 = run.Picks.Where(pick => pick.Arm < 2).Sum(pick => 0.25 * (0.8 - (run.Objects[pick.Object].YMm / 1000)));
        var measures = run.Measures;
        var allCoalT = (measures.FeedTH / 6) - measures.GangueFedT - measures.UndersizeGangueT;
        var onBeltT = allCoalT * (Math.Pow(300, 4) - Math.Pow(200, 4)) / (Math.Pow(300, 4) - Math.Pow(50, 4));
        Assert.InRange(measures.CoalLostT, 1, onBeltT);
        Assert.Equal(onBeltT * (1 - Math.Exp(-sweptM2 / (0.5 * 600 * 0.8))), measures.CoalLostT, 0.01);
        Assert.Equal(measures.CoalLostT / allCoalT, measures.CoalLostShare, 1e-12);
    }

    [Fact]
    public void On_a_log_a_pushers_loss_is_known_only_with_its_coal()
    {
        using var folder = new TempFolder();
        const string Rocks = "time_s,kind,y_mm,mass_kg\n0,gangue,400,10\n100,gangue,200,10\n";
        Assert.Equal(double.NaN, LostKg(Rocks));
        Assert.Equal(
            900 * (1 - Math.Exp(-0.3 * 0.6 / (0.8 * 100 * 0.8))),
            LostKg(Rocks + string.Concat(Enumerable.Range(1, 90).Select(timeS => $"{timeS},coal,100,10\n"))),
            1e-4
        );

        // A worker gets the log without its coal, and the coordinator adds what follows from that.
        double LostKg(string log)
        {
            var job = new Job(Repository.Load(Repository.Case("arms/pushers.toml"), folder.Write("log.csv", log)), 1, "fifo,fifo,fifo");
            var sent = job with { Setup = new(job.Setup.Scenario, PackedObjects.Unpack([job.Setup.Objects!.Pack(0)]), 1) };
            return 1000 * new FeedBackfill().Fill(job, new KernelCache().Evaluate(sent)).OrThrow().CoalLostT;
        }
    }

    [Fact]
    public void A_datasheets_cycle_has_a_ramp_in_each_of_its_six_moves()
    {
        var arm = new Arm("a", ArmType.Sundry) { SpeedMS = 10 };
        Assert.Equal(Datasheet.Usual.Fit(arm, 0.4), Datasheet.Usual.Fit(arm with { RampS = 0.02 }, 0.52));
    }

    [Theory]
    [InlineData("picked", "HOME")]
    [InlineData("failed", "HOME")]
    [InlineData("skipped", "WAIT")]
    public void On_the_link_an_arm_is_sent_home_from_where_it_let_go(string report, string reply)
    {
        var shift = Picking();
        shift.Say("BELT,3500", $"DONE,R1,a,{report}");
        Assert.Equal([reply, reply], new[] { shift.Say("NEXT,R1"), shift.Say("NEXT,R1") });
        shift.Say("BELT,6000");
        Assert.Equal("WAIT", shift.Say("NEXT,R1"));
    }

    [Theory]
    [InlineData("DONE,R1,a,picked DOWN,R1 UP,R1")]
    [InlineData("NEXT,R1")]
    public void After_a_breakdown_or_an_unknown_end_it_counts_as_at_home(string requests)
    {
        var shift = Picking();
        shift.Say(["BELT,3500", .. requests.Split(' ')]);
        Assert.Equal("WAIT", shift.Say("NEXT,R1"));
    }

    private static ShiftInMemory Picking()
    {
        var shift = new ShiftInMemory(Repository.LoadCase("arms/goes-home").Scenario);
        shift.Say("BELT,0", "OBJ,a,0,0,400,gangue,10", "BELT,600");
        Assert.StartsWith("PICK,a,", shift.Say("NEXT,R1"));
        return shift;
    }
}
