using CFoSR.Actors.Records;
using CFoSR.Actors.Studies;
using CFoSR.Core.Experiments;
using CFoSR.Core.Model;

namespace CFoSR.Actors.Tests;

/// <summary>A coordinator, its store and three nodes, joined by a network that misbehaves for a while.</summary>
internal sealed class LedgerWorld(int seed)
{
    public static readonly Setup AnySetup = new(new() { Arms = [new("a", ArmType.Gangue), new("b", ArmType.Gangue)] }, null, 1);

    private const int WildSteps = 500;
    private const int Deaths = JobLedger.MostLosses - 1;

    // They overlap, cross the storedJobs's ranges of replications, and end in mid-round. The second has results that fill packs.
    private static readonly JobGrid[] Grids =
    [
        new([new(AnySetup, 55, "spt,spt"), new(AnySetup, 55, "bf,spt"), new(AnySetup, 60, "spt,spt")], 47),
        new([new(AnySetup, 1, "bf,bf", Blocks: 2)], 12),
        new(new Combinations(AnySetup, 62, [Rules.Fifo, Rules.Bf, Rules.Spt], First: 1, Count: 8), 32) { IsForScores = true },
        new([new(AnySetup, 70, "bf,spt"), new(AnySetup, 9, "spt,spt"), new(AnySetup, 70, "bf,spt")], 3),
    ];

    private static readonly Measures Bulky = new() { Arms = new ArmMeasures[155] };

    private readonly RandomStream random = new((ulong)seed);
    private readonly List<object> network = [];
    private readonly (string Name, List<Lease> Leases)[] nodes = new (string, List<Lease>)[3];
    private readonly List<Proto.PackRecord> journal = [];
    private readonly Dictionary<UInt128, byte[]> packs = [];
    private readonly HashSet<(UInt128, int, bool AreScores)> stored = [];
    private readonly List<JobRequest> answered = [];
    private readonly List<JobRequest> asked = [];
    private HashSet<(UInt128, int, bool)> recovered = [];
    private JobLedger ledger = null!;
    private List<ResultBlock>? writing;
    private int names;
    private int deaths;

    public int Crashes { get; private set; }

    public int PacksRead { get; private set; }

    public static int JobsIn(Lease lease) => lease.Grids.Sum(grid => grid.Count);

    /// <summary>What a worker says once it has done so many of a lease's jobs.</summary>
    public static LeaseResults Work(Lease lease, int jobs, double seconds)
    {
        var blocks = new List<(int, ReadOnlyMemory<byte>)>();
        foreach (var grid in lease.Grids.TakeWhile(_ => jobs > 0))
        {
            var results = grid.Jobs.Take(jobs).Select(ResultOf).ToList();
            blocks.Add((results.Count, grid.IsForScores ? ResultCodec.PackScores(results) : ResultCodec.Pack(results)));
            jobs -= results.Count;
        }

        return new(lease.Node, lease.Id, blocks, seconds);
    }

    public void Run()
    {
        StartCoordinator();
        for (var step = 0; answered.Count < Grids.Length; step++)
        {
            Assert.True(step < 100_000, $"Seed {seed} does not finish.");
            Act(isWild: step < WildSteps);
            foreach (var lease in ledger.Lend())
            {
                network.Add(lease);
                Assert.DoesNotContain(lease.Grids.SelectMany(grid => NamesIn(JobNames.Of(grid))), job => Holds(recovered, job));
            }

            writing ??= ledger.HasUnstored ? ledger.NextPack() : null;
        }

        var total = Grids.Sum(grid => grid.Count);
        Assert.Equal((total, total, 0), (ledger.Progress.Done, ledger.Progress.Total, ledger.Progress.Failed));
        Assert.Equal(ledger.Progress.Checks, ledger.Progress.ChecksDone);

        // Scores that were recovered may also have come as whole results since.
        var reusable = asked.SelectMany(request => NamesIn(request.Names)).Where(job => Holds(recovered, job)).ToList();
        Assert.InRange(ledger.Progress.Reused, reusable.Count(job => !job.Item3), reusable.Count);
    }

    private static double MarkOf(Job job) => job.Replication + (job.Rules.Select((letter, at) => letter * (at + 1)).Sum() / 1e5);

    private static JobResult ResultOf(Job job) =>
        new(new() { Fitness = MarkOf(job) }, [.. Enumerable.Repeat(Bulky, job.Blocks)]);

    private static IEnumerable<(UInt128, int, bool)> NamesIn(JobNames names) =>
        from job in Enumerable.Range(0, names.Jobs)
        let place = job % names.Firsts
        select (names.SeriesAt(place), names.ReplicationsAt(place).First + (job / names.Firsts), names.AreScores);

    private static bool Holds(HashSet<(UInt128, int, bool)> store, (UInt128, int, bool AreScores) job) =>
        store.Contains(job) || store.Contains(job with { AreScores = false });

    private void StartCoordinator()
    {
        ledger = new(Engine.Kernel);
        writing = null;
        asked.Clear();
        answered.Clear();
        recovered = [.. stored];
        journal.SelectMany(record => record.ToBlocks()).ToList().ForEach(ledger.Recover);
        for (var place = 0; place < nodes.Length; place++)
        {
            Replace(place);
        }
    }

    private void Replace(int place)
    {
        nodes[place] = ($"node-{++names}", []);
        ledger.Join(new(nodes[place].Name, 1 + place));
    }

    private void Kill(int place)
    {
        network.Add(new NodeGone(nodes[place].Name, SaidGoodbye: ++deaths > Deaths));
        Replace(place);
    }

    private void Act(bool isWild)
    {
        var place = random.Next(nodes.Length);
        var leases = nodes[place].Leases;
        switch (random.Next(100))
        {
            case < 50 when network.Count > 0:
                Deliver(random.Next(network.Count), outcome: isWild ? random.Next(20) : 19);
                break;
            case >= 50 and < 80 when leases.Count > 0:
                var at = random.Next(leases.Count);
                network.Add(Work(leases[at], random.Next(JobsIn(leases[at]) + 1), random.Next(4) == 0 ? 2 : 0.01));
                leases.RemoveAt(at);
                break;
            case >= 80 and < 88 when writing is not null:
                ledger.Stored(Write());
                break;
            case >= 88 and < 97 when asked.Count < Grids.Length:
                asked.Add(new(Grids[(asked.Count + seed) % Grids.Length], isCheck: false, Check));
                ledger.Submit(asked[^1]);
                break;
            case 97 or 98 when isWild:
                Kill(place);
                break;
            case 99 when isWild:
                // A write may have gone through without its answer.
                _ = writing is not null && random.Next(2) == 0 ? Write() : null;
                Crashes++;
                StartCoordinator();
                break;
        }
    }

    private void Deliver(int at, int outcome)
    {
        var message = network[at];
        var place = Array.FindIndex(nodes, node => node.Name == ((message as Lease)?.Node ?? (message as LeaseResults)?.Node));
        if (outcome > 2)
        {
            network.RemoveAt(at);
        }

        switch (message)
        {
            // A lost message ends its link.
            case Lease or LeaseResults when outcome == 3 && place >= 0:
                Kill(place);
                break;
            case LeaseResults done:
                ledger.Complete(done);
                break;
            case NodeGone gone:
                ledger.Drop(gone);
                break;
            case Lease lease when place >= 0:
                nodes[place].Leases.Add(lease);
                break;
        }
    }

    private List<StoredBlock> Write()
    {
        var (index, pack) = Packs.Of(writing!);
        packs[index.PackChecksum.ToDigest()] = pack ?? [];
        journal.Add(index.ToRecord());
        stored.UnionWith(writing!.SelectMany(block => NamesIn(block.Names)));
        writing = null;
        return index.ToBlocks(isRecovered: false);
    }

    private void Check(JobRequest request)
    {
        Assert.DoesNotContain(request, answered);
        answered.Add(request);
        Assert.All(NamesIn(request.Names), job => Assert.True(Holds(stored, job), $"Seed {seed} answers before it stores."));
        foreach (var (block, reader) in request.Blocks.Where(entry => entry.Value.Results.IsEmpty))
        {
            reader.Results = packs[block.Pack][block.Bytes];
            PacksRead++;
        }

        var marks = request.Grid.Jobs.Select((_, job) => request.ScoresOf(job)?.Fitness ?? request.ResultOf(job).OrThrow().Fitness);
        Assert.Equal(request.Grid.Jobs.Select(MarkOf), marks);
    }
}
