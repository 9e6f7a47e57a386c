using System.Collections.Concurrent;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace CFoSR.Core.Experiments;

/// <summary>What a paired lead shows.</summary>
internal enum Verdict
{
    /// <summary>The two score exactly alike in every run.</summary>
    Same,
    Better,

    /// <summary>It leads in fitness, but picks no more.</summary>
    OnlyBusier,

    /// <summary>The interval of the lead holds 0, or the runs give it none.</summary>
    Unclear,
    Worse,
}

/// <summary>A mean, with its 95 % interval (Student's t) or the reason why it has none.</summary>
internal readonly record struct Estimate(double Mean, double Sd)
{
    /// <summary>Figures that are nearer than this are equal.</summary>
    public const double Tie = 1e-9;

    /// <summary>A smaller difference of shares is not worth acting on.</summary>
    public const double Material = 0.005;

    private static readonly ConcurrentDictionary<int, double> Quantiles = [];

    public NoInterval? WhyNoInterval { get; init; }

    public bool HasInterval => WhyNoInterval is null;

    public (double Low, double High, double Margin)? Interval => HasInterval ? (Mean - Margin, Mean + Margin, Margin) : null;

    /// <summary>The estimate with the interval that its samples give, however little that can be trusted.</summary>
    public Estimate Plain => this with { WhyNoInterval = double.IsNaN(Sd) ? NoInterval.OneSample : null };

    /// <summary>A result file keeps the plain interval of a log and of rare losses, for its reader to judge.</summary>
    public Estimate ForFiles => WhyNoInterval == NoInterval.FewBreakdowns ? this : Plain;

    /// <summary>What it shows as a lead. Without an interval it shows nothing, unless there is no difference in any run.</summary>
    public Verdict Verdict =>
        this switch
        {
            { Mean: >= -Tie and <= Tie, Sd: not > Tie } => Verdict.Same,
            { Interval.Low: > 0 } => Verdict.Better,
            { Interval.High: < 0 } => Verdict.Worse,
            _ => Verdict.Unclear,
        };

    /// <summary>Whether it is a lead of more than chance. On one log, the only chance that shows is that of its faults and draws.</summary>
    public bool IsClearLead => WhyNoInterval == NoInterval.OneLog ? Mean - Margin > Tie : Verdict == Verdict.Better;

    /// <summary>Whether it is no lead, or one that may be chance. Without an interval, that is one too small to act on.</summary>
    public bool MayBeTie => HasInterval ? !IsClearLead : Mean < Material;

    // This is 0 for one sample, so that no comparison meets a NaN.
    private double Margin { get; init; }

    /// <summary>Estimates the mean of these values, leaving out those that are not known.</summary>
    public static Estimate Of(IEnumerable<double> values)
    {
        var known = values is double[] all && Array.TrueForAll(all, double.IsFinite) ? all : [.. values.Where(double.IsFinite)];
        var estimate = new Estimate(ArrayStatistics.Mean(known), ArrayStatistics.StandardDeviation(known)).Plain;
        return known.Length > 1 ? estimate with { Margin = QuantileFor(known.Length) * estimate.Sd / Math.Sqrt(known.Length) } : estimate;
    }

    public override string ToString() => Invariant($"{Mean} ± {Margin} {WhyNoInterval}");

    /// <summary>Returns the exact (Clopper–Pearson) 95 % interval of a share.</summary>
    public static (double Low, double High) ShareInterval(int hits, int trials) =>
        (
            hits == 0 ? 0 : Math.Round(Beta.InvCDF(hits, trials - hits + 1, 0.025), 6),
            hits == trials ? 1 : Math.Round(Beta.InvCDF(hits + 1, trials - hits, 0.975), 6)
        );

    /// <summary>Whether it is a gain that is large enough to act on, and not known to be chance.</summary>
    public bool Matters(double least = Material) => Mean >= least && Interval is not { Low: <= 0 };

    /// <summary>Adds the margin of another source of chance, which is independent of this one.</summary>
    public Estimate WidenedBy(double margin) => this with { Margin = Math.Sqrt((Margin * Margin) + (margin * margin)) };

    public Estimate Times(double factor) => this with { Mean = factor * Mean, Sd = factor * Sd, Margin = factor * Margin };

    /// <summary>Returns the difference from a rival, with a margin that holds however their runs go together.</summary>
    public Estimate Less(Estimate rival) => new Estimate(Mean - rival.Mean, Sd + rival.Sd) { Margin = Margin + rival.Margin }.Plain;

    // The quantile is rounded, because its last bits may differ between platforms.
    private static double QuantileFor(int samples) =>
        Quantiles.GetOrAdd(samples - 1, freedom => Math.Round(StudentT.InvCDF(0, 1, freedom, 0.975), 7));
}
