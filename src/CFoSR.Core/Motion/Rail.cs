using System.Runtime.CompilerServices;

namespace CFoSR.Core.Motion;

/// <summary>A span of the rail, from its upstream to its downstream end.</summary>
internal readonly record struct RailSpan(double LowM, double HighM)
{
    public static RailSpan At(ArmPlace place) => new(place.XM, place.XM);

    public bool Contains(RailSpan other) => other.LowM >= LowM - 1e-9 && other.HighM <= HighM + 1e-9;

    public RailSpan Including(ArmPlace place) => new(Math.Min(LowM, place.XM), Math.Max(HighM, place.XM));
}

/// <summary>Knows which span each arm holds, and so whether a move keeps the clearance. All arms begin at home.</summary>
internal sealed class Rail
{
    private readonly CellModel cell;
    private readonly double clearanceM;
    private readonly int[][] others;
    private readonly (RailSpan Span, long UntilTick, ArmPlace Then, long HomeTick)[] holds;

    private Rail(CellModel cell)
    {
        this.cell = cell;
        clearanceM = cell.ClearanceM;
        holds = new (RailSpan, long, ArmPlace, long)[cell.Arms.Length];

        // Arms cannot pass each other, so only the next on each side can be in the way. But a breakdown puts an arm at home,
        // which with chutes may be behind a neighbour.
        int[] all = [.. Enumerable.Range(0, cell.Arms.Length)];
        others = Array.ConvertAll(all, arm => cell.HasChutes ? Array.FindAll(all, other => other != arm) : cell.NeighboursOf(arm));
        Reset();
    }

    /// <summary>Returns null where the arms may pass each other.</summary>
    public static Rail? Of(CellModel cell) => cell.ClearanceM > 0 ? new(cell) : null;

    public void Reset()
    {
        for (var arm = 0; arm < holds.Length; arm++)
        {
            Rest(arm, cell.Arms[arm].Home);
        }
    }

    /// <summary>Returns the arms that can be in this one's way.</summary>
    public int[] OthersOf(int arm) => others[arm];

    /// <summary>The arm holds this span until it is put to rest.</summary>
    public void Hold(int arm, RailSpan span) => holds[arm] = (span, long.MaxValue, default, long.MaxValue);

    /// <summary>The arm holds this span before a tick. It then rests at a place, and is at home once it has broken down.</summary>
    public void Hold(int arm, RailSpan span, long untilTick, ArmPlace then, long breakdownTick) =>
        holds[arm] = (span, untilTick, then, breakdownTick);

    public void Rest(int arm, ArmPlace place) => holds[arm] = (default, long.MinValue, place, long.MaxValue);

    /// <summary>Returns how far downstream an arm may go, given what the others hold.</summary>
    public double LimitOf(int arm, long tick)
    {
        var limitM = double.PositiveInfinity;
        foreach (var other in others[arm])
        {
            var isDownstream = cell.Arms[other].Home.XM > cell.Arms[arm].Home.XM;
            limitM = isDownstream ? Math.Min(limitM, HeldBy(other, tick).LowM - clearanceM) : limitM;
        }

        return limitM;
    }

    public bool AreApart(RailSpan first, RailSpan second) =>
        Math.Max(second.LowM - first.HighM, first.LowM - second.HighM) >= clearanceM - 1e-9;

    /// <summary>Whether an arm may move over this span from where it rests.</summary>
    public bool IsClear(int arm, ArmPlace from, RailSpan span, long tick)
    {
        foreach (var other in others[arm])
        {
            if (!IsClearOf(arm, from, span, other, HeldBy(other, tick)))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Whether that move keeps its distance from what another arm holds.</summary>
    /// <remarks>
    /// After a breakdown two arms may be too near already. Each may then move away from the other, or both would stand for ever.
    /// </remarks>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsClearOf(int arm, ArmPlace from, RailSpan span, int other, RailSpan held) =>
        cell.Arms[other].Home.XM > cell.Arms[arm].Home.XM
            ? held.LowM - span.HighM >= clearanceM - 1e-9 || span.HighM <= from.XM + 1e-9
            : span.LowM - held.HighM >= clearanceM - 1e-9 || span.LowM >= from.XM - 1e-9;

    /// <summary>Returns those of these starts from home at which a pick is clear of what another arm holds at the first of them.</summary>
    public TickSpan ClearStarts(ArmModel arm, PickGeometry geometry, TickSpan starts, int other)
    {
        // Both ends of a pick's span move downstream with its start, so the clear starts come first or last.
        var held = HeldBy(other, starts.From);
        var isUpstream = held.HighM < arm.Home.XM;
        var change = starts.FirstFailing(
            (rail: this, arm, geometry, held, isUpstream),
            static (it, tick) => it.rail.AreApart(it.arm.SpanOf(it.arm.Home, it.geometry, tick), it.held) != it.isUpstream
        );
        return isUpstream ? starts with { From = change } : starts with { To = change };
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public RailSpan HeldBy(int arm, long tick)
    {
        ref readonly var hold = ref holds[arm];
        return tick < hold.UntilTick ? hold.Span : RailSpan.At(tick < hold.HomeTick ? hold.Then : cell.Arms[arm].Home);
    }
}
