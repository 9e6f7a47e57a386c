using CFoSR.Core.Simulation;

namespace CFoSR.Core.Studies;

/// <summary>A policy's loss in three parts that add up to it: for want of hardware, of a longer view, and of a better policy.</summary>
/// <param name="Setup">The cell, with the policy's rules.</param>
/// <param name="Measure">What the loss is counted in.</param>
/// <param name="Share">What the policy reached.</param>
/// <param name="Ceiling">
/// The share that no scheduler could pass on the same runs. On a subset it is the share plus the subset's gap.
/// </param>
/// <param name="Subset">What the ceiling was worked out on.</param>
/// <param name="Gains">What planning and a longer view gained when they were tried.</param>
internal sealed record LossSplit(Setup Setup, Measure Measure, double Share, double Ceiling, RunSubset Subset, PlanningGains Gains)
{
    /// <summary>The most objects that a study's ceiling is worked out on, which is some seconds of work.</summary>
    public const int MostObjectsOfStudy = 100_000;

    /// <summary>What each cheap change to the arms gained. The ceiling does not bound these, as they change the cell.</summary>
    public IReadOnlyList<RemedyGain> Remedies { get; init; } = [];

    public double Camera => Math.Min(Gains.CameraGain, 1 - Share);

    /// <summary>The share that a better policy could save. It is an upper bound.</summary>
    /// <remarks>A longer view also undoes a latency that cuts into a zone, so the camera's part can reach past the ceiling.</remarks>
    public double Policy => Math.Clamp(Ceiling - Share - Camera, Math.Min(PlannerGain, 1 - Share - Camera), 1);

    /// <summary>The part of <see cref="Policy"/> that lookahead is known to save.</summary>
    public double PlannerGain => Math.Clamp(Ceiling - Share, 0, Gains.PlannerGain);

    /// <summary>The share that no scheduler could save. It is a lower bound.</summary>
    public double Hardware => 1 - Share - Camera - Policy;

    /// <summary>Splits the loss of one run under an outside dispatcher. The planner's gain is lookahead's lead in that same run.</summary>
    public static async Task<LossSplit?> OfOutsiderAsync(IJobRunner runner, Setup setup, int replication, Measure measure, double share)
    {
        var planned = setup.With(setup.Scenario.WithRules(Rules.Lookahead));
        if (await RunAsync(runner, planned, [replication], measure, share, int.MaxValue) is not { } split)
        {
            return null;
        }

        var lead = measure.MeanOf(await split.Subset.MeasureAsync(runner, cell => cell)) - share;
        return split with { Gains = split.Gains with { PlannerGain = Math.Max(0, lead) } };
    }

    /// <summary>Splits the loss of these runs. Returns null if they hold nothing that the measure counts.</summary>
    public static async Task<LossSplit?> RunAsync(
        IJobRunner runner,
        Setup setup,
        int[] replications,
        Measure measure,
        double share,
        int mostObjects
    )
    {
        if (double.IsNaN(share))
        {
            return null;
        }

        var subset = RunSubset.Of(setup, replications, mostObjects);
        var job = new CeilingJob(measure);
        var bounding = runner.RunAsync([.. subset.Runs.Select(run => job.On(run.Setup, run.Replication))], isCheck: true);
        var remedies = Remedy.TryAsync(runner, setup, replications, measure);
        var gains = await PlanningGains.RunAsync(runner, setup, replications, measure);
        var ceiling = Estimate.Of((await bounding).Select(result => result.CeilingOrThrow())).Mean;
        if (!subset.IsWhole)
        {
            ceiling = Math.Min(1, share + ceiling - measure.MeanOf(await subset.MeasureAsync(runner, cell => cell)));
        }

        var split = new LossSplit(setup, measure, share, ceiling, subset, gains)
        {
            Remedies = [.. (await remedies).Select(gain => gain.CappedByRemainingLoss(share))],
        };
        return double.IsNaN(ceiling) ? null : split;
    }
}
