namespace CFoSR.Core.Studies;

/// <summary>Runs an outside program's candidates, all on the same runs.</summary>
internal static class Batch
{
    // Generating a flow costs more than running it, so this many candidates take each flow in turn.
    private const int SharingFlows = 64;

    public static void Check(int candidates, int replications)
    {
        Bounds.Require("replications", replications, 1, Bounds.Replications);
        Bounds.Require(
            "replications",
            (double)candidates * replications <= Bounds.ListedJobs,
            $"a batch may have at most {Bounds.ListedJobs:N0} runs. Split it."
        );
    }

    public static async Task<Trial[]> RunAsync(IJobRunner runner, IReadOnlyList<Variant> candidates, Workload workload)
    {
        var replications = workload.Count;
        var groups = candidates.Chunk(replications == 1 ? Math.Max(1, candidates.Count) : SharingFlows);
        return await JobRunner
            .InOrder(groups.Select(group => runner.EvaluateAsync(group, workload)), JobRunner.GridsAhead(SharingFlows * replications))
            .SelectMany(trials => trials)
            .ToArrayAsync();
    }
}
