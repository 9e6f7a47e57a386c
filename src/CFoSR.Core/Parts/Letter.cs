using System.Runtime.CompilerServices;
using System.Text.Json;
using CFoSR.Core.Motion;

namespace CFoSR.Core.Parts;

/// <summary>The parts of a cell by number.</summary>
internal static class Part
{
    public const int Clock = -1;
    public const int Conveyor = 0;
    public const int Vision = 1;
    public const int Allocator = 2;
    public const int FirstArm = 3;

    /// <summary>Returns what the trace calls a part.</summary>
    public static string NameOf(int part, CellModel cell) =>
        part switch
        {
            Clock => "clock",
            Conveyor => "conveyor",
            Vision => "vision",
            Allocator => "allocator",
            _ => $"arms/{cell.Arms[part - FirstArm].Spec.Name}",
        };
}

/// <summary>A message with its sender and its receiver, the tick at which it is sent and the tick at which it arrives.</summary>
/// <remarks>It has fields and not properties, so that it is written and read where it lies.</remarks>
internal struct Letter
{
    public int From;
    public int To;
    public long Tick;
    public long ArrivalTick;
    public bool UsesNetwork;
    public Message Message;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Write(int from, int to, in Message message, long tick, long afterTicks = 0, bool usesNetwork = false)
    {
        From = from;
        To = to;
        Tick = tick;
        ArrivalTick = tick + afterTicks;
        UsesNetwork = usesNetwork;
        Message = message;
    }

    /// <summary>What the trace calls its message.</summary>
    public readonly string Name =>
        Message.Kind switch
        {
            MessageKind.Own => JsonNamingPolicy.KebabCaseLower.ConvertName(Message.Body!.GetType().Name),
            MessageKind.ArmMoving => Names.Of(MessageKind.ArmChanged),
            _ => Names.Of(Message.Kind),
        };
}

/// <summary>A list of letters that is filled and emptied several times a tick, and so does not pay to wipe what it held.</summary>
internal sealed class Mailbox
{
    private Letter[] letters = new Letter[4];
    private int count;

    public Span<Letter> Letters => letters.AsSpan(0, count);

    public bool IsEmpty => count == 0;

    /// <summary>Adds a letter, all of whose fields the caller must then write.</summary>
    public ref Letter Add()
    {
        if (count == letters.Length)
        {
            Array.Resize(ref letters, 2 * count);
        }

        return ref letters[count++];
    }

    public void Clear() => count = 0;
}
