using CFoSR.Core.Model;
using CFoSR.Core.Studies;
using Google.Protobuf;

namespace CFoSR.Actors.Cluster;

/// <summary>What a worker must have in common with the coordinator, or its results would differ.</summary>
internal static class Credentials
{
    private const int Protocol = 2;

    private static readonly Lazy<Proto.Hello> Hello = new(() =>
    {
        // A flow with its normal draws, and a run on each kernel: breakdowns bring in the exponential draws.
        var scenario = new Scenario
        {
            Arms = [new("a", ArmType.Gangue) { MtbfS = 30, MttrS = 3 }, new("b", ArmType.Sundry)],
            Flow = new() { SundryShare = 0.1 },
        };
        var job = new Job(new(scenario, null, 1), 1, "spt,bf");
        var faultless = job with { Setup = new(scenario with { Arms = [.. scenario.Arms.Select(arm => arm with { MtbfS = 0 })] }, null, 1) };
        byte[] evidence =
        [
            .. new PackedObjects(job.Setup.ObjectsFor(1)).Digest.ToProto(),
            .. new KernelCache().Evaluate(job).ToProto().ToByteArray(),
            .. new KernelCache().Evaluate(faultless).ToProto().ToByteArray(),
        ];
        return new()
        {
            Protocol = Protocol,
            Versions = ModelPart.Versions,
            Proof = Digests.Of(evidence).ToProto(),
        };
    });

    public static Proto.Hello Own => Hello.Value;

    /// <summary>Why this worker is turned away, or null.</summary>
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

        return worker.Proof == coordinator.Proof
            ? null
            : "the worker computes another result than the coordinator on a known flow, so their results cannot be mixed.";
    }
}
