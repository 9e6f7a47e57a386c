using System.Numerics;
using System.Runtime.CompilerServices;

namespace CFoSR.Core;

/// <summary>What an arm would do now: take an object, or wait until a tick.</summary>
internal struct Choice
{
    /// <summary>Below zero where there is no match.</summary>
    public int Object;
    public Timing Timing;
    public long WakeTick;
}

/// <summary>The belt as the arms of one kind see it: tables that serve every run, and the objects that are still theirs to take.</summary>
/// <param name="arm">One of those arms.</param>
/// <param name="arms">The indices of all of them.</param>
/// <param name="capable">The objects that they can take.</param>
/// <param name="tiers">Under capacity priority, the objects by falling task class. A rule chooses within the first that has a match.</param>
/// <param name="targets">By object.</param>
/// <param name="entryTicks">From <see cref="EntryTicks"/>.</param>
/// <param name="hauls">By object.</param>
internal sealed class ArmView(ArmModel arm, int[] arms, ObjectSet capable, ObjectSet[]? tiers, Target[] targets, long[] entryTicks, Haul[] hauls)
{
    private readonly ObjectSet live = capable.Clone();

    // By object, the earliest tick at which any run has found it out of reach for good. Later runs need not time it.
    private readonly long[] goneTicks = [.. Enumerable.Repeat(CellModel.Never, targets.Length)];

    // No live object comes before this one.
    private int first;

    public ArmModel Arm => arm;

    public int[] Arms => arms;

    /// <summary>The objects' entry ticks, and one more that never comes.</summary>
    public static long[] EntryTicks(ArmModel arm, BeltObject[] items)
    {
        var ticks = new long[items.Length + 1];
        for (var index = 0; index < ticks.Length; index++)
        {
            ticks[index] = index < items.Length ? arm.EntryTick(items[index].TimeS) : CellModel.Never;
        }

        return ticks;
    }

    public void Reset()
    {
        live.CopyFrom(capable);
        first = 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Forget(int index) => live.Remove(index);

    /// <summary>A tick before which these arms can have no match.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long EarliestMatchTick() => entryTicks[first = live.Next(first)];

    /// <summary>The same choice as <see cref="Station.BestOffer"/>. Ticks must not go back.</summary>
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
                if (entryTicks[index] > tick)
                {
                    choice.WakeTick = Math.Min(choice.WakeTick, entryTicks[index]);
                    return;
                }

                if (tick >= goneTicks[index])
                {
                    live.Remove(index);
                    continue;
                }

                var income = hauls[index].Income;
                if (rule.Kind == RuleKind.Bf && income <= best + BuiltInRule.Tie)
                {
                    continue;
                }

                if (arm.Reaches(targets[index], tick, out var timing))
                {
                    var score = rule.Score(income, timing.SortS, rule.Weight > 0 ? arm.Quickness(timing.SortS) : 0);
                    if (score > best + BuiltInRule.Tie)
                    {
                        (best, choice.Object, choice.Timing) = (score, index, timing);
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
                    goneTicks[index] = tick;
                    live.Remove(index);
                }
            }
        }
    }
}
