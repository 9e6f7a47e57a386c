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

    /// <summary>
    /// The coal that vision reports as gangue, in order of arrival. It is not among the objects, and its indices follow theirs,
    /// so that it moves none of their draws.
    /// </summary>
    public BeltObject[] FalseAlarms { get; set; } = [];

    public int CountWithFalseAlarms => Count + FalseAlarms.Length;

    /// <summary>When the first and the last arrive, false alarms included.</summary>
    public Period Arrivals =>
        FalseAlarms is [var first, ..]
            ? new(Math.Min(Items[0].TimeS, first.TimeS), Math.Max(Items[^1].TimeS, FalseAlarms[^1].TimeS))
            : new(Items[0].TimeS, Items[^1].TimeS);

    /// <summary>An object or a false alarm.</summary>
    public ref readonly BeltObject this[int index] => ref index < Count ? ref Items[index] : ref FalseAlarms[index - Count];

    public bool IsFalseAlarm(int index) => index >= Count;

    /// <summary>The indices of objects and false alarms together, in order of arrival.</summary>
    public IEnumerable<int> InOrder()
    {
        var alarm = Count;
        for (var index = 0; index <= Count; index++)
        {
            while (alarm < CountWithFalseAlarms && (index == Count || this[alarm].TimeS < Items[index].TimeS))
            {
                yield return alarm++;
            }

            if (index < Count)
            {
                yield return index;
            }
        }
    }

    /// <summary>Those of them that vision reports.</summary>
    public IEnumerable<int> Reported(Scenario scenario, Chance chance) => InOrder().Where(index => IsReported(index, scenario, chance));

    public bool IsReported(int index, Scenario scenario, Chance chance) => IsFalseAlarm(index) || !chance.VisionMisses(scenario, index);

    public int RowOf(int index) => rowByIndex?[index] ?? index;

    public string IdOf(int index) =>
        IsFalseAlarm(index)
            ? Invariant($"coal {index - Count + 1}")
            : Items[index].Id ?? (RowOf(index) + 1).ToString(CultureInfo.InvariantCulture);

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
