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
internal sealed record LossSplit(Setup Setup, Measure Measure, double Share, double Ceiling, Workload Subset, PlanningGains Gains)
{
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
        if (await RunAsync(runner, planned, Workload.From(replication, 1), measure, share, Budget.Unlimited) is not { } split)
        {
            return null;
        }

        var lead = (await runner.EvaluateAsync(planned, split.Subset)).Mean(measure) - share;
        return split with { Gains = split.Gains with { PlannerGain = Math.Max(0, lead) } };
    }

    /// <summary>Splits the loss of these runs, which reached a share. Returns null if they hold nothing that the measure counts.</summary>
    public static async Task<LossSplit?> RunAsync(
        IJobRunner runner, Setup setup, Workload runs, Measure measure, double share, Budget budget)
    {
        if (double.IsNaN(share))
        {
            return null;
        }

        var subset = runs.Within(budget, setup);
        var bounding = runner.CeilingsAsync(setup, subset, new(measure));
        var remedies = Remedy.TryAsync(runner, setup, runs, measure);
        var gains = await PlanningGains.RunAsync(runner, setup, runs, measure);
        var ceiling = Estimate.Of(await bounding).Mean;
        if (subset.IsCutShort)
        {
            ceiling = Math.Min(1, share + ceiling - (await runner.EvaluateAsync(setup, subset)).Mean(measure));
        }

        RemedyGain[] capped = [.. (await remedies).Select(gain => gain.CappedByRemainingLoss(share))];
        return double.IsNaN(ceiling) ? null : new(setup, measure, share, ceiling, subset, gains) { Remedies = capped };
    }
}
