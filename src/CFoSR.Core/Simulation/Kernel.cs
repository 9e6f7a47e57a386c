using CFoSR.Core.Dispatch;
using CFoSR.Core.Motion;

namespace CFoSR.Core.Simulation;

/// <summary>Runs any number of rule combinations on one cell and one list of objects. It serves one thread.</summary>
/// <param name="cell">The cell.</param>
/// <param name="objects">Its objects.</param>
/// <param name="sharedTables">Tables for the same cell and objects that other threads use too.</param>
/// <param name="passes">Passes of lines that other kernels of this thread use too.</param>
/// <param name="parts">Parts of tables that they use too.</param>
internal sealed class Kernel(
    CellModel cell,
    ObjectList objects,
    Lazy<KernelTables>? sharedTables = null,
    PassCache? passes = null,
    PartCache? parts = null
)
{
    // A run that keeps its picks is done once. On a long list, tables would double its memory to save a second.
    private const int MostObjectsForTablesOfOneRun = 100_000;

    private readonly ObjectTotals offered = (parts ?? PartCache.None).Get(
        objects,
        (nameof(offered), cell.Scenario.Limits),
        bytesPerObject: 0,
        () => ObjectTotals.Of(objects.Items, cell.Scenario.Limits)
    );
    private readonly Period window = cell.Window(objects);
    private readonly bool suitsTables = KernelTables.Fit(CellShape.Of(cell), objects.CountWithFalseAlarms);
    private readonly int[]? line = CellShape.Of(cell).Line;
    private KernelTables? tables;
    private TableKernel? tableKernel;
    private LineKernel? lineKernel;
    private (Chance Chance, ObjectSet Objects)? reported;

    /// <summary>Ends a long run early, by throwing.</summary>
    public CancellationToken Cancellation { get; init; }

    public CellModel Cell => cell;

    public ObjectList Objects => objects;

    /// <summary>Runs the rules and returns only the measures, which is all that a search needs.</summary>
    public Measures Score(IReadOnlyList<IRule> rules, Chance chance) => Run(rules, chance, null).ToMeasures();

    public RunResult Run(IReadOnlyList<IRule> rules, Chance chance)
    {
        var moves = new ArmMoves(cell);
        Run(rules, chance, moves);
        return new(cell, rules, objects, chance, moves);
    }

    private MeasureSums Run(IReadOnlyList<IRule> rules, Chance chance, ArmMoves? moves)
    {
        var sums = new MeasureSums(cell, offered, window, objects.Feed);
        var isWorthTables = moves is null || tables is not null || objects.Count <= MostObjectsForTablesOfOneRun;
        if (suitsTables && isWorthTables && rules.All(TableKernel.Suits))
        {
            tables ??= sharedTables?.Value ?? new(cell, objects, parts ?? PartCache.None);

            // What is coming to an arm depends on how far those upstream have got, which a pass does not keep.
            if (line is not null && moves is null && !rules.Any(DispatchedArm.SeesOthers))
            {
                lineKernel ??= new(cell, objects, line, tables, passes ?? new());
                lineKernel.Run(rules, chance, () => Reported(tables, chance), sums);
            }
            else
            {
                tableKernel ??= new(cell, tables, cell.Ticks(window.ToS));
                tableKernel.Run(rules, chance, Reported(tables, chance), sums, moves);
            }

            return sums;
        }

        new EventKernel(new(cell, rules, objects, chance, moves ?? (IMoveLog)new SummedMoves(sums, objects))).Run(Cancellation);
        return sums;
    }

    private ObjectSet Reported(KernelTables places, Chance chance)
    {
        if (reported is null || (reported.Value.Chance != chance && CellShape.Of(cell).HasFaults))
        {
            reported = (
                chance,
                ObjectSet.Of(objects.CountWithFalseAlarms, place => objects.IsReported(places.IndexAt(place), cell.Scenario, chance))
            );
        }

        return reported.Value.Objects;
    }
}
