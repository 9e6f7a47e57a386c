using System.Buffers;
using System.Runtime.CompilerServices;
using CFoSR.Core.Motion;

namespace CFoSR.Core.Dispatch;

/// <summary>
/// Makes one arm's bids. It sums the odds of all chains of picks in order of arrival, by a pass forward and one back. A bid is
/// high where the chains with the object are worth much more than those without.
/// </summary>
/// <param name="cell">The cell.</param>
/// <param name="planned">The arm.</param>
/// <param name="place">Its place among the bidders.</param>
internal sealed class Bidder(CellModel cell, PlannedArm planned, int place)
{
    private const int Steps = RoughPicks.Steps;

    // An arm with a chute is taken to stand this far downstream of its next object.
    private const double ChuteLeadM = 0.8;

    private readonly ArmModel arm = planned.Dispatched.Model;
    private readonly long grid = 1 + ((cell.Ticks(planned.Dispatched.Model.PickSpanS) + planned.Dispatched.RestTicks) / (Steps - 2));
    private readonly List<(PricedObject Priced, double NetOdds)> open = [];

    /// <summary>Fills in this arm's picks of an object that has just become known.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Time(PricedObject priced, in BeltObject item, ArmSet barred)
    {
        priced.Bids[place] = 0;
        ref var picks = ref priced.Picks[place];
        (picks.Entry, picks.Starts, picks.LastStart) = (arm.EntryTick(item.TimeS) / grid, 0, -1);
        if (!arm.CanTake(item) || barred.Has(arm.Index))
        {
            return;
        }

        var geometry = arm.GeometryOf(item);
        var first = arm.RoughFirstStartTick(arm.Home, geometry);
        var gone = arm.GoneTick(item.TimeS);
        var soonest = byte.MaxValue;
        for (var step = (int)Math.Min(Steps - 1, (gone / grid) - picks.Entry); step >= 0; step--)
        {
            var start = Math.Max(first, (picks.Entry + step) * grid);
            if (FinishOf(geometry, start) is { } finish)
            {
                soonest = Math.Min(soonest, (byte)Math.Min(Steps - 1, StepOf(finish) - picks.Entry));
                picks.Starts = Math.Max(picks.Starts, step + 1);
                picks.LastStart = Math.Max(picks.LastStart, start + (grid / 2));
            }

            picks.Ends[step] = soonest;
        }

        priced.LastChance = Math.Max(priced.LastChance, picks.LastStart);
    }

    /// <summary>Bids afresh for these objects, which are in order of arrival. Returns for how many.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Bid(ReadOnlySpan<PricedObject> objects, long tick)
    {
        var ready = planned.ReadyAt(tick);
        open.Clear();
        foreach (var priced in objects)
        {
            priced.Bids[place] = 0;
            if (priced.Picks[place].LastStart >= ready && priced.Picks[place].Entry * grid <= priced.Deadline)
            {
                var rivals = 1.0;
                foreach (var bid in priced.Bids)
                {
                    rivals += bid;
                }

                open.Add((priced, OddsOf(priced) / rivals));
            }
        }

        if (open.Count > 0)
        {
            // These are the odds of being free at each step, before each open object.
            var freeOdds = ArrayPool<double>.Shared.Rent(open.Count * Steps);
            PassForward(freeOdds, ready);
            PassBack(freeOdds, planned.OverrunAt(tick));
            ArrayPool<double>.Shared.Return(freeOdds);
        }

        return open.Count;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private long? FinishOf(in PickGeometry geometry, long start)
    {
        var from = arm.HasChute
            ? new(Math.Clamp(arm.PositionAt(geometry.TimeS, start) + ChuteLeadM, arm.FromM, arm.ToM), arm.DropYM(geometry.YM))
            : arm.Home;
        if (!arm.Reaches(from, geometry, start, out var timing))
        {
            return null;
        }

        var finish = start + arm.BusyTicks(planned.Dispatched.TimeFactor * timing.SortS) + planned.Dispatched.RestTicks;
        foreach (var stop in planned.Stops)
        {
            if (stop.From < finish && stop.To > start)
            {
                return null;
            }
        }

        return finish;
    }

    // Only ratios count, so each pass scales its odds back to 1 at each object.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void PassForward(Span<double> rows, long ready)
    {
        rows[..(open.Count * Steps)].Clear();
        rows[(int)Math.Clamp(StepOf(ready) - PicksAt(0).Entry, 0, Steps - 1)] = 1;
        for (var at = 0; at + 1 < open.Count; at++)
        {
            var free = rows.Slice(at * Steps, Steps);
            var next = rows.Slice((at + 1) * Steps, Steps);
            ref readonly var picks = ref PicksAt(at);
            var inTime = 0.0;
            foreach (var odds in free[..picks.Starts])
            {
                inTime += odds;
            }

            var left = 1 / (1 + (open[at].NetOdds * inTime));
            var taken = open[at].NetOdds * left;
            var shift = StepsAfter(at);
            for (var step = 0; step < Steps; step++)
            {
                next[Math.Max(0, step - shift)] += left * free[step];
            }

            for (var step = 0; step < picks.Starts; step++)
            {
                next[Math.Max(0, picks.Ends[step] - shift)] += taken * free[step];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void PassBack(ReadOnlySpan<double> rows, Overrun overrun)
    {
        // These are the odds of all that can follow, for an arm that is free at each step.
        Span<double> rest = stackalloc double[Steps];
        for (var step = 0; step < Steps; step++)
        {
            rest[step] = Odds.Of(-overrun.CostOf((PicksAt(open.Count - 1).Entry + step) * grid));
        }

        for (var at = open.Count - 1; at >= 0; at--)
        {
            var free = rows.Slice(at * Steps, Steps);
            var (priced, netOdds) = open[at];
            ref readonly var picks = ref PicksAt(at);
            var (with, without) = (0.0, double.Epsilon);
            for (var step = 0; step < Steps; step++)
            {
                without += free[step] * rest[step];
            }

            for (var step = 0; step < picks.Starts; step++)
            {
                with += free[step] * rest[picks.Ends[step]];
                rest[step] += netOdds * rest[picks.Ends[step]];
            }

            priced.Bids[place] = OddsOf(priced) * (with / without);
            var shift = at == 0 ? 0 : StepsAfter(at - 1);
            var scale = 1 / rest[0];
            for (var step = Steps - 1; step >= 0; step--)
            {
                rest[step] = step > shift ? scale * rest[step - shift] : 1;
            }
        }
    }

    private double OddsOf(PricedObject priced) => Odds.Of(priced.Value * planned.GripShare);

    private long StepOf(long tick) => (tick + (grid / 2)) / grid;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref readonly RoughPicks PicksAt(int at) => ref open[at].Priced.Picks[place];

    private int StepsAfter(int at) => (int)Math.Min(Steps - 1, PicksAt(at + 1).Entry - PicksAt(at).Entry);
}
