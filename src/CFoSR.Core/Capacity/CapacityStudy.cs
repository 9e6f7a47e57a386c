using CFoSR.Core.Simulation;
using CFoSR.Core.Studies;

namespace CFoSR.Core.Capacity;

internal enum FeedLimit
{
    Arms,
    Belt,
}

/// <summary>How much a cell can be fed.</summary>
/// <param name="Target">The shares that it must reach on average.</param>
/// <param name="Levels">How the feed was scaled.</param>
/// <param name="Curve">Every feed that was run, lowest first.</param>
/// <param name="Point">The highest feed that meets the target, or else the one that comes nearest.</param>
/// <param name="RuleCheck">That feed with other rules, where the arms set the limit.</param>
internal sealed record CapacityStudy(
    IReadOnlyList<Goal> Target,
    FeedLevels Levels,
    IReadOnlyList<CapacityPoint> Curve,
    CapacityPoint Point,
    RuleCheck? RuleCheck
)
{
    /// <summary>Where no feed meets the target, what each cheap change to the arms gains at the nearest.</summary>
    public IReadOnlyList<RemedyGain> Remedies { get; init; } = [];

    public Setup Setup => Point.Trial.Setup;

    public bool MeetsTarget => Point.Meets(Target);

    /// <summary>The part of the target that has the least to spare.</summary>
    public Goal Hardest => Target.MinBy(goal => Point.Slack([goal]))!;

    /// <summary>What limits the feed. It is null where the target is met at the highest feed tried, and the belt is not full.</summary>
    public FeedLimit? Limit =>
        Point.Level switch
        {
            _ when !MeetsTarget || Point.Level < Levels.Top => FeedLimit.Arms,
            _ when Point.Level == Levels.Most => FeedLimit.Belt,
            _ => null,
        };

    public bool HasInterval => MeetsTarget && Point.Trial.Sampling.WhyNoInterval(Samples) is null;

    public bool ShowsLosses => Sampling.ShowLosses(Samples);

    private double[] Samples => [.. (Setup.Objects is null ? Point.Trial.Runs : Point.Trial.Results[0].Blocks).Select(Hardest.Share.Of)];

    /// <summary>Refuses an impossible study before any work is done.</summary>
    public static void Check(Setup setup, IReadOnlyList<Goal> target, CapacitySettings settings)
    {
        Setting.CheckRanges(settings);
        Bounds.Require("objects.file", setup.DurationS > 0, $"all the log's objects come at one instant, so it has no rate to scale.");
        foreach (var goal in target)
        {
            goal.Check("--target", setup);
        }
    }

    public static Task<CapacityStudy> RunAsync(IJobRunner runner, Setup setup, IReadOnlyList<Goal> target, CapacitySettings settings) =>
        new CapacitySearch(runner, setup.With(Goal.Aim(setup.Scenario, target)), target, settings.ReplicationsFor(setup)).RunAsync();

    /// <summary>Returns a share at one feed. It has an interval only where the answer's own runs allow one.</summary>
    public Estimate ShareAt(CapacityPoint point, Measure share) =>
        Point.Trial.Sampling.DropUnsoundInterval(point.Estimate(share).Plain, Samples);

    /// <summary>
    /// The 95 % interval of the answer, in any rate: from where the curve's own interval first dips under the target to where it
    /// last reaches it. An end is NaN where the curve does not go far enough to show it.
    /// </summary>
    public (double Low, double High) Interval(Func<CapacityPoint, double> rateOf)
    {
        if (!HasInterval)
        {
            return (double.NaN, double.NaN);
        }

        var near = Curve.Where(point => point.Level >= Point.Level / 3).ToList();
        var firstInDoubt = near.FindIndex(point => point.Slack(Target, side: -1) < 0);
        var lastPossible = near.FindLastIndex(point => point.Slack(Target, side: 1) >= 0);
        var low = firstInDoubt < 0 ? rateOf(Point) : Crossing(firstInDoubt - 1, side: -1);
        var high = near[lastPossible].Level == Levels.Most ? rateOf(near[lastPossible]) : Crossing(lastPossible, side: 1);
        return (Math.Min(low, rateOf(Point)), high);

        double Crossing(int before, int side)
        {
            if (before < 0 || before + 1 == near.Count)
            {
                return double.NaN;
            }

            var above = near[before].Slack(Target, side);
            var below = near[before + 1].Slack(Target, side);
            return rateOf(near[before]) + ((rateOf(near[before + 1]) - rateOf(near[before])) * above / (above - below));
        }
    }
}
