namespace CFoSR.Core.Model;

/// <summary>A run's objects in order of arrival, rows breaking ties. An object's index here is its name inside the model.</summary>
internal sealed class ObjectList
{
    private readonly int[]? rowByIndex;

    /// <summary>Takes the array over, and sorts it in place.</summary>
    public ObjectList(BeltObject[] rows)
    {
        Items = rows;
        if (Enumerable.Range(1, Math.Max(0, rows.Length - 1)).All(row => rows[row - 1].TimeS <= rows[row].TimeS))
        {
            return;
        }

        var arrivals = rows.Select((item, row) => (item.TimeS, Row: row)).ToArray();
        Array.Sort(arrivals, rows);
        rowByIndex = [.. arrivals.Select(arrival => arrival.Row)];
    }

    public BeltObject[] Items { get; }

    public int Count => Items.Length;

    public double SpanS => Count == 0 ? 0 : Items[^1].TimeS - Items[0].TimeS;

    public int RowOf(int index) => rowByIndex?[index] ?? index;

    public string IdOf(int index) => Items[index].Id ?? (RowOf(index) + 1).ToString(CultureInfo.InvariantCulture);

    /// <summary>The objects' indices in the order in which the user listed them.</summary>
    public int[] IndicesByRow()
    {
        var indices = new int[Count];
        for (var index = 0; index < Count; index++)
        {
            indices[RowOf(index)] = index;
        }

        return indices;
    }

    public ObjectList Slice(Range range) =>
        new([.. Enumerable.Range(0, Count).Take(range).Select(index => Items[index] with { Id = IdOf(index) })]);
}
