using System.Reflection;
using CFoSR.Core.Simulation;
using Google.Protobuf;
using static Google.Protobuf.WireFormat;

namespace CFoSR.Actors;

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
    private static readonly Dictionary<uint, Field> FieldsByTag = Fields.ToDictionary(field => field.Tag);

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

    public static Measures Unpack(ByteString bytes)
    {
        var arms = new List<ArmMeasures>();
        var run = new Measures { Arms = arms };
        using var input = bytes.CreateCodedInput();
        while (input.ReadTag() is not 0 and var tag)
        {
            if (FieldsByTag.TryGetValue(tag, out var field))
            {
                field.Read(run, input);
            }
            else if (tag == ArmPicksTag)
            {
                var length = input.ReadLength();
                for (var end = input.Position + length; input.Position < end;)
                {
                    arms.Add(new(input.ReadInt32(), Rur: 0));
                }
            }
            else if (tag == ArmRursTag)
            {
                var count = input.ReadLength() / sizeof(double);
                for (var arm = 0; arm < count; arm++)
                {
                    arms[arm] = arms[arm] with { Rur = input.ReadDouble() };
                }
            }
            else
            {
                input.SkipLastField();
            }
        }

        arms.TrimExcess();
        return run;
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

        public void Read(Measures run, CodedInputStream input)
        {
            setCount?.Invoke(run, input.ReadInt32());
            setNumber?.Invoke(run, input.ReadDouble());
        }
    }
}
