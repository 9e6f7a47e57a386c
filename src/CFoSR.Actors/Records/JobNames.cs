using System.IO.Hashing;
using System.Text;
using static System.Buffers.Binary.BinaryPrimitives;

namespace CFoSR.Actors.Records;

/// <summary>A <see cref="JobGrid"/> as a store names it. A job's series is a hash of all in its key but the replication.</summary>
/// <param name="Packed">The names of the first round's jobs, packed as BlockName.firsts in journal.proto.</param>
/// <param name="Jobs">The number of jobs in all rounds.</param>
/// <param name="AreScores">Whether their results are scores alone.</param>
internal readonly record struct JobNames(ReadOnlyMemory<byte> Packed, int Jobs, bool AreScores = false)
{
    private const int SeriesBytes = 16;
    private const int NameBytes = SeriesBytes + sizeof(int);

    public int Firsts => Packed.Length / NameBytes;

    public static JobNames Of(JobGrid grid) =>
        Of(grid.Firsts.Count, place => grid.Firsts[place].Key) with
        {
            Jobs = grid.Count,
            AreScores = grid.IsForScores,
        };

    public static JobNames Of(int count, Func<int, JobKey> keyAt)
    {
        var packed = new byte[count * NameBytes];
        var text = new byte[256];
        for (var place = 0; place < count; place++)
        {
            var key = keyAt(place);
            var longest = NameBytes + Encoding.UTF8.GetMaxByteCount(key.Rules.Length);
            text = text.Length < longest ? new byte[longest] : text;
            WriteUInt128BigEndian(text, key.Setup);
            WriteInt32BigEndian(text.AsSpan(SeriesBytes), key.Blocks);
            var length = NameBytes + Encoding.UTF8.GetBytes(key.Rules, text.AsSpan(NameBytes));
            var name = packed.AsSpan(place * NameBytes);
            WriteUInt128BigEndian(name, XxHash128.HashToUInt128(text.AsSpan(0, length)));
            WriteInt32BigEndian(name[SeriesBytes..], key.Replication);
        }

        return new(packed, count);
    }

    public UInt128 SeriesAt(int place) => ReadUInt128BigEndian(Packed.Span[(place * NameBytes)..]);

    /// <summary>Returns the first and the last replication of the job at this place in a round.</summary>
    public (int First, int Last) ReplicationsAt(int place)
    {
        var first = ReadInt32BigEndian(Packed.Span[((place * NameBytes) + SeriesBytes)..]);
        return (first, first + ((Jobs - 1 - place) / Firsts));
    }

    public JobNames Slice(int from, int jobs)
    {
        var firsts = Math.Min(jobs, Firsts);
        if (from + firsts <= Firsts)
        {
            return new(Packed.Slice(from * NameBytes, firsts * NameBytes), jobs, AreScores);
        }

        var packed = new byte[firsts * NameBytes];
        for (var index = 0; index < firsts; index++)
        {
            var (round, place) = Math.DivRem(from + index, Firsts);
            var name = packed.AsSpan(index * NameBytes);
            Packed.Span.Slice(place * NameBytes, SeriesBytes).CopyTo(name);
            WriteInt32BigEndian(name[SeriesBytes..], ReplicationsAt(place).First + round);
        }

        return new(packed, jobs, AreScores);
    }
}
