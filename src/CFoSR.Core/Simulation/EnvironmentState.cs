using MathNet.Numerics.LinearAlgebra;

namespace CFoSR.Core;

/// <summary>
/// The paper's matrices (Eq. 25–28) at one tick of a run, before that tick's picks. Rows are arms and columns are objects.
/// </summary>
public sealed class EnvironmentState
{
    private EnvironmentState(RunResult run, long tick, IEnumerable<int> reported)
    {
        var cell = run.Cell;
        var items = run.Objects;
        var inView = reported
            .Where(index =>
                cell.SightingTick(items[index]) <= tick
                && cell.Arms.Any(arm => arm.TimeLeftS(arm.PositionAt(items[index].TimeS, tick)) >= -1e-9)
                && !(run.ObjectOutcomes.PickOf(index)?.StartTick < tick)
            )
            .ToArray();
        ObjectIds = [.. inView.Select(run.Objects.IdOf)];
        Matching = Zeros();
        OptimalCapacity = Zeros();
        Benefit = Zeros();
        foreach (var (row, arm) in cell.Arms.Index())
        {
            var timeline = run.ObjectOutcomes.Timeline;
            var free =
                !(timeline.PickAt(row, tick)?.StartTick < tick)
                && !(timeline.TripAt(row, tick)?.StartTick < tick)
                && timeline.OutageAt(row, tick) is null;
            var place = timeline.PlaceAt(row, tick);
            var benefit = Rules.Weighted(
                run.ArmRules[row] switch
                {
                    BuiltInRule { Kind: RuleKind.Bf } => 0,
                    BuiltInRule { Kind: RuleKind.Spt } => 1,
                    BuiltInRule { Kind: RuleKind.Weighted } rule => rule.Weight,
                    _ => 0.5,
                }
            );
            foreach (var (column, index) in inView.Index().Where(entry => arm.CanTake(items[entry.Item])))
            {
                // The paper's matching knows of no rail.
                var candidate = cell.CandidateFor(arm, index, items[index]);
                var sortS = arm.TimingOf(place, candidate.Geometry, tick).SortS;
                Matching[row, column] = free && arm.TryStart(place, candidate, tick, rail: null, out _) is not null ? 1 : 0;
                OptimalCapacity[row, column] = candidate.Capacity;
                Benefit[row, column] = benefit.Score(new() { Quickness = arm.Quickness(sortS), Income = candidate.Income });
            }
        }

        State = Matching.PointwiseMultiply(OptimalCapacity + Benefit);

        Matrix<double> Zeros() => Matrix<double>.Build.Dense(cell.Arms.Length, inView.Length);
    }

    /// <summary>The columns: objects that vision has reported, that no arm has taken, and that have not left the last zone.</summary>
    public IReadOnlyList<string> ObjectIds { get; }

    /// <summary>1 where a free arm could start on the object, else 0 (Eq. 25).</summary>
    public Matrix<double> Matching { get; }

    /// <summary>The arm's number plus the task's, or 0 where the arm cannot take the object (Eq. 26).</summary>
    public Matrix<double> OptimalCapacity { get; }

    /// <summary>The benefit (Eq. 27), with k1 = 0 for BF, 1 for SPT, K for a weighted rule and 0.5 for any other.</summary>
    public Matrix<double> Benefit { get; }

    /// <summary>Matching ∘ (optimal capacity + benefit) (Eq. 28).</summary>
    public Matrix<double> State { get; }

    /// <summary>The state at the first tick at or after this time.</summary>
    public static EnvironmentState At(RunResult run, double timeS)
    {
        Bounds.Require("time", timeS, 0, 2 * Bounds.BeltTimeS);
        return new(run, run.Cell.Ticks(timeS), run.Objects.Reported(run.Cell.Scenario, run.Chance));
    }

    /// <summary>Returns the state at each tick at which a pick starts, in order.</summary>
    internal static IEnumerable<(long Tick, EnvironmentState State)> AtEachStart(RunResult run)
    {
        var (cell, objects) = (run.Cell, run.Objects);
        var coming = new Queue<int>(objects.Reported(cell.Scenario, run.Chance));
        var near = new Queue<int>();
        foreach (var tick in run.Picks.Select(pick => pick.StartTick).Distinct().Order())
        {
            while (coming.TryPeek(out var next) && cell.SightingTick(objects[next]) <= tick)
            {
                near.Enqueue(coming.Dequeue());
            }

            while (near.TryPeek(out var oldest) && cell.Ticks(objects[oldest].TimeS + cell.TransitS) + 1 < tick)
            {
                near.Dequeue();
            }

            yield return (tick, new(run, tick, near));
        }
    }
}
