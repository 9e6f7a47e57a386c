using System.Buffers.Binary;
using System.Security.Cryptography;
using CFoSR.Core.Model;

namespace CFoSR.Core.Studies;

/// <summary>A log of objects that can be named by a hash and sent in parts. Ids stay behind, as no measure depends on them.</summary>
internal sealed class PackedObjects
{
    public const int ObjectsPerPart = 4096;
    private const int Fields = 8;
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

    public int Parts => (List.Count + ObjectsPerPart - 1) / ObjectsPerPart;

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

        return new(new(items));
    }

    public byte[] Pack(int part)
    {
        var items = List.Items.AsSpan((part * ObjectsPerPart)..Math.Min(List.Count, (part + 1) * ObjectsPerPart));
        var bytes = new byte[items.Length * BytesPerObject];
        var at = 0;
        foreach (ref readonly var item in items)
        {
            foreach (
                var value in (ReadOnlySpan<double>)
                    [item.TimeS, (int)item.Kind, item.YMm, item.ZMm, item.AngleDeg, item.MassKg, item.AreaMm2, item.LengthMm]
            )
            {
                BinaryPrimitives.WriteDoubleLittleEndian(bytes.AsSpan(at), value);
                at += sizeof(double);
            }
        }

        return bytes;
    }
}
