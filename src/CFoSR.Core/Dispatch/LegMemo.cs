using System.Runtime.CompilerServices;
using CFoSR.Core.Motion;

namespace CFoSR.Core.Dispatch;

/// <summary>The legs that were last timed for one arm. Its routes have most of their legs in common.</summary>
/// <remarks>Without it, planning for arms with chutes takes a third to three quarters longer.</remarks>
internal sealed class LegMemo
{
    private const int SlotBits = 9;

    private readonly Entry[] entries = new Entry[1 << SlotBits];

    public LegMemo(double timeFactor)
    {
        TimeFactor = timeFactor;
        Array.Fill(entries, new() { Object = -1 });
    }

    /// <summary>The arm's pace, for which alone these legs hold.</summary>
    public double TimeFactor { get; }

    /// <summary>Returns the slot of the leg to this object from this tick and place. If it is not known, the caller must set it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref Leg SlotOf(int item, long free, ArmPlace from, out bool isKnown)
    {
        var hash = (BitConverter.DoubleToUInt64Bits(from.XM) + (ulong)free + ((ulong)item << 20)) * 0x9E3779B97F4A7C15;
        ref var entry = ref entries[hash >> (64 - SlotBits)];
        isKnown = entry.Object == item && entry.Free == free && entry.From.XM == from.XM && entry.From.YM == from.YM;
        entry.Object = item;
        entry.Free = free;
        entry.From = from;
        return ref entry.Leg;
    }

    private struct Entry
    {
        public int Object;
        public long Free;
        public ArmPlace From;
        public Leg Leg;
    }
}
