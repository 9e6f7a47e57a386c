using System.Reflection;
using System.Text;
using CFoSR.Actors.Records;
using CFoSR.Core.Simulation;

namespace CFoSR.Actors.Cluster;

/// <summary>What a worker must have in common with the coordinator, or its results would differ.</summary>
internal static class BuildFingerprint
{
    private const int Protocol = 3;

    private static readonly Lazy<Proto.Hello> Hello = new(() =>
        new()
        {
            Protocol = Protocol,
            Versions = ModelPart.Versions,
            Source = SourceDigest().ToProto(),
            Proof = Digests.Of(ResultCodec.Pack(KnownJobs().Select(job => new KernelCache().Evaluate(job)))).ToProto(),
        }
    );

    public static Proto.Hello Own => Hello.Value;

    /// <summary>The reason to turn this worker away, or null if it matches the coordinator.</summary>
    public static string? Objection(Proto.Hello coordinator, Proto.Hello worker)
    {
        const string Advice = "Install the same cfosr on both.";
        if (worker.Protocol != coordinator.Protocol)
        {
            return $"the worker speaks protocol {worker.Protocol} and the study speaks {coordinator.Protocol}. {Advice}";
        }

        if (worker.Versions != coordinator.Versions)
        {
            return $"the worker has the model versions {worker.Versions}, and the study has {coordinator.Versions}. {Advice}";
        }

        if (worker.Source != coordinator.Source)
        {
            return $"the worker was built from other source than the study. {Advice}";
        }

        return worker.Proof == coordinator.Proof
            ? null
            : "the worker computes another result than the coordinator on a known flow, so their results cannot be mixed.";
    }

    // The build lists a hash of each file (src/Directory.Build.targets), in an order that depends on the platform.
    private static UInt128 SourceDigest()
    {
        var hashes =
            from assembly in new[] { typeof(Job).Assembly, typeof(BuildFingerprint).Assembly }
            let listed = assembly.GetCustomAttributes<AssemblyMetadataAttribute>().Single(entry => entry.Key == "SourceHashes")
            from hash in listed.Value!.Split(' ')
            select hash;
        return Digests.Of(Encoding.UTF8.GetBytes(string.Join(' ', hashes.Order(StringComparer.Ordinal))));
    }

    // The same source may compute other results on another platform. These jobs test for that, with every part of the model.
    private static IEnumerable<Job> KnownJobs()
    {
        var beside = new Position(2500, -150, 300);
        var sound = new Scenario
        {
            Arms = [new("a", ArmType.Gangue) { Home = beside }, new Arm("b", ArmType.Sundry) { Home = beside, LoadKg = 50 }.MovedBy(1000)],
            Flow = new()
            {
                DurationS = 60,
                MaxKgS = 120,
                SundryShare = 0.05,
            },
        };
        var faulty = sound with
        {
            Arms = [.. sound.Arms.Select(arm => arm with { MtbfS = 30, MttrS = 3, GripFailureShare = 0.05 })],
            Motion = MotionModel.Tracking,
            ClearanceMm = 300,
        };
        string[] jobs = ["spt,bf", "income-rate,weighted:0.5", "hungarian,hungarian", "lookahead,lookahead"];
        return from scenario in new[] { sound, faulty }
               let setup = new Setup(scenario, null, 1)
               from job in jobs.Select(rules => new Job(setup, 1, rules)).Append(new Job(setup, 1, "") { Ceiling = new(Measure.Yield) })
               select job;
    }
}
