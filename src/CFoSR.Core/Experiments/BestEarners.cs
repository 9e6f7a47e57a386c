namespace CFoSR.Core.Experiments;

/// <summary>Which of some cells earn best, and whether each leads all the others by more than chance.</summary>
internal sealed record BestEarners<T>(T GainsMost, bool IsGainClear, T PaysBest, bool IsPaybackClear);

internal static class BestEarners
{
    /// <summary>Returns null where none of the cells ever pays back. They all met the same runs.</summary>
    public static BestEarners<T>? Among<T>(IEnumerable<T> cells, Func<T, Money?> moneyOf)
    {
        var priced = cells.Select(cell => (Cell: cell, Money: moneyOf(cell)!)).Where(entry => entry.Money is not null).ToList();
        if (priced.FindAll(entry => entry.Money.Earns) is not [_, ..] paying)
        {
            return null;
        }

        var most = paying.MaxBy(entry => entry.Money.YearlyGain);
        var soonest = paying.MinBy(entry => entry.Money.PaybackYears);
        return new(
            most.Cell,
            RivalsOf(most.Money).All(most.Money.ClearlyGainsMoreThan),
            soonest.Cell,
            RivalsOf(soonest.Money).All(soonest.Money.ClearlyPaysBackBefore)
        );

        IEnumerable<Money> RivalsOf(Money own) => priced.Select(entry => entry.Money).Where(rival => !ReferenceEquals(rival, own));
    }
}
