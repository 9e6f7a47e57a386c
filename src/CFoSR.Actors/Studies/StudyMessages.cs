using CFoSR.Core.Studies;

namespace CFoSR.Actors.Studies;

internal enum Engine
{
    Actors,
    Kernel,
}

/// <summary>From a worker, every second: it is alive, and wants work unless it holds a batch.</summary>
internal sealed record Pull(string Worker, long Holding);

/// <summary>Jobs lent to a worker.</summary>
internal sealed record Batch(string Worker, long Id, Engine Engine, IReadOnlyList<Job> Jobs);

/// <summary>The results of a batch's first jobs, in order. It also asks for more.</summary>
internal sealed record Done(string Worker, long Id, IReadOnlyList<JobResult> Results, double Seconds);

/// <summary>A worker's node has gone.</summary>
internal sealed record WorkerGone(string Worker, bool SaidGoodbye);

/// <summary>From a study: answer these jobs, from the journal or by running them.</summary>
internal sealed record Submit(IReadOnlyList<Job> Jobs, Action<JobResult[]> Answer, bool IsCheck = false);

/// <summary>How far a study is. Only stored results count as done.</summary>
/// <param name="Done">Jobs with a stored result.</param>
/// <param name="Total">Jobs asked for so far.</param>
/// <param name="Failed">Jobs that were given up on.</param>
/// <param name="Reused">Those of the done that an earlier run of the command had stored.</param>
/// <param name="Workers">Workers heard from lately.</param>
internal sealed record StudyProgress(int Done, int Total, int Failed, int Reused, int Workers);
