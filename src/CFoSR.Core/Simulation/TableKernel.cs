using System.Runtime.CompilerServices;

namespace CFoSR.Core;

/// <summary>
/// The kernel for what searches run millions of times: a cell without faults, whose arms each choose for themselves.
/// Only free arms cause work, and all that depends on arm and object alone is worked out once for all runs.
/// </summary>
internal sealed class TableKernel
{
    private const long MostTableBytes = 400_000_000;

    // An arm's place in the queue is one double, tick × ArmSlots + arm, so that the next is found without a branch.
    private const int ArmSlots = Bounds.Arms;

    private readonly CellModel cell;
    private readonly ArmView[] views, viewOfArm;
    private readonly Haul[] hauls;
    private readonly double[] queue;
    private readonly BuiltInRule[] rules;
    private readonly (int Arm, Choice Choice)[] ready;

    public TableKernel(CellModel cell, ObjectList objects)
    {
        this.cell = cell;
        var items = objects.Items;
        hauls = Array.ConvertAll(items, item => Haul.Of(item, cell.Scenario.Limits));
        var tiers = cell.Scenario.Priority == Priority.Capacity
            ? Enumerable.Range(1, 3).Reverse().Select(taskClass => ObjectSet.Of(items, item => cell.TaskClass(item) == taskClass)).ToArray()
            : null;
        var targets = cell.Arms.DistinctBy(TargetKey).ToDictionary(TargetKey, arm => Array.ConvertAll(items, item => arm.TargetOf(item)));
        var entries = cell.Arms.DistinctBy(arm => arm.FromM).ToDictionary(arm => arm.FromM, arm => ArmView.EntryTicks(arm, items));
        var kinds = cell.ArmKinds();
        views = [.. kinds.Distinct().Select(kind =>
        {
            int[] arms = [.. Enumerable.Range(0, kinds.Length).Where(arm => kinds[arm] == kind)];
            var model = cell.Arms[arms[0]];
            return new ArmView(model, arms, ObjectSet.Of(items, item => model.CanTake(item)), tiers, targets[TargetKey(model)], entries[model.FromM], hauls);
        })];
        viewOfArm = [.. kinds.Select(kind => views[kind])];
        (queue, rules, ready) = (new double[kinds.Length], new BuiltInRule[kinds.Length], new (int, Choice)[kinds.Length]);
    }

    public static bool Suits(IRule rule) => rule is BuiltInRule { Kind: not (RuleKind.Hungarian or RuleKind.Lookahead) };

    public static bool Suits(CellModel cell, ObjectList objects)
    {
        long bytesPerObject = (Unsafe.SizeOf<Target>() * cell.Arms.DistinctBy(TargetKey).Count()) + (2 * sizeof(long) * cell.ArmKinds().Distinct().Count());
        return !cell.Scenario.HasFaults() && bytesPerObject * objects.Count <= MostTableBytes;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(IReadOnlyList<IRule> armRules, Chance chance, Tally tally, List<Pick>[]? picks)
    {
        Array.ForEach(views, view => view.Reset());
        for (var arm = 0; arm < queue.Length; arm++)
        {
            (rules[arm], queue[arm]) = ((BuiltInRule)armRules[arm], arm);
        }

        var roulette = cell.Scenario.Equalizer == Equalizer.Roulette;
        while (true)
        {
            double soonest = double.MaxValue, second = double.MaxValue;
            foreach (var place in queue)
            {
                (soonest, second) = (double.MinNative(soonest, place), double.MinNative(second, double.MaxNative(soonest, place)));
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

    private static (double, double, double, double, double) TargetKey(ArmModel arm) =>
        (arm.Spec.Home.YMm, arm.Spec.Home.ZMm, arm.Spec.SpeedMS, arm.Spec.AccelMS2, arm.Spec.TurnDegS);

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
        var (places, earliest) = (queue, (double)(tick * ArmSlots));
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
