using CFoSR.Core.Simulation;

namespace CFoSR.Core.Studies;

/// <summary>What is kept of a sweep's point once its runs have been written, since a sweep may have more runs than fit in memory.</summary>
internal sealed class PointSummary
{
    private static readonly Measure[] Estimated = [.. Measure.All, Measure.GangueLeftTH, Measure.CoalLostTH, Measure.AllGangueRemoved];
    private static readonly Measure[] Shares = [.. Goal.Measures, Measure.RurMean, Measure.AllGangueRemoved];
    private static readonly Measure[] OfPicks =
    [
        Measure.Lost,
        Measure.GangueLeftT,
        Measure.SundriesLeft,
        Measure.CoalLostT,
        Measure.RurMean,
    ];

    private readonly Estimate[] estimates;
    private readonly Estimate[] shares;
    private readonly IReadOnlyList<IRule>[] foundRules;

    public PointSummary(SweepRow row, Measure rankedBy)
    {
        var trial = row.Trial;
        Point = row.Point;
        Fits = Plausibility.FitsBelt(Point.Setup);
        Runs = trial.Runs.Count;
        Failed = trial.Results.Count - Runs;
        Error = trial.Results.FirstOrDefault(result => result.Error is not null)?.Error;
        Money = trial.Money;
        var samples = Estimated.ToDictionary(measure => measure, trial.Sample);
        Ranking = samples[rankedBy];
        estimates = Array.ConvertAll(Estimated, measure => samples[measure].Estimate.ForFiles);
        shares = Array.ConvertAll(Shares, share => samples[share].AsShare);
        foundRules = [.. row.Searches.Take(Budget.OtherRules.MostRuns).Select(search => search.Winner.Rules)];
    }

    public SweepPoint Point { get; }

    /// <summary>How many runs gave a result.</summary>
    public int Runs { get; }

    public int Failed { get; }

    /// <summary>The error of the first run that failed.</summary>
    public string? Error { get; }

    /// <summary>Whether its belt can carry its feed.</summary>
    public bool Fits { get; }

    public Money? Money { get; }

    /// <summary>The measure by which the points are ranked, run by run.</summary>
    public Sample Ranking { get; }

    public bool WasSearched => foundRules.Length > 0;

    /// <summary>The rules that one of its first replications ran.</summary>
    public IReadOnlyList<IRule> RulesIn(int replication) => WasSearched ? foundRules[replication - 1] : Point.Setup.Scenario.ArmRules();

    /// <summary>Returns a measure as result files give it.</summary>
    public Estimate Estimate(Measure measure) => estimates[Array.IndexOf(Estimated, measure)];

    public double Mean(Measure measure) => Estimate(measure).Mean;

    /// <summary>Returns a share, with an interval only where the runs allow one.</summary>
    public Estimate Share(Measure share) => shares[Array.IndexOf(Shares, share)];

    public double Score(Measure share) => Measure.AsScore(Mean(share));

    /// <summary>Whether the two points' runs picked the same, as far as their means show.</summary>
    public bool PicksAs(PointSummary other) => Array.TrueForAll(OfPicks, measure => Mean(measure).Equals(other.Mean(measure)));
}
