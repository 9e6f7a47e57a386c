using System.Runtime.CompilerServices;

namespace CFoSR.Core.Ceilings;

/// <summary>One arm's possible picks, by the step at which they start. It finds the chain of picks that gains most.</summary>
internal sealed class PickGraph
{
    private readonly int[] firstOfStep;
    private readonly (int Object, int End)[] picks;
    private readonly int copies;

    /// <param name="options">Each ends after it starts.</param>
    /// <param name="copies">How many arms are just like this one.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public PickGraph(ReadOnlySpan<PickOption> options, int copies)
    {
        this.copies = copies;
        var first = long.MaxValue;
        var last = long.MinValue;
        foreach (var option in options)
        {
            first = Math.Min(first, option.Start);
            last = Math.Max(last, option.Start);
        }

        Steps = options.IsEmpty ? 0 : (int)(last - first + 1);
        firstOfStep = new int[Steps + 1];
        foreach (var option in options)
        {
            firstOfStep[option.Start - first]++;
        }

        for (var step = 1; step <= Steps; step++)
        {
            firstOfStep[step] += firstOfStep[step - 1];
        }

        picks = new (int, int)[options.Length];
        foreach (var option in options)
        {
            picks[--firstOfStep[option.Start - first]] = (option.Object, (int)Math.Min(Steps, option.End - first));
        }
    }

    public int Steps { get; }

    /// <summary>The most that these arms can gain, if each may take an object again, though not twice running.</summary>
    /// <param name="gains">By object; minus infinity for one that is not to be taken.</param>
    /// <param name="takings">By object. Those of the best chain are added.</param>
    /// <param name="chains">Room to work in, longer than <see cref="Steps"/>.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double BestChain(ReadOnlySpan<double> gains, Span<int> takings, Span<TwoChains> chains)
    {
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
    internal readonly record struct Chain(double Gain, int Object, int End);

    /// <summary>The best chain from some step on, and the best that begins with another object.</summary>
    internal readonly record struct TwoChains(Chain Best, Chain Other)
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Chain After(int item) => Best.Object == item ? Other : Best;
    }
}
