using CFoSR.Core.Simulation;
using CFoSR.Core.Studies;
using static CFoSR.Reports.Pages.Words;

namespace CFoSR.Reports.Pages;

/// <summary>The mass balance of a cell over some runs, in the plant's units. Every page leads with it.</summary>
internal sealed class MassBalance(Setup setup, IReadOnlyList<Measures> runs)
{
    private const int MostArmsNamed = 8;
    private const double SundriesBehind = 0.2;

    private readonly ProductWords product = new(setup, runs);

    /// <summary>Returns a column for the coal that is lost, where any of these cells pushes.</summary>
    public static TextColumn<T>[] PushersColumn<T>(IEnumerable<Setup> cells, Func<T, Measure, double> meanOf) =>
        cells.Any(cell => cell.Scenario.HasPushers()) ? [new(Measure.CoalLostTH.Label, row => Rate(meanOf(row, Measure.CoalLostTH)))] : [];

    public static TextColumn<T>[] Columns<T>(Func<T, IEnumerable<Measures>> runsOf) =>
        Columns<T>((row, measure) => measure.MeanOf(runsOf(row)));

    public static TextColumn<T>[] Columns<T>(Func<T, Measure, double> meanOf) =>
        [
            new(Measure.GangueLeftTH.Label, row => Rate(meanOf(row, Measure.GangueLeftTH))),
            new(Measure.SundriesRemoved.Label, row => Percent(meanOf(row, Measure.SundriesRemoved))),
        ];

    /// <summary>Returns a column for the product's ash, where it is known for any of these rows.</summary>
    public static TextColumn<T>[] AshColumn<T>(IEnumerable<T> rows, Func<T, Measure, double> meanOf) =>
        rows.Any(row => !double.IsNaN(meanOf(row, Measure.ProductAsh)))
            ? [new(Measure.ProductAsh.Label, row => Percent(meanOf(row, Measure.ProductAsh)))]
            : [];

    /// <summary>Such as "removes 91.2 % of the sortable gangue (rock)", with what that figure alone would hide. The ash comes first.</summary>
    public string Removes =>
        product.KnowsAsh
            ? $"{product.TakesAsh}, and removes {Share}{FewSundries}{AtACost}"
            : $"removes {Share}{OfAllGangue}{FewSundries}{AtACost}";

    /// <summary>That, and what stays in the coal.</summary>
    public string RemovesAndLeaves
    {
        get
        {
            var left =
                UndersizeT > 0 ? $"{Amount(LeftT + UndersizeT)} of gangue in the coal, undersize included" : $"{Left} of it in the coal";
            var sundries = FewSundries.Length > 0 ? $". It removes only {Percent(Sundries)} of the sundries" : "";
            return double.IsNaN(Removed) || product.KnowsAsh ? Removes : $"removes {Share} and leaves {left}{AtACost}{sundries}";
        }
    }

    /// <summary>Such as ", which is 9.0 % of all gangue"; empty where there is no undersize.</summary>
    public string OfAllGangue =>
        UndersizeT > 0 && FedT > 0 ? $", which is {Percent((FedT - LeftT) / (FedT + UndersizeT))} of all gangue" : "";

    /// <summary>Such as ", but only 58.5 % of the sundries"; empty where they keep up with the gangue, or no arm is there for them.</summary>
    private string FewSundries =>
        AreSundriesWanted && Sundries < Removed - SundriesBehind ? $", but only {Percent(Sundries)} of the sundries" : "";

    /// <summary>Such as ", at a cost of 21.3 t/h of coal"; empty where none is lost.</summary>
    public string AtACost =>
        Measure.CoalLostT.MeanOf(runs) switch
        {
            > 0 and var lostT => $", at a cost of {Amount(lostT)} of coal",
            double.NaN when setup.Scenario.HasPushers() => ", at a cost in coal that is not known",
            _ => "",
        };

    private bool AreSundriesWanted => setup.Scenario.Arms.Any(arm => arm.Type == ArmType.Sundry);

    private double Removed => Measure.GangueRemoved.MeanOf(runs);

    /// <summary>The sortable gangue that is left, in t/h.</summary>
    private string Left => Amount(LeftT);

    private string Share =>
        double.IsNaN(Removed)
            ? $"{Percent(Sundries)} of the sundries (bags, wire and wood)"
            : $"{Percent(Removed)} of the sortable gangue (rock)";

    private double Sundries => Measure.SundriesRemoved.MeanOf(runs);

    private double FedT => runs.Average(run => run.GangueFedT);

    private double LeftT => runs.Average(run => run.GangueLeftT);

    private double UndersizeT => runs.Average(run => run.UndersizeGangueT);

    /// <summary>Says what the cell does about a target: first what was asked, and of the sundries only if they were.</summary>
    public string Answers(IReadOnlyList<Goal> target)
    {
        var asked = target[0].Measure;
        var sundries = target.Any(goal => goal.Measure == Measure.SundriesRemoved) ? $"{Percent(Sundries)} of the sundries" : null;
        var gangue = $"{Share}{(product.KnowsAsh ? "" : OfAllGangue)}";
        var both =
            sundries is null || double.IsNaN(Removed)
                ? gangue
                : $"{gangue}{(gangue.Contains(',', StringComparison.Ordinal) ? "," : "")} and {sundries}";
        var ash = product.KnowsAsh ? $", and {product.TakesAsh}" : "";
        return asked.Name switch
        {
            "product_ash" => $"{product.TakesAsh}, and removes {both}{AtACost}",
            "gangue_removed" => $"removes {both}{AtACost}{ash}",
            "sundries_removed" => $"removes {sundries}{AtACost}{ash}",
            _ =>
                $"gives {Glossary.Say(asked, Percent(asked.MeanOf(runs)))}, and removes {both}{(sundries is null ? FewSundries : "")}{AtACost}{ash}",
        };
    }

    /// <summary>A headline, which says so where its figures could not be had on a real belt.</summary>
    public string Qualify(string headline) =>
        Plausibility.FitsBelt(setup) ? headline : $"The belt cannot carry this feed. On paper, {Lower(headline)}";

    /// <param name="beside">Another way to run the same cell, and what to call it.</param>
    public KeyFigure[] Figures((string Name, MassBalance Balance)? beside = null)
    {
        KeyFigure[] figures = [.. product.Figures(), Feed(), GangueRemoved(), GangueLeft(), SundriesRemoved(), Picks(), .. CoalLost()];
        if (beside is var (name, other))
        {
            foreach (var (index, figure) in other.Figures().Index().Where(figure => figure.Item.Value != figures[figure.Index].Value))
            {
                figures[index] = figures[index] with { Note = $"{figures[index].Note}. {name}: {figure.Value}" };
            }
        }

        return figures;
    }

    // Objects that all come at one instant have no rate.
    private string Amount(double tonnes) =>
        runs[0].PerHour(tonnes) is not double.NaN and var rate ? $"{Rate(rate)} t/h" : Tonnes(1000 * tonnes);

    private KeyFigure Feed()
    {
        var feedTH = Measure.FeedTH.MeanOf(runs);
        if (double.IsNaN(feedTH))
        {
            return new(Measure.FeedTH.Label, "not known", "the log does not weigh its coal");
        }

        var what = setup.Objects is null ? "raw coal" : "all that the log lists";
        what += Plausibility.ScreenedTH(setup) > 0 ? $", before {Caveats.Screen(setup)}" : "";
        what += runs[0].BedDepthMm > 0 ? $", on a bed of fines up to {Rate(runs[0].BedDepthMm)} mm deep" : "";
        return new(
            Measure.FeedTH.Label,
            $"{Rate(feedTH)} t/h",
            $"{what}; at its peak it covers {Cover(Plausibility.CoverOf(setup))} of the belt"
        );
    }

    private KeyFigure GangueRemoved()
    {
        var which = setup.Objects is null ? Invariant($"of {setup.Scenario.Flow.SortingSizeMm} mm and up") : "that the camera logs";
        var fed = Amount(FedT);
        return new(Measure.GangueRemoved.Label, Percent(Removed), double.IsNaN(Removed) ? "there is none" : $"of {fed} of rock {which}");
    }

    private KeyFigure GangueLeft()
    {
        const string Label = "Gangue left in the coal";
        return UndersizeT switch
        {
            double.NaN => new(Label, Left, "sortable only; a log does not show the undersize rock, which also stays"),
            > 0 => new(Label, Amount(LeftT + UndersizeT), $"{Left} sortable, and {Amount(UndersizeT)} undersize that no arm takes"),
            _ when setup.Scenario.Flow.Sieve is null => new(
                Label,
                Left,
                "with no sieve analysis, sizes are assumed and no undersize rock is counted"
            ),
            _ => new(Label, Left, "all sortable; the sieve analysis has no undersize"),
        };
    }

    private KeyFigure SundriesRemoved()
    {
        var share = Measure.SundriesRemoved.MeanOf(runs);
        return new(Measure.SundriesRemoved.Label, Percent(share), double.IsNaN(share) ? "there are none" : "bags, wire and wood, by count");
    }

    private KeyFigure[] CoalLost()
    {
        if (!setup.Scenario.LosesCoal())
        {
            return [];
        }

        var lostT = Measure.CoalLostT.MeanOf(runs);
        string[] ways =
        [
            .. If(setup.Scenario.HasPushers(), "swept off by the pushers"),
            .. If(setup.Scenario.FalseAlarmShare > 0, "taken for gangue and picked"),
        ];
        var note = $"{string.Join(", or ", ways)}; it is {Percent(Measure.CoalInReject.MeanOf(runs))} of the reject";
        return
        [
            new(
                Measure.CoalLostT.Label,
                double.IsNaN(lostT) ? "not known" : Amount(lostT),
                double.IsNaN(lostT) ? "the log does not list its coal" : note
            ),
        ];
    }

    private KeyFigure Picks()
    {
        var arms = setup.Scenario.Arms;
        double[] rates = [.. arms.Select((_, arm) => runs.Average(run => run.PicksPerMin(arm)))];
        var each =
            arms.Count <= MostArmsNamed
                ? string.Join(", ", arms.Zip(rates, (arm, rate) => $"{Rate(rate)} by {arm.Name}"))
                : $"{Rate(rates.Min())} to {Rate(rates.Max())} by each of {arms.Count} arms";
        return new("Picks a minute", Rate(rates.Sum()), each);
    }
}
