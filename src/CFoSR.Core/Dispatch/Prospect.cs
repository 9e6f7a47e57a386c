namespace CFoSR.Core.Dispatch;

/// <summary>An object that the planner may still pick. Instances are reused.</summary>
internal sealed class Prospect(int armKinds)
{
    public int Object { get; set; }

    /// <summary>See <see cref="Demand.SizeOf"/>.</summary>
    public double Size { get; set; }

    /// <summary>What picking it adds to the aim, where an average object adds 1.</summary>
    public double Value { get; set; }

    /// <summary>The last tick at which it is expected to be there, before an arm with another rule takes it.</summary>
    public long Deadline { get; set; }

    /// <summary>The last tick at which any planned arm could start on it.</summary>
    public long LastChance { get; set; }

    /// <summary>The lane that holds it in the plan.</summary>
    public Lane? Lane { get; set; }

    /// <summary>One table for each kind of planned arm.</summary>
    public PickTable[] Tables { get; } = [.. Enumerable.Range(0, armKinds).Select(_ => new PickTable())];
}
