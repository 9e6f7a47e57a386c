using CFoSR.Core.Simulation;
using CFoSR.Core.Studies;

namespace CFoSR.Core.Capacity;

/// <summary>The cell at one feed.</summary>
/// <param name="Level">The feed, as a level of <see cref="FeedLevels"/>.</param>
/// <param name="Trial">Its runs. On a log, each also has its blocks of time.</param>
internal sealed record CapacityPoint(double Level, Trial Trial)
{
    public double FeedTH => Trial.Mean(Measure.FeedTH);

    public double ObjectsPerMin => Trial.Runs.Average(run => run.PerHour(run.Objects) / 60);

    public bool Meets(IReadOnlyList<Goal> target) => Slack(target) >= 0;

    public Estimate Estimate(Measure measure) => Trial.Share(measure) with { Mean = Trial.Mean(measure) };

    /// <summary>By how much it beats the hardest part of the target: below zero where it misses.</summary>
    /// <param name="target">The shares to reach.</param>
    /// <param name="side">0 for the means, -1 for the worse ends of their intervals, and 1 for the better ends.</param>
    public double Slack(IReadOnlyList<Goal> target, int side = 0) =>
        target.Min(goal =>
        {
            // Whether a curve has an interval depends on its answer alone.
            var value = Estimate(goal.Measure).Plain;

            // A share of something that no run held has not been reached.
            return goal.SlackAt(double.IsNaN(value.Mean) ? 0 : value.Mean) + (side * value.Interval?.Margin ?? 0);
        });
}
