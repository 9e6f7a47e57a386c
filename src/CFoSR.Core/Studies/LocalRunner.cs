namespace CFoSR.Core.Studies;

/// <summary>Runs jobs on this machine's cores and stores nothing, for a command that is not a study.</summary>
internal sealed class LocalRunner : IJobRunner
{
    public Task<JobResult[]> RunAsync(IReadOnlyList<Job> jobs, bool isCheck = false) =>
        Task.WhenAll(jobs.Select(job => Task.Run(() => new KernelCache().Evaluate(job))));

    public void ReportBest(string best) { }
}
