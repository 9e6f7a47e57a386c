using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using CFoSR.Core.Motion;

namespace CFoSR.Core.Dispatch;

/// <summary>
/// The rule <c>lookahead</c>. It keeps plans for all objects that vision has reported, and brings them up to date whenever
/// a planned arm could start a pick and something has changed.
/// </summary>
internal sealed class Planner
{
    // Taking what an arm with another rule would take anyway gains only that arm's time.
    private const double ContestedShare = 0.2;

    // An arm that is letting objects pass plans again this often, as the time left before unseen objects can arrive changes.
    private const double ReviewS = 1;

    // The width of the beam for each arm, at an effort of 100.
    private const double PlansPerArm = 12;
    private const int MostArmsCounted = 8;
    private const int FewestPlans = 4;
    private const int MostPlans = 4096;

    // A kept plan never goes back to an object that it left out. So planning starts over after this many changes per object in view.
    private const double ChangesBeforeStartingOver = 0.35;
    private const int ChangesInSurprise = 2;

    // This limit bounds the memory of the pick tables. Objects beyond it wait until there is room.
    private const int MostTables = 16_384;

    private readonly CellModel cell;
    private readonly DispatchedArm[] cellArms;
    private readonly PlannedArm[] arms;
    private readonly PlannedArm[] armOfTable;
    private readonly int[] tableOfArm;
    private readonly List<PlannableObject> plannables = [];
    private readonly Stack<PlannableObject> spare = [];
    private readonly List<(int Index, BeltObject Item, ArmSet Barred)> waiting = [];
    private readonly DemandEstimate demand;
    private readonly SundryQuota quota;
    private readonly RuleForecast forecast;
    private readonly BeamSearch search;
    private long reviewTick;
    private int changes;

    public Planner(CellModel cell, DispatchedArm[] cellArms, Rail? rail)
    {
        this.cell = cell;
        this.cellArms = cellArms;
        arms =
        [
            .. cellArms
                .Where(dispatched => dispatched.IsPlanned)
                .Select(dispatched => new PlannedArm(cell, cellArms, dispatched.Index, rail)),
        ];
        var kinds = cell.ArmKinds;
        armOfTable = [.. arms.DistinctBy(KindOf)];
        tableOfArm = Array.ConvertAll(arms, arm => Array.FindIndex(armOfTable, other => KindOf(other) == KindOf(arm)));
        demand = new(cell);
        quota = new(cell.Scenario);
        forecast = new(cell, [.. cellArms.Where(dispatched => !dispatched.IsPlanned)]);
        var plans = PlansPerArm * Math.Min(arms.Length, MostArmsCounted) * cell.Scenario.PlannerEffort / 100;
        search = new(cell, arms, rail, Math.Clamp((int)plans, FewestPlans, MostPlans));

        // Arms share tables where they share their kind, and have no stops of their own.
        int KindOf(PlannedArm arm) => arm.Stops.Length > 0 ? -1 - arm.Dispatched.Index : kinds[arm.Dispatched.Index];
    }

    /// <summary>How many times the search has tried an object on a route, or retimed a route.</summary>
    public long Work => search.Work;

    public void ObjectSighted(int index, in BeltObject item)
    {
        quota.Sighted(index, item);
        demand.Observe(item, bonus: item.IsSundry ? quota.Bonus : 0);
        waiting.Add((index, item, default));
        Reconsider();
    }

    public void ObjectReturned(in Pick pick, in BeltObject item, ArmSet barred)
    {
        quota.Returned(pick.Object, item, cell.Arms[pick.Arm].Spec);
        waiting.Add((pick.Object, item, barred));
        Reconsider();
    }

    public void ObjectGone(int index)
    {
        quota.Gone(index);
        foreach (var plannable in plannables)
        {
            plannable.IsGone |= plannable.Object == index;
        }

        for (var at = 0; at < waiting.Count; at++)
        {
            if (waiting[at].Index == index)
            {
                waiting.RemoveAt(at);
            }
        }
    }

    /// <summary>Asks for a new plan at the first chance from this tick on.</summary>
    public void Reconsider(long fromTick = 0) => reviewTick = Math.Min(reviewTick, fromTick);

    public void ObjectTaken(in Pick pick)
    {
        quota.Taken(pick.Object, cell.Arms[pick.Arm].Spec);
        ObjectGone(pick.Object);
        if (!cellArms[pick.Arm].IsPlanned || cell.ClearanceM > 0)
        {
            Reconsider();
        }
    }

    /// <summary>
    /// Plans again if that is due, once the free arms have their matches. Returns the next tick at which the planner must be asked.
    /// </summary>
    public long Review(long tick)
    {
        var next = CellModel.Never;
        for (var arm = 0; arm < arms.Length; arm++)
        {
            if (arms[arm].Dispatched.Offers.Count == 0)
            {
                continue;
            }

            if (tick >= reviewTick)
            {
                Plan(tick);
                reviewTick = tick + Math.Max(1, cell.Ticks(ReviewS));
            }

            next = Math.Min(next, Math.Min(reviewTick, Math.Max(tick + 1, search.Followed[arm].NextStart(tick))));
        }

        return next;
    }

    /// <summary>The index of the offer that the plan has this arm start now, or -1.</summary>
    public int ChoiceOf(DispatchedArm dispatched, long tick)
    {
        var arm = 0;
        while (arms[arm].Dispatched != dispatched)
        {
            arm++;
        }

        var route = search.Followed[arm];
        var start = route.NextStart(tick);
        var offer = start <= tick + dispatched.SkippedTicks ? dispatched.IndexOfOffer(route.NextObject) : -1;
        if (offer < 0 && start <= tick && arms[arm].IsTimedByPlace)
        {
            // A neighbour has stayed in the way for longer than the plan expected.
            Reconsider(fromTick: tick + 1);
        }

        return offer;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Plan(long tick)
    {
        var hasArmChanged = false;
        foreach (var arm in arms)
        {
            hasArmChanged |= arm.Update(tick, demand);
        }

        // Admit comes before Retire, so that a retired instance is not reused until retiming has taken it out of every route.
        var admitted = Admit(tick);
        changes += admitted + Retire(tick);
        var known = plannables.Count - admitted;
        forecast.Update(tick);
        for (var at = 0; at < plannables.Count; at++)
        {
            changes += Appraise(plannables[at], isNew: at >= known) ? ChangesInSurprise : 0;
        }

        changes += search.Retime() ? ChangesInSurprise : 0;
        if (SortIfOutOfOrder(known) || hasArmChanged || changes > ChangesBeforeStartingOver * plannables.Count)
        {
            search.Clear();
            changes = 0;
            known = 0;
        }

        foreach (var plannable in CollectionsMarshal.AsSpan(plannables)[known..])
        {
            search.Add(plannable);
        }

        search.Choose();
    }

    // A real cell reports objects out of order and gives some back, so this sorts them by arrival. Returns whether it had to.
    private bool SortIfOutOfOrder(int known)
    {
        for (var at = Math.Max(1, known); at < plannables.Count; at++)
        {
            if (plannables[at].TimeS < plannables[at - 1].TimeS)
            {
                plannables.Sort(static (first, second) => (first.TimeS, first.Object).CompareTo((second.TimeS, second.Object)));
                return true;
            }
        }

        return false;
    }

    // Updates the object's value and start windows. Returns whether the forecast has changed on whether another rule's arm takes it.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Appraise(PlannableObject plannable, bool isNew)
    {
        var deadline = forecast.TakenTick(plannable.Object);
        var isContested = deadline != CellModel.Never;
        var wasContested = plannable.Deadline != CellModel.Never;
        var hasMoved = isNew || deadline != plannable.Deadline || cell.ClearanceM > 0;
        plannable.Deadline = deadline;
        var value = demand.ValueOf(plannable.Size) + (plannable.IsSundry ? quota.Bonus : 0);
        plannable.Value = value * (isContested ? ContestedShare : 1);
        for (var arm = 0; hasMoved && arm < arms.Length; arm++)
        {
            arms[arm].Narrow(plannable.Windows[arm]);
        }

        return !isNew && isContested != wasContested;
    }

    private int Retire(long tick)
    {
        var kept = 0;
        for (var at = 0; at < plannables.Count; at++)
        {
            var plannable = plannables[at];
            plannable.IsGone |= plannable.LastChance < tick;
            if (plannable.IsGone)
            {
                spare.Push(plannable);
            }
            else
            {
                plannables[kept++] = plannable;
            }
        }

        var retired = plannables.Count - kept;
        CollectionsMarshal.SetCount(plannables, kept);
        return retired;
    }

    private int Admit(long tick)
    {
        var before = plannables.Count;
        var read = 0;
        for (; read < waiting.Count && plannables.Count * armOfTable.Length < MostTables; read++)
        {
            var plannable = PlannableOf(waiting[read].Index, waiting[read].Item);
            plannable.Barred = waiting[read].Barred;
            if (plannable.LastChance >= tick)
            {
                plannables.Add(plannable);
            }
            else
            {
                spare.Push(plannable);
            }
        }

        waiting.RemoveRange(0, read);
        return plannables.Count - before;
    }

    private PlannableObject PlannableOf(int index, in BeltObject item)
    {
        var plannable = spare.TryPop(out var used) ? used : new(armOfTable.Length, tableOfArm);
        plannable.Object = index;
        plannable.TimeS = item.TimeS;
        plannable.Size = demand.SizeOf(item);
        plannable.IsSundry = item.IsSundry;
        plannable.IsGone = false;
        plannable.LastChance = -1;
        for (var table = 0; table < armOfTable.Length; table++)
        {
            var arm = armOfTable[table];
            if (arm.IsTimedByPlace)
            {
                plannable.Tables[table].FillBounds(arm.Dispatched.Model, item);
            }
            else
            {
                plannable.Tables[table].Fill(cell, arm.Dispatched.Index, item, arm.Stops, TimeFactorOf(table), arm.Dispatched.RestTicks);
            }

            plannable.LastChance = Math.Max(plannable.LastChance, plannable.Tables[table].LastStart);
        }

        return plannable;
    }

    // Arms that share a table are planned at the pace of the slowest.
    private double TimeFactorOf(int table)
    {
        var timeFactor = 0.0;
        for (var arm = 0; arm < arms.Length; arm++)
        {
            timeFactor = tableOfArm[arm] == table ? Math.Max(timeFactor, arms[arm].Dispatched.TimeFactor) : timeFactor;
        }

        return timeFactor;
    }
}
