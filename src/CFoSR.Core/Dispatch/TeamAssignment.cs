namespace CFoSR.Core.Dispatch;

/// <summary>The rule <c>hungarian</c>: a best assignment of the free arms that have it to their matches.</summary>
internal sealed class TeamAssignment(DispatchedArm[] team)
{
    // More than any sum of benefits and capacities, so that one more pick always wins.
    private const double PickBonus = 8 * Bounds.Arms;

    private readonly List<DispatchedArm> rows = [];
    private readonly List<int> columns = [];
    private readonly Dictionary<int, int> columnOfObject = [];
    private readonly HungarianMethod method = new();

    public void Solve()
    {
        rows.Clear();
        columns.Clear();
        columnOfObject.Clear();
        foreach (var dispatched in team)
        {
            if (dispatched.Offers.Count > 0)
            {
                rows.Add(dispatched);
            }

            foreach (var offer in dispatched.Offers)
            {
                if (columnOfObject.TryAdd(offer.Object, columns.Count))
                {
                    columns.Add(offer.Object);
                }
            }
        }

        method.Reset(rows.Count, Math.Max(rows.Count, columns.Count));
        for (var row = 0; row < rows.Count; row++)
        {
            foreach (var offer in rows[row].Offers)
            {
                method.SetGain(row, columnOfObject[offer.Object], PickBonus + offer.Rank + offer.Score);
            }
        }

        method.Solve();
    }

    /// <summary>The index of the offer assigned to this arm, or -1.</summary>
    public int ChoiceOf(DispatchedArm dispatched)
    {
        var column = method.ColumnOf(rows.IndexOf(dispatched));
        return column < columns.Count ? dispatched.IndexOfOffer(columns[column]) : -1;
    }
}
