using CFoSR.Core.Motion;

namespace CFoSR.Core.Simulation;

/// <summary>The stretch that each arm holds, where arms must keep a clearance.</summary>
internal sealed class Rail(CellModel cell)
{
    private readonly (Sweep Sweep, long UntilTick)[] holds = new (Sweep, long)[cell.Arms.Length];

    public void Clear() => Array.Clear(holds);

    public void Hold(int arm, Sweep sweep, long untilTick) => holds[arm] = (sweep, untilTick);

    /// <summary>Arms cannot pass each other, so only the next on each side can be in the way.</summary>
    public bool IsClear(int arm, Sweep sweep, long tick)
    {
        foreach (var other in cell.NeighboursOf(arm))
        {
            if (!sweep.Clears(tick < holds[other].UntilTick ? holds[other].Sweep : cell.Arms[other].AtHome, cell.ClearanceM))
            {
                return false;
            }
        }

        return true;
    }
}
