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

    // How often an arm that is letting objects pass thinks again, as the unseen future moves away.
    private const double ReviewS = 1;

    // The plans that are kept, at an effort of 100.
    private const double PlansPerLane = 12;
    private const int MostLanesCounted = 8;
    private const int FewestPlans = 4;
    private const int MostPlans = 4096;

    // Kept plans never take up again what they once left. So all is planned anew after this many changes for each object in view.
    private const double ChangesBeforeStartingOver = 0.35;
    private const int ChangesInSurprise = 2;

    // Bounds the memory of the tables. Later objects wait their turn.
    private const int MostTables = 16_384;

    private readonly CellModel cell;
    private readonly Station[] stations;
    private readonly Lane[] lanes;
    private readonly Lane[] laneOfTable;
    private readonly int[] tableOfLane;
    private readonly List<Prospect> prospects = [];
    private readonly Stack<Prospect> spare = [];
    private readonly List<(int Index, BeltObject Item, ArmSet Barred)> waiting = [];
    private readonly Demand demand;
    private readonly SundryQuota quota;
    private readonly Forecast forecast;
    private readonly PlanSearch search;
    private long reviewTick;
    private int changes;

    public Planner(CellModel cell, Station[] stations)
    {
        this.cell = cell;
        this.stations = stations;
        lanes = [.. stations.Where(station => station.IsPlanned).Select(station => new Lane(cell, stations, station.Index))];
        var kinds = cell.ArmKinds();
        laneOfTable = [.. lanes.DistinctBy(KindOf)];
        tableOfLane = Array.ConvertAll(lanes, lane => Array.FindIndex(laneOfTable, other => KindOf(other) == KindOf(lane)));
        demand = new(cell);
        quota = new(cell.Scenario);
        forecast = new(cell, [.. stations.Where(station => !station.IsPlanned)]);
        var plans = PlansPerLane * Math.Min(lanes.Length, MostLanesCounted) * cell.Scenario.PlannerEffort / 100;
        search = new(cell, lanes, Math.Clamp((int)plans, FewestPlans, MostPlans));

        // Arms share tables where they share their kind, and have no stops of their own.
        int KindOf(Lane lane) => lane.Stops.Length > 0 ? -1 - lane.Station.Index : kinds[lane.Station.Index];
    }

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
        foreach (var prospect in prospects)
        {
            prospect.IsGone |= prospect.Object == index;
        }

        for (var at = 0; at < waiting.Count; at++)
        {
            if (waiting[at].Index == index)
            {
                waiting.RemoveAt(at);
            }
        }
    }

    public void Reconsider() => reviewTick = 0;

    public void ObjectTaken(in Pick pick)
    {
        quota.Taken(pick.Object, cell.Arms[pick.Arm].Spec);
        ObjectGone(pick.Object);
        if (!stations[pick.Arm].IsPlanned || cell.ClearanceM > 0)
        {
            Reconsider();
        }
    }

    /// <summary>Plans again if that is due, once the free arms are surveyed. Returns the next tick at which the planner must be asked.</summary>
    public long Review(long tick)
    {
        var next = CellModel.Never;
        for (var lane = 0; lane < lanes.Length; lane++)
        {
            if (lanes[lane].Station.Offers.Count == 0)
            {
                continue;
            }

            if (tick >= reviewTick)
            {
                Plan(tick);
                reviewTick = tick + Math.Max(1, cell.Ticks(ReviewS));
            }

            next = Math.Min(next, Math.Min(reviewTick, Math.Max(tick + 1, search.Followed[lane].NextStart(tick))));
        }

        return next;
    }

    /// <summary>The index of the offer that the plan has this arm start now, or -1.</summary>
    public int ChoiceOf(Station station, long tick)
    {
        var lane = 0;
        while (lanes[lane].Station != station)
        {
            lane++;
        }

        var route = search.Followed[lane];
        return route.NextStart(tick) <= tick + station.SkippedTicks ? station.IndexOfOffer(route.NextObject) : -1;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Plan(long tick)
    {
        var hasLaneChanged = false;
        foreach (var lane in lanes)
        {
            hasLaneChanged |= lane.Update(tick, demand);
        }

        // In this order, no prospect is reused before retiming has taken it out of every route.
        var admitted = Admit(tick);
        changes += admitted + Retire(tick);
        var known = prospects.Count - admitted;
        forecast.Update(tick);
        for (var at = 0; at < prospects.Count; at++)
        {
            changes += Appraise(prospects[at], isNew: at >= known) ? ChangesInSurprise : 0;
        }

        changes += search.Retime() ? ChangesInSurprise : 0;
        if (PutsInOrder(known) || hasLaneChanged || changes > ChangesBeforeStartingOver * prospects.Count)
        {
            search.Clear();
            changes = 0;
            known = 0;
        }

        foreach (var prospect in CollectionsMarshal.AsSpan(prospects)[known..])
        {
            search.Add(prospect);
        }

        search.Choose();
    }

    // A real cell reports objects out of order, and gives some back. Returns whether any came out of turn.
    private bool PutsInOrder(int known)
    {
        for (var at = Math.Max(1, known); at < prospects.Count; at++)
        {
            if (prospects[at].TimeS < prospects[at - 1].TimeS)
            {
                prospects.Sort(static (first, second) => (first.TimeS, first.Object).CompareTo((second.TimeS, second.Object)));
                return true;
            }
        }

        return false;
    }

    // Returns whether an arm with another rule has changed its mind about the object.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Appraise(Prospect prospect, bool isNew)
    {
        var deadline = forecast.TakenTick(prospect.Object);
        var isContested = deadline != CellModel.Never;
        var wasContested = prospect.Deadline != CellModel.Never;
        var hasMoved = isNew || deadline != prospect.Deadline || cell.ClearanceM > 0;
        prospect.Deadline = deadline;
        var value = demand.ValueOf(prospect.Size) + (prospect.IsSundry ? quota.Bonus : 0);
        prospect.Value = value * (isContested ? ContestedShare : 1);
        for (var lane = 0; hasMoved && lane < lanes.Length; lane++)
        {
            lanes[lane].Narrow(prospect.Openings[lane]);
        }

        return !isNew && isContested != wasContested;
    }

    private int Retire(long tick)
    {
        var kept = 0;
        for (var at = 0; at < prospects.Count; at++)
        {
            var prospect = prospects[at];
            prospect.IsGone |= prospect.LastChance < tick;
            if (prospect.IsGone)
            {
                spare.Push(prospect);
            }
            else
            {
                prospects[kept++] = prospect;
            }
        }

        var retired = prospects.Count - kept;
        CollectionsMarshal.SetCount(prospects, kept);
        return retired;
    }

    private int Admit(long tick)
    {
        var before = prospects.Count;
        var read = 0;
        for (; read < waiting.Count && prospects.Count * laneOfTable.Length < MostTables; read++)
        {
            var prospect = ProspectOf(waiting[read].Index, waiting[read].Item);
            prospect.Barred = waiting[read].Barred;
            if (prospect.LastChance >= tick)
            {
                prospects.Add(prospect);
            }
            else
            {
                spare.Push(prospect);
            }
        }

        waiting.RemoveRange(0, read);
        return prospects.Count - before;
    }

    private Prospect ProspectOf(int index, in BeltObject item)
    {
        var prospect = spare.TryPop(out var used) ? used : new(laneOfTable.Length, tableOfLane);
        prospect.Object = index;
        prospect.TimeS = item.TimeS;
        prospect.Size = demand.SizeOf(item);
        prospect.IsSundry = item.IsSundry;
        prospect.IsGone = false;
        prospect.LastChance = -1;
        for (var table = 0; table < laneOfTable.Length; table++)
        {
            prospect.Tables[table].Fill(cell, laneOfTable[table].Station.Index, item, laneOfTable[table].Stops, StretchOf(table));
            prospect.LastChance = Math.Max(prospect.LastChance, prospect.Tables[table].LastStart);
        }

        return prospect;
    }

    // Arms that share a table are planned at the pace of the slowest.
    private double StretchOf(int table)
    {
        var stretch = 0.0;
        for (var lane = 0; lane < lanes.Length; lane++)
        {
            stretch = tableOfLane[lane] == table ? Math.Max(stretch, lanes[lane].Station.Stretch) : stretch;
        }

        return stretch;
    }
}
