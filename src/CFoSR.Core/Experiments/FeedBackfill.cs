using System.Collections.Concurrent;
using CFoSR.Core.Model;
using CFoSR.Core.Simulation;

namespace CFoSR.Core.Experiments;

/// <summary>
/// Fills in the feed's totals and grades where a result lacks them: a stored result may have none, and a worker is not sent a log's
/// coal. None of it depends on the picks, so no run is repeated.
/// </summary>
internal sealed class FeedBackfill
{
    private readonly ConcurrentDictionary<(FlowSettings, Chance), (ObjectTotals Offered, Feed Feed)> flows = [];
    private readonly ConcurrentDictionary<(ObjectList, Range), ObjectTotals> logs = [];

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

        var scenario = job.Setup.Scenario;
        var isOld = double.IsNaN(whole.GangueFedKg);
        if (job.Setup.Objects?.List is not { } log)
        {
            return isOld ? result with { Whole = FromFlow(job, whole) } : result;
        }

        if (!isOld)
        {
            var filled = whole.WithFeedTotals(new() { GangueKg = whole.GangueFedKg, Sundries = whole.SundriesFed }, log.Feed, scenario);
            return filled == whole ? result : result with { Whole = filled };
        }

        var blocks = log.Blocks(job.Blocks).Zip(result.Blocks, (range, block) => block.WithFeedTotals(TotalsOf(range), feed: null, scenario));
        return new(whole.WithFeedTotals(TotalsOf(..), log.Feed, scenario), [.. blocks]);

        ObjectTotals TotalsOf(Range range) => logs.GetOrAdd((log, range), _ => ObjectTotals.Of(log.Items.AsSpan(range), scenario.Limits));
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
