using CFoSR.Core.Experiments;
using CFoSR.Core.Flow;
using CFoSR.Core.Simulation;

namespace CFoSR.Core.Tests;

public sealed class FalseAlarmTests : IDisposable
{
    private static readonly string Line = Repository.At("examples/gantry-line.toml");

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void At_light_load_the_coal_that_is_lost_is_that_share_of_the_sortable_coal()
    {
        var sieve = folder.Write("sieve.csv", "from_mm,to_mm,mass_pct\n0,50,40\n50,300,60");
        var setup = Repository.Load(
            Line,
            null,
            "flow.max_kg_s=8",
            "flow.duration_s=3000",
            "vision.false_alarm_share=0.05",
            $"flow.sieve={sieve}"
        );
        var shares = Estimate.Of(
            Enumerable
                .Range(1, 40)
                .Select(flow =>
                {
                    var coalKg = FlowProfile.Slices(setup.Scenario.Flow, new(1, flow)).Sum(slice => slice.MassKg - slice.GangueKg);
                    return Run(setup, flow).Measures.CoalLostKg / (0.6 * coalKg);
                })
        );
        Assert.InRange(0.05, shares.Low, shares.High);
        Assert.InRange(shares.HalfWidth, 0, 0.003);
    }

    [Fact]
    public void They_cost_arm_time_but_are_not_objects_and_move_no_other_draw()
    {
        var without = Run(Repository.Load(Line, null, "vision.miss_share=0.1"));
        var with = Run(Repository.Load(Line, null, "vision.miss_share=0.1", "vision.false_alarm_share=0.1"));
        Assert.Equal(without.Objects.Items, with.Objects.Items);
        Assert.Equal(Unseen(without), Unseen(with));
        Assert.Equal((0, without.Measures.Objects), (without.Measures.CoalLostKg, with.Measures.Objects));
        Assert.InRange(with.Measures.Picked, 1, without.Measures.Picked - 50);
        Assert.Equal(with.Measures.Picked, with.Measures.Arms.Sum(arm => arm.Picks));
        Assert.Equal(with.Measures.CoalLostKg, with.MeasuresByBlock(7).Sum(block => block.CoalLostKg), 1e-6);

        static IEnumerable<string> Unseen(RunResult run) =>
            run.Outcomes.Where(outcome => outcome.Cause == LossCause.Unseen).Select(outcome => outcome.Id);
    }

    [Fact]
    public void On_a_log_they_are_its_sortable_coal_and_travel_with_it()
    {
        var log = folder.Write(
            "log.csv",
            "time_s,kind,y_mm,mass_kg\n0,rock,400,10\n10,coal,300,6\n20,coal,300,0.01\n30,coal,500,4\n35,rock,400,10\n40,rock,400,10"
        );
        var setup = Repository.Load(Line, log, "vision.false_alarm_share=1");
        var run = Run(setup).Measures;
        Assert.Equal((3, 3, 0.01, 0.25), (run.Objects, run.Picked, run.CoalLostT, run.CoalInReject));

        var sent = PackedObjects.Unpack([setup.Objects!.Pack(0)]);
        var job = new Job(setup, 1, "spt,spt,spt");
        var onWorker = new KernelCache().Evaluate(job with { Setup = new(setup.Scenario, sent, 1) });
        Assert.Equal(0.01, new FeedBackfill().Fill(job, onWorker).OrThrow().CoalLostT);
        Assert.NotEqual(Repository.Load(Line, log).Objects!.Digest, sent.Digest);

        var list = setup.Objects.List;
        Assert.Equal([5, 15], Logs.Faster(list, 2).FalseAlarms.Select(alarm => alarm.TimeS));
        Assert.Equal(
            [(10, 6), (10, 4)],
            Logs.Cut(list, 2, new()).SelectMany(part => part.FalseAlarms).Select(alarm => (alarm.TimeS, alarm.MassKg))
        );
        Assert.Empty(Logs.Slice(list, 1.., new()).FalseAlarms);
    }

    [Fact]
    public void A_log_without_coal_does_not_claim_that_none_is_lost()
    {
        var log = folder.Write("log.csv", "time_s,kind,y_mm,mass_kg\n0,rock,400,10\n40,rock,400,10");
        Assert.Equal(double.NaN, Run(Repository.Load(Line, log, "vision.false_alarm_share=0.01")).Measures.CoalLostT);
    }

    private static RunResult Run(Setup setup, int flow = 1) =>
        new Kernel(new(setup.Scenario), setup.ObjectsFor(flow)).Run(setup.Scenario.ArmRules(), new(1, flow));
}
