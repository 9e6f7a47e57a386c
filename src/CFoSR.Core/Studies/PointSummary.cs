using CFoSR.Core.Simulation;

namespace CFoSR.Core.Studies;

/// <summary>What is kept of a sweep's point once its runs have been written.</summary>
internal sealed class PointSummary
{
    private static readonly Measure[] Estimated = [.. Measure.All, Measure.GangueLeftTH];
    private static readonly Measure[] Shares = [.. Goal.Measures, Measure.RurMean];

    private readonly Estimate[] estimates;
    private readonly Estimate[] shares;
    private readonly IReadOnlyList<IRule>[] foundRules;

    public PointSummary(SweepRow row)
    {
        var runs = row.Runs.ToList();
        Point = row.Point;
        Runs = runs.Count;
        Failed = row.Results.Count - runs.Count;
        Error = row.Results.FirstOrDefault(result => result.Error is not null)?.Error;
        Fits = Plausibility.FitsBelt(Point.Setup);
        estimates = Array.ConvertAll(Estimated, measure => Studies.Estimate.Of(runs.Select(measure.Of)));
        shares = Array.ConvertAll(Shares, share => Sampling.ShareOf(Point.Setup, runs, share));
        foundRules = [.. row.Searches.Take(RuleCheck.MostRuns).Select(search => search.Rules)];
    }

    public SweepPoint Point { get; }

    /// <summary>Those that gave a result.</summary>
    public int Runs { get; }

    public int Failed { get; }

    /// <summary>That of the first run that failed.</summary>
    public string? Error { get; }

    /// <summary>Whether its belt can carry its feed.</summary>
    public bool Fits { get; }

    public bool WasSearched => foundRules.Length > 0;

    /// <summary>The rules that one of its first replications ran.</summary>
    public IReadOnlyList<IRule> RulesIn(int replication) => WasSearched ? foundRules[replication - 1] : Point.Setup.Scenario.ArmRules();

    public Estimate Estimate(Measure measure) => estimates[Array.IndexOf(Estimated, measure)];

    public double Mean(Measure measure) => Estimate(measure).Mean;

    /// <summary>A share, with an interval only where that is honest.</summary>
    public Estimate Share(Measure share) => shares[Array.IndexOf(Shares, share)];

    /// <summary>As <see cref="Measure.ScoreOf"/>.</summary>
    public double Score(Measure share) => Mean(share) is not double.NaN and var mean ? mean : 1;
}
