using CFoSR.Core.Model;

namespace CFoSR.Core.Simulation;

/// <summary>A measure as result files name it.</summary>
internal sealed record Measure(string Name, Func<Measures, double> Of)
{
    public static readonly Measure Tir = new("tir", run => run.Tir);
    public static readonly Measure Tcsr = new("tcsr", run => run.Tcsr);
    public static readonly Measure RurMean = new("rur_mean", run => run.RurMean);
    public static readonly Measure RurSd = new("rur_sd", run => run.RurSd);
    public static readonly Measure Fitness = new("fitness", run => run.Fitness);
    public static readonly Measure Yield = new("yield", run => run.Yield);
    public static readonly Measure Objects = new("objects", run => run.Objects);
    public static readonly Measure Picked = new("picked", run => run.Picked);
    public static readonly Measure Lost = new("lost", run => run.Lost);
    public static readonly Measure GangueLeftT = new("gangue_left_t", run => run.GangueLeftKg / 1000);
    public static readonly Measure SundriesLeft = new("sundries_left", run => run.SundriesLeft);
    public static readonly IReadOnlyList<Measure> All =
    [
        Tir,
        Tcsr,
        RurMean,
        RurSd,
        Fitness,
        Yield,
        Objects,
        Picked,
        Lost,
        GangueLeftT,
        SundriesLeft,
    ];

    public static Measure For(Objective objective) => objective == Objective.Yield ? Yield : Fitness;

    public double MeanOf(IEnumerable<Measures> runs) => runs.Average(Of);
}
