using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace CFoSR.Core.Search;

/// <summary>
/// CMA-ES over the unit cube, driven by ask and tell, with the constants of Hansen's tutorial (arXiv:1604.00772).
/// It goes by ranks alone, so noise that a generation's points share does not move it. A point outside the cube is moved onto the
/// nearest bound, and it learns from the point that was scored.
/// </summary>
internal sealed class EvolutionStrategy
{
    private const double FirstStep = 0.25;
    private const double LongestStep = 0.5;

    private readonly Random random;
    private readonly int size;
    private readonly int population;
    private readonly double[] weights;
    private readonly double effectiveParents;
    private Vector<double> mean;
    private Matrix<double> covariance;
    private Vector<double> stepPath;
    private Vector<double> covariancePath;
    private double step = FirstStep;
    private (Vector<double> Normal, Vector<double> Shaped)[] drawn = [];

    public EvolutionStrategy(double[] start, int population, Random random)
    {
        this.random = random;
        this.population = population;
        size = start.Length;
        mean = CreateVector.DenseOfArray(start);
        covariance = CreateMatrix.DenseIdentity<double>(size);
        stepPath = CreateVector.Dense<double>(size);
        covariancePath = CreateVector.Dense<double>(size);
        var raw = Enumerable.Range(1, population / 2).Select(rank => Math.Log((population + 1) / 2.0 / rank)).ToArray();
        weights = Array.ConvertAll(raw, weight => weight / raw.Sum());
        effectiveParents = 1 / weights.Sum(weight => weight * weight);
    }

    /// <summary>
    /// Whether it mirrors a point into the cube instead, and learns from the point as it was drawn. That is slower unless the optimum
    /// lies on a bound. The paper's cells were fitted so.
    /// </summary>
    public bool Mirrors { get; init; }

    /// <summary>The centre of the search, which under noise is a better guess than its best point.</summary>
    public double[] Centre => Inside(mean);

    public double[][] Ask()
    {
        var parts = covariance.Evd(Symmetricity.Symmetric);
        var lengths = parts.EigenValues.Map(value => Math.Sqrt(Math.Max(value.Real, 1e-12)));
        var root = parts.EigenVectors * CreateMatrix.DiagonalOfDiagonalVector(lengths) * parts.EigenVectors.Transpose();

        // On a flat objective the step would grow for ever, and a point would be no better than a random one.
        step = Math.Clamp(step, 1e-6, LongestStep / lengths.Maximum());
        drawn = new (Vector<double>, Vector<double>)[population];
        for (var point = 0; point < population; point++)
        {
            var normal = CreateVector.DenseOfEnumerable(Normal.Samples(random, 0, 1).Take(size));
            drawn[point] = (normal, root * normal);
        }

        var points = Array.ConvertAll(drawn, point => Inside(mean + (step * point.Shaped)));
        var inverse = parts.EigenVectors * CreateMatrix.DiagonalOfDiagonalVector(1 / lengths) * parts.EigenVectors.Transpose();
        drawn = Mirrors ? drawn : [.. points.Zip(drawn, (point, draw) => StepTo(point, inverse, draw.Normal.L2Norm()))];
        return points;
    }

    /// <param name="bestFirst">The indices of the last points that were asked, from the best down.</param>
    public void Tell(IReadOnlyList<int> bestFirst)
    {
        var parents = weights.Select((weight, rank) => (Weight: weight, Point: drawn[bestFirst[rank]])).ToList();
        var move = parents.Select(parent => parent.Weight * parent.Point.Shaped).Aggregate((sum, part) => sum + part);
        var normalMove = parents.Select(parent => parent.Weight * parent.Point.Normal).Aggregate((sum, part) => sum + part);
        var spread = parents
            .Select(parent => parent.Weight * parent.Point.Shaped.OuterProduct(parent.Point.Shaped))
            .Aggregate((sum, part) => sum + part);
        mean += step * move;

        var stepRate = (effectiveParents + 2) / (size + effectiveParents + 5);
        var damping = 1 + (2 * Math.Max(0, Math.Sqrt((effectiveParents - 1) / (size + 1)) - 1)) + stepRate;
        var usualLength = Math.Sqrt(size) * (1 - (1.0 / (4 * size)) + (1.0 / (21 * size * size)));
        stepPath = Faded(stepPath, normalMove, stepRate);
        step *= Math.Exp(stepRate / damping * ((stepPath.L2Norm() / usualLength) - 1));

        var pathRate = (4 + (effectiveParents / size)) / (size + 4 + (2 * effectiveParents / size));
        var ofPath = 2 / (((size + 1.3) * (size + 1.3)) + effectiveParents);
        var ofSpread = Math.Min(
            1 - ofPath,
            2 * (effectiveParents - 2 + (1 / effectiveParents)) / (((size + 2) * (size + 2)) + effectiveParents)
        );
        covariancePath = Faded(covariancePath, move, pathRate);
        covariance = ((1 - ofPath - ofSpread) * covariance) + (ofPath * covariancePath.OuterProduct(covariancePath)) + (ofSpread * spread);
    }

    private double[] Inside(Vector<double> point) =>
        [.. point.Select(value => Mirrors ? Math.Abs(Math.IEEERemainder(value, 2)) : Math.Clamp(value, 0, 1))];

    // In a narrow valley a step to the bound can be far less likely than any that is drawn, so it is cut to the drawn one's length.
    private (Vector<double> Normal, Vector<double> Shaped) StepTo(double[] point, Matrix<double> inverse, double longest)
    {
        var shaped = (CreateVector.DenseOfArray(point) - mean) / step;
        var normal = inverse * shaped;
        var share = Math.Min(1, longest / normal.L2Norm());
        return (share * normal, share * shaped);
    }

    private Vector<double> Faded(Vector<double> path, Vector<double> move, double rate) =>
        ((1 - rate) * path) + (Math.Sqrt(rate * (2 - rate) * effectiveParents) * move);
}
