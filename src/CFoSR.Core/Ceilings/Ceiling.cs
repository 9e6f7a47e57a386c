using System.Runtime.InteropServices;
using CFoSR.Core.Motion;
using CFoSR.Core.Simulation;

namespace CFoSR.Core.Ceilings;

/// <summary>
/// An upper bound on the share that any scheduler can reach in one run, even if it knows all objects and faults beforehand.
/// </summary>
internal sealed class Ceiling
{
    // This limit bounds the memory. A longer run is cut into segments, and each is bounded as if it had the arms to itself.
    private const int MostStepsInSegment = 16_000_000;

    // Prices are first sought on a grid with this many steps in the shortest pick. With a chute, they fill one vector.
    private const int RoughStepsInPick = 10;

    // The result is rounded up by less than this.
    private const double RoundedUpBy = 1e-4;

    private readonly CellModel cell;
    private readonly BeltObject[] items;
    private readonly Chance chance;
    private readonly LikeArms[] arms;
    private readonly Scratch scratch = Scratch.OfThread();

    private Ceiling(CellModel cell, ObjectList objects, Chance chance, bool isAnywhere)
    {
        this.cell = cell;
        this.chance = chance;
        items = objects.Items;
        var lastTick = cell.LastTick(objects);
        var outages = Array.ConvertAll(cell.Arms, arm => Outages.Until(lastTick, arm.Spec, cell, chance));
        var kinds = cell.ArmKinds;
        arms =
        [
            .. from arm in Enumerable.Range(0, kinds.Length)
            group arm by (outages[arm].Length > 0 ? -1 - arm : kinds[arm], cell.Arms[arm].Spec.GripFailureShare) into alike
            let model = cell.Arms[alike.First()]
            select model.HasChute
                ? new LikeArms(model, alike.Count(), Options: null, new(cell, model, outages[model.Index]))
                : new LikeArms(model, alike.Count(), new(cell, model.Index, outages[model.Index], isAnywhere), Windows: null),
        ];
    }

    /// <summary>Returns the ceiling of one run, or NaN if the run holds nothing that the measure counts.</summary>
    /// <param name="cell">The cell. Its rules play no part.</param>
    /// <param name="objects">What comes down its belt.</param>
    /// <param name="chance">Draws the run's faults.</param>
    /// <param name="measure">A share that is a sum over the picked objects.</param>
    /// <param name="isAnywhere">Whether it must also hold with the zones moved along the belt. That needs tracking motion.</param>
    /// <param name="stopBelow">The search for a lower ceiling may stop once it has one under this.</param>
    /// <param name="cancellation">Ends it early, by throwing.</param>
    public static double Of(
        CellModel cell,
        ObjectList objects,
        Chance chance,
        Measure measure,
        bool isAnywhere = false,
        double stopBelow = 0,
        CancellationToken cancellation = default
    )
    {
        var offered = ObjectTotals.Of(objects.Items, cell.Scenario.Limits);
        var values = Array.ConvertAll(objects.Items, item =>
            ValueOf(ObjectTotals.Of(item, cell.Scenario.Limits), offered, measure, cell.Scenario)
        );
        if (!values.Any(value => value > 0))
        {
            return double.NaN;
        }

        var ceiling = new Ceiling(isAnywhere ? WithUnlimitedView(cell) : cell, objects, chance, isAnywhere);
        var bound = 0.0;
        var restAtMost = values.Sum();
        foreach (var segment in ceiling.Segments())
        {
            cancellation.ThrowIfCancellationRequested();
            restAtMost -= values[segment].Sum();
            bound += ceiling.BoundOn(segment.Start.Value, values[segment], stopBelow - bound - restAtMost - RoundedUpBy);
        }

        // The bound is rounded up, past any error in the sums. Measures keep masses to a tenth of a gram.
        var slack = 1e-9 + (measure == Measure.GangueRemoved ? 2e-4 / offered.GangueKg : 0);
        return bound == 0 ? 0 : Math.Min(1, Math.Ceiling((bound + slack) * 1e6) / 1e6);
    }

    /// <summary>Whether the grid of time has steps so long that the ceiling is looser for it.</summary>
    public static bool IsCoarse(CellModel cell) => cell.Arms.Any(arm => (PickOptions.GridOf(cell, arm) - 1) * cell.StepS > 0.005);

    // Moves early-starting arms downstream, far enough that they never have to wait for the camera.
    private static CellModel WithUnlimitedView(CellModel cell)
    {
        var scenario = cell.Scenario;
        var arms = cell.Arms.Select(arm =>
            arm.StartsEarly
                ? arm.Spec.MovedBy(1000 * scenario.BeltSpeedMS * (arm.LongestLeadS + scenario.VisionLatencyS + (2 * cell.StepS)))
                : arm.Spec
        );
        return cell.Arms.Any(arm => arm.StartsEarly) ? new(scenario with { Arms = [.. arms], ClearanceMm = 0 }) : cell;
    }

    private static double ValueOf(ObjectTotals item, ObjectTotals offered, Measure measure, Scenario scenario)
    {
        var byCount = 1.0 / offered.Objects;
        var bySize = offered.Income > 0 ? item.Income / offered.Income : byCount;
        return measure.Name switch
        {
            "tcsr" => byCount,
            "tir" => bySize,
            "yield" => byCount + (scenario.Weights.TirShareOfYield() * (bySize - byCount)),
            "gangue_removed" => item.GangueKg / offered.GangueKg,
            "sundries_removed" => (double)item.Sundries / offered.Sundries,
            _ => throw new ArgumentException($"{measure.Name} has no ceiling.", nameof(measure)),
        };
    }

    // A cut at a gap that no pick spans costs nothing. Any other is made at the widest gap near the end of a full segment.
    private IEnumerable<Range> Segments()
    {
        var freeGapS = cell.Arms.Max(arm => arm.PickSpanS);
        var crowd = cell.HasChutes ? Math.Min((int)Math.Sqrt(MostStepsInSegment), MostObjectsWithin(2 * freeGapS)) : 0;
        var room = arms.Sum(arm => PickOptions.StepsPerObject(cell, arm.Model) + (arm.Model.HasChute ? crowd : 0));
        var most = (int)Math.Max(4, MostStepsInSegment / room);
        for (int from = 0, to; from < items.Length; from = to)
        {
            to = from + 1;
            while (to < items.Length && to - from < most && GapBefore(to) <= freeGapS)
            {
                to++;
            }

            if (to < items.Length && to - from == most)
            {
                to = Enumerable.Range(to - (most / 4), (most / 4) + 1).MaxBy(GapBefore);
            }

            yield return from..to;
        }

        double GapBefore(int index) => items[index].TimeS - items[index - 1].TimeS;
    }

    // Returns the most objects in any such span of time. That bounds the moves from one object for an arm with a chute.
    private int MostObjectsWithin(double spanS)
    {
        var most = 0;
        for (int first = 0, last = 0; last < items.Length; last++)
        {
            while (items[last].TimeS - items[first].TimeS > spanS)
            {
                first++;
            }

            most = Math.Max(most, last - first + 1);
        }

        return most;
    }

    private double BoundOn(int first, double[] values, double stopBelow)
    {
        var liftable = values.Where((_, item) => arms.Any(arm => arm.Model.CanTake(items[first + item]))).Sum();
        if (liftable < stopBelow)
        {
            return liftable;
        }

        scratch.TakeBack();
        var options = scratch.Options;
        var contested = new double[values.Length];

        // On a coarse grid a pick may take no time. It then conflicts with no other, so its object's value is granted outright.
        var granted = new double[values.Length];
        var rough = new IArmChains[arms.Length];
        var exact = new IArmChains[arms.Length];
        foreach (var (index, arm) in arms.Index())
        {
            var wanted = Enumerable.Range(0, values.Length).Where(item => values[item] > 0 && CanDeliver(arm.Model, first + item)).ToList();
            (rough[index], exact[index]) = arm.Windows is { } windows
                ? WithChute(windows, arm.Copies, wanted)
                : FromHome(arm.Options!, arm.Copies, wanted);
        }

        double[] open = [.. contested.Select((value, item) => granted[item] > 0 ? 0 : value)];
        var outright = granted.Sum();
        var isAnyOpen = open.Any(value => value > 0);
        return outright + (isAnyOpen ? PriceSearch.LeastBound(open, rough, exact, cell.Arms.Length, stopBelow - outright) : 0);

        (IArmChains, IArmChains) FromHome(PickOptions arm, int copies, List<int> wanted)
        {
            options.Clear();
            wanted.ForEach(item => arm.Add(options, item, items[first + item]));
            foreach (var option in options)
            {
                (option.End > option.Start ? contested : granted)[option.Object] = values[option.Object];
            }

            options.RemoveAll(option => option.End == option.Start);
            var graph = new PickGraph(CollectionsMarshal.AsSpan(options), copies, scratch);
            return (new PickGraph(Roughened(CollectionsMarshal.AsSpan(options)), copies, scratch), graph);
        }

        (IArmChains, IArmChains) WithChute(GripWindows arm, int copies, List<int> wanted)
        {
            List<Grip> grips = [];
            wanted.ForEach(item => arm.Add(grips, item, items[first + item]));
            grips.ForEach(grip => contested[grip.Object] = values[grip.Object]);
            var moves = ChuteMoves.Of(arm, grips);
            foreach (var item in moves.TakenInNoTime)
            {
                granted[item] = values[item];
            }

            return (new ChuteChains(moves.Roughened(ChuteChains.Lanes), copies, scratch), new ChuteChains(moves, copies, scratch));
        }
    }

    private bool CanDeliver(ArmModel arm, int index) => !chance.VisionMisses(cell.Scenario, index) && !chance.GripFails(arm.Spec, index);

    // Keeps each object's soonest pick in each coarse step, and rounds its end to the nearest. It overwrites the options.
    private static Span<PickOption> Roughened(Span<PickOption> options)
    {
        var shortest = long.MaxValue;
        foreach (var option in options)
        {
            shortest = Math.Min(shortest, option.End - option.Start);
        }

        var grid = Math.Max(1, shortest / RoughStepsInPick);
        var kept = 0;
        foreach (var (item, start, end) in options)
        {
            var step = start / grid;
            var isSameStep = kept > 0 && options[kept - 1].Object == item && options[kept - 1].Start == step;
            kept += isSameStep ? 0 : 1;
            options[kept - 1] = new(item, step, (end + (grid / 2)) / grid);
        }

        return options[..kept];
    }

    /// <summary>Arms that have the same picks. Those that drop at home have options, and those with a chute have windows.</summary>
    private sealed record LikeArms(ArmModel Model, int Copies, PickOptions? Options, GripWindows? Windows);
}
