using System.Reflection;

namespace CFoSR.Core.Simulation;

/// <summary>A measure as it is declared on <see cref="Measures"/>.</summary>
internal sealed record Measure(string Name, string Label, Func<Measures, double> Of)
{
    // Each release put other columns after its measures, and those keep their places.
    private const int FirstColumns = 11;
    private const int FirstAndSecondColumns = 19;
    private const int ColumnsOfThreeReleases = 26;

    /// <summary>In the order of their columns.</summary>
    public static readonly IReadOnlyList<Measure> All =
    [
        .. from property in Properties
        let declared = property.GetCustomAttribute<MeasureAttribute>()
        where declared is not null
        select new Measure(declared.Name, declared.Label, GetterOf(property)) { IsCount = property.PropertyType == typeof(int) },
    ];

    // Those that the code speaks of by name.
    public static readonly Measure Tir = Named("tir");
    public static readonly Measure Tcsr = Named("tcsr");
    public static readonly Measure RurMean = Named("rur_mean");
    public static readonly Measure RurSd = Named("rur_sd");
    public static readonly Measure Fitness = Named("fitness");
    public static readonly Measure Yield = Named("yield");
    public static readonly Measure Objects = Named("objects");
    public static readonly Measure Lost = Named("lost");
    public static readonly Measure GangueLeftT = Named("gangue_left_t");
    public static readonly Measure SundriesLeft = Named("sundries_left");
    public static readonly Measure GangueRemoved = Named("gangue_removed");
    public static readonly Measure SundriesRemoved = Named("sundries_removed");
    public static readonly Measure FeedTH = Named("feed_t_h");
    public static readonly Measure BeltCover = Named("belt_cover");
    public static readonly Measure CoalLostT = Named("coal_lost_t");
    public static readonly Measure CoalInReject = Named("coal_in_reject");

    public static readonly Measure ProductYield = Named("product_yield");
    public static readonly Measure FeedAsh = Named("feed_ash");
    public static readonly Measure ProductAsh = Named("product_ash");
    public static readonly Measure ProductMjKg = Named("product_mj_kg");
    public static readonly Measure TodayAsh = Named("today_ash");

    /// <summary>A rate that pages show. No file has a column for it.</summary>
    public static readonly Measure GangueLeftTH = new("gangue_left_t_h", "Sortable gangue left (t/h)", run => run.PerHour(run.GangueLeftT));

    public static readonly Measure CoalLostShare = new("coal_lost_share", "Share of the coal lost", run => run.CoalLostShare);

    public static readonly Measure CoalLostTH = new("coal_lost_t_h", "Coal lost (t/h)", run => run.PerHour(run.CoalLostT));

    /// <summary>
    /// The share of all gangue, undersize included. It compares cells that differ in what is sortable, and has no column either.
    /// </summary>
    public static readonly Measure AllGangueRemoved = new(
        "all_gangue_removed",
        "Share of all gangue removed",
        run => (run.GangueFedT - run.GangueLeftT) / (run.GangueFedT + run.UndersizeGangueT)
    );

    /// <summary>The measures whose columns come before a table's other released columns.</summary>
    public static IEnumerable<Measure> First => All.Take(FirstColumns);

    /// <summary>The measures whose columns come after those, and before the money.</summary>
    public static IEnumerable<Measure> Later => All.Take(FirstColumns..ColumnsOfThreeReleases);

    /// <summary>The measures whose columns come last.</summary>
    public static IEnumerable<Measure> Last => All.Skip(ColumnsOfThreeReleases);

    /// <summary>Those of the later measures whose columns come before the money in front.csv.</summary>
    public static IEnumerable<Measure> Second => All.Take(FirstColumns..FirstAndSecondColumns);

    public static IEnumerable<PropertyInfo> Properties =>
        typeof(Measures)
            .GetProperties(BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic)
            .OrderBy(property => property.MetadataToken);

    public bool IsCount { get; private init; }

    public static Measure Named(string name) => All.First(measure => measure.Name == name);

    public static Measure For(Objective objective) => Named(Names.Of(objective));

    /// <summary>
    /// What a recommendation is ranked by. Fitness also rewards busy arms, so its part that counts picks stands in for it.
    /// </summary>
    public static Measure PickingFor(Objective objective) => For(PickingPartOf(objective));

    public static Objective PickingPartOf(Objective objective) => objective == Objective.Fitness ? Objective.Yield : objective;

    /// <summary>A share, for ranking. Runs that had nothing to lose have lost nothing.</summary>
    public static double AsScore(double share) => double.IsNaN(share) ? 1 : share;

    /// <summary>Reads a property that is a double or an int, without the cost of reflection.</summary>
    public static Func<Measures, double> GetterOf(PropertyInfo property)
    {
        if (property.PropertyType == typeof(double))
        {
            return property.GetMethod!.CreateDelegate<Func<Measures, double>>();
        }

        var count = property.GetMethod!.CreateDelegate<Func<Measures, int>>();
        return run => count(run);
    }

    /// <summary>The mean over the runs in which it is known; NaN if it is in none.</summary>
    public double MeanOf(IEnumerable<Measures> runs) => runs.Select(Of).Where(double.IsFinite).DefaultIfEmpty(double.NaN).Average();

    /// <summary>The mean of a share, for ranking.</summary>
    public double ScoreOf(IEnumerable<Measures> runs) => AsScore(MeanOf(runs));
}
