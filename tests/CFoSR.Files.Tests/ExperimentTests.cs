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
}
