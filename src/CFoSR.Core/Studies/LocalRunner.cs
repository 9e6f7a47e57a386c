namespace CFoSR.Core.Studies;

/// <summary>Runs jobs on this machine's cores and stores nothing, for a command that is not a study.</summary>
internal sealed class LocalRunner : IJobRunner
{
    public async Task<IJobResults> RunAsync(JobGrid jobs, bool isCheck = false) =>
        new ListedResults(await Task.WhenAll(jobs.Jobs.Select(job => Task.Run(() => new KernelCache().Evaluate(job)))));

    public void ReportBest(string best) { }
}
