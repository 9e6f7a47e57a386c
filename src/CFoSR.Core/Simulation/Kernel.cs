namespace CFoSR.Core;

/// <summary>Runs any number of rule combinations on one cell and one list of objects. It serves one thread.</summary>
internal sealed class Kernel(CellModel cell, ObjectList objects)
{
    private readonly Haul offered = Haul.Of(objects.Items, cell.Scenario.Limits);
    private readonly Period window = cell.Window(objects);
    private readonly bool suitsTables = TableKernel.Suits(cell, objects);
    private TableKernel? tables;

    public CellModel Cell => cell;

    public ObjectList Objects => objects;

    /// <summary>The measures alone, which is all that a search needs.</summary>
    public Measures Score(IReadOnlyList<IRule> rules, Chance chance)
    {
        var tally = new Tally(cell, offered, window);
        Run(rules, chance, tally, null);
        return tally.ToMeasures();
    }

    public RunResult Run(IReadOnlyList<IRule> rules, Chance chance)
    {
        var picks = RunResult.EmptyPicks(cell);
        Run(rules, chance, new(cell, offered, window), picks);
        return new(cell, rules, objects, chance, picks);
    }

    private void Run(IReadOnlyList<IRule> rules, Chance chance, Tally tally, List<Pick>[]? picks)
    {
        if (suitsTables && rules.All(TableKernel.Suits))
        {
            (tables ??= new(cell, objects)).Run(rules, chance, tally, picks);
            return;
        }

        EventKernel.Run(cell, rules, objects, chance, pick =>
        {
            tally.Add(pick, objects);
            picks?[pick.Arm].Add(pick);
        });
    }
}
