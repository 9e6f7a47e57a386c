using CFoSR.Core.Simulation;

namespace CFoSR.Core.Studies;

/// <summary>A policy's loss in three parts that add up to it: for want of hardware, of a longer view, and of a better policy.</summary>
/// <param name="Setup">The cell, with the policy's rules.</param>
/// <param name="Measure">What the loss is counted in.</param>
/// <param name="Share">What the policy reached.</param>
/// <param name="Ceiling">What no scheduler could pass on the same runs. On a sample it is the share plus the sample's gap.</param>
/// <param name="Sample">What the ceiling was worked out on.</param>
/// <param name="Foresight">What planning and a longer view gained when they were tried.</param>
internal sealed record LossSplit(Setup Setup, Measure Measure, double Share, double Ceiling, Sample Sample, Foresight Foresight)
{
    /// <summary>The objects that a study's ceiling may take: some seconds of work.</summary>
    public const int MostObjectsOfStudy = 100_000;

    public double Camera => Math.Min(Foresight.CameraGain, 1 - Share);

    /// <summary>At most. A longer view also undoes a latency that cuts into a zone, so it can reach past the ceiling.</summary>
    public double Policy => Math.Clamp(Ceiling - Share - Camera, Math.Min(PlannerGain, 1 - Share - Camera), 1);

    /// <summary>The part of that which lookahead is known to get.</summary>
    public double PlannerGain => Math.Clamp(Ceiling - Share, 0, Foresight.PlannerGain);

    /// <summary>At least.</summary>
    public double Hardware => 1 - Share - Camera - Policy;

    /// <summary>For one run under a dispatcher that cannot be run again here. What lookahead gets is its lead in that very run.</summary>
    public static async Task<LossSplit?> OfOutsiderAsync(IJobRunner runner, Setup setup, int replication, Measure measure, double share)
    {
        var planned = setup.With(setup.Scenario.WithRules(Rules.Lookahead));
        if (await RunAsync(runner, planned, [replication], measure, share, int.MaxValue) is not { } split)
        {
            return null;
        }

        var lead = measure.MeanOf(await split.Sample.MeasureAsync(runner, cell => cell)) - share;
        return split with { Foresight = split.Foresight with { PlannerGain = Math.Max(0, lead) } };
    }

    /// <summary>Null where the runs hold nothing that the measure counts.</summary>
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

        var sample = Sample.Of(setup, replications, mostObjects);
        var job = new CeilingJob(measure);
        var bounding = runner.RunAsync([.. sample.Runs.Select(run => job.On(run.Setup, run.Replication))], isCheck: true);
        var foresight = await Foresight.RunAsync(runner, setup, replications, measure);
        var ceiling = Estimate.Of((await bounding).Select(result => result.CeilingOrThrow())).Mean;
        if (!sample.IsWhole)
        {
            ceiling = Math.Min(1, share + ceiling - measure.MeanOf(await sample.MeasureAsync(runner, cell => cell)));
        }

        return double.IsNaN(ceiling) ? null : new(setup, measure, share, ceiling, sample, foresight);
    }
}
