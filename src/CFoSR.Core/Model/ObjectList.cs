namespace CFoSR.Core.Model;

/// <summary>A run's objects in order of arrival, rows breaking ties. An object's index here is its name inside the model.</summary>
internal sealed class ObjectList
{
    private readonly int[]? rowByIndex;
    private Feed? feed;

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

    /// <summary>Whoever makes the list says what is known. Until then, that is only its length in time.</summary>
    public Feed Feed
    {
        get => feed ??= new(SpanS);
        set => feed = value;
    }

    /// <summary>A log's coal, if it lists any and gives its sizes.</summary>
    public CoalPiece[]? Coal { get; set; }

    public int RowOf(int index) => rowByIndex?[index] ?? index;

    public string IdOf(int index) => Items[index].Id ?? (RowOf(index) + 1).ToString(CultureInfo.InvariantCulture);

    /// <summary>Consecutive stretches that hold equally many objects.</summary>
    public IEnumerable<Range> Blocks(int blocks) =>
        Enumerable.Range(0, blocks).Select(block => (int)((long)Count * block / blocks)..(int)((long)Count * (block + 1) / blocks));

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
}
