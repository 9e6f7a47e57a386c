using CFoSR.Core.Simulation;
using CFoSR.Core.Studies;

namespace CFoSR.Reports.Paper;

/// <summary>The paper's experiments on one cell.</summary>
internal sealed record CellResults(IReadOnlyList<Experiment> Experiments, IReadOnlyList<Claim> Claims)
{
    /// <summary>Experiment 1's sixteen figures, or null if it was not run.</summary>
    public PairFigure[]? PairFigures => this[1] is { } pairs ? Paper.PairFigures.Of(pairs) : null;

    public double ErrorPoints => PairFigures is { } figures ? Paper.PairFigures.ErrorPoints(figures) : double.NaN;

    public Experiment? this[int number] => Experiments.FirstOrDefault(experiment => experiment.Number == number);
}

/// <summary>The paper's experiments on the assumed cell and on the fitted ones.</summary>
/// <param name="Assumed">The results with the defaults.</param>
/// <param name="Fits">Those of each fit, nearest first. There are none where the command's settings cannot go with theirs.</param>
/// <param name="Cells">The values of each fit.</param>
/// <param name="Headline">Experiment 4 on the first fit in other readings, if it was run.</param>
internal sealed record Reproduction(
    CellResults Assumed,
    IReadOnlyList<CellResults> Fits,
    IReadOnlyList<FittedCell> Cells,
    HeadlineTrials? Headline
)
{
    public CellResults? Fitted => Fits.Count > 0 ? Fits[0] : null;

    /// <summary>Returns in how many of the fits a claim holds, or null for one that is no test of them.</summary>
    public int? FitsThatHold(Claim claim) =>
        claim.IsTest ? Fits.Count(fit => fit.Claims.Single(other => other.Text == claim.Text).Holds) : null;
}

/// <summary>Further runs of Experiment 4 on a fitted cell, which test two accounts of the paper's headline.</summary>
/// <param name="GacrsByCapacity">GACRS under capacity priority.</param>
/// <param name="AllSpt">SPT on every arm, with no search.</param>
/// <param name="GawForPicks">GAW under rule priority, searching for picks alone.</param>
/// <param name="GacrsAt3Kg">GACRS with the sundry arm's load of Experiment 2.</param>
/// <param name="GawAt3Kg">GAW under capacity priority, with that load.</param>
internal sealed record HeadlineTrials(
    SweepRow GacrsByCapacity,
    SweepRow AllSpt,
    SweepRow GawForPicks,
    SweepRow GacrsAt3Kg,
    SweepRow GawAt3Kg
)
{
    /// <summary>The settings of each trial, in the order of the parameters. The first of each is its sweep's one point.</summary>
    public static readonly string[][] Settings =
    [
        ["search.method=gacrs", "allocation.priority=capacity"],
        ["rules=spt", "sweep.search=none"],
        ["search.method=gaw", "search.objective=yield"],
        ["search.method=gacrs", "arms.sundry.load_kg=3"],
        ["search.method=gaw", "allocation.priority=capacity", "arms.sundry.load_kg=3"],
    ];

    /// <summary>Returns the relative lead in fitness, paired by flow.</summary>
    public static Estimate Lead(SweepRow ours, SweepRow theirs, Func<Measures, double>? theirScore = null) =>
        Estimate.Of(ours.Trial.Runs.Zip(theirs.Trial.Runs, (own, other) => (own.Fitness / (theirScore ?? Measure.Fitness.Of)(other)) - 1));

    /// <summary>Returns the share of the Task II objects that a search's winners lose, over all its flows.</summary>
    public static double TaskTwoLost(SweepRow searches)
    {
        var lost =
            from replication in Enumerable.Range(1, searches.Trial.Runs.Count)
            let run = Experiment.Rerun(searches, replication)
            from item in run.Objects.Items.Index()
            where run.Cell.TaskClass(item.Item) == 2
            select run.ObjectOutcomes.CauseOf(item.Index) is null ? 0.0 : 1;
        return lost.DefaultIfEmpty(double.NaN).Average();
    }
}
