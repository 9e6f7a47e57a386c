using System.Buffers.Binary;
using System.Security.Cryptography;

namespace CFoSR.Core.Experiments;

/// <summary>A log of objects that can be named by a hash and sent in parts. Ids stay behind, as no measure depends on them.</summary>
internal sealed class PackedObjects
{
    public const int ObjectsPerPart = 4096;
    private const int Fields = 8;
    private const int FalseAlarmKind = -1;
    private const int BytesPerObject = Fields * sizeof(double);

    private readonly Lazy<UInt128> digest;
    private readonly Lazy<double> heaviestGangueKg;

    public PackedObjects(ObjectList list)
    {
        List = list;
        heaviestGangueKg = new(() => list.Items.Where(item => !item.IsSundry).Select(item => item.MassKg).DefaultIfEmpty().Max());
        digest = new(() =>
        {
            using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
            for (var part = 0; part < Parts; part++)
            {
                hash.AppendData(Pack(part));
            }

            return BinaryPrimitives.ReadUInt128BigEndian(hash.GetCurrentHash());
        });
    }

    public ObjectList List { get; }

    public UInt128 Digest => digest.Value;

    public double HeaviestGangueKg => heaviestGangueKg.Value;

    public int Parts => (List.CountWithFalseAlarms + ObjectsPerPart - 1) / ObjectsPerPart;

    public static PackedObjects Unpack(IReadOnlyList<ReadOnlyMemory<byte>> parts)
    {
        var items = new BeltObject[parts.Sum(part => part.Length / BytesPerObject)];
        var index = 0;
        Span<double> fields = stackalloc double[Fields];
        foreach (var part in parts)
        {
            for (var bytes = part.Span; !bytes.IsEmpty; bytes = bytes[BytesPerObject..])
            {
                for (var field = 0; field < Fields; field++)
                {
                    fields[field] = BinaryPrimitives.ReadDoubleLittleEndian(bytes[(field * sizeof(double))..]);
                }

                items[index++] = new(fields[0], (ObjectKind)fields[1], fields[2])
                {
                    ZMm = fields[3],
                    AngleDeg = fields[4],
                    MassKg = fields[5],
                    AreaMm2 = fields[6],
                    LengthMm = fields[7],
                };
            }
        }

        var count = Array.FindIndex(items, item => (int)item.Kind == FalseAlarmKind);
        return new(
            count < 0 ? new(items) : new(items[..count]) { FalseAlarms = [.. items[count..].Select(item => item with { Kind = ObjectKind.Gangue })] }
        );
    }

    public byte[] Pack(int part)
    {
        var first = part * ObjectsPerPart;
        var end = Math.Min(List.CountWithFalseAlarms, first + ObjectsPerPart);
        var bytes = new byte[(end - first) * BytesPerObject];
        var at = 0;
        for (var index = first; index < end; index++)
        {
            ref readonly var item = ref List[index];
            var kind = List.IsFalseAlarm(index) ? FalseAlarmKind : (int)item.Kind;
            foreach (
                var value in (ReadOnlySpan<double>)
                    [item.TimeS, kind, item.YMm, item.ZMm, item.AngleDeg, item.MassKg, item.AreaMm2, item.LengthMm]
            )
            {
                BinaryPrimitives.WriteDoubleLittleEndian(bytes.AsSpan(at), value);
                at += sizeof(double);
            }
        }

        return bytes;
    }
}
