using CFoSR.Core.Model;
using CFoSR.Core.Search;
using CFoSR.Core.Simulation;

namespace CFoSR.Core.Studies;

/// <summary>Whether a sweep runs the scenario's rules or searches for the best.</summary>
internal enum SweepSearch
{
    None,

    /// <summary>One search at each point, on flows of its own. The winner then runs the sweep's replications.</summary>
    PerPoint,

    /// <summary>One search on each replication, with hindsight, as the paper does it.</summary>
    PerFlow,
}

/// <summary>How each point of a grid is run.</summary>
internal sealed record SweepSettings
{
    [Setting("sweep.replications", "Runs at each point", Min = 1, Max = Bounds.Replications)]
    public int Replications { get; init; } = 10;

    [Setting("sweep.search", "Search at each point")]
    public SweepSearch Search { get; init; }
}

/// <summary>One point of a grid: the values of the varied settings, and the scenario that they make.</summary>
internal sealed record SweepPoint(IReadOnlyList<string> Values, Setup Setup, SearchSettings Search);

/// <summary>A key that a sweep varies, and what it is called in words.</summary>
internal sealed record VariedSetting(string Key, string Label, string Unit)
{
    /// <summary>As the title of an axis or a column.</summary>
    public string Title => Unit.Length == 0 ? Label : $"{Label} ({Unit})";
}

/// <summary>The settings that move together along one side of a grid, and how many steps they take.</summary>
internal sealed record SweepAxis(IReadOnlyList<VariedSetting> Settings, int Length);

/// <summary>A grid in its order: the last axis changes fastest.</summary>
internal sealed record SweepPlan(IReadOnlyList<SweepAxis> Axes, IReadOnlyList<SweepPoint> Points, int Replications, SweepSearch Search)
{
    public IEnumerable<VariedSetting> Varied => Axes.SelectMany(axis => axis.Settings);

    public IEnumerable<string> Settings => Varied.Select(setting => setting.Key);

    /// <summary>What could not be built or fed, said once for the whole grid.</summary>
    public IEnumerable<string> Warnings()
    {
        if (Points is [var only])
        {
            return Plausibility.Warnings(only.Setup);
        }

        var ofHardware = Plausibility.OfHardware([.. Points.Select(point => point.Setup)]);
        var overfull = Points.Count(point => !Plausibility.FitsBelt(point.Setup));
        var consequence = overfull == Points.Count ? "A real cell would pick less than any figure here." : "They are never recommended.";
        var ofCover = Invariant($"At {overfull:N0} of {Points.Count:N0} points the belt cannot carry the feed in one layer: ")
            + $"pieces would cover more of it than belt.max_cover allows. {consequence}";
        return overfull > 0 ? ofHardware.Prepend(ofCover) : ofHardware;
    }
}

/// <summary>One point's results, by replication.</summary>
/// <param name="Point">Where in the grid.</param>
/// <param name="Results">What each replication gave.</param>
/// <param name="Searches">The search behind each replication, or none.</param>
internal sealed record SweepRow(SweepPoint Point, IReadOnlyList<JobResult> Results, IReadOnlyList<SearchOutcome> Searches)
{
    public IEnumerable<Measures> Runs => Results.Select(result => result.Whole).OfType<Measures>();

    public Estimate Estimate(Measure measure) => Studies.Estimate.Of(Runs.Select(measure.Of));

    /// <summary>A share, with an interval only where that is honest.</summary>
    public Estimate Share(Measure share) => Sampling.ShareOf(Point.Setup, [.. Runs], share);

    /// <summary>The difference from another point, paired by replication.</summary>
    public Estimate LeadOver(SweepRow other, Measure measure) =>
        Studies.Estimate.Of(
            Results
                .Zip(other.Results)
                .Where(pair => pair is ({ Whole: not null }, { Whole: not null }))
                .Select(pair => measure.Of(pair.First.Whole!) - measure.Of(pair.Second.Whole!))
        );
}

/// <summary>Runs a grid. All points meet the same replications, so their differences are not the flows' doing.</summary>
internal static class SweepStudy
{
    // Enough searches side by side to keep a cluster busy, and few enough to keep memory small.
    private const int ConcurrentSearches = 256;

    // Generating a flow costs more than running it, so neighbouring points take each flow in turn.
    private const int PointsSharingFlows = 6;

    public static void Check(SweepPlan plan)
    {
        foreach (var point in plan.Search == SweepSearch.None ? [] : plan.Points)
        {
            SearchStudy.CheckSize(
                point.Setup,
                point.Search,
                plan.Search == SweepSearch.PerFlow ? 1 : point.Search.ReplicationsFor(point.Setup)
            );
        }
    }

    /// <summary>Exact without a search, and an upper bound with one.</summary>
    public static double ExpectedJobs(SweepPlan plan) =>
        plan.Points.Sum(point =>
            plan.Search switch
            {
                SweepSearch.None => plan.Replications,
                SweepSearch.PerFlow => plan.Replications * RuleSearch.Budget(point.Search, point.Setup.Scenario.Arms.Count),
                _ => plan.Replications
                    + (point.Search.ReplicationsFor(point.Setup) * RuleSearch.Budget(point.Search, point.Setup.Scenario.Arms.Count)),
            }
        );

    public static async Task<SweepRow[]> RunAsync(IJobRunner runner, SweepPlan plan, bool reportsBest = true)
    {
        var flows = Replications.First(plan.Replications);
        var groups = plan.Points.Chunk(plan.Search == SweepSearch.None ? PointsSharingFlows : 1).ToArray();
        var rows = new SweepRow[groups.Length][];
        var gate = new Lock();
        var best = double.NegativeInfinity;
        var next = -1;
        var searchesAtPoint = plan.Search == SweepSearch.PerFlow ? flows.Length : 1;
        var lanes = plan.Search == SweepSearch.None ? groups.Length : Math.Max(1, ConcurrentSearches / searchesAtPoint);
        await Task.WhenAll(Enumerable.Range(0, Math.Min(lanes, groups.Length)).Select(_ => RunLaneAsync()));
        return [.. rows.SelectMany(group => group)];

        async Task RunLaneAsync()
        {
            while (Interlocked.Increment(ref next) is var index && index < groups.Length)
            {
                rows[index] =
                    plan.Search == SweepSearch.None
                        ? await RunPointsAsync(runner, groups[index], flows)
                        : [await SearchPointAsync(runner, groups[index][0], plan.Search, flows)];
                Array.ForEach(rows[index], Report);
            }
        }

        void Report(SweepRow row)
        {
            var objective = Measure.For(row.Point.Search.Objective);
            lock (gate)
            {
                if (reportsBest && row.Runs.Any() && objective.ScoreOf(row.Runs) is var score && score > best && Plausibility.FitsBelt(row.Point.Setup))
                {
                    best = score;
                    runner.ReportBest(Invariant($"{objective.Name} {score:0.0000}"));
                }
            }
        }
    }

    private static async Task<SweepRow[]> RunPointsAsync(IJobRunner runner, SweepPoint[] points, int[] flows)
    {
        var rules = Array.ConvertAll(points, point => Rules.Join(point.Setup.Scenario.ArmRules()));
        var results = await runner.RunAsync([
            .. flows.SelectMany(flow => points.Select((point, index) => new Job(point.Setup, flow, rules[index]))),
        ]);
        return
        [
            .. points.Select(
                (point, index) => new SweepRow(point, [.. flows.Select((_, flow) => results[(flow * points.Length) + index])], [])
            ),
        ];
    }

    private static async Task<SweepRow> SearchPointAsync(IJobRunner runner, SweepPoint point, SweepSearch mode, int[] flows)
    {
        var setup = point.Setup;
        try
        {
            if (mode == SweepSearch.PerFlow)
            {
                var searches = await Task.WhenAll(flows.Select(flow => SearchStudy.RunAsync(runner, setup, point.Search, [flow])));
                return new(point, [.. searches.Select(search => new JobResult(search.Runs[0], []))], searches);
            }

            var found = await SearchStudy.RunAsync(runner, setup, point.Search, Replications.Fresh(point.Search.ReplicationsFor(setup)));
            return new(
                point,
                await runner.RunAsync([.. flows.Select(flow => new Job(setup, flow, Rules.Join(found.Rules)))]),
                [.. flows.Select(_ => found)]
            );
        }
        catch (RunFailedException failure)
        {
            return new(point, [.. flows.Select(_ => JobResult.Failed(failure.Message))], []);
        }
    }
}
