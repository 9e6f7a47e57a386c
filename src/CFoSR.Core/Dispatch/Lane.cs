using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using CFoSR.Core.Motion;

namespace CFoSR.Core.Dispatch;

/// <summary>One planned pick, and the tick at which the arm is free after it.</summary>
internal record struct Step(Prospect Prospect, PickTable Table, long LastStart, long Finish);

/// <summary>The picks that one arm is to make, in order, each as soon as it can.</summary>
internal sealed class Lane(Station station, int kind)
{
    public Station Station => station;

    public int Kind => kind;

    public List<Step> Steps { get; } = [];

    /// <summary>When the arm can start its first pick.</summary>
    public long Ready { get; set; }

    public bool IsDown => Ready == CellModel.Never;

    /// <summary>The price of a tick of work. It favours short picks, which leave room for more.</summary>
    public double BusyPrice { get; set; }

    /// <summary>Work past this tick is taken from objects that vision has not yet seen.</summary>
    public long Horizon { get; set; }

    /// <summary>The price of a tick past the horizon.</summary>
    public double OverrunPrice { get; set; }

    /// <summary>The value of the picks, less the prices of their time.</summary>
    public double Worth { get; set; }

    /// <summary>Times the picks afresh, and lets go of those that no longer fit.</summary>
    public void Retime()
    {
        var steps = CollectionsMarshal.AsSpan(Steps);
        var free = Ready;
        var kept = 0;
        var worth = 0.0;
        foreach (var step in steps)
        {
            if (step.Prospect.Lane != this || free > step.LastStart)
            {
                step.Prospect.Lane = null;
                continue;
            }

            var finish = step.Table.FinishFrom(free);
            worth += step.Prospect.Value - (BusyPrice * (finish - Math.Max(free, step.Table.FirstStart)));
            steps[kept++] = step with { Finish = finish };
            free = finish;
        }

        CollectionsMarshal.SetCount(Steps, kept);
        Worth = worth - Overrun(free);
    }

    /// <summary>The last tick at which this arm could start on the object; below zero if it cannot.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long LastStartOf(Prospect prospect)
    {
        var table = prospect.Tables[kind];
        return
            prospect.Deadline < table.FirstStart
            || (station.IsFree && station.Blocked.Count > 0 && station.Blocked.Contains(prospect.Object))
            ? -1
            : Math.Min(table.LastStart, prospect.Deadline);
    }

    /// <summary>The place at which the object costs least without pushing another pick out, if it costs less than the bound.</summary>
    public bool FindPlace(Prospect prospect, ref double cheapest, ref int place)
    {
        var table = prospect.Tables[kind];
        var lastStart = LastStartOf(prospect);
        var found = false;
        var steps = CollectionsMarshal.AsSpan(Steps);
        var before = Ready;
        for (var at = 0; before <= lastStart; before = steps[at++].Finish)
        {
            // Going before a pick that ends ahead of this object's arrival only delays that pick.
            if (at < steps.Length && steps[at].Finish <= table.FirstStart)
            {
                continue;
            }

            var cost = CostOfInserting(table, steps[at..], before);
            if (cost < cheapest)
            {
                cheapest = cost;
                place = at;
                found = true;
            }

            if (at == steps.Length)
            {
                break;
            }
        }

        return found;
    }

    public void Insert(Prospect prospect, int place)
    {
        Steps.Insert(place, new(prospect, prospect.Tables[kind], LastStartOf(prospect), 0));
        prospect.Lane = this;
        Retime();
    }

    private double CostOfInserting(PickTable table, Span<Step> later, long before)
    {
        var free = table.FinishFrom(before);
        var busier = free - Math.Max(before, table.FirstStart);
        foreach (ref readonly var step in later)
        {
            if (free > step.LastStart)
            {
                return double.PositiveInfinity;
            }

            var finish = step.Table.FinishFrom(free);
            busier += finish - Math.Max(free, step.Table.FirstStart) - (step.Finish - Math.Max(before, step.Table.FirstStart));
            if (finish == step.Finish)
            {
                return BusyPrice * busier;
            }

            free = finish;
            before = step.Finish;
        }

        return (BusyPrice * busier) + Overrun(free) - Overrun(before);
    }

    private double Overrun(long free) => OverrunPrice * Math.Max(0, free - Horizon);
}
