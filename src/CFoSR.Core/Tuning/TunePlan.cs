using CFoSR.Core.Search;
using CFoSR.Core.Simulation;
using CFoSR.Core.Studies;

namespace CFoSR.Core.Tuning;

/// <summary>How much a tuning may run.</summary>
internal sealed record TuneSettings
{
    [Setting("tune.budget", "Runs of the search", Min = 20, Max = Bounds.ListedJobs)]
    public int Budget { get; init; } = 4000;

    [Setting("tune.fresh_flows", "Runs of the confirmation", Min = 2, Max = Bounds.Replications)]
    public int FreshFlows { get; init; } = 100;
}

/// <summary>One number that a tuning may move: a setting, or one place in a setting that is a list.</summary>
/// <param name="Setting">The setting.</param>
/// <param name="Place">Its place in the list, or null for a setting that is one number.</param>
/// <param name="Low">Its least value.</param>
/// <param name="High">Its greatest value.</param>
/// <param name="Given">Its value in the scenario, or null if it has none.</param>
internal sealed record FreeNumber(VariedSetting Setting, int? Place, double Low, double High, double? Given)
{
    private const double NearBound = 0.02;

    public bool IsWhole { get; init; }

    public string Name => Place is { } place ? Invariant($"{Setting.Key}[{place}]") : Setting.Key;

    /// <summary>Where the search starts, from 0 at the least value to 1 at the greatest.</summary>
    public double Start => Math.Clamp(Given is { } given ? (given - Low) / (High - Low) : 0.5, 0, 1);

    /// <summary>The scenario's own value, not rounded, or the nearest in the range.</summary>
    public double StartValue => Given is { } given ? Math.Clamp(given, Low, High) : ValueAt(Start);

    /// <summary>Returns a value to about a thousandth of the range, which a person can copy and every platform rounds alike.</summary>
    public double ValueAt(double share)
    {
        var decimals = IsWhole ? 0 : Math.Clamp(3 - (int)Math.Floor(Math.Log10(High - Low) + 1e-9), 0, 15);
        return Math.Clamp(Math.Round(Low + (share * (High - Low)), decimals), Low, High) + 0.0;
    }

    public bool IsAtBound(double value) => Math.Min(value - Low, High - value) <= NearBound * (High - Low);
}

/// <summary>A point of a tuning: its cell, or why it cannot have one.</summary>
internal sealed record TunePoint(double[] Values, Setup? Setup, string? Fault = null);

/// <summary>What a tuning moves, and what it aims at.</summary>
/// <param name="Basis">The scenario as it was given.</param>
/// <param name="Free">The numbers that may move.</param>
/// <param name="SetupWith">Returns the cell with these values, and throws an <see cref="InputException"/> if it is not valid.</param>
/// <param name="Wanted">What was asked to be raised.</param>
/// <param name="Settings">How much it may run.</param>
/// <param name="Search">The runs for each point, and the share of a log that is held out.</param>
internal sealed record TunePlan(
    Setup Basis,
    IReadOnlyList<FreeNumber> Free,
    Func<double[], Setup> SetupWith,
    Measure Wanted,
    TuneSettings Settings,
    SearchSettings Search
)
{
    private const int UsualPopulation = 32;
    private const int LeastPopulation = 4;
    private const int LeastGenerations = 10;
    private const double ShareForFinalists = 0.1;

    /// <summary>The wanted measure, unless a free number changes what that is a share of.</summary>
    public Measure Objective =>
        CommonMeasure.For(Wanted, [Basis, .. Free.SelectMany((_, moved) => new[] { AtEnd(moved, 0), AtEnd(moved, 1) }).OfType<Setup>()]);

    public int RunsOfPoint => Math.Clamp(Settings.Budget / (LeastPopulation * LeastGenerations), 1, Search.ReplicationsFor(Basis));

    public int Population => Math.Clamp(PointsOfSearch / LeastGenerations, LeastPopulation, UsualPopulation + Free.Count);

    public int Generations => Math.Max(1, PointsOfSearch / (Population + 1));

    /// <summary>The part of the budget that is left to choose among the search's last guesses.</summary>
    public int RunsForFinalists => Settings.Budget - (Generations * (Population + 1) * RunsOfPoint);

    public double HoldoutShare => Search.HoldoutShare > 0 ? Search.HoldoutShare : 0.3;

    public TunePoint FirstPoint => PointOf([.. Free.Select(number => number.StartValue)]);

    private int PointsOfSearch => (int)((1 - ShareForFinalists) * Settings.Budget / RunsOfPoint);

    /// <param name="shares">For each free number, where it lies in its range.</param>
    public TunePoint PointAt(double[] shares) => PointOf([.. Free.Zip(shares, (number, share) => number.ValueAt(share))]);

    public TunePoint PointOf(double[] values)
    {
        try
        {
            var setup = SetupWith(values);

            // A search would gladly use a belt that is overfull, or arms that pass through each other.
            var fault = Plausibility.FitsBelt(setup)
                ? Plausibility.OfHardware(setup).Skip(Plausibility.OfHardware(Basis).Count()).FirstOrDefault()
                : Plausibility.Warnings(setup).First();
            return new(values, fault is null ? setup : null, fault);
        }
        catch (InputException error)
        {
            return new(values, null, error.Message);
        }
    }

    private Setup? AtEnd(int moved, double end) => PointAt([.. Free.Select((number, index) => index == moved ? end : number.Start)]).Setup;
}
