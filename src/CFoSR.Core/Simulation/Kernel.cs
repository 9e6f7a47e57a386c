using CFoSR.Core.Model;
using CFoSR.Core.Motion;

namespace CFoSR.Core.Simulation;

/// <summary>Runs any number of rule combinations on one cell and one list of objects. It serves one thread.</summary>
/// <param name="cell">The cell.</param>
/// <param name="objects">Its objects.</param>
/// <param name="sharedTables">Tables for the same cell and objects that other threads use too.</param>
internal sealed class Kernel(CellModel cell, ObjectList objects, Lazy<KernelTables>? sharedTables = null)
{
    // A run that keeps its picks is done once. On a long list, tables would double its memory to save a second.
    private const int MostObjectsForTablesOfOneRun = 100_000;

    private readonly Haul offered = Haul.Of(objects.Items, cell.Scenario.Limits);
    private readonly Period window = cell.Window(objects);
    private readonly bool suitsTables = !cell.Scenario.HasFaults() && KernelTables.Fit(cell, objects.Count);
    private TableKernel? tableKernel;

    /// <summary>Ends a long run early, by throwing.</summary>
    public CancellationToken Cancellation { get; init; }

    public CellModel Cell => cell;

    public ObjectList Objects => objects;

    /// <summary>The measures alone, which is all that a search needs.</summary>
    public Measures Score(IReadOnlyList<IRule> rules, Chance chance) => Run(rules, chance, null).ToMeasures();

    public RunResult Run(IReadOnlyList<IRule> rules, Chance chance)
    {
        var picks = RunResult.EmptyPicks(cell);
        Run(rules, chance, picks);
        return new(cell, rules, objects, chance, picks);
    }

    private Tally Run(IReadOnlyList<IRule> rules, Chance chance, List<Pick>[]? picks)
    {
        var tally = new Tally(cell, offered, window, objects.Feed);
        var isWorthTables = picks is null || tableKernel is not null || objects.Count <= MostObjectsForTablesOfOneRun;
        if (suitsTables && isWorthTables && rules.All(TableKernel.Suits))
        {
            tableKernel ??= new(cell, sharedTables?.Value ?? new(cell, objects.Items));
            tableKernel.Run(rules, chance, tally, picks);
            return tally;
        }

        EventKernel.Run(
            cell,
            rules,
            objects,
            chance,
            pick =>
            {
                tally.Add(pick, objects);
                picks?[pick.Arm].Add(pick);
            },
            cancellation: Cancellation
        );
        return tally;
    }
}
