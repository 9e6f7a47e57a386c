using System.Buffers.Binary;
using CFoSR.Core.Model;
using CFoSR.Core.Studies;
using Google.Protobuf;

namespace CFoSR.Actors;

/// <summary>Between the model's types and their Protobuf forms.</summary>
internal static class Mapping
{
    public static ByteString ToProto(this UInt128 digest)
    {
        Span<byte> bytes = stackalloc byte[16];
        BinaryPrimitives.WriteUInt128BigEndian(bytes, digest);
        return ByteString.CopyFrom(bytes);
    }

    public static UInt128 ToDigest(this ByteString bytes) => BinaryPrimitives.ReadUInt128BigEndian(bytes.Span);

    /// <summary>Names a job, and adds its setup to the list if that is new.</summary>
    public static Proto.JobName ToProto(this JobKey key, OrderedDictionary<UInt128, bool> setups)
    {
        setups.TryAdd(key.Setup, true, out var setup);
        return new()
        {
            Setup = setup,
            Replication = key.Replication,
            Rules = key.Rules,
            Blocks = key.Blocks,
        };
    }

    public static Proto.Result ToProto(this JobResult result) =>
        result.Ceiling is { } ceiling
            ? new() { Ceiling = ceiling }
            : new()
            {
                Whole = result.Whole is { } whole ? MeasuresCodec.Pack(whole) : ByteString.Empty,
                Blocks = { result.Blocks.Select(MeasuresCodec.Pack) },
                Error = result.Error ?? "",
            };

    public static JobResult ToResult(this Proto.Result result) =>
        result switch
        {
            { HasCeiling: true } => JobResult.OfCeiling(result.Ceiling),
            { Whole.IsEmpty: true } => JobResult.Failed(result.Error),
            _ => new(MeasuresCodec.Unpack(result.Whole), result.Blocks.Select(MeasuresCodec.Unpack).ToArray()),
        };

    public static Proto.JournalRecord ToRecord(IReadOnlyList<(JobKey Key, JobResult Result)> results)
    {
        var setups = new OrderedDictionary<UInt128, bool>();
        var stored = new Proto.ResultsStored
        {
            Jobs = { results.Select(entry => entry.Key.ToProto(setups)) },
            Results = { results.Select(entry => entry.Result.ToProto()) },
        };
        stored.Setups.AddRange(setups.Keys.Select(ToProto));
        var bytes = stored.ToByteString();
        return new() { ResultsStored = bytes, Checksum = Digests.Of(bytes.Span).ToProto() };
    }

    public static IEnumerable<(JobKey Key, JobResult Result)> ToResults(this Proto.JournalRecord record)
    {
        var stored =
            record.Checksum == Digests.Of(record.ResultsStored.Span).ToProto()
                ? Proto.ResultsStored.Parser.ParseFrom(record.ResultsStored)
                : throw new InvalidDataException("a record does not match its checksum");
        return stored.Jobs.Zip(
            stored.Results,
            (job, result) => (new JobKey(stored.Setups[job.Setup].ToDigest(), job.Replication, job.Rules, job.Blocks), result.ToResult())
        );
    }
}
