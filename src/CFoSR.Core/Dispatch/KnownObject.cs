namespace CFoSR.Core.Dispatch;

/// <summary>What the planner knows of an object that it may still pick.</summary>
internal abstract class KnownObject
{
    public int Object { get; private set; }

    public double TimeS { get; private set; }

    /// <summary>The object's income or mass, as <see cref="DemandEstimate.SizeOf"/> gives it.</summary>
    public double Size { get; private set; }

    public bool IsSundry { get; private set; }

    /// <summary>What picking it is worth, where an average object adds 1 to the aim.</summary>
    public double Value { get; set; }

    /// <summary>The last tick at which any of the arms could start on it.</summary>
    public long LastChance { get; set; }

    /// <summary>Whether it is taken or out of reach.</summary>
    public bool IsGone { get; set; }

    /// <summary>When an arm with another rule is expected to take it.</summary>
    public long Deadline { get; set; }

    /// <summary>Makes the instance stand for another object.</summary>
    public void Reset(int index, in BeltObject item, double size) =>
        (Object, TimeS, Size, IsSundry, IsGone, LastChance) = (index, item.TimeS, size, item.IsSundry, false, -1);

    /// <summary>Moves the objects that are taken or out of reach to the spare ones. Returns how many there were.</summary>
    public static int Retire<T>(List<T> objects, Stack<T> spare, long tick)
        where T : KnownObject
    {
        var kept = 0;
        for (var at = 0; at < objects.Count; at++)
        {
            var known = objects[at];
            known.IsGone |= known.LastChance < tick;
            if (known.IsGone)
            {
                spare.Push(known);
            }
            else
            {
                objects[kept++] = known;
            }
        }

        var retired = objects.Count - kept;
        objects.RemoveRange(kept, retired);
        return retired;
    }
}
