using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using CFoSR.Core.Motion;

namespace CFoSR.Core.Dispatch;

/// <summary>
/// Plans for some neighbouring arms. It keeps plans for the objects in its view, and brings them up to date whenever one of its arms
/// could start a pick and something has changed.
/// </summary>
internal sealed class Section
{
    // Where there are prices, a section sees this many of its longest picks ahead of its zones.
    private const double PicksInView = 2.5;

    // An arm's time is then priced by the objects' net values, and by this much more, as the arm can choose among them.
    private const double ChoiceFactor = 1.5;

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

    // These limits bound the memory of the pick tables, in all and for a section. Objects beyond them wait until there is room.
    private const int MostTables = 16_384;
    private const int LeastTablesOfSection = 1024;

    private readonly CellModel cell;
    private readonly Range places;
    private readonly PlannedArm[] arms;
    private readonly PlannedArm[] armOfTable;
    private readonly int[] tableOfArm;
    private readonly List<PlannableObject> plannables = [];
    private readonly Stack<PlannableObject> spare = [];
    private readonly List<(int Index, BeltObject Item, ArmSet Barred)> waiting = [];
    private readonly Appraiser appraiser;
    private readonly ObjectPrices? prices;
    private readonly double outOfViewS;
    private readonly double transitS;
    private readonly long reviewTicks;
    private readonly int mostTables;
    private readonly BeamSearch search;
    private long reviewTick;
    private int changes;
    private int pricedInRound;

    /// <param name="cell">The cell.</param>
    /// <param name="allArms">All planned arms.</param>
    /// <param name="places">This section's arms among them.</param>
    /// <param name="rail">What the arms hold, where they must keep a clearance.</param>
    /// <param name="appraiser">Values the objects.</param>
    /// <param name="prices">Their prices, unless this is the only section.</param>
    public Section(CellModel cell, PlannedArm[] allArms, Range places, Rail? rail, Appraiser appraiser, ObjectPrices? prices)
    {
        this.cell = cell;
        this.places = places;
        this.appraiser = appraiser;
        this.prices = prices;
        arms = allArms[places];
        var models = Array.ConvertAll(arms, arm => arm.Dispatched.Model);
        outOfViewS = prices is null ? double.NegativeInfinity : models.Min(model => model.EntryDelayS - (PicksInView * model.LongestSortS));
        transitS = models.Max(model => model.ToM) / cell.Scenario.BeltSpeedMS;

        // No object may cross the view between two reviews.
        reviewTicks = cell.Ticks(prices is null ? ReviewS : Math.Min(ReviewS, models.Min(model => model.LongestSortS)));
        mostTables = Math.Max(LeastTablesOfSection, MostTables * arms.Length / allArms.Length);
        var kinds = cell.ArmKinds;
        armOfTable = [.. arms.DistinctBy(KindOf)];
        tableOfArm = Array.ConvertAll(arms, arm => Array.FindIndex(armOfTable, other => KindOf(other) == KindOf(arm)));
        var plans = PlansPerArm * Math.Min(arms.Length, MostArmsCounted) * cell.Scenario.PlannerEffort / 100;
        search = new(cell, arms, allArms, rail, Math.Clamp((int)plans, FewestPlans, MostPlans));

        // Arms share tables where they share their kind, and have no stops of their own.
        int KindOf(PlannedArm arm) => arm.Stops.Length > 0 ? -1 - arm.Dispatched.Index : kinds[arm.Dispatched.Index];
    }

    public bool Has(DispatchedArm dispatched) => Array.Exists(arms, arm => arm.Dispatched == dispatched);

    public void Add(int index, in BeltObject item, ArmSet barred)
    {
        // A real cell reports objects out of order, and gives some back.
        var place = waiting.Count;
        while (place > 0 && waiting[place - 1].Item.TimeS > item.TimeS)
        {
            place--;
        }

        waiting.Insert(place, (index, item, barred));
        Reconsider();
    }

    /// <param name="index">The object.</param>
    /// <param name="isPlanned">Whether it goes as this section has planned.</param>
    public void Remove(int index, bool isPlanned)
    {
        foreach (var plannable in plannables)
        {
            plannable.IsGone |= plannable.Object == index;
        }

        for (var at = 0; at < waiting.Count; at++)
        {
            if (waiting[at].Index == index)
            {
                waiting.RemoveAt(at);
                break;
            }
        }

        // An arm must not wait for an object that another section has taken.
        foreach (var arm in isPlanned || prices is null ? [] : arms)
        {
            if (arm.Followed.Has(index))
            {
                Reconsider();
            }
        }
    }

    /// <summary>Asks for a new plan at the first chance from this tick on.</summary>
    public void Reconsider(long fromTick = 0) => reviewTick = Math.Min(reviewTick, fromTick);

    /// <summary>Forgets the waiting objects that have passed. A section whose arms are down makes no plan that would.</summary>
    public void ForgetPassed(long tick)
    {
        while (waiting.Count > 0 && waiting[0].Item.TimeS + transitS < (tick - 2) * cell.StepS)
        {
            waiting.RemoveAt(0);
        }
    }

    /// <summary>Whether an arm has matches, and the plan may be out of date.</summary>
    public bool IsDue(long tick)
    {
        foreach (var arm in tick >= reviewTick ? arms : [])
        {
            if (arm.Dispatched.Offers.Count > 0)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Returns the next tick at which an arm that has matches would start, or plan again.</summary>
    public long NextDecision(long tick)
    {
        var next = CellModel.Never;
        foreach (var arm in arms)
        {
            if (arm.Dispatched.Offers.Count > 0)
            {
                next = Math.Min(next, Math.Min(reviewTick, Math.Max(tick + 1, arm.Followed.NextStart(tick))));
            }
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

        var route = arms[arm].Followed;
        var start = route.NextStart(tick);
        var offer = start <= tick + dispatched.SkippedTicks ? dispatched.IndexOfOffer(route.NextObject) : -1;
        if (offer < 0 && start <= tick && arms[arm].IsTimedByPlace)
        {
            // A neighbour has stayed in the way for longer than the plan expected.
            Reconsider(fromTick: tick + 1);
        }

        return offer;
    }

    /// <summary>Brings the plans up to date, and has the arms follow the best. Returns the search's work.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public long Plan(long tick)
    {
        reviewTick = tick + Math.Max(1, reviewTicks);
        var workBefore = search.Work;
        var mustStartOver = prices is not null && prices.Rounds != pricedInRound;
        pricedInRound = prices?.Rounds ?? 0;
        foreach (var arm in arms)
        {
            mustStartOver |= arm.Update(tick);
        }

        // Admit comes before Retire, so that a retired instance is not reused until retiming has taken it out of every route.
        var admitted = Admit(tick);
        changes += admitted + KnownObject.Retire(plannables, spare, tick);
        var known = plannables.Count - admitted;
        for (var at = 0; at < plannables.Count; at++)
        {
            changes += Appraise(plannables[at], isNew: at >= known) ? ChangesInSurprise : 0;
        }

        var (netShare, choiceFactor) = prices is null ? (1, 1) : (DeductPrices(prices, tick), ChoiceFactor);
        foreach (var arm in arms)
        {
            arm.PriceTime(tick, netShare, choiceFactor);
        }

        changes += search.Retime() ? ChangesInSurprise : 0;
        if (SortIfOutOfOrder(known) || mustStartOver || changes > ChangesBeforeStartingOver * plannables.Count)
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
        return search.Work - workBefore;
    }

    // Returns the share of the objects' value that is left.
    private double DeductPrices(ObjectPrices from, long tick)
    {
        var (gross, net) = (double.Epsilon, 0.0);
        foreach (var plannable in plannables)
        {
            gross += plannable.Value;
            plannable.Value = from.NetValueOf(plannable.Object, plannable.Value, places, tick);
            net += plannable.Value;
        }

        return Math.Min(1, net / gross);
    }

    // An object may come to light after later ones were planned. Returns whether one did.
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
        var deadline = appraiser.Forecast.TakenTick(plannable.Object);
        var isContested = deadline != CellModel.Never;
        var wasContested = plannable.Deadline != CellModel.Never;
        var hasMoved = isNew || deadline != plannable.Deadline || cell.ClearanceM > 0;
        plannable.Deadline = deadline;
        plannable.Value = appraiser.ValueOf(plannable.Size, plannable.IsSundry, deadline);
        for (var arm = 0; hasMoved && arm < arms.Length; arm++)
        {
            arms[arm].Narrow(plannable.Windows[arm]);
        }

        return !isNew && isContested != wasContested;
    }

    private int Admit(long tick)
    {
        var before = plannables.Count;
        var read = 0;
        for (; read < waiting.Count && plannables.Count * armOfTable.Length < mostTables && IsInView(waiting[read].Item); read++)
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

        bool IsInView(in BeltObject item) => item.TimeS + outOfViewS <= tick * cell.StepS;
    }

    private PlannableObject PlannableOf(int index, in BeltObject item)
    {
        var plannable = spare.TryPop(out var used) ? used : new(armOfTable.Length, tableOfArm);
        plannable.Reset(index, item, appraiser.Demand.SizeOf(item));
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
