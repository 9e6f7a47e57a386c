using System.Runtime.CompilerServices;
using CFoSR.Core.Dispatch;
using CFoSR.Core.Motion;
using static CFoSR.Core.Simulation.LoopSpecialisations;

namespace CFoSR.Core.Simulation;

/// <summary>The fast kernel for searches, for rules under which each arm chooses for itself. Only free arms cause work.</summary>
internal sealed class TableKernel
{
    private readonly CellModel cell;
    private readonly Rail? rail;
    private readonly TableArm[] arms;
    private readonly ArmKindView[] views;
    private readonly ArmKindView[] sharedViews;
    private readonly ObjectSet[] liveSets;

    // For each arm, the object that it waits for away from home, or -1.
    private readonly int[] awaited;
    private readonly (int Arm, Choice Choice)[] ready;
    private readonly BeltObject[] items;
    private readonly UntakenObjects untaken;

    // The arms whose formula has declined its matches in this tick. Another arm's pick may change its mind.
    private readonly List<int> declining = [];
    private long declinedTick = -1;
    private TurnQueue queue;

    // The reported objects, if a formula needs to be told of them, and the first of them that it has not been told of.
    private ObjectSet? reportedForBunching;
    private int nextSighted;

    public TableKernel(CellModel cell, KernelTables tables, long lastTick)
    {
        this.cell = cell;
        rail = Rail.Of(cell);
        items = tables.Items;
        untaken = new(cell);
        var all = Enumerable.Range(0, cell.Arms.Length);
        var alike = all.GroupBy(arm => cell.Arms[arm].HasChute ? arm : tables.KindOf(arm).Arms[0]);
        views = [.. alike.Select(group => new ArmKindView(cell, tables, [.. group], rail))];
        arms = [.. all.Select(arm => new TableArm(cell, arm, views.First(view => view.Arms.Contains(arm)), tables, lastTick, untaken))];
        sharedViews = Array.FindAll(views, view => view.Arms.Length > 1);
        liveSets = Array.ConvertAll(views, view => view.Live);
        queue = new(arms.Length);
        awaited = new int[arms.Length];
        ready = new (int, Choice)[arms.Length];
    }

    public static bool Suits(IRule rule) => rule is Formula or BuiltInRule { Kind: not (RuleKind.Hungarian or RuleKind.Lookahead) };

    public void Run(IReadOnlyList<IRule> rules, Chance chance, ObjectSet reported, MeasureSums sums, ArmMoves? moves)
    {
        rail?.Reset();
        Array.Fill(awaited, -1);
        declining.Clear();
        untaken.Clear();
        reportedForBunching = rules.Any(rule => rule is Formula { SeesOthers: true } formula && formula.Uses("bunching")) ? reported : null;
        nextSighted = reported.Next(0);
        Array.ForEach(views, view => view.Reset(reported));
        for (var arm = 0; arm < arms.Length; arm++)
        {
            arms[arm].Start(rules[arm], chance, moves);
            queue.PickAt(arm, arms[arm].UpFrom(0));
        }

        if (Array.TrueForAll(arms, arm => arm.IsPlain))
        {
            RunQueue<PlainArm>(chance);
        }
        else
        {
            RunQueue<AnyArm>(chance);
        }

        for (var arm = 0; arm < arms.Length; arm++)
        {
            sums.Add(arm, arms[arm].Work);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void RunQueue<TShape>(Chance chance)
        where TShape : struct
    {
        var roulette = cell.Scenario.Equalizer == Equalizer.Roulette;
        while (queue.Next() is ( < CellModel.Never and var tick, var arm, var isToGoHome))
        {
            if (isToGoHome)
            {
                GoHomeOrWait(arm, tick);
            }
            else if (roulette && queue.AreSeveralDue(tick))
            {
                DrawAmongDue<TShape>(tick, chance);
            }
            else if (Ask(arm, tick, out var choice, isPlain: typeof(TShape) == typeof(PlainArm)))
            {
                Take(arm, tick, choice, isPlain: typeof(TShape) == typeof(PlainArm));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DrawAmongDue<TShape>(long tick, Chance chance)
        where TShape : struct
    {
        for (var picksThisTick = 0; ; picksThisTick++)
        {
            var count = 0;
            for (var arm = 0; arm < arms.Length; arm++)
            {
                if (queue.IsDue(arm, tick) && Ask(arm, tick, out ready[count].Choice, isPlain: typeof(TShape) == typeof(PlainArm)))
                {
                    ready[count++].Arm = arm;
                }
            }

            if (count == 0)
            {
                return;
            }

            var (drawn, choice) = ready[count == 1 ? 0 : chance.Roulette(tick, picksThisTick, count)];
            Take(drawn, tick, choice, isPlain: typeof(TShape) == typeof(PlainArm));
        }
    }

    // An arm without a match goes back in the queue until one can appear. So do all of its kind, which have the same matches.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Ask(int arm, long tick, out Choice choice, bool isPlain)
    {
        var asked = arms[arm];
        if (!isPlain)
        {
            awaited[arm] = -1;
        }

        if (asked.UpFrom(tick) is var upTick && upTick > tick)
        {
            queue.PickAt(arm, upTick);
            choice = default;
            return false;
        }

        if (!isPlain && reportedForBunching is { } reported)
        {
            Sight(reported, tick);
        }

        asked.Choose(tick, out choice, isPlain);
        if (choice.Object >= 0)
        {
            return true;
        }

        if (!isPlain && choice.Declines)
        {
            Decline(arm, tick);
        }
        else if (isPlain || asked.View.Place == cell.Arms[arm].Home)
        {
            queue.Postpone(asked.View.Turns, choice.WakeTick);
        }
        else if (!Waits(arm, tick, choice))
        {
            queue.GoHomeAt(arm, tick);
        }

        return false;
    }

    private void Sight(ObjectSet reported, long tick)
    {
        for (; nextSighted < items.Length && cell.SightingTick(items[nextSighted]) <= tick; nextSighted = reported.Next(nextSighted + 1))
        {
            untaken.Add(nextSighted, items[nextSighted]);
        }
    }

    private void Decline(int arm, long tick)
    {
        if (declinedTick != tick)
        {
            declinedTick = tick;
            declining.Clear();
        }

        declining.Add(arm);
        queue.PickAt(arm, tick + 1);
    }

    private void AskDecliningAgain(long tick)
    {
        foreach (var arm in declining)
        {
            queue.PickAt(arm, tick);
        }

        declining.Clear();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Take(int arm, long tick, in Choice choice, bool isPlain)
    {
        var taker = arms[arm];
        var taken = choice.Object;
        var span = isPlain || rail is null ? default : taker.View.SpanOf(taken, tick, choice.Timing);
        var endTick = taker.Take(tick, choice, isPlain);
        queue.BusyUntil(arm, endTick);
        if (!isPlain)
        {
            rail?.Hold(arm, span, endTick, taker.View.Place, taker.BreakdownTick);
            TellOthersOf(taken, tick);
        }

        foreach (var live in liveSets)
        {
            live.Remove(taken);
        }

        foreach (var view in sharedViews)
        {
            queue.Postpone(view.Turns, view.EarliestMatchTick());
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void TellOthersOf(int taken, long tick)
    {
        // An arm that waited for the object may now go home. If it is yet to be asked in this tick, it keeps that turn.
        var waits = awaited;
        for (var arm = 0; arm < waits.Length; arm++)
        {
            if (waits[arm] == taken && !queue.IsDue(arm, tick))
            {
                queue.GoHomeAt(arm, tick);
            }
        }

        if (declinedTick == tick)
        {
            AskDecliningAgain(tick);
        }

        if (reportedForBunching is not null)
        {
            untaken.Remove(taken);
        }
    }

    // Puts an arm that is away from home to sleep, if it has an object to wait for. A breakdown would move it, and so wakes it.
    private bool Waits(int arm, long tick, in Choice choice)
    {
        if (!arms[arm].View.Awaits(choice, tick))
        {
            return false;
        }

        awaited[arm] = choice.Awaited;
        queue.PickAt(arm, Math.Min(choice.WakeTick, arms[arm].BreakdownTick));
        return true;
    }

    private void GoHomeOrWait(int arm, long tick)
    {
        var view = arms[arm].View;
        var model = cell.Arms[arm];
        awaited[arm] = -1;
        arms[arm].Choose(tick, out var choice, isPlain: false);
        if (Waits(arm, tick, choice))
        {
            return;
        }

        var freeTick = tick + 1;
        if (model.TryGoHome(view.Place, tick, rail) is { } trip)
        {
            freeTick = arms[arm].GoHome(trip);
            rail?.Hold(arm, model.SpanHome(trip.From), freeTick, model.Home, arms[arm].BreakdownTick);
        }

        queue.PickAt(arm, freeTick);
    }
}
