using CFoSR.Core.Studies;

namespace CFoSR.Core.Capacity;

/// <summary>How many runs judge each feed.</summary>
internal sealed record CapacitySettings
{
    private const int LeastRuns = 10;

    [Setting("capacity.replications", "Runs at each feed", Min = 1, Max = Bounds.Replications)]
    public int? Replications { get; init; }

    /// <summary>
    /// Returns the runs at each feed. The default has enough objects and breakdowns for a sound interval, in seconds of work.
    /// </summary>
    public int ReplicationsFor(Setup setup)
    {
        var isPlanned = setup.Scenario.UsesPlanner();
        var perRun = Math.Max(200, setup.ExpectedObjects());
        var forObjects = setup.Objects is null ? Math.Max(LeastRuns, (isPlanned ? 50_000 : 100_000) / perRun) : 1;
        var forBreakdowns = setup.BreaksDownAtRandom
            ? Math.Min(10 * Sampling.RunsForBreakdowns(setup), Math.Max(LeastRuns, (isPlanned ? 150_000 : 1_000_000) / perRun))
            : 1;
        return Replications ?? (int)Math.Ceiling(Math.Max(forObjects, forBreakdowns));
    }
}

/// <summary>Finds the highest feed at which a cell meets a target on average. Every feed meets the same replications.</summary>
internal sealed class CapacitySearch(IJobRunner runner, Setup basis, IReadOnlyList<Goal> target, int replications)
{
    private const double Precision = 0.005;
    private static readonly double[] AroundAnswer = [0.4, 0.7, 0.85, 1.15, 1.3, 1.6];

    private readonly FeedLevels levels = new(basis);
    private readonly SortedDictionary<double, CapacityPoint> points = [];

    public async Task<CapacityStudy> RunAsync()
    {
        var answer = await SearchAsync();
        foreach (var share in answer is null ? [] : AroundAnswer)
        {
            await MeetsAsync(Math.Min(levels.Top, FeedLevels.Round(share * answer!.Level)));
        }

        // A point of the curve can pass by chance above one that failed. The highest that passes is the answer.
        answer = points.Values.LastOrDefault(point => point.Meets(target));
        var shown = answer ?? points.Values.MaxBy(point => point.Slack(target))!;
        var checks = runner.ForChecks();
        var check = answer?.Level == levels.Top ? null : await RuleCheck.RunAsync(checks, shown.Trial);
        var study = new CapacityStudy(target, levels, [.. points.Values], shown, check);
        return study.MeetsTarget
            ? study
            : study with { Remedies = await Remedy.TryAsync(checks, study.Setup, shown.Trial.Workload, study.Hardest.Share) };
    }

    private async Task<CapacityPoint?> SearchAsync()
    {
        var met = FeedLevels.Round(Math.Min(levels.Own, levels.Top));
        var missed = double.PositiveInfinity;
        while (!await MeetsAsync(met))
        {
            if (met / 2 < levels.Least)
            {
                return null;
            }

            missed = met;
            met = FeedLevels.Round(met / 2);
        }

        while (met < levels.Top && missed - met > Precision * met)
        {
            var level = Math.Min(levels.Top, FeedLevels.Round(double.IsFinite(missed) ? (met + missed) / 2 : 2 * met));
            if (await MeetsAsync(level))
            {
                met = level;
            }
            else
            {
                missed = level;
            }
        }

        return points[met];
    }

    private async Task<bool> MeetsAsync(double level)
    {
        if (!points.TryGetValue(level, out var point))
        {
            var setup = levels.At(level);
            points[level] = point = new(level, await runner.EvaluateAsync(setup, Workload.First(replications).InBlocksOf(setup)));
        }

        return point.Meets(target);
    }
}
