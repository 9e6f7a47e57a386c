using CFoSR.Core.Simulation;
using CFoSR.Core.Studies;
using CFoSR.Files.Scenarios;

namespace CFoSR.Files.Tests;

/// <summary>The library's way in.</summary>
public class ExperimentTests
{
    [Fact]
    public async Task A_batch_equals_a_sweep_to_the_bit()
    {
        var path = Repository.At("examples/plant.toml");
        var plan = new ScenarioFile(path, new() { Seed = 7, Overrides = Repository.Overrides(["flow.duration_s=60"]) }, new())
            .ReadSweep(["belt.speed_m_s=0.6,0.9", "rules=bf,lookahead"]);
        var rows = await SweepStudy.RunAsync(new DirectRunner(), plan with { Replications = 3 });

        var candidates = plan.Points.Select(point => plan.Settings.Zip(point.Values, (key, value) => $"{key}={value}"));
        var batch = Experiment.Load(path, seed: 7).With("flow.duration_s=60").Evaluate(candidates, replications: 3);

        Assert.Equal(4, batch.Count);
        foreach (var (row, evaluation) in rows.Zip(batch))
        {
            Assert.All(Measure.All, measure => Assert.Equal(row.Trial.Runs.Select(measure.Of), evaluation.Runs.Select(measure.Of)));
            var ash = row.Trial.Estimate(Measure.ProductAsh);
            Assert.Equal((ash.Mean, ash.Low, ash.High), evaluation.Estimate("product_ash"));
        }
    }

    [Fact]
    public void Rules_alone_and_rules_among_other_settings_run_alike_on_a_log()
    {
        var experiment = Experiment.Load(Repository.Case("two-arms.toml"), Repository.Case("two-arms.csv"));
        var batch = experiment.Evaluate([["rules=bf,fifo"], ["arms.R1.rule=bf", "arms.R2.rule=fifo"], ["rules=spt"]], replications: 1);

        var alone = Simulator.Run(experiment.Scenario.WithRules(Rules.Bf, Rules.Fifo), experiment.Objects!).Measures;
        Assert.Equal([alone.Fitness, alone.Fitness], batch.Take(2).Select(evaluation => evaluation.Runs[0].Fitness));
        Assert.NotEqual(alone.Fitness, batch[2].Runs[0].Fitness);
    }

    [Theory]
    [InlineData("belt.speed_ms=1", "unknown key 'belt.speed_ms'")]
    [InlineData("belt.speed_m_s=9", "must be faster than the belt")]
    [InlineData("rules=bf,bf", "2 rules for 3 arms")]
    [InlineData("design.shifts=3", "can change only the cell")]
    [InlineData("fast", "write KEY=VALUE")]
    public void A_bad_candidate_is_named(string setting, string cause)
    {
        var error = Assert.Throws<InputException>(() =>
            Experiment
                .Load(Repository.At("examples/gantry-line.toml"))
                .Evaluate([
                    [],
                    [setting],
                ])
        );

        Assert.StartsWith("candidate 1: ", error.Message);
        Assert.Contains(cause, error.Message);
    }

    [Fact]
    public void A_belt_that_is_overfull_is_told()
    {
        var batch = Experiment.Load(Repository.At("examples/gantry-line.toml")).Evaluate([[], ["belt.speed_m_s=0.2"]], 1);

        Assert.Equal([true, false], batch.Select(evaluation => evaluation.FitsBelt));
    }

    [Fact]
    public void The_simulator_meets_the_false_alarms_that_the_tool_does()
    {
        var experiment = Experiment.Load(Repository.At("examples/gantry-line.toml")).With("vision.false_alarm_share=0.2");
        var (scenario, tool) = (experiment.Scenario, experiment.Evaluate([[]], 2)[0].Runs);
        var sharpEyed = experiment.With("vision.false_alarm_share=0").Scenario;

        Assert.InRange(tool[0].CoalLostKg, 100, 10_000);
        Assert.Equal(ValuesOf(tool[0]), ValuesOf(Simulator.Run(scenario, Simulator.Generate(scenario)).Measures));
        Assert.Equal(ValuesOf(tool[1]), ValuesOf(Simulator.Run(scenario, [.. Simulator.Generate(scenario, 1, 2)], 1, 2).Measures));
        Assert.Equal(ValuesOf(tool[0]), ValuesOf(Simulator.Run(scenario, Simulator.Generate(sharpEyed)).Measures));
        Assert.Equal(0, Simulator.Run(sharpEyed, Simulator.Generate(scenario)).Measures.CoalLostKg);
    }

    [Fact]
    public void So_it_does_on_a_log_that_lists_its_coal()
    {
        using var folder = new TempFolder();
        var rows = Enumerable.Range(0, 300).Select(row => $"{row},{(row % 3 == 0 ? "rock" : "coal")},{row * 37 % 800},9\n");
        var log = folder.Write("log.csv", $"time_s,kind,y_mm,mass_kg\n{string.Concat(rows)}");
        var experiment = Experiment.Load(Repository.At("examples/gantry-line.toml"), log).With("vision.false_alarm_share=0.2");
        var tool = experiment.Evaluate([[]], 1)[0].Runs[0];

        Assert.InRange(tool.CoalLostKg, 100, 1000);
        Assert.Equal(ValuesOf(tool), ValuesOf(Simulator.Run(experiment.Scenario, experiment.Objects!).Measures));
    }

    private static double[] ValuesOf(Measures run) => [.. Measure.All.Select(measure => measure.Of(run))];
}
