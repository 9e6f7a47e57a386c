using CFoSR.Core.Simulation;
using static CFoSR.Reports.Pages.Words;

namespace CFoSR.Reports.Pages;

/// <summary>The section that gives researchers the paper's measures, under the plant's.</summary>
internal static class PaperMeasures
{
    private static readonly Measure[] Shares = [Measure.Yield, Measure.Tir, Measure.Tcsr, Measure.RurMean, Measure.RurSd];

    /// <param name="rows">What was run.</param>
    /// <param name="names">The columns that tell the rows apart.</param>
    /// <param name="runsOf">A row's runs.</param>
    public static Section Of<T>(IEnumerable<T> rows, IEnumerable<TextColumn<T>> names, Func<T, IEnumerable<Measures>> runsOf) =>
        Of(rows, names, (row, measure) => measure.MeanOf(runsOf(row)));

    public static Section Of<T>(IEnumerable<T> rows, IEnumerable<TextColumn<T>> names, Func<T, Measure, double> meanOf)
    {
        var shares = Shares.Select(measure => new TextColumn<T>(measure.Label, row => Percent(meanOf(row, measure))));
        var table = TextTable.Of(rows, [.. names, .. shares, new(Measure.Fitness.Label, row => Score(meanOf(row, Measure.Fitness)))]);
        return new(
            "The paper's measures",
            "These count gangue and sundries together, so none of them is the share of rock that is removed.",
            table with
            {
                Terms = [.. Shares.Append(Measure.Fitness).Select(Glossary.Of)],
            }
        );
    }
}
