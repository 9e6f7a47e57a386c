using System.Numerics;
using System.Runtime.CompilerServices;
using CFoSR.Core.Model;
using CFoSR.Core.Motion;

namespace CFoSR.Core.Simulation;

/// <summary>What an arm would do now: take an object, or wait until a tick.</summary>
internal struct Choice
{
    /// <summary>Below zero where there is no match.</summary>
    public int Object;
    public Timing Timing;
    public long WakeTick;
}

/// <summary>The belt as the arms of one kind see it during a run: the objects that are still theirs to take.</summary>
internal sealed class ArmView(KindTables kind, KernelTables tables)
{
    private readonly ArmModel arm = kind.Arm;
    private readonly bool isRound = kind.Arm.Spec.Reach is not null;
    private readonly Target[] targets = kind.Targets;
    private readonly long[] entryTicks = kind.EntryTicks;
    private readonly Haul[] hauls = tables.Hauls;
    private readonly ObjectSet[]? tiers = tables.Tiers;
    private readonly ObjectSet live = kind.Capable.Clone();

    // By object, the fewest ticks after its entry at which any run has found it out of reach for good. Later runs need not time it.
    private readonly int[] goneAfter = [.. Enumerable.Repeat(int.MaxValue, kind.Targets.Length)];

    // No live object comes before this one.
    private int first;

    public ArmModel Arm => arm;

    public int[] Arms { get; } = kind.Arms;

    public void Reset()
    {
        live.CopyFrom(kind.Capable);
        first = 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Forget(int index) => live.Remove(index);

    /// <summary>A tick before which these arms can have no match.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long EarliestMatchTick() => entryTicks[first = live.Next(first)];

    /// <summary>The same choice as <see cref="Dispatch.Station.BestOffer"/>. Ticks must not go back.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Choose(BuiltInRule rule, long tick, out Choice choice)
    {
        choice = new() { Object = -1, WakeTick = CellModel.Never };
        if (tiers is null)
        {
            ChooseAmong(live, rule, tick, ref choice);
            return;
        }

        for (var tier = 0; tier < tiers.Length && choice.Object < 0; tier++)
        {
            ChooseAmong(tiers[tier], rule, tick, ref choice);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ChooseAmong(ObjectSet tier, BuiltInRule rule, long tick, ref Choice choice)
    {
        var best = double.NegativeInfinity;
        for (var start = first = live.Next(first); ; start += ObjectSet.Window)
        {
            for (var bits = live.From(start) & tier.From(start); bits != 0; bits &= bits - 1)
            {
                var index = start + BitOperations.TrailingZeroCount(bits);
                var sinceEntry = tick - entryTicks[index];
                if (sinceEntry < 0)
                {
                    choice.WakeTick = Math.Min(choice.WakeTick, entryTicks[index]);
                    return;
                }

                if (sinceEntry >= goneAfter[index])
                {
                    live.Remove(index);
                    continue;
                }

                if (isRound && arm.EntryTick(targets[index]) is var entryTick && entryTick > tick)
                {
                    choice.WakeTick = Math.Min(choice.WakeTick, entryTick);
                    continue;
                }

                var income = hauls[index].Income;
                if (rule.Kind == RuleKind.Bf && income <= best + BuiltInRule.Tie)
                {
                    continue;
                }

                if (arm.Reaches(targets[index], tick, out var timing))
                {
                    var score = rule.Score(
                        income,
                        timing.SortS,
                        rule.Kind is RuleKind.Fifo or RuleKind.Bf or RuleKind.Spt ? 0 : arm.Quickness(timing.SortS)
                    );
                    if (score > best + BuiltInRule.Tie)
                    {
                        best = score;
                        choice.Object = index;
                        choice.Timing = timing;
                    }

                    if (rule.Kind == RuleKind.Fifo)
                    {
                        return;
                    }
                }
                else if (arm.MayComeIntoReach(targets[index], tick))
                {
                    choice.WakeTick = tick + 1;
                }
                else
                {
                    goneAfter[index] = int.CreateSaturating(sinceEntry);
                    live.Remove(index);
                }
            }
        }
    }
}
