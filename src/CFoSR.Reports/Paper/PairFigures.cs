using CFoSR.Core.Simulation;

namespace CFoSR.Reports.Paper;

/// <summary>One of Experiment 1's sixteen printed figures, beside a model's.</summary>
internal sealed record PairFigure(Measure Measure, string Statistic, double Paper, double Ours);

/// <summary>The least, greatest, mean and deviation of four measures over the nine pairs of rules.</summary>
internal static class PairFigures
{
    private static readonly string[] Statistics = ["least", "greatest", "mean", "deviation"];

    // The paper's text calls the last two TIR as well. The title of its Table 4, and their sizes, show that they are RUR's mean and deviation.
    private static readonly (Measure Measure, double[] Printed)[] Printed =
    [
        (Measure.Tir, [0.2229, 0.7465, 0.4967, 0.2121]),
        (Measure.Tcsr, [0.3015, 0.7734, 0.5318, 0.1899]),
        (Measure.RurMean, [0.6836, 0.7255, 0.7012, 0.0119]),
        (Measure.RurSd, [0.3776, 0.4329, 0.4115, 0.0176]),
    ];

    /// <param name="pairs">Each pair's runs.</param>
    public static PairFigure[] Of(IReadOnlyList<IEnumerable<Measures>> pairs) =>
        [
            .. from row in Printed
            let means = pairs.Select(row.Measure.MeanOf).ToList()
            let spread = Estimate.Of(means)
            from ours in new[] { means.Min(), means.Max(), spread.Mean, spread.Sd }.Index()
            select new PairFigure(row.Measure, Statistics[ours.Index], row.Printed[ours.Index], ours.Item),
        ];

    public static PairFigure[] Of(Experiment pairs) => Of([.. pairs.Rows.Select(row => row.Trial.Runs)]);

    /// <summary>Returns the root mean square of the differences, in percentage points.</summary>
    public static double ErrorPoints(IEnumerable<PairFigure> figures) =>
        100 * Math.Sqrt(figures.Average(figure => (figure.Ours - figure.Paper) * (figure.Ours - figure.Paper)));
}
