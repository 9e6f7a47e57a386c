using System.Runtime.CompilerServices;
using CFoSR.Core.Model;
using CFoSR.Core.Motion;

namespace CFoSR.Core.Simulation;

/// <summary>
/// The kernel for what searches run millions of times: a cell without faults, whose arms each choose for themselves.
/// Only free arms cause work.
/// </summary>
internal sealed class TableKernel
{
    // An arm's place in the queue is one double, tick × ArmSlots + arm, so that the next is found without a branch.
    private const int ArmSlots = Bounds.Arms;

    private readonly CellModel cell;
    private readonly ArmView[] views;
    private readonly ArmView[] viewOfArm;
    private readonly Haul[] hauls;
    private readonly double[] queue;
    private readonly BuiltInRule[] rules;
    private readonly (int Arm, Choice Choice)[] ready;

    public TableKernel(CellModel cell, KernelTables tables)
    {
        this.cell = cell;
        hauls = tables.Hauls;
        views = Array.ConvertAll(tables.Kinds, kind => new ArmView(kind, tables));
        viewOfArm = [.. cell.Arms.Select((_, arm) => views.First(view => view.Arms.Contains(arm)))];
        queue = new double[viewOfArm.Length];
        rules = new BuiltInRule[viewOfArm.Length];
        ready = new (int, Choice)[viewOfArm.Length];
    }

    public static bool Suits(IRule rule) => rule is BuiltInRule { Kind: not (RuleKind.Hungarian or RuleKind.Lookahead) };

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(IReadOnlyList<IRule> armRules, Chance chance, Tally tally, List<Pick>[]? picks)
    {
        Array.ForEach(views, view => view.Reset());
        for (var arm = 0; arm < queue.Length; arm++)
        {
            rules[arm] = (BuiltInRule)armRules[arm];
            queue[arm] = arm;
        }

        var roulette = cell.Scenario.Equalizer == Equalizer.Roulette;
        while (true)
        {
            double soonest = double.MaxValue;
            double second = double.MaxValue;
            foreach (var place in queue)
            {
                second = double.MinNative(second, double.MaxNative(soonest, place));
                soonest = double.MinNative(soonest, place);
            }

            var head = double.ConvertToIntegerNative<long>(soonest);
            var (tick, arm) = Math.DivRem((ulong)head, ArmSlots);
            if ((long)tick >= CellModel.Never)
            {
                return;
            }

            if (roulette && second < (long)(tick + 1) * ArmSlots)
            {
                DrawAmongDue((long)tick, chance, tally, picks);
            }
            else if (Ask((int)arm, (long)tick, out var choice))
            {
                Take((int)arm, (long)tick, choice, tally, picks);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DrawAmongDue(long tick, Chance chance, Tally tally, List<Pick>[]? picks)
    {
        for (var picksThisTick = 0; ; picksThisTick++)
        {
            var count = 0;
            for (var arm = 0; arm < queue.Length; arm++)
            {
                if (queue[arm] < (tick + 1) * ArmSlots && Ask(arm, tick, out ready[count].Choice))
                {
                    ready[count++].Arm = arm;
                }
            }

            if (count == 0)
            {
                return;
            }

            var (drawn, choice) = ready[count == 1 ? 0 : chance.Roulette(tick, picksThisTick, count)];
            Take(drawn, tick, choice, tally, picks);
        }
    }

    // Arms of one kind have the same matches, so what one finds spares the others a look.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Postpone(ArmView view, long tick)
    {
        var places = queue;
        var earliest = (double)(tick * ArmSlots);
        foreach (var arm in view.Arms)
        {
            places[arm] = double.MaxNative(places[arm], earliest + arm);
        }
    }

    // An arm without a match goes back in the queue until one can appear.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Ask(int arm, long tick, out Choice choice)
    {
        viewOfArm[arm].Choose(rules[arm], tick, out choice);
        if (choice.Object < 0)
        {
            Postpone(viewOfArm[arm], choice.WakeTick);
        }

        return choice.Object >= 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Take(int arm, long tick, in Choice choice, Tally tally, List<Pick>[]? picks)
    {
        var endTick = tick + viewOfArm[arm].Arm.BusyTicks(choice.Timing.SortS);
        queue[arm] = (endTick * ArmSlots) + arm;
        foreach (var view in views)
        {
            view.Forget(choice.Object);
            if (view.Arms.Length > 1)
            {
                Postpone(view, view.EarliestMatchTick());
            }
        }

        tally.AddBusy(arm, tick * cell.StepS, choice.Timing.SortS);
        tally.AddPicked(arm, hauls[choice.Object]);
        picks?[arm].Add(new(arm, choice.Object, tick, choice.Timing, endTick));
    }
}
