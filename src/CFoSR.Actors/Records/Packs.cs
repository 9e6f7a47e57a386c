using System.IO.Hashing;
using Google.Protobuf;

namespace CFoSR.Actors.Records;

/// <summary>Some jobs and their results, as <see cref="ResultCodec"/> wrote them.</summary>
internal sealed record ResultBlock(JobNames Names, ReadOnlyMemory<byte> Results);

/// <summary>Where the store has a block.</summary>
internal sealed class StoredBlock(JobNames names, UInt128 pack, Range bytes)
{
    public JobNames Names => names;

    /// <summary>The checksum of its pack.</summary>
    public UInt128 Pack => pack;

    /// <summary>The block's byte range in that pack.</summary>
    public Range Bytes => bytes;

    /// <summary>Its results, if they are in the journal itself. Otherwise empty.</summary>
    public ReadOnlyMemory<byte> Inline { get; init; }

    /// <summary>Whether an earlier run of the command stored it.</summary>
    public bool IsRecovered { get; init; }
}

/// <summary>Converts between blocks and journal records. The journal is read whole at each start, so large packs stay outside it.</summary>
internal static class Packs
{
    public const int MostInlineBytes = 16_000;

    public static UInt128 ChecksumOf(ReadOnlySpan<byte> bytes) => XxHash128.HashToUInt128(bytes);

    /// <summary>Returns the index of these blocks and their pack. The pack is null if it is small enough to go in the index.</summary>
    public static (Proto.PackIndex Index, byte[]? Pack) Of(IReadOnlyList<ResultBlock> blocks)
    {
        var index = new Proto.PackIndex();
        var pack = GC.AllocateUninitializedArray<byte>(blocks.Sum(block => block.Results.Length));
        var room = pack.AsSpan();
        foreach (var (names, results) in blocks)
        {
            results.Span.CopyTo(room);
            room = room[results.Length..];
            index.Blocks.Add(
                new Proto.BlockName
                {
                    Firsts = UnsafeByteOperations.UnsafeWrap(names.Packed),
                    Jobs = names.Jobs,
                    Length = results.Length,
                    AreScores = names.AreScores,
                }
            );
        }

        var isInline = pack.Length <= MostInlineBytes;
        index.Pack = isInline ? UnsafeByteOperations.UnsafeWrap(pack) : ByteString.Empty;
        index.PackChecksum = ChecksumOf(pack).ToProto();
        return (index, isInline ? null : pack);
    }

    public static Proto.PackRecord ToRecord(this Proto.PackIndex index)
    {
        var bytes = index.ToByteString();
        return new() { Index = bytes, Checksum = ChecksumOf(bytes.Span).ToProto() };
    }

    public static List<StoredBlock> ToBlocks(this Proto.PackIndex index, bool isRecovered)
    {
        var blocks = new List<StoredBlock>(index.Blocks.Count);
        var start = 0;
        foreach (var name in index.Blocks)
        {
            var bytes = start..(start + name.Length);
            start += name.Length;
            blocks.Add(
                new(new(name.Firsts.Memory, name.Jobs, name.AreScores), index.PackChecksum.ToDigest(), bytes)
                {
                    Inline = index.Pack.IsEmpty ? default : index.Pack.Memory[bytes],
                    IsRecovered = isRecovered,
                }
            );
        }

        return blocks;
    }

    public static List<StoredBlock> ToBlocks(this Proto.PackRecord record)
    {
        Check(record.Checksum == ChecksumOf(record.Index.Span).ToProto());
        return Proto.PackIndex.Parser.ParseFrom(record.Index).ToBlocks(isRecovered: true);
    }

    /// <summary>Reads a record of store format 1, which holds one block.</summary>
    public static StoredBlock ToBlock(this Proto.JournalRecord record)
    {
        Check(record.Checksum == Digests.Of(record.ResultsStored.Span).ToProto());
        var stored = Proto.ResultsStored.Parser.ParseFrom(record.ResultsStored);
        var names = JobNames.Of(stored.Jobs.Count, index => KeyOf(stored.Jobs[index]));
        return new(names, pack: 0, ..) { Inline = ResultCodec.Pack(stored.Results), IsRecovered = true };

        JobKey KeyOf(Proto.JobName job) => new(stored.Setups[job.Setup].ToDigest(), job.Replication, job.Rules, job.Blocks);
    }

    public static void Check(bool matchesChecksum)
    {
        if (!matchesChecksum)
        {
            throw new InvalidDataException("a record does not match its checksum");
        }
    }
}
