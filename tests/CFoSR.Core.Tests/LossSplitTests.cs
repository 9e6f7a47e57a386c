using CFoSR.Core.Experiments;
using CFoSR.Core.Flow;
using CFoSR.Core.Simulation;
using CFoSR.Core.Studies;

namespace CFoSR.Core.Tests;

public class LossSplitTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task The_three_parts_are_never_negative_and_add_up_to_the_loss(bool faults)
    {
        for (var seed = 1; seed <= 20; seed++)
        {
            var cell = RandomCell.From(seed, teams: true, faults);
            var split = await SplitAsync(new(cell.Scenario, new(cell.Objects), seed));
            Assert.All(
                [split.Hardware, split.Camera, split.Policy, split.Policy - split.PlannerGain],
                part => Assert.InRange(part, -1e-12, 1)
            );
            Assert.Equal(1 - cell.Run().Measures.Yield, split.Hardware + split.Camera + split.Policy, 1e-12);
            Assert.InRange(split.Hardware, -1e-12, 1 - split.Ceiling + 1e-12);
        }
    }

    [Fact]
    public async Task A_camera_at_the_zone_is_told_to_move_and_one_far_upstream_is_not()
    {
        var line = Line("rules=lookahead", "flow.max_kg_s=110");
        var near = await SplitAsync(Moved(-2000));
        Assert.InRange(near.Gains.CameraM, 2, 5);

        // The advice, followed, saves what it promised.
        var advised = Moved(-2000 + (1000 * near.Gains.CameraM));
        var saved = YieldOf(advised.With(advised.Scenario with { PlannerEffort = PlanningGains.LeastEffort })) - near.Share;
        Assert.InRange(saved, 0.005, 0.05);
        Assert.Equal(saved, near.Camera, 0.002);
        Assert.InRange((await SplitAsync(Moved(20_000))).Camera, 0, 0.002);

        Setup Moved(double mm) => line.With(line.Scenario with { Arms = [.. line.Scenario.Arms.Select(arm => arm.MovedBy(mm))] });
    }

    [Fact]
    public async Task A_poor_rule_is_blamed_and_the_hardware_is_not()
    {
        var (poor, planned) = (await SplitAsync(Line("rules=fifo")), await SplitAsync(Line("rules=lookahead")));
        Assert.Equal(planned.Hardware, poor.Hardware, 1e-9);
        Assert.Equal(planned.Share - poor.Share, poor.PlannerGain, 0.003);
        Assert.InRange(poor.Policy, 0.15, 0.25);
    }

    [Fact]
    public async Task A_sample_of_a_long_log_gives_nearly_the_ceiling_of_all()
    {
        var line = Line("flow.duration_s=1500");
        var log = new Setup(line.Scenario, new(FlowGenerator.Generate(line.Scenario, default)), 1);
        var (whole, sampled) = (await SplitAsync(log), await SplitAsync(log, mostObjects: 1000));
        Assert.Equal((false, true), (whole.Subset.IsCutShort, sampled.Subset.IsCutShort));
        Assert.Equal(1000, sampled.Subset.Inputs.Sum(run => run.Part!.List.Count));
        Assert.Equal(whole.Ceiling, sampled.Ceiling, 0.01);
    }

    private static Setup Line(params string[] settings) => Repository.Load(Repository.At("examples/gantry-line.toml"), null, settings);

    private static double YieldOf(Setup setup) =>
        new KernelCache().Evaluate(new(setup, 1, Rules.Join(setup.Scenario.ArmRules()))).OrThrow().Yield;

    private static async Task<LossSplit> SplitAsync(Setup setup, int mostObjects = int.MaxValue) =>
        (await LossSplit.RunAsync(new LocalRunner(cores: 1), setup, Workload.First(1), Measure.Yield, YieldOf(setup), new(mostObjects)))!;
}
