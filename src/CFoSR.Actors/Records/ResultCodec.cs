using Google.Protobuf;
using static Google.Protobuf.WireFormat;

namespace CFoSR.Actors.Records;

/// <summary>Packs and unpacks the results of a block. A worker packs them, and they stay packed on the wire and in the store.</summary>
internal static class ResultCodec
{
    private const int ScoresBytes = 3 * sizeof(double);

    public static byte[] Pack(IEnumerable<JobResult> results) => Pack([.. results.Select(ToProto)]);

    public static byte[] PackScores(IReadOnlyList<JobResult> results)
    {
        var block = new byte[results.Count * ScoresBytes];
        using var output = new CodedOutputStream(block);
        foreach (var scores in results.Select(result => Scores.Of(result.OrThrow())))
        {
            output.WriteDouble(scores.Fitness);
            output.WriteDouble(scores.Yield);
            output.WriteDouble(scores.GangueRemoved);
        }

        return block;
    }

    public static byte[] Pack(IReadOnlyList<Proto.Result> results)
    {
        var block = new byte[results.Sum(CodedOutputStream.ComputeMessageSize)];
        using var output = new CodedOutputStream(block);
        foreach (var result in results)
        {
            output.WriteMessage(result);
        }

        return block;
    }

    /// <summary>Returns the offset at which each result starts in the block.</summary>
    public static int[] StartsIn(ReadOnlySpan<byte> block, int jobs)
    {
        var starts = new int[jobs];
        var reader = new ProtoReader(block);
        for (var job = 0; job < jobs; job++)
        {
            starts[job] = block.Length - reader.BytesLeft;
            reader.ReadBytes();
        }

        return starts;
    }

    /// <summary>The result that these bytes start with.</summary>
    public static JobResult Unpack(ReadOnlySpan<byte> bytes)
    {
        Measures? whole = null;
        List<Measures>? blocks = null;
        for (var reader = new ProtoReader(new ProtoReader(bytes).ReadBytes()); reader.BytesLeft > 0;)
        {
            var tag = reader.ReadVarint();
            switch (GetTagFieldNumber(tag))
            {
                case Proto.Result.WholeFieldNumber:
                    whole = MeasuresCodec.Unpack(reader.ReadBytes());
                    break;
                case Proto.Result.BlocksFieldNumber:
                    (blocks ??= []).Add(MeasuresCodec.Unpack(reader.ReadBytes()));
                    break;
                case Proto.Result.CeilingFieldNumber:
                    return JobResult.OfCeiling(reader.ReadDouble());
                default:
                    reader.Skip(tag);
                    break;
            }
        }

        return new(whole, blocks?.ToArray() ?? []);
    }

    public static Scores UnpackScores(ReadOnlySpan<byte> block, int job)
    {
        var reader = new ProtoReader(block[(job * ScoresBytes)..]);
        return new(reader.ReadDouble(), reader.ReadDouble(), reader.ReadDouble());
    }

    private static Proto.Result ToProto(JobResult result) =>
        result.Ceiling is { } ceiling
            ? new() { Ceiling = ceiling }
            : new() { Whole = MeasuresCodec.Pack(result.OrThrow()), Blocks = { result.Blocks.Select(MeasuresCodec.Pack) } };
}
