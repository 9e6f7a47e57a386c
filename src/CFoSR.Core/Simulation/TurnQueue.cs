using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace CFoSR.Core.Simulation;

/// <summary>Each arm's next turn in the <see cref="TableKernel"/>. In a tick, all turns to pick come before all turns to go home.</summary>
/// <remarks>A turn is one double, tick × <see cref="TurnsInTick"/> + arm, so that vectors find the next without a branch.</remarks>
internal struct TurnQueue(int arms)
{
    private const int FirstHomeTurn = Bounds.Arms;
    private const int TurnsInTick = 2 * Bounds.Arms;
    private const int Lanes = 4;
    private const double NoTurn = double.MaxValue;

    private readonly Vector256<double>[] turns = InLanes(arms, _ => NoTurn);

    // The end of the latest pick joins the other turns one step late. It is seldom the next, and so the processor need not wait for it.
    private double lateTurn = NoTurn;
    private int lateArm;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (long Tick, int Arm, bool IsToGoHome) Next()
    {
        var least = Vector256.Create(NoTurn);
        foreach (var block in turns)
        {
            least = Vector256.MinNative(least, block);
        }

        var half = Vector128.MinNative(least.GetLower(), least.GetUpper());
        var soonest = double.MinNative(half[0], half[1]);
        if (lateTurn < soonest)
        {
            soonest = lateTurn;
        }

        AddLateTurn();
        var turn = (ulong)double.ConvertToIntegerNative<long>(soonest);
        return ((long)(turn / TurnsInTick), (int)(turn % FirstHomeTurn), turn % TurnsInTick >= FirstHomeTurn);
    }

    /// <summary>Whether the arm is yet to have a turn to pick in this tick.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly bool IsDue(int arm, long tick) => turns[(uint)arm / Lanes][arm & (Lanes - 1)] < (tick * TurnsInTick) + FirstHomeTurn;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly bool AreSeveralDue(long tick)
    {
        var end = Vector256.Create((double)((tick * TurnsInTick) + FirstHomeTurn));
        var due = 0;
        foreach (var block in turns)
        {
            due += BitOperations.PopCount(Vector256.LessThan(block, end).ExtractMostSignificantBits());
        }

        return due > 1;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void PickAt(int arm, long tick) => Set(arm, (tick * TurnsInTick) + arm);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void GoHomeAt(int arm, long tick) => Set(arm, (tick * TurnsInTick) + FirstHomeTurn + arm);

    /// <summary>This is <see cref="PickAt"/> for an arm that has just started a pick. The tick must be a later one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void BusyUntil(int arm, long tick)
    {
        AddLateTurn();
        Set(arm, NoTurn);
        lateArm = arm;
        lateTurn = (tick * TurnsInTick) + arm;
    }

    /// <summary>Moves these arms' earlier turns to this tick.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void Postpone(Group group, long tick)
    {
        var earliest = Vector256.Create((double)(tick * TurnsInTick));
        var all = turns;
        for (var block = 0; block < all.Length; block++)
        {
            all[block] = Vector256.MaxNative(all[block], group.Turns[block] + earliest);
        }
    }

    private static Vector256<double>[] InLanes(int arms, Func<int, double> valueOf)
    {
        var blocks = new Vector256<double>[(arms + Lanes - 1) / Lanes];
        for (var first = 0; first < arms; first += Lanes)
        {
            blocks[first / Lanes] = Vector256.Create(valueOf(first), valueOf(first + 1), valueOf(first + 2), valueOf(first + 3));
        }

        return blocks;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddLateTurn()
    {
        if (lateTurn < NoTurn)
        {
            Set(lateArm, lateTurn);
            lateTurn = NoTurn;
        }
    }

    // Writing one lane alone would stall the next read of the whole vector.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly void Set(int arm, double turn)
    {
        ref var block = ref turns[(uint)arm / Lanes];
        var lane = Vector256.Equals(Vector256<long>.Indices, Vector256.Create((long)(arm & (Lanes - 1))));
        block = Vector256.ConditionalSelect(lane.AsDouble(), Vector256.Create(turn), block);
    }

    /// <summary>Some of a cell's arms, as their turns in tick 0. The other arms have turns that are earlier than any.</summary>
    internal readonly struct Group(int armsOfCell, int[] members)
    {
        public Vector256<double>[] Turns { get; } = InLanes(armsOfCell, arm => members.Contains(arm) ? arm : double.NegativeInfinity);
    }
}
