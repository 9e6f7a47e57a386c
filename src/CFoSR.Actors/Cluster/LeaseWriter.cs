using CFoSR.Actors.Studies;
using static Google.Protobuf.UnsafeByteOperations;

namespace CFoSR.Actors.Cluster;

/// <summary>Puts leases into messages for one node. It knows what that node has, so each setup and each log is sent once.</summary>
internal sealed class LeaseWriter
{
    private const int MostSetups = 4096;

    // A design keeps coming back to each of the shifts that it cut from a log, so many small logs are kept.
    private const int MostLogs = 1024;
    private const int MostLoggedRows = 2 * Bounds.Objects;

    private readonly Dictionary<UInt128, int> setups = [];
    private readonly HashSet<UInt128> logs = [];
    private long loggedRows;

    /// <summary>Yields a lease's messages. They must be enumerated to the end before those of the next lease.</summary>
    public IEnumerable<Proto.Message> Write(Lease lease)
    {
        var hasTooManyLogs = logs.Count > MostLogs || loggedRows > MostLoggedRows;
        if (hasTooManyLogs)
        {
            logs.Clear();
            loggedRows = 0;
            yield return new() { ForgetLogs = true };
        }

        if (hasTooManyLogs || setups.Count > MostSetups)
        {
            setups.Clear();
            yield return new() { ForgetSetups = true };
        }

        var used = lease.Grids.SelectMany(grid => grid.Firsts is Combinations all ? [all.Setup] : grid.Firsts.Select(job => job.Setup));
        foreach (var message in used.Where(setup => setups.TryAdd(setup.Digest, setups.Count)).SelectMany(Write))
        {
            yield return message;
        }

        yield return new()
        {
            Lease = new()
            {
                Id = lease.Id,
                OnActors = lease.Engine == Engine.Actors,
                Grids = { lease.Grids.Select(ToProto) },
            },
        };
    }

    private IEnumerable<Proto.Message> Write(Setup setup)
    {
        var message = new Proto.Setup { Digest = setup.Digest.ToProto(), Scenario = UnsafeWrap(setup.Pack()) };
        if (setup.Objects is { } log)
        {
            message.ObjectsDigest = log.Digest.ToProto();
            foreach (var part in Enumerable.Range(0, IsNew(log.Digest, log.List.CountWithFalseAlarms) ? log.Parts : 0))
            {
                yield return new() { ObjectsPart = UnsafeWrap(log.Pack(part)) };
            }
        }

        if (setup.Scenario.Flow.ScaleLog is { } scale)
        {
            message.ScaleLogDigest = scale.Digest.ToProto();
            message.ScaleLog = UnsafeWrap(IsNew(scale.Digest, scale.Readings.Count) ? scale.Pack() : []);
        }

        yield return new() { Setup = message };
    }

    private bool IsNew(UInt128 log, int rows)
    {
        var isNew = logs.Add(log);
        loggedRows += isNew ? rows : 0;
        return isNew;
    }

    private Proto.Grid ToProto(JobGrid grid)
    {
        var message = new Proto.Grid { Count = grid.Count, IsForScores = grid.IsForScores };
        if (grid.Firsts is Combinations all)
        {
            message.Firsts.Add(ToProto(new Job(all.Setup, all.Replication, Rules: "")));
            message.Genes.AddRange(all.Genes.Select(Rules.KeyOf));
            message.FirstCombination = all.First;
        }
        else
        {
            message.Firsts.AddRange(grid.Firsts.Select(ToProto));
        }

        return message;
    }

    private Proto.JobName ToProto(Job job) =>
        new()
        {
            Setup = setups[job.Setup.Digest],
            Replication = job.Replication,
            Rules = job.Name,
            Blocks = job.Blocks,
        };
}
