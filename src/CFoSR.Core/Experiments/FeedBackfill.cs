using System.Collections.Concurrent;
using CFoSR.Core.Flow;
using CFoSR.Core.Simulation;

namespace CFoSR.Core.Experiments;

/// <summary>
/// Fills in the feed's totals and grades where a result lacks them: a stored result may have none, and a worker is not sent a log's
/// coal. None of it depends on the picks, so no run is repeated.
/// </summary>
internal sealed class FeedBackfill
{
    private readonly ConcurrentDictionary<(FlowSettings, Chance), (ObjectTotals Offered, Feed Feed)> flows = [];
    private readonly ConcurrentDictionary<(ObjectList, Range), (ObjectTotals Offered, Feed? Feed)> blocks = [];

    public JobResult Fill(Job job, JobResult result)
    {
        var fed = WithFeed(job, result);
        var grades = job.Setup.Grades;
        return fed.Whole is { } whole && whole.Grades != grades ? fed with { Whole = whole with { Grades = grades } } : fed;
    }

    private JobResult WithFeed(Job job, JobResult result)
    {
        if (result.Whole is not { } whole)
        {
            return result;
        }

        if (job.Setup.Objects?.List is not { } log)
        {
            return double.IsNaN(whole.GangueFedKg) ? result with { Whole = FromFlow(job, whole) } : result;
        }

        var scenario = job.Setup.Scenario;
        var offered = double.IsNaN(whole.GangueFedKg)
            ? ObjectTotals.Of(log.Items, scenario.Limits)
            : new() { GangueKg = whole.GangueFedKg, Sundries = whole.SundriesFed };
        return new(whole.WithFeedTotals(offered, log.Feed, scenario), [.. log.Blocks(job.Blocks).Zip(result.Blocks, WithFeedOfBlock)]);

        Measures WithFeedOfBlock(Range range, Measures block)
        {
            var (totals, feed) = blocks.GetOrAdd((log, range), _ =>
                (ObjectTotals.Of(log.Items.AsSpan(range), scenario.Limits), Logs.FeedOf(log, range, scenario.Flow))
            );
            return block.WithFeedTotals(totals, feed, scenario) with { Grades = job.Setup.Grades };
        }
    }

    private Measures FromFlow(Job job, Measures run)
    {
        var scenario = job.Setup.Scenario;
        var (offered, feed) = flows.GetOrAdd((scenario.Flow, job.Chance), _ =>
        {
            var objects = job.Setup.ObjectsFor(job.Replication);
            return (ObjectTotals.Of(objects.Items, scenario.Limits), objects.Feed);
        });
        return run.WithFeedTotals(offered, feed, scenario);
    }
}
