using CFoSR.Core.Simulation;

namespace CFoSR.Core.Studies;

/// <summary>
/// One share at each step of each axis of a sweep, over the points that have that step. They are averaged within each
/// replication first, as they share its flow and are not independent. Points that fit their belt are kept apart from the rest.
/// </summary>
internal sealed class AxisMeans(SweepPlan plan, Measure gangueShare)
{
    private readonly Dictionary<(int Axis, int Step, bool Fits), Mean[]> byReplication = [];

    public Measure Share { get; } = plan.Points.Any(point => point.Setup.HasGangue()) ? gangueShare : Measure.SundriesRemoved;

    public void Add(int point, Trial trial, bool fits)
    {
        double[]? shares = null;

        // An axis with one point at each step is skipped, as that point's summary already has the share.
        foreach (var (axis, _) in plan.Axes.Index().Where(axis => axis.Item.Length < plan.Points.Count))
        {
            var key = (axis, plan.StepOf(point, axis), fits);
            if (!byReplication.TryGetValue(key, out var means))
            {
                means = byReplication[key] = new Mean[plan.Replications];
            }

            shares ??= [.. trial.Results.Select(result => result.Whole is { } run ? Share.Of(run) : double.NaN)];
            for (var flow = 0; flow < means.Length; flow++)
            {
                means[flow].Add(shares[flow]);
            }
        }
    }

    /// <summary>Returns the mean in each replication, or null where the step is one point.</summary>
    public double[]? At(int axis, int step, bool fits) =>
        byReplication.TryGetValue((axis, step, fits), out var means) ? Array.ConvertAll(means, mean => mean.Value) : null;
}
