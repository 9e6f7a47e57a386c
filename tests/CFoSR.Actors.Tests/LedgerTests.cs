using CFoSR.Actors.Studies;
using CFoSR.Core.Model;
using CFoSR.Core.Studies;

namespace CFoSR.Actors.Tests;

public class LedgerTests
{
    private static readonly Setup AnySetup = new(new() { Arms = [new("a", ArmType.Gangue)] }, null, 1);

    [Fact]
    public void Under_any_schedule_of_lost_repeated_and_reordered_messages_and_crashes_each_job_counts_once()
    {
        var crashes = 0;
        for (var seed = 1; seed <= 1000; seed++)
        {
            var world = new World(seed);
            world.Run();
            Assert.Equal(World.Jobs.Select(job => job.Replication), world.Answer!.Select(result => result.OrThrow().Objects));
            Assert.Equal(
                World.Jobs.Select(job => job.Key).Distinct().Select(key => key.Replication).Order(),
                world.Journal.Select(entry => entry.Key.Replication).Order()
            );
            Assert.Equal((World.Jobs.Length, World.Jobs.Length, 0), (world.Progress.Done, world.Progress.Total, world.Progress.Failed));
            crashes += world.Crashes;
        }

        Assert.InRange(crashes, 1000, int.MaxValue);
    }

    [Theory]
    [InlineData(false, Ledger.MostFailures, "broken")]
    [InlineData(true, Ledger.MostLosses, "8 workers died or froze while they ran it")]
    public void A_job_that_keeps_failing_is_given_up_and_the_rest_finish(bool killsItsWorker, int expectedTries, string error)
    {
        var (ledger, tries) = (new Ledger(Engine.Kernel, 0, 12), 0);
        JobResult[]? answer = null;
        ledger.Submit(new(World.Jobs[..10], results => answer = results));
        while (answer is null)
        {
            ledger.Pull(new("w", 0));
            var batch = ledger.Lend().Single();
            var holdsIt = batch.Jobs.Any(job => job.Replication == 3);
            tries += holdsIt ? 1 : 0;
            if (holdsIt && killsItsWorker)
            {
                ledger.Drop(new("w", SaidGoodbye: false));
            }

            ledger.Complete(
                new("w", batch.Id, [.. batch.Jobs.Select(job => job.Replication == 3 ? JobResult.Failed("broken") : ResultOf(job))], 0.01)
            );
            ledger.Stored(ledger.NextRecord().Count);
        }

        Assert.Equal((expectedTries, 9, 1), (tries, ledger.Progress.Done, ledger.Progress.Failed));
        Assert.Equal($"rules spt, replication 3: {error}", answer[2].Error);
    }

    [Fact]
    public void Batches_grow_to_fit_the_work()
    {
        var ledger = new Ledger(Engine.Kernel, 0, 12);
        ledger.Submit(new([.. Enumerable.Range(1, 5000).Select(flow => new Job(AnySetup, flow, "spt"))], _ => { }));
        ledger.Pull(new("w", 0));
        Assert.Equal(
            [2, 16, 128, 250, 25],
            new[] { 0.001, 0.001, 0.001, 0.01, 0.01 }
                .Select(secondsEach =>
                {
                    var batch = ledger.Lend().Single();
                    ledger.Complete(new("w", batch.Id, [.. batch.Jobs.Select(ResultOf)], (secondsEach - 1e-9) * batch.Jobs.Count));
                    return batch.Jobs.Count;
                })
                .ToList()
        );
    }

    private static JobResult ResultOf(Job job) => new(new() { Objects = job.Replication }, []);

    /// <summary>A coordinator, its journal and three workers, joined by a network that misbehaves for a while.</summary>
    private sealed class World(int seed)
    {
        private const int WildSteps = 500;

        private readonly RandomStream random = new((ulong)seed);
        private readonly List<object> network = [];
        private readonly (string Name, Batch? Batch)[] workers = [("a", null), ("b", null), ("c", null)];
        private Ledger ledger = null!;
        private IReadOnlyList<(JobKey Key, JobResult Result)>? writing;

        // Some jobs are asked for twice.
        public static Job[] Jobs { get; } = [.. Enumerable.Range(0, 45).Select(index => new Job(AnySetup, 1 + (index % 40), "spt"))];

        public List<(JobKey Key, JobResult Result)> Journal { get; } = [];

        public JobResult[]? Answer { get; private set; }

        public int Crashes { get; private set; }

        public StudyProgress Progress => ledger.Progress;

        public void Run()
        {
            StartCoordinator();
            for (var step = 0; Answer is null; step++)
            {
                Assert.True(step < 100_000, $"Seed {seed} does not finish.");
                Act(isWild: step < WildSteps);
                network.AddRange(ledger.Lend());
                writing ??= ledger.HasUnstored ? ledger.NextRecord() : null;
                Assert.Equal(Jobs.Count(job => Journal.Exists(entry => entry.Key == job.Key)), ledger.Progress.Done);
            }
        }

        private void StartCoordinator()
        {
            (ledger, writing) = (new(Engine.Kernel, 1_000_000L * Crashes, 12), null);
            Journal.ForEach(entry => ledger.Recover(entry.Key, entry.Result));
            ledger.Submit(new(Jobs, results => Answer = results));
        }

        private void Act(bool isWild)
        {
            ref var worker = ref workers[random.Next(workers.Length)];
            switch (random.Next(100))
            {
                case < 45 when network.Count > 0:
                    var at = random.Next(network.Count);
                    var (message, fate) = (network[at], isWild ? random.Next(5) : 4);
                    if (fate != 0)
                    {
                        network.RemoveAt(at);
                    }

                    Deliver(fate == 1 ? null : message);
                    break;
                case >= 45 and < 60:
                    network.Add(new Pull(worker.Name, worker.Batch?.Id ?? 0));
                    break;
                case >= 60 and < 80 when worker.Batch is { } batch:
                    network.Add(
                        new Done(batch.Worker, batch.Id, [.. batch.Jobs.Take(random.Next(1, batch.Jobs.Count + 1)).Select(ResultOf)], 0.05)
                    );
                    worker.Batch = null;
                    break;
                case >= 80 and < 90 when writing is not null:
                    Journal.AddRange(writing);
                    ledger.Stored(writing.Count);
                    writing = null;
                    break;
                case >= 90 and < 97:
                    ledger.Tick();
                    break;
                case 97 or 98 when isWild:
                    // Half of the deaths are noticed by the cluster, and half only by the silence.
                    network.AddRange(random.Next(2) == 0 ? [new WorkerGone(worker.Name, false)] : []);
                    worker = (worker.Name + "'", null);
                    break;
                case 99 when isWild:
                    // A write may have gone through without its answer.
                    Journal.AddRange(random.Next(2) == 0 ? writing ?? [] : []);
                    Crashes++;
                    StartCoordinator();
                    break;
            }
        }

        private void Deliver(object? message)
        {
            switch (message)
            {
                case Pull pull when ledger.Pull(pull) is { } again:
                    network.Add(again);
                    break;
                case Done done:
                    ledger.Complete(done);
                    break;
                case WorkerGone gone:
                    ledger.Drop(gone);
                    break;
                case Batch batch
                    when Array.FindIndex(workers, worker => worker.Name == batch.Worker && worker.Batch is null) is >= 0 and var idle:
                    workers[idle].Batch = batch;
                    break;
            }
        }
    }
}
