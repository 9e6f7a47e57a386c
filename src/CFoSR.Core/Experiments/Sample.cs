namespace CFoSR.Core.Experiments;

/// <summary>One figure of a trial, run by run. Every interval and every lead comes from here.</summary>
/// <param name="sampling">The runs.</param>
/// <param name="values">The figure in each, or NaN where it is not known.</param>
/// <param name="whole">What the figure loses in a run in which nothing is picked. For a share that is 1.</param>
internal sealed class Sample(Sampling sampling, double[] values, double whole = 1)
{
    private readonly double whole = whole;
    private readonly Sampling sampling = sampling;
    private double[]? values = values;
    private Estimate plain = Estimate.Of(values);

    public Estimate Estimate => sampling.DropUnsoundInterval(plain);

    /// <summary>The estimate, with room for breakdowns that no run met.</summary>
    public Estimate Widened => Estimate.WidenedBy(whole * sampling.UnseenMargin);

    /// <summary>The widened estimate of a share, which has no interval where too few runs lose anything.</summary>
    public Estimate AsShare => sampling.DropUnsoundInterval(Widened, values);

    /// <summary>Returns the lead over a rival that met the same runs, paired run by run.</summary>
    public Estimate LeadOver(Sample rival)
    {
        var lead =
            values is null || rival.values is null
                ? plain.Less(rival.plain)
                : Estimate.Of(values.Zip(rival.values, (own, other) => own - other));
        return sampling.With(rival.sampling).DropUnsoundInterval(lead);
    }

    /// <summary>Returns that lead with room for breakdowns that no run met, which may cost two cells differently.</summary>
    public Estimate WidenedLeadOver(Sample rival) =>
        LeadOver(rival).WidenedBy(Math.Max(whole, rival.whole) * sampling.With(rival.sampling).UnseenMargin);

    /// <summary>Returns the sample with an amount added to each value, and then multiplied by a factor that is not below zero.</summary>
    public Sample Scaled(double added, double factor) =>
        new(sampling, [], factor * whole)
        {
            values = values is null ? null : Array.ConvertAll(values, value => factor * (value + added)),
            plain = (plain with { Mean = plain.Mean + added }).Times(factor),
        };

    /// <summary>Frees its values. Its leads are then no longer paired, so their intervals are wider.</summary>
    public void ForgetValues() => values = null;
}
