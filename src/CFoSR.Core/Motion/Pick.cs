namespace CFoSR.Core.Motion;

internal enum PickEnd : byte
{
    Delivered,
    GripFailed,
    BrokeDown,
}

/// <summary>One arm going for one object. As the allocator issues it, it ends as planned.</summary>
/// <param name="Arm">The arm's index in the scenario.</param>
/// <param name="Object">The object's index in order of arrival.</param>
/// <param name="StartTick">When the arm leaves its home.</param>
/// <param name="Timing">The times as planned.</param>
/// <param name="EndTick">When the arm is free again, or broke down.</param>
/// <param name="End">How it ended.</param>
internal readonly record struct Pick(int Arm, int Object, long StartTick, Timing Timing, long EndTick, PickEnd End = PickEnd.Delivered)
{
    public Pick CutShort(long tick) => this with { EndTick = tick, End = PickEnd.BrokeDown };

    /// <summary>The pick as it was, where its ticks are not those that were planned.</summary>
    public Pick AsTimed(double stepS)
    {
        var tookS = Math.Round((EndTick - StartTick) * stepS, 9);
        return this with { Timing = new(Math.Min(Timing.TrackS, tookS), tookS) };
    }

    public double BusyS(double stepS) => End == PickEnd.BrokeDown ? (EndTick - StartTick) * stepS : Timing.SortS;
}
