namespace CFoSR.Core.Motion;

/// <summary>Takes what happens in a run. No two parts add to one list, so parts on several threads may share a log.</summary>
internal interface IMoveLog
{
    /// <summary>Takes a pick that has ended.</summary>
    void Add(in Pick pick);

    void Add(HomeTrip trip) { }

    /// <summary>Notes that an arm was told to pick this object, and did not start.</summary>
    void AddSkip(int objectIndex) { }

    /// <summary>Notes that no order could have reached this arm in these ticks, as a message was on its way.</summary>
    void AddWait(int arm, TickSpan ticks) { }

    /// <summary>Notes what the controller held of the rail for this arm, from its decision for this tick on.</summary>
    void AddHold(int arm, long tick, RailSpan span) { }

    /// <summary>Takes a pick as it starts, with the end that it will have unless another arm gets there first.</summary>
    void Foresee(in Pick pick) { }
}

/// <summary>All that the arms did in a run. Each arm's lists are in order of time.</summary>
internal sealed class ArmMoves(CellModel cell) : IMoveLog
{
    /// <summary>The picks, failed and wasted ones included.</summary>
    public List<Pick>[] PicksByArm { get; } = Array.ConvertAll(cell.Arms, _ => new List<Pick>());

    public List<HomeTrip>[] TripsByArm { get; } = Array.ConvertAll(cell.Arms, _ => new List<HomeTrip>());

    /// <summary>The object of each order that was skipped.</summary>
    public List<int> Skips { get; } = [];

    /// <summary>The ticks in which each arm had to wait for a message. No two spans of an arm touch.</summary>
    public List<TickSpan>[] WaitsByArm { get; } = Array.ConvertAll(cell.Arms, _ => new List<TickSpan>());

    /// <summary>What the controller held for each arm. These are empty where that is just what the arm needed.</summary>
    public List<(long Tick, RailSpan Span)>[] HoldsByArm { get; } = Array.ConvertAll(cell.Arms, _ => new List<(long, RailSpan)>());

    public void Add(in Pick pick) => PicksByArm[pick.Arm].Add(pick);

    public void Add(HomeTrip trip) => TripsByArm[trip.Arm].Add(trip);

    public void AddSkip(int objectIndex) => Skips.Add(objectIndex);

    public void AddWait(int arm, TickSpan ticks)
    {
        var waits = WaitsByArm[arm];
        var place = waits.Count;
        while (place > 0 && waits[place - 1].To >= ticks.From)
        {
            place--;
        }

        for (; place < waits.Count && waits[place].From <= ticks.To; waits.RemoveAt(place))
        {
            ticks = new(Math.Min(ticks.From, waits[place].From), Math.Max(ticks.To, waits[place].To));
        }

        waits.Insert(place, ticks);
    }

    public void AddHold(int arm, long tick, RailSpan span)
    {
        if (HoldsByArm[arm] is not [.., var last] || last.Span != span)
        {
            HoldsByArm[arm].Add((tick, span));
        }
    }
}
