using CFoSR.Core.Experiments;

namespace CFoSR.Tests;

/// <summary>Runs jobs on the caller's thread, and remembers what it was asked.</summary>
internal sealed class DirectRunner : IJobRunner
{
    private readonly KernelCache kernels = new();

    public List<Job> Asked { get; } = [];

    public List<string> Bests { get; } = [];

    public Func<Job, bool> Fails { get; init; } = _ => false;

    public Task<IJobResults> RunAsync(JobGrid jobs, bool isCheck = false)
    {
        Asked.AddRange(isCheck ? [] : jobs.Jobs);
        var results = jobs.Jobs.Select(job => Fails(job) ? JobResult.Failed("broken") : kernels.Evaluate(job));
        return Task.FromResult<IJobResults>(new ListedResults([.. results]));
    }

    public void ReportBest(string best) => Bests.Add(best);
}
