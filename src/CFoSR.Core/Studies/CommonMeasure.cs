using CFoSR.Core.Flow;
using CFoSR.Core.Simulation;

namespace CFoSR.Core.Studies;

/// <summary>Some settings change what a share is a share of. It can then rise while less is picked, and must not rank cells.</summary>
internal static class CommonMeasure
{
    /// <summary>Returns the wanted share if it means the same in all these cells, and otherwise one that does.</summary>
    public static Measure For(Measure wanted, IReadOnlyList<Setup> cells)
    {
        var countsSizes = wanted != Measure.GangueRemoved;
        var movesSortable =
            cells.All(cell => cell.Objects is null) && Differ(cell => PieceSizes.OfGangue(cell.Scenario.Flow).SortableMassShare);
        var movesScore = countsSizes && Differ(cell => (cell.Scenario.Limits, cell.Scenario.Weights.TirShareOfYield()));
        if (!movesSortable && !movesScore)
        {
            return wanted;
        }

        return !cells.All(cell => cell.HasGangue()) ? Measure.Tcsr
            : movesSortable ? Measure.AllGangueRemoved
            : Measure.GangueRemoved;

        bool Differ<T>(Func<Setup, T> valueOf) => cells.DistinctBy(valueOf).Skip(1).Any();
    }
}
