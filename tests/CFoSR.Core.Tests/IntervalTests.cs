using CFoSR.Core.Capacity;
using CFoSR.Core.Experiments;
using CFoSR.Core.Simulation;
using CFoSR.Core.Studies;
using Xunit.Abstractions;

namespace CFoSR.Core.Tests;

/// <summary>An interval that a page calls 95 % must hold the true mean for at least nine seeds in ten.</summary>
[Trait(Soak.Category, Soak.Name)]
public class IntervalTests(ITestOutputHelper output)
{
    private const int Seeds = 200;

    [Theory]
    [InlineData(0, 0, 80, 120)]
    [InlineData(0, 0, 35, 120)]
    [InlineData(3000, 300, 30, 300)]
    [InlineData(36_000, 4000, 20, 120)]
    [InlineData(200, 20, 40, 200)]
    public async Task The_interval_of_simulate_covers_the_long_run_mean(double mtbfS, double mttrS, double maxKgS, double durationS)
    {
        var line = Line(Invariant($"flow.max_kg_s={maxKgS}"), Invariant($"flow.duration_s={durationS}"));
        var scenario = line with { Arms = [.. line.Arms.Select(arm => arm with { MtbfS = mtbfS, MttrS = mttrS })] };
        var bySeed = await Task.WhenAll(Enumerable.Range(1, Seeds).Select(seed => FurtherAsync(new(scenario, null, seed))));
        foreach (var measure in new[] { Measure.GangueRemoved, Measure.Yield })
        {
            // All the seeds' runs together know the mean fourteen times as well as one seed's do.
            var truth = measure.MeanOf(bySeed.SelectMany(further => further.Runs));
            var covered = bySeed.Select(further => further.Share(measure)).Count(share => share.Covers(truth));
            output.WriteLine(
                $"{measure.Name}: {covered} of {Seeds}, from {bySeed.Average(further => further.Runs.Count)} runs each, ±{bySeed.Average(further => further.Share(measure).HalfWidth):P2}"
            );
            Assert.InRange(covered, 0.9 * Seeds, Seeds);
            Assert.InRange(bySeed.Average(further => further.Share(measure).HalfWidth), 0, 0.04);
        }
    }

    [Fact]
    public async Task There_is_none_where_losses_or_breakdowns_are_too_rare_to_judge_or_on_one_log()
    {
        var idle = await FurtherAsync(new(Line("flow.max_kg_s=1", "flow.duration_s=60"), null, 1));
        Assert.Equal((200, false), (idle.Runs.Count, idle.Share(Measure.GangueRemoved).HasInterval));

        var rare = new Setup(Line("arms.*.mtbf_s=3600000", "arms.*.mttr_s=7200"), null, 1);
        Assert.Empty((await FurtherAsync(rare)).Runs);
        Assert.False((await new DirectRunner().EvaluateAsync(rare, Workload.First(20))).Share(Measure.GangueRemoved).HasInterval);
        Assert.Empty((await FurtherAsync(Repository.LoadCase("two-arms"))).Runs);
    }

    [Fact]
    public void Many_short_stops_do_not_stand_in_for_a_rare_long_one()
    {
        var rare = Line("arms.light.mtbf_s=144000", "arms.light.mttr_s=7200");
        var both = Line("arms.light.mtbf_s=144000", "arms.light.mttr_s=7200", "arms.heavy.mtbf_s=100", "arms.heavy.mttr_s=1");
        Assert.Equal(Math.Ceiling(25 / (7800.0 / 151_200)), Sampling.RunsForBreakdowns(rare, 600));
        Assert.InRange(Sampling.RunsForBreakdowns(both, 600), 480, 485);
    }

    [Fact]
    public async Task The_interval_of_capacity_covers_the_true_limit()
    {
        var scenario = Line("flow.duration_s=60", "rules=spt");
        Goal[] target = [new(Measure.GangueRemoved, 0.95)];
        var studies = new List<CapacityStudy>();
        for (var seed = 1; seed <= Seeds; seed++)
        {
            studies.Add(await CapacityStudy.RunAsync(new DirectRunner(), new(scenario, null, seed), target, new() { Replications = 10 }));
        }

        var truth = (await CapacityStudy.RunAsync(new DirectRunner(), new(scenario, null, 0), target, new() { Replications = 3000 }))
            .Point
            .Level;
        var covered = studies
            .Select(study => study.Interval(point => point.Level))
            .Count(range => range.Low <= truth && truth <= range.High);
        output.WriteLine($"capacity: {covered} of {Seeds}");
        Assert.InRange(covered, 0.9 * Seeds, Seeds - 1);
    }

    private static Task<Trial> FurtherAsync(Setup cell) => FurtherRuns.RunAsync(new LocalRunner(cores: 1), cell);

    private static Scenario Line(params string[] settings) =>
        Repository.Load(Repository.At("examples/gantry-line.toml"), null, settings).Scenario;
}
