using CFoSR.Core.Simulation;

namespace CFoSR.Reports.Charts;

/// <summary>How a series is drawn.</summary>
internal enum Mark
{
    /// <summary>A line through X and Y, with a band from Low to High if they are given.</summary>
    Line,
    Dots,
    Crosses,

    /// <summary>A dot at X in row Y, with a whisker from Low to High.</summary>
    Whiskers,

    /// <summary>A bar in row Y, from Low to High.</summary>
    RowBars,

    /// <summary>A bar at X, from Low up to High.</summary>
    ColumnBars,

    /// <summary>A cell in column X and row Y, coloured by High.</summary>
    Heat,
}

/// <param name="Name">Its entry in the legend; empty for none.</param>
/// <param name="Mark">How it is drawn.</param>
/// <param name="Colour">An index into the palette.</param>
/// <param name="X">The x values. <see cref="Charts.Mark"/> says how each mark uses these four arrays.</param>
/// <param name="Y">The y values, or the rows.</param>
/// <param name="Low">The lower ends of the band, whiskers or bars.</param>
/// <param name="High">The upper ends of the band, whiskers or bars, or the values of a heat map.</param>
internal sealed record Series(string Name, Mark Mark, int Colour, double[] X, double[] Y, double[]? Low = null, double[]? High = null)
{
    public const int Blue = 0;
    public const int Orange = 1;
    public const int Red = 5;
    public const int Black = 6;
    public const int Grey = 7;

    /// <summary>Shares as a line in per cent, with their intervals as a band.</summary>
    public static Series Band(string name, int colour, IEnumerable<(double X, Estimate Share)> points)
    {
        var known = points.Where(point => !double.IsNaN(point.Share.Mean)).ToList();
        return new(name, Mark.Line, colour, [.. known.Select(point => point.X)], Edge(0), Edge(-1), Edge(1));

        double[] Edge(int side) =>
            [.. known.Select(point => 100 * (point.Share.Mean + (side * point.Share.Interval?.Margin ?? 0)))];
    }

    /// <summary>Differences of shares in percentage points, one to a row, with their intervals as whiskers.</summary>
    public static Series Whiskers(IReadOnlyList<Estimate> leads) =>
        new(
            "",
            Mark.Whiskers,
            Blue,
            [.. leads.Select(lead => 100 * lead.Mean)],
            [.. leads.Select((_, row) => (double)row)],
            [.. leads.Select(lead => 100 * lead.Interval?.Low ?? double.NaN)],
            [.. leads.Select(lead => 100 * lead.Interval?.High ?? double.NaN)]
        );

    /// <summary>A line through these values at x = 1, 2, 3 and so on.</summary>
    public static Series Steps(string name, int colour, IReadOnlyList<double> values) =>
        new(name, Mark.Line, colour, [.. values.Select((_, index) => index + 1.0)], [.. values]);
}

/// <param name="Name">The stem of its file.</param>
/// <param name="Title">What it shows.</param>
/// <param name="XLabel">The label of the x axis, with its unit.</param>
/// <param name="YLabel">The label of the y axis, with its unit.</param>
/// <param name="Series">The series to draw. Later ones are drawn over earlier ones.</param>
/// <param name="Columns">Names for X = 0, 1, 2 …, where X is not a quantity.</param>
/// <param name="Rows">Names for Y = 0, 1, 2 …, from the top down.</param>
/// <param name="IsWide">Whether it takes the page's whole width.</param>
internal sealed record Chart(
    string Name,
    string Title,
    string XLabel,
    string YLabel,
    IReadOnlyList<Series> Series,
    IReadOnlyList<string>? Columns = null,
    IReadOnlyList<string>? Rows = null,
    bool IsWide = false
)
{
    /// <summary>A row for each difference of two shares, with its interval if it has one.</summary>
    public static Chart OfDifferences(string name, string title, IReadOnlyList<(string Row, Estimate Difference)> rows) =>
        new(
            name,
            title,
            rows.Any(row => row.Difference.HasInterval) ? "Points, with 95 % interval" : "Points",
            "",
            [Charts.Series.Whiskers([.. rows.Select(row => row.Difference)])],
            Rows: [.. rows.Select(row => row.Row)]
        );

    /// <summary>A measure as part of a chart's name.</summary>
    public static string NameOf(Measure measure) => measure.Name.Replace('_', '-');
}
