using CFoSR.Core.Motion;

namespace CFoSR.Core.Simulation;

/// <summary>What an arm would do now: take an object, or wait until a tick.</summary>
internal struct Choice()
{
    /// <summary>The object to take, or -1 if it takes none.</summary>
    public int Object = -1;

    /// <summary>Where there is no match: the first object that the arm may yet start on from its place, or -1.</summary>
    public int Awaited = -1;
    public Timing Timing;
    public long WakeTick = CellModel.Never;

    /// <summary>The last object that bore on the choice.</summary>
    public int LastSeen;

    /// <summary>Whether the arm has a match, and its formula waits.</summary>
    public bool Declines;
}
