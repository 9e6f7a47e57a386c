using CFoSR.Core.Studies;

namespace CFoSR.Actors.Studies;

/// <summary>
/// The coordinator's logic, without actors or clocks. A job is queued, lent to a worker, computed, stored, and only
/// then answered. Messages may be lost, repeated or late: a result counts only against the loan that it answers.
/// </summary>
/// <param name="engine">What workers are to run jobs on.</param>
/// <param name="firstBatchId">Unlike any id of an earlier coordinator, whose workers may still answer.</param>
/// <param name="mostSilentSeconds">How long a worker may be silent before its jobs go to others.</param>
internal sealed class Ledger(Engine engine, long firstBatchId, double mostSilentSeconds)
{
    public const int MostFailures = 3;
    public const int MostLosses = 8;
    public const int MostResultsInRecord = 5000;

    // A batch lasts long enough to hide a round trip, and is small enough for one frame.
    private const double BatchSeconds = 0.25;
    private const int FirstBatchJobs = 2;
    private const int MostArmRunsInBatch = 20_000;
    private const int MostUnstored = 100_000;

    private readonly Dictionary<JobKey, Entry> entries = [];
    private readonly OrderedDictionary<string, WorkerState> workers = [];
    private readonly LinkedList<Entry> queue = [];
    private readonly List<Entry> unstored = [];
    private long lastBatchId = firstBatchId;
    private int done;
    private int total;
    private int failed;
    private int reused;

    public StudyProgress Progress => new(done, total, failed, reused, workers.Count);

    public bool HasQueued => queue.Count > 0;

    public bool HasUnstored => unstored.Count > 0;

    /// <summary>A result from the journal. It must come before any job is submitted.</summary>
    public void Recover(JobKey key, JobResult result) =>
        entries.TryAdd(
            key,
            new(key)
            {
                Result = result,
                IsSettled = true,
                IsRecovered = true,
            }
        );

    public void Submit(Submit request)
    {
        var waiting = new Request(request.Answer, new Entry[request.Jobs.Count], request.IsCheck) { Open = 1 };
        total += request.IsCheck ? 0 : request.Jobs.Count;
        foreach (var (index, job) in request.Jobs.Index())
        {
            var key = job.Key;
            if (!entries.TryGetValue(key, out var entry))
            {
                entry = new(key) { Job = job };
                entries[key] = entry;
                queue.AddLast(entry);
            }

            waiting.Entries[index] = entry;
            waiting.Open++;
            if (entry.IsSettled)
            {
                Count(entry, waiting);
            }
            else
            {
                (entry.Requests ??= new(1)).Add(waiting);
            }
        }

        waiting.Close();
    }

    /// <summary>Returns the worker's batch again, if it does not seem to have it.</summary>
    public Batch? Pull(Pull pull)
    {
        workers.TryAdd(pull.Worker, new());
        var worker = workers[pull.Worker];
        worker.SilentSeconds = 0;
        return pull.Holding == 0 ? worker.Loan?.Batch : null;
    }

    public void Complete(Done report)
    {
        if (!workers.TryGetValue(report.Worker, out var worker) || worker.Loan is not var (batch, lent) || batch.Id != report.Id)
        {
            return;
        }

        worker.Loan = null;
        worker.SilentSeconds = 0;
        var jobsInBatchTime = report.Results.Count * BatchSeconds / Math.Max(report.Seconds, 1e-6);
        worker.NextBatchJobs = (int)Math.Clamp(jobsInBatchTime, 1, Math.Max(worker.NextBatchJobs, 8 * report.Results.Count));
        foreach (var entry in lent.Skip(report.Results.Count).Reverse())
        {
            queue.AddFirst(entry);
        }

        foreach (var (entry, result) in lent.Zip(report.Results))
        {
            if (result.Error is not null)
            {
                Retry(entry, ++entry.Failures < MostFailures, result.Error);
                continue;
            }

            entry.Result = result;
            unstored.Add(entry);
        }
    }

    public void Drop(WorkerGone gone)
    {
        if (workers.Remove(gone.Worker, out var worker) && worker.Loan is var (_, lent))
        {
            Array.ForEach(lent, entry =>
                Retry(entry, gone.SaidGoodbye || ++entry.Losses < MostLosses, $"{MostLosses} workers died or froze while they ran it")
            );
        }
    }

    /// <summary>A second has passed.</summary>
    public void Tick()
    {
        foreach (var (name, worker) in workers.ToList())
        {
            worker.SilentSeconds++;
            if (worker.SilentSeconds > mostSilentSeconds)
            {
                Drop(new(name, SaidGoodbye: false));
            }
        }
    }

    /// <summary>Lends queued jobs to idle workers.</summary>
    public IEnumerable<Batch> Lend()
    {
        // A worker that has missed its heartbeats would only hold jobs up.
        var idle = workers.Where(worker => worker.Value is { Loan: null, SilentSeconds: <= 2 });
        foreach (var (name, worker) in idle.TakeWhile(_ => queue.Count > 0 && unstored.Count < MostUnstored))
        {
            var lent = new List<Entry>();
            var armRuns = 0;

            // Batches shrink towards the end of the queue, so that workers finish together.
            var size = Math.Min(worker.NextBatchJobs, 1 + (queue.Count / ((2 * workers.Count) - 1)));

            // A job that has been with two lost workers goes alone, in case it is what kills them.
            while (
                lent.Count < size
                && armRuns < MostArmRunsInBatch
                && queue.First?.Value is { } next
                && (lent.Count == 0 || (next.Losses < 2 && lent[0].Losses < 2))
            )
            {
                queue.RemoveFirst();
                lent.Add(next);
                armRuns += (next.Job!.Setup.Scenario.Arms.Count + 8) * (1 + next.Key.Blocks);
            }

            worker.Loan = (new(name, ++lastBatchId, engine, lent.ConvertAll(entry => entry.Job!)), [.. lent]);
            yield return worker.Loan.Value.Batch;
        }
    }

    /// <summary>The oldest results that are not yet stored.</summary>
    public IReadOnlyList<(JobKey Key, JobResult Result)> NextRecord() =>
        [.. unstored.Take(MostResultsInRecord).Select(entry => (entry.Key, entry.Result!))];

    /// <summary>The journal now has so many of those.</summary>
    public void Stored(int count)
    {
        var stored = unstored[..count];
        unstored.RemoveRange(0, count);
        stored.ForEach(Settle);
    }

    private void Retry(Entry entry, bool mayTryAgain, string error)
    {
        if (mayTryAgain)
        {
            queue.AddLast(entry);
            return;
        }

        entry.Result = JobResult.Failed($"{entry.Job}: {error}");
        Settle(entry);
    }

    private void Settle(Entry entry)
    {
        var requests = entry.Requests!;
        entry.IsSettled = true;
        entry.Job = null;
        entry.Requests = null;
        requests.ForEach(request => Count(entry, request));
    }

    private void Count(Entry entry, Request request)
    {
        if (!request.IsCheck)
        {
            done += entry.Result!.Error is null ? 1 : 0;
            failed += entry.Result.Error is null ? 0 : 1;
            reused += entry.IsRecovered ? 1 : 0;
        }

        request.Close();
    }

    private sealed class Entry(JobKey key)
    {
        public Job? Job;
        public JobResult? Result;
        public List<Request>? Requests;
        public bool IsSettled;
        public bool IsRecovered;
        public byte Failures;
        public byte Losses;

        public JobKey Key => key;
    }

    private sealed record Request(Action<JobResult[]> Answer, Entry[] Entries, bool IsCheck)
    {
        public int Open { get; set; }

        public void Close()
        {
            if (--Open == 0)
            {
                Answer(Array.ConvertAll(Entries, entry => entry.Result!));
            }
        }
    }

    private sealed class WorkerState
    {
        public (Batch Batch, Entry[] Entries)? Loan;
        public int SilentSeconds;
        public int NextBatchJobs = FirstBatchJobs;
    }
}
