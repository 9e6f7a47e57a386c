using System.Numerics;
using System.Runtime.CompilerServices;
using CFoSR.Core.Motion;

namespace CFoSR.Core.Dispatch;

/// <summary>A table of the soonest that one arm can finish picking one object, by the tick from which it may start.</summary>
internal sealed class PickTable
{
    // A range of starts with more ticks than this is sampled at every second, fourth … tick.
    private const int MostSamples = 1024;

    // Most of a pick's time is linear in its start. Where it is so to within this many ticks, it is interpolated.
    private const double StraightTicks = 0.25;
    private const int LongestStraight = 128;
    private const int NoPick = int.MaxValue;

    private int[] finishes = [];
    private int shift;

    public PickGeometry Geometry { get; private set; }

    public long FirstStart { get; private set; }

    /// <summary>The last tick at which a pick can start. It is below zero where the arm cannot take or reach the object.</summary>
    public long LastStart { get; private set; }

    /// <summary>Sets only the geometry and the bounds of the start, for an arm whose picks are timed by their place.</summary>
    public void FillBounds(ArmModel arm, in BeltObject item)
    {
        Geometry = arm.GeometryOf(item);
        FirstStart = arm.EntryTick(item.TimeS);
        LastStart = arm.CanTake(item) ? arm.GoneTick(item.TimeS - Geometry.DownS - arm.Spec.GripS) : -1;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fill(CellModel cell, int arm, in BeltObject item, ReadOnlySpan<TickSpan> stops, double timeFactor, long restTicks)
    {
        FirstStart = 0;
        LastStart = -1;
        var (early, late) = cell.StartsFor(arm, item);
        if (early.IsEmpty && late.IsEmpty)
        {
            return;
        }

        Geometry = cell.Arms[arm].GeometryOf(item);
        FirstStart = early.IsEmpty ? late.From : early.From;
        var length = (late.IsEmpty ? early.To : late.To) - FirstStart;
        shift = BitOperations.Log2((ulong)(2 * (length - 1) / MostSamples));
        var count = (int)((length - 1) >> shift) + 1;
        finishes = finishes.Length < count ? new int[BitOperations.RoundUpToPowerOf2((uint)count)] : finishes;
        var samples = finishes.AsSpan(0, count);
        samples.Fill(NoPick);
        Sample(cell, arm, early, timeFactor, restTicks);
        Sample(cell, arm, late, timeFactor, restTicks);
        foreach (var stop in stops)
        {
            Avoid(stop, samples);
        }

        LastStart = samples.LastIndexOfAnyExcept(NoPick) is >= 0 and var last ? StartOf(last) : -1;
        var soonest = NoPick;
        for (var sample = samples.Length - 1; sample >= 0; sample--)
        {
            soonest = Math.Min(soonest, samples[sample]);
            samples[sample] = soonest;
        }
    }

    /// <summary>
    /// Returns the soonest finish from this tick, which must be from <see cref="FirstStart"/> to <see cref="LastStart"/>.
    /// </summary>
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

        return StartOf(sample);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int SampleAt(long tick) => (int)-((FirstStart - tick) >> shift);

    private long StartOf(int sample) => FirstStart + ((long)sample << shift);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Sample(CellModel cell, int arm, TickSpan starts, double timeFactor, long restTicks)
    {
        var first = SampleAt(starts.From);
        var last = SampleAt(starts.To) - 1;
        if (!starts.IsEmpty && first <= last)
        {
            Between(first, FinishAt(first), last, FinishAt(last));
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        void Between(int low, double lowFinish, int high, double highFinish)
        {
            var slope = (highFinish - lowFinish) / Math.Max(1, high - low);
            var middle = (low + high) / 2;
            if (middle > low)
            {
                var finish = FinishAt(middle);
                if (high - low > LongestStraight || Math.Abs(lowFinish + (slope * (middle - low)) - finish) > StraightTicks)
                {
                    Between(low, lowFinish, middle, finish);
                    Between(middle, finish, high, highFinish);
                    return;
                }
            }

            var samples = finishes.AsSpan(low..(high + 1));
            var unrounded = lowFinish + 1 - 1e-6;
            for (var at = 0; at < samples.Length; at++)
            {
                samples[at] = double.ConvertToIntegerNative<int>(unrounded);
                unrounded += slope;
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        double FinishAt(int sample)
        {
            var timing = cell.Arms[arm].TimingOf(cell.Arms[arm].Home, Geometry, StartOf(sample));
            return ((long)sample << shift) + restTicks + double.MaxNative(1, timeFactor * timing.SortS / cell.StepS);
        }
    }

    // A pick that a scheduled stop would cut short is not worth starting.
    private void Avoid(TickSpan stop, Span<int> samples)
    {
        for (var sample = 0; sample < samples.Length && StartOf(sample) < stop.To; sample++)
        {
            if (FirstStart + samples[sample] > stop.From)
            {
                samples[sample] = NoPick;
            }
        }
    }
}
