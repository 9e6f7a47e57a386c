using System.Runtime.CompilerServices;

namespace CFoSR.Core.Ceilings;

/// <summary>
/// Lets every arm take any object, at a price. What the arms then gain, plus all the prices, is at least what any real schedule
/// is worth, whatever the prices. It seeks the prices that make this least (Lagrangian relaxation, by subgradient steps).
/// </summary>
internal sealed class PriceSearch
{
    // Steps and gains are shares of the mean value. These bear on how tight the bound is, never on its truth.
    private static readonly Descent Rough = new(Rounds: 70, FirstStep: 0.25, Fade: 0.04);
    private static readonly Descent Exact = new(Rounds: 20, FirstStep: 0.03, Fade: 0.14);
    private const double FirstGain = 0.35;
    private const double Smoothing = 0.7;
    private const double Averaging = 0.1;

    // The more arms a cell has beyond these, the more rounds and the finer steps its prices need to settle.
    private const double ArmsOfSmallCell = 4;

    // A rough bound under this share of the limit to stop below nearly always leads to a true one under that limit.
    private const double RoughMargin = 0.985;

    private readonly double[] values;
    private readonly double[] prices;
    private readonly double[] meanPrices;
    private readonly double[] gains;
    private readonly double[] trends;
    private readonly int[] takings;
    private readonly double meanValue;

    private PriceSearch(double[] values)
    {
        this.values = values;
        meanValue = values.Where(value => value > 0).Average();
        prices = Array.ConvertAll(values, value => Math.Max(0, value - (FirstGain * meanValue)));
        meanPrices = [.. prices];
        gains = new double[values.Length];
        trends = new double[values.Length];
        takings = new int[values.Length];
    }

    /// <param name="values">Each object's value. At least one is above zero.</param>
    /// <param name="rough">The arms' picks on a coarse grid, which is quick to find prices on and proves nothing.</param>
    /// <param name="exact">The arms' true picks.</param>
    /// <param name="arms">How many arms there are, with the copies.</param>
    /// <param name="stopBelow">It stops at the first bound under this.</param>
    public static double LeastBound(double[] values, IArmChains[] rough, IArmChains[] exact, int arms, double stopBelow)
    {
        var search = new PriceSearch(values);
        var size = Math.Max(1, arms / ArmsOfSmallCell);
        if (search.Descend(rough, Rough.For(size), RoughMargin * stopBelow) < RoughMargin * stopBelow)
        {
            return search.Bound(exact) is var early && early < stopBelow ? early : LeastBound(values, rough, exact, arms, stopBelow: 0);
        }

        search.meanPrices.CopyTo(search.prices, 0);
        var finer = Exact.For(size) with { FirstStep = Exact.FirstStep / size };
        return Math.Min(values.Sum(), search.Descend(exact, finer, stopBelow));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Descend(IArmChains[] arms, Descent descent, double stopBelow)
    {
        var step = descent.FirstStep;
        var least = double.PositiveInfinity;
        for (var round = 0; round < descent.Rounds; round++)
        {
            least = Math.Min(least, Bound(arms));
            if (least < stopBelow)
            {
                break;
            }

            // Like arms all swing to the same objects, and a full step would only swing them to others.
            var squares = 0L;
            foreach (var taken in takings)
            {
                squares += (long)(taken - 1) * (taken - 1);
            }

            var priceStep = step * meanValue / Math.Sqrt(Math.Max(1, (double)squares / takings.Length));

            // An object that is taken twice gets dearer, and one that is left gets cheaper.
            for (var item = 0; item < prices.Length; item++)
            {
                trends[item] = (Smoothing * trends[item]) + ((1 - Smoothing) * (takings[item] - 1));
                prices[item] = Math.Clamp(prices[item] + (priceStep * trends[item]), 0, values[item]);
                meanPrices[item] += Averaging * (prices[item] - meanPrices[item]);
            }

            step *= 1 - descent.Fade;
        }

        return least;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Bound(IArmChains[] arms)
    {
        var bound = 0.0;
        for (var item = 0; item < prices.Length; item++)
        {
            bound += prices[item];

            // An object that gains nothing is barred. Otherwise a chain could put it between two picks of one other object.
            gains[item] = prices[item] < values[item] ? values[item] - prices[item] : double.NegativeInfinity;
            takings[item] = 0;
        }

        foreach (var arm in arms)
        {
            bound += arm.BestChain(gains, takings);
        }

        return bound;
    }

    private sealed record Descent(int Rounds, double FirstStep, double Fade)
    {
        /// <summary>Returns the descent for a cell of so many times a small one's arms. It takes more rounds to fade as far.</summary>
        public Descent For(double size) => new((int)(Rounds * Math.Sqrt(size)), FirstStep, Fade / Math.Sqrt(size));
    }
}
