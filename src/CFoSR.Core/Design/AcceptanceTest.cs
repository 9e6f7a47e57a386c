using CFoSR.Core.Flow;
using CFoSR.Core.Simulation;
using CFoSR.Core.Studies;

namespace CFoSR.Core.Design;

/// <summary>A test on site that the cell as designed passes, and that the same cell with slower arms fails.</summary>
/// <param name="DurationS">How long the cell runs.</param>
/// <param name="Mark">The share of the sortable rock that it must remove.</param>
/// <param name="AsDesigned">The cell's runs that judged the mark. They had no part in choosing it.</param>
/// <param name="IfSlower">The same runs with slower arms.</param>
internal sealed record AcceptanceTest(double DurationS, double Mark, Trial AsDesigned, Trial IfSlower)
{
    public const double LeastAsDesigned = 0.95;
    public const double MostIfSlower = 0.1;

    /// <summary>A log must give this many parts to choose the mark on, and as many to judge it.</summary>
    public const int LeastPartsOfLog = 20;

    public static readonly IReadOnlyList<double> LengthsS = [900, 1800, 3600, 2 * 3600, 4 * 3600, 8 * 3600];

    // So many deviations of a normal spread leave those two shares on the right side of a mark.
    private const double DeviationsAsDesigned = 1.645;
    private const double DeviationsIfSlower = 1.282;

    // However far the slower cell falls behind, a lower mark would only let worse cells pass.
    private const double MostDeviationsUnder = 3;

    // A length is not run where a shorter one foretells less room than this, as the spread falls with the root of the length.
    private const double LeastForetoldRoom = 0.75;

    public double PassesAsDesigned => ShareThatPasses(AsDesigned);

    public double PassesIfSlower => ShareThatPasses(IfSlower);

    public double MostCoalLostTH => AsDesigned.Runs.Max(Measure.CoalLostTH.Of);

    /// <summary>Whether a cell that removes just the mark would miss this goal.</summary>
    public bool CanAcceptMissOf(Goal goal) =>
        goal.IsForAsh
            ? AsDesigned.Runs.Average(run => run.Product.Removing(Mark).Ash) > goal.Limit
            : goal.Measure == Measure.GangueRemoved && Mark < goal.Limit;

    /// <summary>Returns the shortest test that tells the two cells apart, or null if none does.</summary>
    public static async Task<AcceptanceTest?> FindAsync(IJobRunner runner, Setup cell)
    {
        var roomPerRootS = double.PositiveInfinity;
        foreach (var lengthS in LengthsS.Where(lengthS => roomPerRootS * Math.Sqrt(lengthS) >= LeastForetoldRoom))
        {
            if (RunsOf(cell, lengthS) is not var (setup, choosing, judging))
            {
                break;
            }

            Variant[] both = [setup, Setbacks.CasesOf(Setback.SlowerArms, setup)[0]];
            var shares = Array.ConvertAll(await runner.EvaluateAsync(both, choosing), trial => trial.Estimate(Measure.GangueRemoved));
            var (below, above) = ((DeviationsAsDesigned * shares[0].Sd) + Estimate.Tie, (DeviationsIfSlower * shares[1].Sd) + Estimate.Tie);
            var room = (shares[0].Mean - shares[1].Mean) / (below + above);
            roomPerRootS = room / Math.Sqrt(lengthS);
            if (room >= 1)
            {
                var judged = await runner.EvaluateAsync(both, judging);
                var underMean = Math.Min(room * below, MostDeviationsUnder * shares[0].Sd);
                var test = new AcceptanceTest(lengthS, Math.Floor(1000 * (shares[0].Mean - underMean)) / 1000, judged[0], judged[1]);
                if (test is { PassesAsDesigned: >= LeastAsDesigned, PassesIfSlower: <= MostIfSlower })
                {
                    return test;
                }
            }
        }

        return null;
    }

    /// <summary>Returns the longest test that a cell's log, or the limit on a run's objects, lets be tried; 0 for none.</summary>
    public static double LongestS(Setup cell) => LengthsS.TakeWhile(lengthS => CanBeTried(cell, lengthS)).LastOrDefault();

    private static bool CanBeTried(Setup cell, double lengthS) =>
        cell.Objects is null ? Steady(cell, lengthS).ExpectedObjects() <= Bounds.Objects : cell.DurationS >= 2 * LeastPartsOfLog * lengthS;

    private static Setup Steady(Setup cell, double lengthS) =>
        cell.With(cell.Scenario with { Flow = FlowProfile.Steady(cell.Scenario.Flow) with { DurationS = lengthS } });

    private static (Setup Cell, Workload Choosing, Workload Judging)? RunsOf(Setup cell, double lengthS)
    {
        if (!CanBeTried(cell, lengthS))
        {
            return null;
        }

        if (cell.Objects?.List is { } log)
        {
            var parts = ShiftPlan.PartsOf(Logs.Cut(log, (int)(cell.DurationS / lengthS), cell.Scenario.Flow), cell.Seed);
            var each = Math.Min(parts.Length / 2, Budget.Acceptance.RunsOf(cell.Scenario, log.Count / parts.Length));
            return each < LeastPartsOfLog ? null : (cell, new(parts[..each]), new(parts[^each..]));
        }

        var steady = Steady(cell, lengthS);
        var runs = Budget.Acceptance.RunsOf(cell.Scenario, steady.ExpectedObjects());
        var (choosing, judging) = Workload.ForMark(runs / 2, runs);
        return (steady, choosing, judging);
    }

    private double ShareThatPasses(Trial trial) => (double)trial.Runs.Count(run => !(run.GangueRemoved < Mark)) / trial.Runs.Count;
}
