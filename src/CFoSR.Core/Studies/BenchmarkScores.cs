using CFoSR.Core.Simulation;

namespace CFoSR.Core.Studies;

/// <summary>An instance's row of the benchmark: its mean ceiling, and each policy's mean yield on the same runs.</summary>
/// <param name="Objects">The mean number of objects in a run.</param>
/// <param name="Ceiling">The yield that no scheduler could pass.</param>
/// <param name="Waiting">The waiting rule, as it was tuned for this instance.</param>
/// <param name="Yields">For the built-in rules, the waiting rule, and then the user's.</param>
internal sealed record BenchmarkScores(double Objects, double Ceiling, Formula Waiting, IReadOnlyList<(string Rule, double Yield)> Yields)
{
    // Others cite figures over exactly these runs, so they never change.
    public const long Seed = 1;
    public const int Replications = 20;

    private static readonly IRule[] BuiltIn = [Rules.Fifo, Rules.Bf, Rules.Spt, Rules.IncomeRate, Rules.Hungarian, Rules.Lookahead];

    public static async Task<BenchmarkScores> RunAsync(IJobRunner runner, Setup instance, IEnumerable<IRule> own)
    {
        var workload = Workload.First(Replications);
        var waiting = await WaitingRule.TuneAsync(runner, instance.Scenario);
        var policies = BuiltIn.Append(waiting).Union(own);
        var trials = await runner.EvaluateAsync([.. policies.Select(rule => Variant.OnEveryArm(instance, rule))], workload);
        var ceilings = await runner.CeilingsAsync(instance, workload, new(Measure.Yield));
        var yields = Array.ConvertAll(trials, trial => (trial.Name, trial.Mean(Measure.Yield)));
        return new(trials[0].Mean(Measure.Objects), ceilings.Average(), waiting, yields);
    }
}
