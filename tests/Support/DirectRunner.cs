using CFoSR.Core.Studies;

namespace CFoSR.Tests;

/// <summary>Runs jobs on the caller's thread, and remembers what it was asked.</summary>
internal sealed class DirectRunner : IJobRunner
{
    private readonly KernelCache kernels = new();

    public List<Job> Asked { get; } = [];

    public Func<Job, bool> Fails { get; init; } = _ => false;

    public Task<JobResult[]> RunAsync(IReadOnlyList<Job> jobs, bool isCheck = false)
    {
        Asked.AddRange(isCheck ? [] : jobs);
        return Task.FromResult(jobs.Select(job => Fails(job) ? JobResult.Failed("broken") : kernels.Evaluate(job)).ToArray());
    }

    public void ReportBest(string best) { }
}
