using CFoSR.Actors.Studies;
using CFoSR.Core.Model;
using CFoSR.Core.Studies;
using Google.Protobuf;

namespace CFoSR.Actors.Cluster;

/// <summary>The coordinator's side of sending setups. Akka drops a large frame in silence, so what is large goes in parts.</summary>
internal sealed class BlobShelf
{
    private const int PartBytes = 256 * 1024;
    private const int MostInlineBytes = 1_000_000;

    private readonly Dictionary<UInt128, (int Parts, Func<int, byte[]> Read)> blobs = [];

    public Proto.Batch Describe(Batch batch)
    {
        var digests = new OrderedDictionary<UInt128, bool>();
        var inlineBytes = 0;
        var message = new Proto.Batch
        {
            Worker = batch.Worker,
            Id = batch.Id,
            OnActors = batch.Engine == Engine.Actors,
            Jobs = { batch.Jobs.Select(job => (job.Key with { Setup = job.Setup.Digest }).ToProto(digests)) },
        };
        foreach (var setup in batch.Jobs.Select(job => job.Setup).DistinctBy(setup => setup.Digest))
        {
            var scenario = new Proto.Blob { Digest = setup.Digest.ToProto() };
            if (!blobs.ContainsKey(setup.Digest) && setup.Pack() is var bytes)
            {
                if (bytes.Length <= PartBytes && (inlineBytes += bytes.Length) <= MostInlineBytes)
                {
                    scenario.Content = ByteString.CopyFrom(bytes);
                }
                else
                {
                    blobs[setup.Digest] = InParts(bytes);
                }
            }

            scenario.Parts = blobs.GetValueOrDefault(setup.Digest).Parts;
            message.Setups.Add(
                new Proto.Setup
                {
                    Scenario = scenario,
                    Objects = setup.Objects is { } log ? Shelve(log.Digest, () => (log.Parts, log.Pack)) : null,
                    ScaleLog = setup.Scenario.Flow.ScaleLog is { } scale ? Shelve(scale.Digest, () => InParts(scale.Pack())) : null,
                }
            );
        }

        return message;
    }

    public Proto.BlobPart? Read(Proto.Fetch fetch) =>
        blobs.TryGetValue(fetch.Digest.ToDigest(), out var blob) && fetch.Part >= 0 && fetch.Part < blob.Parts
            ? new()
            {
                Digest = fetch.Digest,
                Part = fetch.Part,
                Content = UnsafeByteOperations.UnsafeWrap(blob.Read(fetch.Part)),
            }
            : null;

    private static (int, Func<int, byte[]>) InParts(byte[] bytes) =>
        ((bytes.Length + PartBytes - 1) / PartBytes, part => bytes[(part * PartBytes)..Math.Min(bytes.Length, (part + 1) * PartBytes)]);

    private Proto.Blob Shelve(UInt128 digest, Func<(int, Func<int, byte[]>)> pack) =>
        new() { Digest = digest.ToProto(), Parts = (blobs.TryGetValue(digest, out var blob) ? blob : blobs[digest] = pack()).Parts };
}

/// <summary>The worker's side: it gathers the parts, and keeps what recent batches used.</summary>
internal sealed class BlobCollector
{
    private const int MostSetups = 4096;

    // A design keeps coming back to each of the shifts that it cut from a log, so many small logs are kept.
    private const int MostLogs = 1024;
    private const int MostLoggedRows = 2 * Bounds.Objects;

    private readonly Dictionary<ByteString, List<ReadOnlyMemory<byte>>> parts = [];
    private readonly Dictionary<ByteString, Setup> setups = [];

    // Logs of objects, and of belt scales.
    private readonly Dictionary<ByteString, object> logs = [];

    /// <summary>The next part that this batch lacks, or null when it can be unpacked.</summary>
    public Proto.Fetch? Lacking(Proto.Batch batch) =>
        batch
            .Setups.Where(setup => !setups.ContainsKey(setup.Scenario.Digest))
            .SelectMany(setup => new[] { setup.Scenario, setup.Objects, setup.ScaleLog })
            .Where(blob => blob is not null && !logs.ContainsKey(blob.Digest))
            .Select(blob => (Blob: blob, Have: parts.GetValueOrDefault(blob.Digest)?.Count ?? 0))
            .Where(entry => entry.Have < entry.Blob.Parts)
            .Select(entry => new Proto.Fetch { Digest = entry.Blob.Digest, Part = entry.Have })
            .FirstOrDefault();

    /// <summary>False for a part that is not the next.</summary>
    public bool Add(Proto.BlobPart part)
    {
        if (
            logs.ContainsKey(part.Digest)
            || setups.ContainsKey(part.Digest)
            || part.Part != (parts.GetValueOrDefault(part.Digest)?.Count ?? 0)
        )
        {
            return false;
        }

        parts.TryAdd(part.Digest, []);
        parts[part.Digest].Add(part.Content.Memory);
        return true;
    }

    public Batch Unpack(Proto.Batch batch)
    {
        var known = batch.Setups.Select(SetupOf).ToList();
        if (setups.Count > MostSetups || logs.Count > MostLogs || logs.Values.Sum(RowsIn) > MostLoggedRows)
        {
            setups.Clear();
            logs.Clear();
        }

        return new(
            batch.Worker,
            batch.Id,
            batch.OnActors ? Engine.Actors : Engine.Kernel,
            [.. batch.Jobs.Select(job => new Job(known[job.Setup], job.Replication, job.Rules, job.Blocks))]
        );
    }

    private static long RowsIn(object log) => log is PackedObjects objects ? objects.List.Count : ((ScaleLog)log).Readings.Count;

    private static byte[] Joined(List<ReadOnlyMemory<byte>> gathered) => [.. gathered.SelectMany(part => part.ToArray())];

    private T? LogOf<T>(Proto.Blob? blob, Func<List<ReadOnlyMemory<byte>>, T> unpack)
        where T : class => blob is null ? null : (T)(logs.GetValueOrDefault(blob.Digest) ?? (logs[blob.Digest] = unpack(Take(blob))));

    private Setup SetupOf(Proto.Setup sent)
    {
        if (setups.TryGetValue(sent.Scenario.Digest, out var setup))
        {
            return setup;
        }

        setup = Setup.Unpack(
            Joined(Take(sent.Scenario)),
            LogOf(sent.Objects, PackedObjects.Unpack),
            LogOf(sent.ScaleLog, gathered => ScaleLog.Unpack(Joined(gathered)))
        );

        // The digest covers the logs too, and shows a setting that this worker does not know.
        return setups[sent.Scenario.Digest] =
            setup.Digest == sent.Scenario.Digest.ToDigest()
                ? setup
                : throw new InvalidDataException("the scenario did not arrive as it was sent. Install the same cfosr on both machines");
    }

    private List<ReadOnlyMemory<byte>> Take(Proto.Blob blob) =>
        parts.Remove(blob.Digest, out var gathered) && blob.Parts > 0 ? gathered : [blob.Content.Memory];
}
