using CFoSR.Core.Search;

namespace CFoSR.Core.Studies;

/// <summary>One point's results, by replication.</summary>
/// <param name="Point">Where in the grid.</param>
/// <param name="Trial">What each replication gave.</param>
/// <param name="Searches">The search behind each replication; empty if there was none.</param>
internal sealed record SweepRow(SweepPoint Point, Trial Trial, IReadOnlyList<SearchOutcome> Searches);

/// <summary>
/// Runs a grid with common random numbers: all points meet the same replications, so flows do not cause their differences.
/// </summary>
internal static class SweepStudy
{
    // Enough searches side by side to keep a cluster busy, and few enough to keep memory small.
    private const int ConcurrentSearches = 1024;
    private const int ConcurrentEvolutions = 4;

    // Generating a flow costs more than running it, so neighbouring points take each flow in turn.
    private const int PointsSharingFlows = 6;
    private const int MostRunsTogether = 200_000;

    public static void Check(SweepPlan plan)
    {
        foreach (var point in plan.Search == SweepSearch.None ? [] : plan.Points)
        {
            Bounds.Require(
                "sweep.search",
                plan.Search != SweepSearch.PerFlow || point.Search.Method != SearchMethod.Evolve,
                $"per-flow fits the rules to one flow, and evolve keeps from fitting any. Use per-point, or another search.method."
            );
            SearchStudy.CheckSize(
                point.Setup,
                point.Search,
                plan.Search == SweepSearch.PerFlow ? 1 : point.Search.ReplicationsFor(point.Setup)
            );
        }
    }

    /// <summary>Returns the number of jobs. It is exact without a search, and an upper bound with one.</summary>
    public static double ExpectedJobs(SweepPlan plan) =>
        plan.Points.Sum(point =>
            plan.Search switch
            {
                SweepSearch.None => plan.Replications,
                SweepSearch.PerFlow => plan.Replications * SearchStudy.MostRuns(point.Setup, point.Search, 1),
                _ => plan.Replications + SearchStudy.MostRuns(point.Setup, point.Search, point.Search.ReplicationsFor(point.Setup)),
            }
        );

    public static async Task<List<SweepRow>> RunAsync(IJobRunner runner, SweepPlan plan) => await StreamAsync(runner, plan).ToListAsync();

    /// <summary>The rows in the grid's order. Only those near the one that is being read are in memory.</summary>
    public static IAsyncEnumerable<SweepRow> StreamAsync(IJobRunner runner, SweepPlan plan)
    {
        var flows = Workload.First(plan.Replications);
        if (plan.Search == SweepSearch.None)
        {
            var groups = plan.Points.Chunk(PointsTogether(plan)).Select(points => RunPointsAsync(runner, points, flows));
            return JobRunner.InOrder(groups, GroupsUnderWay(plan)).SelectMany(rows => rows);
        }

        var searchesAtPoint = plan.Search == SweepSearch.PerFlow ? flows.Count : 1;
        var ahead = plan.Points.Any(point => point.Search.Method == SearchMethod.Evolve)
            ? ConcurrentEvolutions
            : Math.Clamp(ConcurrentSearches / searchesAtPoint, 2, JobRunner.GridsAhead(flows.Count));

        // Without turns, all these searches would advance together, and a night might end with no point finished.
        var searches = plan.Points.Select((point, turn) => SearchPointAsync(new RunnerInTurn(runner, turn), point, plan.Search, flows));
        return JobRunner.InOrder(searches, ahead);
    }

    /// <summary>The rows from a point on, as far as any of their runs are done. A search's row counts only once it is whole.</summary>
    /// <param name="stored">Answers with what is stored, and with a failure for the rest.</param>
    /// <param name="plan">The grid.</param>
    /// <param name="firstPoint">How many points to pass over.</param>
    public static async IAsyncEnumerable<SweepRow> BegunAsync(IJobRunner stored, SweepPlan plan, int firstPoint)
    {
        // Only these can be under way now. Reading further would follow a quick cluster to the sweep's end, and write each row twice.
        var groups = plan.Points.Skip(firstPoint).Chunk(PointsTogether(plan)).Take(GroupsUnderWay(plan));
        foreach (var points in plan.Search == SweepSearch.None ? groups : [])
        {
            var hasAny = false;
            foreach (var row in (await RunPointsAsync(stored, points, Workload.First(plan.Replications))).Where(HasRuns))
            {
                hasAny = true;
                yield return row;
            }

            // Jobs are lent in the grid's order, so there is seldom anything past a gap.
            if (!hasAny)
            {
                yield break;
            }
        }

        static bool HasRuns(SweepRow row) => row.Trial.Runs.Count > 0;
    }

    private static int PointsTogether(SweepPlan plan) => Math.Min(PointsSharingFlows, MostRunsTogether / plan.Replications);

    private static int GroupsUnderWay(SweepPlan plan) => JobRunner.GridsAhead(PointsTogether(plan) * plan.Replications);

    private static async Task<IEnumerable<SweepRow>> RunPointsAsync(IJobRunner runner, SweepPoint[] points, Workload flows) =>
        points.Zip(await runner.AttemptAsync([.. points.Select(point => point.Setup)], flows),
            (point, trial) => new SweepRow(point, trial, []));

    private static async Task<SweepRow> SearchPointAsync(IJobRunner runner, SweepPoint point, SweepSearch mode, Workload flows)
    {
        var setup = point.Setup;
        try
        {
            if (mode == SweepSearch.PerFlow)
            {
                var searches = await Task.WhenAll(flows.Chunk(1).Select(flow => SearchStudy.RunAsync(runner, setup, point.Search, flow)));
                return new(point, new(setup, flows, [.. searches.Select(search => search.Winner.Results[0])]), searches);
            }

            var found = await SearchStudy.RunAsync(runner, setup, point.Search, Workload.Fresh(point.Search.ReplicationsFor(setup)));
            return new(point, (await runner.AttemptAsync([found.Winner.Variant], flows)).Single(), [.. flows.Inputs.Select(_ => found)]);
        }
        catch (RunFailedException failure)
        {
            return new(point, new(setup, flows, [.. flows.Inputs.Select(_ => JobResult.Failed(failure.Message))]), []);
        }
    }

    private sealed class RunnerInTurn(IJobRunner runner, int turn) : IJobRunner
    {
        public Task<IJobResults> RunAsync(JobGrid jobs, bool isCheck = false) => runner.RunAsync(jobs with { Turn = turn }, isCheck);
    }
}
