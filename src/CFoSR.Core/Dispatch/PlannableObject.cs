namespace CFoSR.Core.Dispatch;

/// <summary>An object that a section may still pick. Instances are reused.</summary>
internal sealed class PlannableObject : KnownObject
{
    public PlannableObject(int tables, int[] tableOfArm)
    {
        Tables = [.. Enumerable.Range(0, tables).Select(_ => new PickTable())];
        Windows = Array.ConvertAll(tableOfArm, table => new StartWindow(this, Tables[table]));
    }

    /// <summary>The object's pick times, in one table for each kind of the section's arms.</summary>
    public PickTable[] Tables { get; }

    /// <summary>When each of them could start on the object.</summary>
    public StartWindow[] Windows { get; }

    /// <summary>The arms that have refused it.</summary>
    public ArmSet Barred { get; set; }
}

/// <summary>The ticks at which one arm could start on one object, as things stand.</summary>
internal sealed class StartWindow(PlannableObject plannable, PickTable table)
{
    public PlannableObject Plannable => plannable;

    public PickTable Table => table;

    public long FirstStart { get; set; }

    /// <summary>The last tick at which the arm could start. It is below zero where the arm cannot start at all.</summary>
    public long LastStart { get; set; }

    /// <summary>Returns the best tick to start at, for an arm that is free from this tick.</summary>
    public long StartFrom(long tick) => table.StartFrom(Math.Max(tick, FirstStart));
}
