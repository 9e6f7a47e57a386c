using System.Buffers.Binary;

namespace CFoSR.Core.Model;

/// <summary>The flow from this time until the next reading.</summary>
internal readonly record struct ScaleReading(double TimeS, double KgS, double? GangueShare);

/// <summary>A belt scale's readings in order, from time 0. Every point of a study shares them, so they are hashed and sent once.</summary>
internal sealed class ScaleLog
{
    private const int BytesPerReading = 3 * sizeof(double);
    private const int NoShare = -1;

    private readonly Lazy<UInt128> digest;

    public ScaleLog(IReadOnlyList<ScaleReading> readings)
    {
        Readings = readings;
        digest = new(() => Digests.Of(Pack()));
    }

    public IReadOnlyList<ScaleReading> Readings { get; }

    public UInt128 Digest => digest.Value;

    public static ScaleLog Unpack(byte[] bytes)
    {
        return new([.. Enumerable.Range(0, bytes.Length / BytesPerReading).Select(ReadingAt)]);

        ScaleReading ReadingAt(int row) => new(Read(row, 0), Read(row, 1), Read(row, 2) == NoShare ? null : Read(row, 2));

        double Read(int row, int field) =>
            BinaryPrimitives.ReadDoubleLittleEndian(bytes.AsSpan((row * BytesPerReading) + (field * sizeof(double))));
    }

    public byte[] Pack()
    {
        var bytes = new byte[Readings.Count * BytesPerReading];
        var values = Readings.SelectMany(reading => new[] { reading.TimeS, reading.KgS, reading.GangueShare ?? NoShare });
        foreach (var (index, value) in values.Index())
        {
            BinaryPrimitives.WriteDoubleLittleEndian(bytes.AsSpan(index * sizeof(double)), value);
        }

        return bytes;
    }
}
