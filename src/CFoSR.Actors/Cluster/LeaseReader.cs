using CFoSR.Actors.Studies;
using Google.Protobuf;
using Body = CFoSR.Actors.Proto.Message.BodyOneofCase;

namespace CFoSR.Actors.Cluster;

/// <summary>Rebuilds leases on a worker node from the messages that <see cref="LeaseWriter"/> makes.</summary>
internal sealed class LeaseReader
{
    private readonly List<Setup> setups = [];
    private readonly List<ReadOnlyMemory<byte>> parts = [];

    // The logs of objects and the scale logs that have arrived, by digest.
    private readonly Dictionary<ByteString, object> logs = [];

    /// <summary>Returns the lease in a message, or null for a message that only prepares one, such as a setup.</summary>
    public Lease? Read(Proto.Message message)
    {
        switch (message.BodyCase)
        {
            case Body.ForgetLogs:
                logs.Clear();
                break;
            case Body.ForgetSetups:
                setups.Clear();
                break;
            case Body.ObjectsPart:
                parts.Add(message.ObjectsPart.Memory);
                break;
            case Body.Setup:
                setups.Add(SetupOf(message.Setup));
                parts.Clear();
                break;
            case Body.Lease:
                var lease = message.Lease;
                return new(Node: "", lease.Id, lease.OnActors ? Engine.Actors : Engine.Kernel, [.. lease.Grids.Select(GridOf)]);
        }

        return null;
    }

    private JobGrid GridOf(Proto.Grid grid)
    {
        Job[] named = [.. grid.Firsts.Select(JobOf)];
        IRule[] genes = [.. grid.Genes.Select(Rules.FromKey)];
        IReadOnlyList<Job> firsts =
            genes.Length == 0 ? named : new Combinations(named[0].Setup, named[0].Replication, genes, grid.FirstCombination, grid.Count);
        return new(firsts, grid.Count) { IsForScores = grid.IsForScores };
    }

    private Job JobOf(Proto.JobName job) =>
        new(setups[job.Setup], job.Replication, job.Rules, job.Blocks) { Ceiling = CeilingKind.Parse(job.Rules) };

    private Setup SetupOf(Proto.Setup sent)
    {
        var objects = LogOf(sent.ObjectsDigest, () => PackedObjects.Unpack(parts));
        var scaleLog = LogOf(sent.ScaleLogDigest, () => ScaleLog.Unpack(sent.ScaleLog.ToByteArray()));
        var setup = Setup.Unpack(sent.Scenario.Span, objects, scaleLog);

        // The digest covers the logs too.
        return setup.Digest == sent.Digest.ToDigest()
            ? setup
            : throw new InvalidDataException("the scenario did not arrive as it was sent");
    }

    private T? LogOf<T>(ByteString digest, Func<T> unpack)
        where T : class => digest.IsEmpty ? null : (T)(logs.GetValueOrDefault(digest) ?? (logs[digest] = unpack()));
}
