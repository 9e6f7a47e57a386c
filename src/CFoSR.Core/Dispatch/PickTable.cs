using System.Numerics;
using System.Runtime.CompilerServices;
using CFoSR.Core.Motion;

namespace CFoSR.Core.Dispatch;

/// <summary>For one arm and one object: the soonest that the arm can be free again, by the tick from which it may start.</summary>
internal sealed class PickTable
{
    // A longer reach is sampled at every second, fourth … tick.
    private const int MostSamples = 1024;

    private int[] finishes = [];
    private int shift;

    public long FirstStart { get; private set; }

    /// <summary>Below zero where the arm cannot take or reach the object.</summary>
    public long LastStart { get; private set; }

    public void Fill(ArmModel arm, in BeltObject item)
    {
        FirstStart = 0;
        LastStart = -1;
        var target = arm.TargetOf(item);
        var (early, late) = arm.CanTake(item) ? arm.Reach(target) : default;
        if (early.IsEmpty && late.IsEmpty)
        {
            return;
        }

        FirstStart = early.IsEmpty ? late.From : early.From;
        var length = (late.IsEmpty ? early.To : late.To) - FirstStart;
        shift = BitOperations.Log2((ulong)(2 * (length - 1) / MostSamples));
        var samples = (int)((length - 1) >> shift) + 1;
        finishes = finishes.Length < samples ? new int[BitOperations.RoundUpToPowerOf2((uint)samples)] : finishes;
        var soonest = int.MaxValue;
        for (var sample = samples - 1; sample >= 0; sample--)
        {
            var start = (long)sample << shift;
            if (arm.Reaches(target, FirstStart + start, out var timing))
            {
                soonest = Math.Min(soonest, (int)(start + arm.BusyTicks(timing.SortS)));
                LastStart = Math.Max(LastStart, FirstStart + start);
            }

            finishes[sample] = soonest;
        }
    }

    /// <summary>The tick is at most <see cref="LastStart"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long FinishFrom(long tick) => FirstStart + finishes[SampleAt(tick)];

    /// <summary>The start that gives <see cref="FinishFrom"/>. Waiting pays where the object is still coming closer.</summary>
    public long StartFrom(long tick)
    {
        var sample = SampleAt(tick);
        var last = SampleAt(LastStart);
        while (sample < last && finishes[sample + 1] == finishes[sample])
        {
            sample++;
        }

        return FirstStart + (sample << shift);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private long SampleAt(long tick) => (Math.Max(tick - FirstStart, 0) + (1L << shift) - 1) >> shift;
}
