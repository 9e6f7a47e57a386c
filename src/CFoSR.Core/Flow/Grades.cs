namespace CFoSR.Core.Flow;

/// <summary>What turns a run's tonnes into a product. It follows from the scenario alone, and what is not known is NaN.</summary>
internal sealed record Grades
{
    public static readonly Grades Unknown = new();

    public double GangueAsh { get; private init; } = double.NaN;

    /// <summary>The mean ash of all the coal, fines included.</summary>
    public double CoalAsh { get; private init; } = double.NaN;

    /// <summary>The mean ash of the coal of sorting size, which is all that a log shows.</summary>
    public double LumpAsh { get; private init; } = double.NaN;

    /// <summary>The mean ash of the coal on the picking belt, and so of the coal that is lost.</summary>
    public double BeltAsh { get; private init; } = double.NaN;

    public double GangueMjKg { get; private init; } = double.NaN;

    public double CoalMjKg { get; private init; } = double.NaN;

    /// <summary>The share of the sortable gangue that the plant removes without a cell.</summary>
    public double RemovedToday { get; private init; } = double.NaN;

    public static Grades Of(Scenario scenario)
    {
        var quality = scenario.Quality;
        var coalAsh = MeanCoalAsh(scenario, _ => 1);
        var lumpAsh = MeanCoalAsh(scenario, size => PieceSizes.ShareAbove(size, scenario.Flow.SortingSizeMm));
        var grades = new Grades
        {
            GangueAsh = quality.GangueAsh ?? double.NaN,
            CoalAsh = coalAsh ?? quality.CoalAsh ?? double.NaN,
            LumpAsh = lumpAsh ?? coalAsh ?? quality.CoalAsh ?? double.NaN,
            GangueMjKg = quality.GangueMjKg ?? double.NaN,
            CoalMjKg = quality.CoalMjKg ?? double.NaN,
            RemovedToday = scenario.Economics.TodayGangueRemoved ?? double.NaN,
        };
        grades = grades with { BeltAsh = scenario.Screened == false ? grades.CoalAsh : grades.LumpAsh };
        return grades == Unknown ? Unknown : grades;
    }

    /// <summary>Returns the rock's share of a class as it was sampled. Without one of its own, a class has the feed's.</summary>
    public static double SampledGangueShare(SizeClass size, FlowSettings flow)
    {
        var (massKg, gangueKg) = size.GangueShare is null ? FlowProfile.Expected(flow with { GangueFactor = 1 }) : default;
        return size.GangueShare ?? gangueKg / massKg;
    }

    /// <summary>Returns the ash of a class's coal. It is null for a class of rock alone, and without the ash of the class or of the rock.</summary>
    public static double? CoalAshIn(SizeClass size, Scenario scenario) =>
        SampledGangueShare(size, scenario.Flow) is < 1 and var rock ? (size.Ash - (rock * scenario.Quality.GangueAsh)) / (1 - rock) : null;

    private static double? MeanCoalAsh(Scenario scenario, Func<SizeClass, double> partOfClass)
    {
        var flow = scenario.Flow;
        var coalMass = 0.0;
        var ashMass = 0.0;
        foreach (var size in flow.HasAshByClass ? flow.Sieve! : [])
        {
            if (CoalAshIn(size, scenario) is { } ash)
            {
                var mass = size.MassShare * partOfClass(size) * (flow.HasGangueByClass ? flow.CoalShareOf(size) : 1);
                coalMass += mass;
                ashMass += mass * ash;
            }
        }

        return coalMass > 0 ? ashMass / coalMass : null;
    }
}
