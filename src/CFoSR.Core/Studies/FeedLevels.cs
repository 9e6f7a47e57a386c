using CFoSR.Core.Flow;

namespace CFoSR.Core.Studies;

/// <summary>
/// Turns a cell's feed up and down. A level is <c>flow.max_kg_s</c> where the flow is given by that. On a mean feed, a log of objects
/// or a belt scale's log, it is a factor on their rate.
/// </summary>
internal sealed class FeedLevels
{
    // Below this, so few objects are in a run that most runs lose none.
    private const double LeastObjects = 10;
    private const double LeastShareOfOwn = 1.0 / 64;
    private const double MostTimesOwn = 1024;

    private readonly Setup basis;

    public FeedLevels(Setup basis)
    {
        this.basis = basis;
        Own = IsInKgS ? basis.Scenario.Flow.MaxKgS : 1;
        var byBelt = Own * basis.Scenario.MaxCover / Plausibility.CoverOf(basis);
        byBelt = Plausibility.BedShareOf(basis) is > 0 and var bed ? Math.Min(byBelt, Own / bed) : byBelt;
        Most = double.IsFinite(byBelt) ? Round(byBelt * (1 - 5e-4)) : double.PositiveInfinity;
        var byObjects = basis.Objects is null ? Bounds.Objects / basis.ExpectedObjects() / 2 : double.PositiveInfinity;
        Top = Math.Min(Most, Round(Own * Math.Clamp(byObjects, 1, MostTimesOwn)));
        var byLength = basis.Objects is null ? LeastObjects / basis.ExpectedObjects() : basis.DurationS / Bounds.BeltTimeS;
        Least = Math.Min(Most, Math.Max(Math.Min(Own, Most) * LeastShareOfOwn, Own * Math.Min(1, byLength)));
    }

    public bool IsInKgS => basis.Objects is null && basis.Scenario.Flow is { ScaleLog: null, MeanTH: null };

    /// <summary>The scenario's own level.</summary>
    public double Own { get; }

    /// <summary>The highest level that fits the belt, as far as that is known.</summary>
    public double Most { get; }

    /// <summary>The highest level that is tried: the belt's limit, unless the tool's own comes first.</summary>
    public double Top { get; }

    /// <summary>The lowest level that is worth a try.</summary>
    public double Least { get; }

    public static double Round(double level) => Digits.Round(level, 4);

    public Setup At(double level)
    {
        if (basis.Objects is { } log)
        {
            var arms = basis.Scenario.Arms.Select(arm => arm with { Downtime = Faster(arm.Downtime, log.List.Items[0].TimeS, level) });
            return new(basis.Scenario with { Arms = [.. arms] }, new(Logs.Faster(log.List, level)), basis.Seed);
        }

        var flow = basis.Scenario.Flow;
        if (flow.MeanTH is { } meanTH)
        {
            return basis.With(basis.Scenario with { Flow = flow with { MeanTH = Digits.Round(meanTH * level, 10) } });
        }

        var scaled = flow.ScaleLog?.Readings.Select(reading => reading with { KgS = reading.KgS * level });
        flow = scaled is null ? flow with { MaxKgS = level } : flow with { ScaleLog = new([.. scaled]) };
        return basis.With(basis.Scenario with { Flow = flow });
    }

    // A scheduled stop keeps its place among the log's objects.
    private static Period[] Faster(IEnumerable<Period> stops, double firstS, double factor) =>
        [
            .. from stop in stops
            where stop.ToS > firstS
            select new Period(Math.Max(0, stop.FromS - firstS) / factor, (stop.ToS - firstS) / factor),
        ];
}
