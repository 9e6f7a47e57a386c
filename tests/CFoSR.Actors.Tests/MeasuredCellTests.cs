using CFoSR.Actors.Cell;
using CFoSR.Actors.Live;
using CFoSR.Core.Calibration;
using CFoSR.Core.Experiments;
using CFoSR.Core.Live;
using CFoSR.Core.Simulation;
using Xunit.Abstractions;

namespace CFoSR.Actors.Tests;

/// <summary>The scenario that is fitted to a shift, against emulated cells that differ from the one that was served.</summary>
public sealed class MeasuredCellTests(ITestOutputHelper output) : IDisposable
{
    private readonly CellSystem actors = new(Hocon.Default);

    public void Dispose() => actors.Dispose();

    [Theory]
    [InlineData("throughout", "income-rate", 80)]
    [InlineData("acceleration", "income-rate", 80)]
    [InlineData("grip", "income-rate", 92)]
    [InlineData("throughout", "lookahead", 110)]
    [InlineData("acceleration", "lookahead", 105)]
    [InlineData("grip", "lookahead", 120)]
    [Trait(Soak.Category, Soak.Name)]
    public async Task It_predicts_a_fresh_shift_within_a_point(string slower, string rule, int feedKgS)
    {
        var given = Line($"rules={rule}", $"flow.max_kg_s={feedKgS}", "vision.miss_share=0.03", "flow.duration_s=900");
        var real = given.With(given.Scenario with { Arms = [.. given.Scenario.Arms.Select(arm => Slowed(arm, slower))] });
        var measured = new MeasuredCell(await ServeAsync(given.Scenario, real, replication: 1)).Scenario;

        var fresh = (await ServeAsync(measured, real, replication: 2)).Run;
        Assert.InRange(fresh.Measures.GangueRemoved, 0.75, 0.85);
        Assert.Equal(fresh.Measures.GangueRemoved, Predicted(measured), 0.01);
        var unfitted = Predicted(given.Scenario with { VisionMissShare = 0 });
        Assert.InRange(unfitted - fresh.Measures.GangueRemoved, 0.04, 1);

        // The prediction also holds for a dispatcher that goes on with the scenario as it was given.
        var uncorrected = (await ServeAsync(given.Scenario, real, replication: 2)).Run;
        Assert.Equal(uncorrected.Measures.GangueRemoved, Predicted(measured), 0.01);
        Print(unfitted, Predicted(measured), uncorrected.Measures.GangueRemoved, fresh.Measures.GangueRemoved);

        double Predicted(Scenario scenario) =>
            new Kernel(new(scenario.OnLog()), fresh.Objects).Score(scenario.ArmRules(), new(1, 1)).GangueRemoved;
    }

    [Theory]
    [InlineData("gantry-line", 0.25, 1)]
    [InlineData("gantry-line", 0.1, 2)]
    [InlineData("gantry-line", 0.4, 3)]
    [InlineData("plant", 0.3, 4)]
    [InlineData("plant", 0.15, 5)]
    [Trait(Soak.Category, Soak.Name)]
    public async Task Scatter_is_fitted_as_an_overrun_and_predicts_fresh_shifts_within_a_point(string example, double overrunS, int shift)
    {
        string[] settings = ["flow.duration_s=2400", "network.delay_s=0", "network.jitter_s=0", "allocation.margin_s=0"];
        var given = Repository.Load(Repository.At($"examples/{example}.toml"), null, settings);
        var real = given.With(given.Scenario with { Arms = [.. given.Scenario.Arms.Select(arm => arm with { OverrunS = overrunS })] });
        var measured = new MeasuredCell(await ServeAsync(given.Scenario, real, shift));

        Assert.All(measured.Arms, arm => Assert.Equal(MotionOf(arm.Given), MotionOf(arm.Fitted)));
        Assert.All(measured.Arms, arm => Assert.Equal(1, arm.Fitted.OverrunS / overrunS, 0.3));
        Assert.All(measured.Arms, arm => Assert.InRange(arm.SpreadS / overrunS, 0.5, 1.8));
        var fresh = await new DirectRunner().EvaluateAsync([real, given.With(measured.Scenario), given], Workload.Fresh(20));
        var (truth, predicted, before) = (Removed(0), Removed(1), Removed(2));
        Assert.Equal(truth, predicted, 0.01);
        Assert.InRange(before - truth, 0.015, 1);
        Print(before, predicted, truth);

        double Removed(int cell) => fresh[cell].Mean(Measure.GangueRemoved);

        static (double, double, double, double) MotionOf(Arm arm) => (arm.SpeedMS, arm.AccelMS2, arm.TurnDegS, arm.RampS);
    }

    [Fact]
    public async Task An_arm_that_an_overrun_has_left_astray_picks_on()
    {
        string[] settings =
        [
            "flow.duration_s=900",
            "network.delay_s=0",
            "network.jitter_s=0",
            "allocation.margin_s=0",
            "arms.*.overrun_s=0",
        ];
        var given = Repository.Load(Repository.At("examples/plant.toml"), null, settings);
        var real = given.With(given.Scenario with { Arms = [.. given.Scenario.Arms.Select(arm => arm with { OverrunS = 0.15 })] });
        var shift = await ServeAsync(given.Scenario, real, replication: 16);
        Assert.InRange(shift.Notes.Skips, 1, 20);
        Assert.InRange(shift.Run.Measures.Arms[2].Picks, 180, 260);
    }

    [Fact]
    public async Task A_catalogues_model_takes_the_fit_of_the_arms_that_are_built_like_it()
    {
        var given = Line("flow.duration_s=200");
        var real = given.With(new Imperfections { Slower = 0.2 }.Apply(given.Scenario));
        var measured = new MeasuredCell(await ServeAsync(given.Scenario, real, replication: 1));
        var model = given.Scenario.Arms[0] with { Name = "model", Zone = new(0, 2000) };

        Assert.Equal(model.SpeedMS / 1.2, measured.AsMeasured(model)!.SpeedMS, 0.02);
        Assert.Equal(("model", model.Zone), (measured.AsMeasured(model)!.Name, measured.AsMeasured(model)!.Zone));
        Assert.Null(measured.AsMeasured(model with { SpeedMS = 3 }));
    }

    [Fact]
    public async Task Each_arm_gets_its_own_share_of_failed_grips()
    {
        var given = Line("flow.duration_s=600");
        var real = given.Scenario with
        {
            Arms = [.. given.Scenario.Arms.Select((arm, at) => arm with { GripFailureShare = at == 1 ? 0.2 : 0 })],
        };
        var arms = new MeasuredCell(await ServeAsync(given.Scenario, given.With(real), replication: 1)).Scenario.Arms;
        Assert.Equal((0, 0), (arms[0].GripFailureShare, arms[2].GripFailureShare));
        Assert.InRange(arms[1].GripFailureShare, 0.13, 0.27);
    }

    [Fact]
    public async Task A_cell_that_keeps_to_its_scenario_is_left_as_it_is_and_keeps_visions_faults_for_a_flow()
    {
        var given = Line("vision.miss_share=0.03", "flow.duration_s=300");
        var measured = new MeasuredCell(await ServeAsync(given.Scenario, given, replication: 1));
        Assert.Equal(given.Scenario.Arms, measured.Scenario.Arms);
        Assert.Equal((0.03, 0), (measured.Scenario.VisionMissShare, measured.Scenario.OnLog().VisionMissShare));
        Assert.Equal(measured.GangueRemoved.Shift, measured.GangueRemoved.After, 0.01);
    }

    [Fact]
    public async Task A_few_picks_change_nothing()
    {
        var given = Line("flow.duration_s=8");
        var measured = new MeasuredCell(
            await ServeAsync(given.Scenario, given.With(new Imperfections { Slower = 0.2 }.Apply(given.Scenario)), 1)
        );
        Assert.Equal(given.Scenario.Arms, measured.Scenario.Arms);
        Assert.All(measured.Arms, arm => Assert.Equal(0, arm.Picks));
    }

    [Fact]
    public async Task Overruns_and_the_network_are_not_counted_again_on_top_of_the_fitted_times()
    {
        var given = Line("flow.duration_s=400", "arms.*.overrun_s=0.2", "network.delay_s=0.05");
        var shift = await ServeAsync(given.Scenario, given, replication: 1);
        Assert.All(shift.Times, times => Assert.Equal(1, times.Ratio, 0.04));
        var measured = new MeasuredCell(shift).Scenario;
        var objects = given.ObjectsFor(1);
        Assert.False(measured.HasNetwork());
        Assert.All(measured.Arms, arm => Assert.InRange(arm.GripFailureShare, 0, 0.03));
        Assert.Equal(MeanPickS(given.Scenario.WithoutNetwork()), MeanPickS(measured), 0.07);

        double MeanPickS(Scenario cell) =>
            new Kernel(new(cell), objects).Run(cell.ArmRules(), new(1, 1)).Picks.Average(pick => pick.Timing.SortS);
    }

    private static Setup Line(params string[] settings) => Repository.Load(Repository.At("examples/gantry-line.toml"), null, settings);

    private static Arm Slowed(Arm arm, string how) =>
        how switch
        {
            "throughout" => Imperfections.Slowed(arm, 1.4),
            "acceleration" => arm with { AccelMS2 = arm.AccelMS2 / 2.5 },
            _ => arm with { GripS = arm.GripS + 0.55 },
        };

    // The manual quotes these.
    private void Print(params double[] shares) =>
        output.WriteLine(string.Join(" | ", shares.Select(share => Invariant($"{100 * share:0.0}"))));

    private async Task<ServedShift> ServeAsync(Scenario served, Setup cell, int replication)
    {
        var handler = new ShiftInMemory(served);
        await Emulation.RunAsync(actors, cell, replication, new(), new(), new Peer(request => handler.Say(request)));
        return handler.Close();
    }
}
