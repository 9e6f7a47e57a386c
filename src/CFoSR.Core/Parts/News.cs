namespace CFoSR.Core;

/// <summary>Vision's report of one object. There is one instance for each object, so it can be a key and be sent in messages.</summary>
public sealed class Sighting
{
    internal Sighting(int index, int number, BeltObject item)
    {
        Index = index;
        Number = number;
        Item = item with { Id = null };
    }

    /// <summary>How many objects vision reported before this one.</summary>
    public int Number { get; }

    /// <summary>The object as vision saw it. It has no id, which would give a false alarm away.</summary>
    public BeltObject Item { get; }

    internal int Index { get; }
}

/// <summary>An arm tells another that it has started on an object. An arm that follows its own rule then leaves that object.</summary>
/// <param name="Sighting">The object.</param>
public sealed record ObjectClaim(Sighting Sighting);

/// <summary>What an arm says when a move ends, when it skips an order, and when it goes down or comes back.</summary>
public sealed class ArmReport
{
    internal ArmReport(int arm, bool isUp, MoveEnd? end, Sighting? sighting)
    {
        Arm = arm;
        IsUp = isUp;
        End = end;
        Sighting = sighting;
    }

    /// <summary>The arm's index in the scenario.</summary>
    public int Arm { get; }

    /// <summary>Whether it is in service.</summary>
    public bool IsUp { get; }

    /// <summary>How its move ended. This is null where it only went down or came back.</summary>
    public MoveEnd? End { get; }

    /// <summary>The object of that move, or null for a trip home.</summary>
    public Sighting? Sighting { get; }
}

/// <summary>How a move ended.</summary>
public enum MoveEnd : byte
{
    /// <summary>The object is in the bin, or the arm is home.</summary>
    Done,

    /// <summary>The arm came back with nothing, or broke down.</summary>
    Dropped,

    /// <summary>The arm could not start, so the object is still on the belt.</summary>
    Skipped,
}
