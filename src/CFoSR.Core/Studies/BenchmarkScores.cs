using CFoSR.Core.Simulation;

namespace CFoSR.Core.Studies;

/// <summary>An instance's row of the benchmark: its mean ceiling, and each policy's mean yield on the same runs.</summary>
/// <param name="Objects">The mean number of objects in a run.</param>
/// <param name="Ceiling">The yield that no scheduler could pass.</param>
/// <param name="Yields">In the order of <see cref="Policies"/>.</param>
internal sealed record BenchmarkScores(double Objects, double Ceiling, IReadOnlyList<double> Yields)
{
    /// <summary>Others cite figures over exactly these runs, so this never changes.</summary>
    public const int Replications = 20;

    public static readonly IReadOnlyList<IRule> Policies =
    [
        Rules.Fifo,
        Rules.Bf,
        Rules.Spt,
        Rules.IncomeRate,
        Rules.Hungarian,
        Rules.Lookahead,
    ];

    public static async Task<BenchmarkScores> RunAsync(IJobRunner runner, Setup instance)
    {
        var workload = Workload.First(Replications);
        var trials = await runner.EvaluateAsync([.. Policies.Select(rule => Variant.OnEveryArm(instance, rule))], workload);
        var ceilings = await runner.CeilingsAsync(instance, workload, new(Measure.Yield));
        return new(trials[0].Mean(Measure.Objects), ceilings.Average(), Array.ConvertAll(trials, trial => trial.Mean(Measure.Yield)));
    }
}
