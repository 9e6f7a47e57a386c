using System.Reflection;
using CFoSR.Core.Simulation;
using Google.Protobuf;
using static Google.Protobuf.WireFormat;

namespace CFoSR.Actors.Records;

/// <summary>
/// <see cref="Measures"/> as a Protobuf message, whose fields are the properties marked <see cref="StoredAttribute"/>.
/// A field is left out where it has its property's initial value, which is also what an older record gives for it.
/// </summary>
internal static class MeasuresCodec
{
    private const int MostBytesInField = 12;

    private static readonly uint ArmPicksTag = MakeTag(11, WireType.LengthDelimited);
    private static readonly uint ArmRursTag = MakeTag(12, WireType.LengthDelimited);
    private static readonly Field[] Fields = [.. Measure.Properties.Where(IsStored).Select(property => new Field(property))];
    private static readonly Field?[] FieldsByTag =
    [
        .. Enumerable.Range(0, 1 + (int)Fields.Max(field => field.Tag)).Select(tag => Array.Find(Fields, field => field.Tag == tag)),
    ];

    public static ByteString Pack(Measures run)
    {
        var buffer = new byte[MostBytesInField * (Fields.Length + 2 + (2 * run.Arms.Count))];
        using var output = new CodedOutputStream(buffer);
        foreach (var field in Fields)
        {
            field.Write(run, output);
        }

        output.WriteTag(ArmPicksTag);
        output.WriteLength(run.Arms.Sum(arm => CodedOutputStream.ComputeInt32Size(arm.Picks)));
        foreach (var arm in run.Arms)
        {
            output.WriteInt32(arm.Picks);
        }

        output.WriteTag(ArmRursTag);
        output.WriteLength(sizeof(double) * run.Arms.Count);
        foreach (var arm in run.Arms)
        {
            output.WriteDouble(arm.Rur);
        }

        return UnsafeByteOperations.UnsafeWrap(buffer.AsMemory(0, (int)output.Position));
    }

    public static Measures Unpack(ReadOnlySpan<byte> bytes)
    {
        var run = new Measures();
        ReadOnlySpan<byte> picks = [];
        ReadOnlySpan<byte> rurs = [];
        for (var reader = new ProtoReader(bytes); reader.BytesLeft > 0;)
        {
            var tag = reader.ReadVarint();
            if (tag < FieldsByTag.Length && FieldsByTag[tag] is { } field)
            {
                field.Read(run, ref reader);
            }
            else if (tag == ArmPicksTag)
            {
                picks = reader.ReadBytes();
            }
            else if (tag == ArmRursTag)
            {
                rurs = reader.ReadBytes();
            }
            else
            {
                reader.Skip(tag);
            }
        }

        return run with
        {
            Arms = ArmsOf(new(picks), new(rurs)),
        };
    }

    private static ArmMeasures[] ArmsOf(ProtoReader picks, ProtoReader rurs)
    {
        var arms = new ArmMeasures[rurs.BytesLeft / sizeof(double)];
        for (var arm = 0; arm < arms.Length; arm++)
        {
            arms[arm] = new((int)picks.ReadVarint(), rurs.ReadDouble());
        }

        return arms;
    }

    private static bool IsStored(PropertyInfo property) => property.IsDefined(typeof(StoredAttribute));

    private sealed class Field
    {
        private readonly Func<Measures, double> get;
        private readonly Action<Measures, double>? setNumber;
        private readonly Action<Measures, int>? setCount;
        private readonly double initial;

        public Field(PropertyInfo property)
        {
            var isCount = property.PropertyType == typeof(int);
            Tag = MakeTag(property.GetCustomAttribute<StoredAttribute>()!.Number, isCount ? WireType.Varint : WireType.Fixed64);
            get = Measure.GetterOf(property);
            setCount = isCount ? property.SetMethod!.CreateDelegate<Action<Measures, int>>() : null;
            setNumber = isCount ? null : property.SetMethod!.CreateDelegate<Action<Measures, double>>();
            initial = get(new());
        }

        public uint Tag { get; }

        public void Write(Measures run, CodedOutputStream output)
        {
            var value = get(run);
            if (value.Equals(initial))
            {
                return;
            }

            output.WriteTag(Tag);
            if (setCount is null)
            {
                output.WriteDouble(value);
            }
            else
            {
                output.WriteInt32((int)value);
            }
        }

        public void Read(Measures run, ref ProtoReader reader)
        {
            setCount?.Invoke(run, (int)reader.ReadVarint());
            setNumber?.Invoke(run, reader.ReadDouble());
        }
    }
}
