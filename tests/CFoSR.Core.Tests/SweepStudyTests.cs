using CFoSR.Core.Experiments;
using CFoSR.Core.Studies;

namespace CFoSR.Core.Tests;

public class SweepStudyTests
{
    [Fact]
    public async Task The_rows_so_far_end_with_those_under_way_though_workers_keep_ahead_of_the_reader()
    {
        var setup = Repository.Load(Repository.Case("speed.toml"), null, "flow.duration_s=2");
        var points = Enumerable.Range(0, 20).Select(point => new SweepPoint([$"{point}"], setup, new()));
        var plan = new SweepPlan([], [.. points], 100_000, SweepSearch.None);
        var run = (await new DirectRunner().EvaluateAsync(setup, Workload.First(1))).Results[0];

        var begun = await SweepStudy.BegunAsync(new AllDone(run), plan, firstPoint: 4).Select(row => row.Point.Values[0]).ToListAsync();

        Assert.Equal(["4", "5", "6", "7", "8", "9"], begun);
    }

    private sealed class AllDone(JobResult run) : IJobRunner
    {
        public Task<IJobResults> RunAsync(JobGrid jobs, bool isCheck = false) =>
            Task.FromResult<IJobResults>(new ListedResults([.. Enumerable.Repeat(run, jobs.Count)]));
    }
}
