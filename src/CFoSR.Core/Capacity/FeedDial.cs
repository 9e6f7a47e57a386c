using CFoSR.Core.Flow;
using CFoSR.Core.Model;
using CFoSR.Core.Simulation;
using CFoSR.Core.Studies;

namespace CFoSR.Core.Capacity;

/// <summary>
/// Turns a cell's feed up and down. A level is <c>flow.max_kg_s</c> on a wandering flow. On a log of objects or of a belt scale
/// it is a factor on the logged rate.
/// </summary>
internal sealed class FeedDial
{
    // Below this, so few objects are in a run that most runs lose none.
    private const double LeastObjects = 10;
    private const double LeastShareOfOwn = 1.0 / 64;

    private readonly Setup basis;

    public FeedDial(Setup basis)
    {
        this.basis = basis;
        Own = IsInKgS ? basis.Scenario.Flow.MaxKgS : 1;
        var byBelt = Own * basis.Scenario.MaxCover / Plausibility.CoverOf(basis);
        Most = double.IsFinite(byBelt) ? Round(byBelt * (1 - 5e-4)) : double.PositiveInfinity;
        var byLength = basis.Objects is null ? LeastObjects / basis.ExpectedObjects() : basis.DurationS / Bounds.BeltTimeS;
        Least = Math.Min(Most, Math.Max(Math.Min(Own, Most) * LeastShareOfOwn, Own * Math.Min(1, byLength)));
    }

    public bool IsInKgS => basis.Objects is null && basis.Scenario.Flow.ScaleLog is null;

    /// <summary>The scenario's own level.</summary>
    public double Own { get; }

    /// <summary>The highest that fits the belt, as far as that is known.</summary>
    public double Most { get; }

    /// <summary>The lowest that is worth a try.</summary>
    public double Least { get; }

    /// <summary>To four digits, so that a level as printed is the level that was run.</summary>
    public static double Round(double level) => double.Parse(Invariant($"{level:G4}"), CultureInfo.InvariantCulture);

    /// <exception cref="InputException">A flow at this level is past the limits.</exception>
    public Setup At(double level)
    {
        if (basis.Objects is { } log)
        {
            return new(basis.Scenario, new(Logs.Faster(log.List, level)), basis.Seed);
        }

        var flow = basis.Scenario.Flow;
        flow = flow.ScaleLog is { } scale
            ? flow with
            {
                ScaleLog = new([.. scale.Readings.Select(reading => reading with { KgS = reading.KgS * level })]),
            }
            : flow with
            {
                MaxKgS = level,
            };
        var scenario = basis.Scenario with { Flow = flow };
        Validation.CheckSettings(scenario);
        return basis.With(scenario);
    }
}
