using System.Runtime.InteropServices;
using CFoSR.Core.Model;
using CFoSR.Core.Motion;

namespace CFoSR.Core.Dispatch;

/// <summary>
/// The rule <c>lookahead</c>. It keeps a plan for all objects that vision has reported, and improves it whenever
/// a planned arm could start a pick and something has changed.
/// </summary>
internal sealed class Planner
{
    // Prices of arm time, as shares of the value per second that the arm is offered. Tuned on flows of seed 9001.
    private const double BusyPriceShare = 0.01;
    private const double OverrunPriceShare = 0.3;

    // Past this, a flood of objects is worth no more to an arm, which can take only so many.
    private const double HighestValuePerS = 3;

    // Taking what an arm with another rule would take anyway gains only that arm's time.
    private const double ContestedShare = 0.2;

    // How often an arm that is letting objects pass thinks again, as the unseen future moves away.
    private const double ReviewS = 0.5;

    // Bounds the memory of the tables. Later objects wait their turn.
    private const int MostTables = 16_384;

    private readonly CellModel cell;
    private readonly Lane[] lanes;
    private readonly Lane?[] laneOfArm;
    private readonly ArmModel[] armOfKind;
    private readonly List<Prospect> prospects = [];
    private readonly Stack<Prospect> spare = [];
    private readonly List<(int Index, BeltObject Item)> waiting = [];
    private readonly Demand demand;
    private readonly Forecast forecast;
    private readonly PlanSearch search;
    private readonly RandomStream random;
    private long reviewTick;

    public Planner(CellModel cell, Station[] stations)
    {
        this.cell = cell;
        var kinds = cell.ArmKinds();
        var planned = stations.Where(station => station.IsPlanned).ToArray();
        var plannedKinds = planned.Select(station => kinds[station.Index]).Distinct().ToList();
        armOfKind = [.. plannedKinds.Select(kind => cell.Arms[Array.IndexOf(kinds, kind)])];
        laneOfArm =
        [
            .. stations.Select(station => station.IsPlanned ? new Lane(station, plannedKinds.IndexOf(kinds[station.Index])) : null),
        ];
        lanes = [.. laneOfArm.OfType<Lane>()];
        demand = new(cell);
        forecast = new(cell, [.. stations.Except(planned)]);
        search = new(lanes, prospects);

        // One fixed stream: the plan is a function of what the planner was told, whatever the seed.
        random = default(Chance).Stream(Purpose.Planner);
    }

    public void ObjectSighted(int index, in BeltObject item)
    {
        demand.Observe(item, demand.SizeOf(item));
        waiting.Add((index, item));
        Reconsider();
    }

    public void Reconsider() => reviewTick = 0;

    public void ObjectTaken(in Pick pick)
    {
        foreach (var prospect in prospects)
        {
            if (prospect.Object == pick.Object)
            {
                prospect.LastChance = -1;
            }
        }

        for (var at = 0; at < waiting.Count; at++)
        {
            if (waiting[at].Index == pick.Object)
            {
                waiting.RemoveAt(at);
            }
        }

        if (laneOfArm[pick.Arm] is null)
        {
            Reconsider();
        }
    }

    /// <summary>Plans again if that is due, once the free arms are surveyed. Returns the next tick at which the planner must be asked.</summary>
    public long Review(long tick)
    {
        var next = CellModel.Never;
        foreach (var lane in lanes)
        {
            if (lane.Station.Offers.Count == 0)
            {
                continue;
            }

            if (tick >= reviewTick)
            {
                Plan(tick);
                reviewTick = tick + Math.Max(1, cell.Ticks(ReviewS));
            }

            next = Math.Min(next, Math.Min(reviewTick, Math.Max(tick + 1, NextStart(lane, tick))));
        }

        return next;
    }

    /// <summary>The index of the offer that the plan has this arm start now, or -1.</summary>
    public int ChoiceOf(Station station, long tick) =>
        laneOfArm[station.Index] is { } lane && NextStart(lane, tick) == tick ? station.IndexOfOffer(lane.Steps[0].Prospect.Object) : -1;

    private static long NextStart(Lane lane, long tick) =>
        lane.Steps.Count > 0 && tick <= lane.Steps[0].LastStart ? lane.Steps[0].Table.StartFrom(tick) : CellModel.Never;

    private void Plan(long tick)
    {
        Retire(tick);
        Admit(tick);
        forecast.Update(tick);
        foreach (var prospect in prospects)
        {
            prospect.Deadline = forecast.TakenTick(prospect.Object);
            prospect.Value = demand.ValueOf(prospect.Size) * (prospect.Deadline == CellModel.Never ? 1 : ContestedShare);
        }

        foreach (var lane in lanes)
        {
            var valuePerTick = Math.Min(HighestValuePerS, demand.ValuePerS(lane.Station.Index, tick * cell.StepS)) * cell.StepS;
            lane.Ready = Math.Max(tick, lane.Station.FreeTick);
            lane.Horizon = lane.Station.Arm.EntryTick((tick * cell.StepS) - cell.Scenario.VisionLatencyS);
            lane.BusyPrice = BusyPriceShare * valuePerTick;
            lane.OverrunPrice = lane.IsDown ? 0 : OverrunPriceShare * valuePerTick;
            foreach (ref var step in CollectionsMarshal.AsSpan(lane.Steps))
            {
                step.LastStart = lane.LastStartOf(step.Prospect);
            }

            lane.Retime();
        }

        if (prospects.Count > 0)
        {
            search.Improve(cell.Scenario.PlannerEffort, random);
        }
    }

    private void Retire(long tick)
    {
        var kept = 0;
        for (var at = 0; at < prospects.Count; at++)
        {
            if (prospects[at].LastChance >= tick)
            {
                prospects[kept++] = prospects[at];
                continue;
            }

            prospects[at].Lane = null;
            spare.Push(prospects[at]);
        }

        CollectionsMarshal.SetCount(prospects, kept);
        foreach (var lane in lanes)
        {
            lane.Steps.RemoveAll(static step => step.Prospect.Lane is null);
        }
    }

    private void Admit(long tick)
    {
        var admitted = 0;
        for (; admitted < waiting.Count && prospects.Count * armOfKind.Length < MostTables; admitted++)
        {
            var (index, item) = waiting[admitted];
            var prospect = spare.TryPop(out var used) ? used : new(armOfKind.Length);
            prospect.Object = index;
            prospect.Size = demand.SizeOf(item);
            prospect.LastChance = -1;
            for (var kind = 0; kind < armOfKind.Length; kind++)
            {
                prospect.Tables[kind].Fill(armOfKind[kind], item);
                prospect.LastChance = Math.Max(prospect.LastChance, prospect.Tables[kind].LastStart);
            }

            if (prospect.LastChance >= tick)
            {
                prospects.Add(prospect);
            }
            else
            {
                spare.Push(prospect);
            }
        }

        waiting.RemoveRange(0, admitted);
    }
}
