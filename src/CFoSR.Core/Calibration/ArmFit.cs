using CFoSR.Core.Motion;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;

namespace CFoSR.Core.Calibration;

/// <summary>A pick that a real arm made.</summary>
/// <param name="Item">Its object.</param>
/// <param name="XM">Where that was when the arm set off.</param>
/// <param name="From">Where the dispatcher took the arm to be, if that was not at home.</param>
/// <param name="TookS">The time from <c>PICK</c> to <c>DONE</c>, or NaN where that says nothing of the arm.</param>
internal readonly record struct RecordedPick(BeltObject Item, double XM, ArmPlace? From, double TookS);

/// <summary>Fits an arm to the times of its picks, by least squares. It changes no more values than the picks can tell apart.</summary>
/// <param name="scenario">The cell, with the belt's real speed.</param>
/// <param name="given">The arm as the scenario has it.</param>
/// <param name="picks">Its picks in order.</param>
internal sealed class ArmFit(Scenario scenario, Arm given, RecordedPick[] picks)
{
    public const int PicksPerValue = 10;

    private const int MostValues = 3;

    // A further value must gain this much in twice the log-likelihood. Chance alone does so about once in 2,000 tries.
    private const double PricePerValue = 12;
    private const double OutlierDeviations = 5;
    private const int MostSteps = 25;
    private const double Nudge = 1e-4;

    /// <summary>How many picks have a time.</summary>
    public int Timed => picks.Count(pick => !double.IsNaN(pick.TookS));

    /// <summary>Returns the fitted arm, and how many picks it rests on. Those far off the rest, as after a hitch, are left out.</summary>
    public (Arm Arm, int Picks) Fit()
    {
        if (Timed < PicksPerValue)
        {
            return (given, 0);
        }

        // Outliers pull the first fit towards them, so they are looked for twice.
        var kept = this;
        for (var round = 0; round < 2; round++)
        {
            kept = WithoutOutliers(kept.Best());
        }

        return (ArmChange.Rounded(kept.Best(), given, scenario.BeltSpeedMS), kept.Timed);
    }

    /// <summary>Returns this arm's time less the real one, for each pick that has a time.</summary>
    public double[] ErrorsS(Arm arm) => [.. AllErrorsS(arm).Where(errorS => !double.IsNaN(errorS))];

    private static IEnumerable<ArmChange[]> Subsets(ArmChange[] changes, int size) =>
        size == 0
            ?
            [
                [],
            ]
            : changes.SelectMany((first, at) => Subsets(changes[(at + 1)..], size - 1).Select(ArmChange[] (rest) => [first, .. rest]));

    private ArmFit WithoutOutliers(Arm arm)
    {
        var errorsS = ErrorsS(arm);
        var middleS = errorsS.Median();

        // The median distance times 1.48 estimates a normal deviation.
        var deviationS = Math.Max(scenario.StepS, 1.48 * errorsS.Select(errorS => Math.Abs(errorS - middleS)).Median());
        var kept = picks.Zip(
            AllErrorsS(arm),
            (pick, errorS) => Math.Abs(errorS - middleS) <= OutlierDeviations * deviationS ? pick : pick with { TookS = double.NaN }
        );
        return new(scenario, given, [.. kept]);
    }

    private Arm Best()
    {
        ArmChange[] changes = [.. ArmChange.All.Where(change => !change.NeedsTracking || scenario.Motion == MotionModel.Tracking)];
        var sizes = Enumerable.Range(0, 1 + Math.Min(MostValues, Timed / PicksPerValue));

        // Times are known only to a tick, so no fit is credited with a closer match than that.
        var leastVariance = scenario.StepS * scenario.StepS / 12;
        var fits = sizes.SelectMany(size => Subsets(changes, size)).Select(subset => (Values: subset.Length, Arm: LeastSquares(subset)));
        return fits.MinBy(fit => (Timed * Math.Log(Math.Max(leastVariance, MeanSquare(fit.Arm)))) + (PricePerValue * fit.Values)).Arm;
    }

    private double MeanSquare(Arm arm) => ErrorsS(arm).Select(errorS => errorS * errorS).Mean();

    // Gauss-Newton steps, each halved until it helps.
    private Arm LeastSquares(ArmChange[] changes)
    {
        var amounts = Vector<double>.Build.Dense(changes.Length);
        var errors = ErrorsAt(amounts);
        for (var (step, hasGained) = (0, changes.Length > 0); hasGained && step < MostSteps; step++)
        {
            var slopes = Matrix<double>.Build.DenseOfColumnVectors(changes.Select((_, at) => (ErrorsAt(Nudged(at)) - errors) / Nudge));

            // A value that moves no pick would make the system singular.
            var normal = slopes.TransposeThisAndMultiply(slopes) + (1e-9 * Matrix<double>.Build.DenseIdentity(changes.Length));
            var move = normal.Solve(slopes.TransposeThisAndMultiply(errors));
            var before = errors.L2Norm();
            for (var share = 1.0; share > 0.01 && errors.L2Norm() == before; share /= 2)
            {
                if (ErrorsAt(amounts - (share * move)) is var tried && tried.L2Norm() < before)
                {
                    amounts -= share * move;
                    errors = tried;
                }
            }

            hasGained = errors.L2Norm() < 0.9999 * before;
        }

        return ArmAt(amounts);

        Vector<double> Nudged(int at) => amounts.MapIndexed((other, amount) => other == at ? amount + Nudge : amount, Zeros.Include);
        Vector<double> ErrorsAt(Vector<double> values) => Vector<double>.Build.Dense(ErrorsS(ArmAt(values)));
        Arm ArmAt(Vector<double> values) =>
            ArmChange.Valid(
                changes.Index().Aggregate(given, (arm, change) => change.Item.Apply(arm, values[change.Index])),
                scenario.BeltSpeedMS
            );
    }

    private IEnumerable<double> AllErrorsS(Arm arm)
    {
        var model = new ArmModel(arm, scenario);
        ArmPlace? lastEnd = null;
        foreach (var pick in picks)
        {
            // A slower arm lets go further downstream than the dispatcher thought, so its place follows from its own last pick.
            var from = pick.From is { } believed ? lastEnd ?? believed : model.Home;
            var geometry = model.GeometryOf(pick.Item with { TimeS = -pick.XM / scenario.BeltSpeedMS });
            var timing = model.TimingOf(from, geometry, tick: 0);
            lastEnd = model.PlaceAfter(geometry, tick: 0, timing);

            // The model frees an arm at the next tick, which on average is half a tick later.
            yield return timing.SortS + arm.OverrunS + (scenario.StepS / 2) - pick.TookS;
        }
    }
}
