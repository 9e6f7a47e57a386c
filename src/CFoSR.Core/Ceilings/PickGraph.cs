using System.Runtime.CompilerServices;

namespace CFoSR.Core.Ceilings;

/// <summary>The possible picks of an arm that drops at home, by the step at which they start.</summary>
internal sealed class PickGraph : IArmChains
{
    private readonly int[] firstOfStep;
    private readonly (int Object, int End)[] picks;
    private readonly int copies;
    private readonly Scratch scratch;

    /// <param name="options">The possible picks. Each must end after it starts.</param>
    /// <param name="copies">How many arms are just like this one.</param>
    /// <param name="scratch">Room to work in, which other graphs use too.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public PickGraph(ReadOnlySpan<PickOption> options, int copies, Scratch scratch)
    {
        this.copies = copies;
        this.scratch = scratch;
        var first = long.MaxValue;
        var last = long.MinValue;
        foreach (var option in options)
        {
            first = Math.Min(first, option.Start);
            last = Math.Max(last, option.Start);
        }

        Steps = options.IsEmpty ? 0 : (int)(last - first + 1);
        firstOfStep = scratch.Lend<int>(Steps + 1);
        Array.Clear(firstOfStep, 0, Steps + 1);
        foreach (var option in options)
        {
            firstOfStep[option.Start - first]++;
        }

        for (var step = 1; step <= Steps; step++)
        {
            firstOfStep[step] += firstOfStep[step - 1];
        }

        picks = scratch.Lend<(int, int)>(options.Length);
        foreach (var option in options)
        {
            picks[--firstOfStep[option.Start - first]] = (option.Object, (int)Math.Min(Steps, option.End - first));
        }
    }

    public int Steps { get; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double BestChain(ReadOnlySpan<double> gains, Span<int> takings)
    {
        var chains = scratch.Table<TwoChains>(Steps + 1);
        var best = new Chain(0, -1, 0);
        var other = best;
        chains[Steps] = new(best, other);
        for (var step = Steps - 1; step >= 0; step--)
        {
            foreach (var (item, end) in picks.AsSpan(firstOfStep[step]..firstOfStep[step + 1]))
            {
                ref readonly var rest = ref chains[end];
                var gain = gains[item] + (rest.Best.Object == item ? rest.Other.Gain : rest.Best.Gain);
                if (gain <= other.Gain)
                {
                    continue;
                }

                var chain = new Chain(gain, item, end);
                if (gain > best.Gain)
                {
                    other = item == best.Object ? other : best;
                    best = chain;
                }
                else if (item != best.Object)
                {
                    other = chain;
                }
            }

            chains[step] = new(best, other);
        }

        for (var chain = best; chain.Object >= 0; chain = chains[chain.End].After(chain.Object))
        {
            takings[chain.Object] += copies;
        }

        return copies * best.Gain;
    }

    /// <summary>What a chain of picks gains, its first object, and the step at which that pick ends.</summary>
    private readonly record struct Chain(double Gain, int Object, int End);

    /// <summary>The best chain from some step on, and the best that begins with another object.</summary>
    private readonly record struct TwoChains(Chain Best, Chain Other)
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Chain After(int item) => Best.Object == item ? Other : Best;
    }
}
