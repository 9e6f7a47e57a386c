using System.Runtime.CompilerServices;
using CFoSR.Core.Motion;

namespace CFoSR.Core.Ceilings;

/// <summary>A pick that an arm could make, from one step of a grid of time to a later one.</summary>
internal readonly record struct PickOption(int Object, long Start, long End);

/// <summary>Lists all the picks that an arm without a chute could make. Where it rounds, it rounds in the arm's favour.</summary>
/// <param name="cell">The cell.</param>
/// <param name="arm">The arm's index in it.</param>
/// <param name="outages">When the arm is down.</param>
/// <param name="isAnywhere">Whether the zone may stand elsewhere along the belt, so that a tick may fall at any moment.</param>
internal sealed class PickOptions(CellModel cell, int arm, TickSpan[] outages, bool isAnywhere)
{
    // This limit bounds the work for one object, however fine the clock or slow the belt.
    private const int MostSteps = 4096;

    private readonly ArmModel model = cell.Arms[arm];
    private readonly long grid = GridOf(cell, cell.Arms[arm]);

    // An overrun grips as a start between two ticks would. Upstream of home that can end sooner than a start at either.
    private readonly bool startsBetweenTicks =
        isAnywhere || (cell.Arms[arm].Spec.OverrunS > 0 && cell.Scenario.Motion == MotionModel.Tracking);
    private int nextOutage;

    /// <summary>Returns roughly how many steps of the grid the picks of one object can span.</summary>
    public static long StepsPerObject(CellModel cell, ArmModel arm) => 1 + (cell.Ticks(arm.PickSpanS) / GridOf(cell, arm));

    /// <summary>The ticks in a step of the grid. Usually 1.</summary>
    public static long GridOf(CellModel cell, ArmModel arm) => 1 + (cell.Ticks(arm.PickSpanS) / MostSteps);

    /// <summary>
    /// Adds the picks of one object, latest first, less those that a later start would end as soon. Objects come in order of arrival.
    /// </summary>
    public void Add(List<PickOption> options, int index, in BeltObject item)
    {
        if (!model.CanTake(item))
        {
            return;
        }

        var geometry = model.GeometryOf(item);
        var entry = model.FirstStartTick(model.Home, geometry);
        while (nextOutage < outages.Length && outages[nextOutage].To <= model.EntryTick(item.TimeS))
        {
            nextOutage++;
        }

        var (early, late) = cell.StartsFor(arm, item);
        if (isAnywhere && model.Reaches(model.Home, geometry, entry - 1, out _))
        {
            late = new(entry - 1, Math.Max(entry, late.To));
        }

        var soonestEnd = long.MaxValue;
        Add(options, index, geometry, late, ref soonestEnd);
        Add(options, index, geometry, early, ref soonestEnd);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Add(List<PickOption> options, int index, in PickGeometry geometry, TickSpan starts, ref long soonestEnd)
    {
        // A step is added and taken off again, so that the division rounds down for a tick just below zero too.
        for (var step = ((starts.To - 1 + grid) / grid) - 1; !starts.IsEmpty && (step + 1) * grid > starts.From; step--)
        {
            var first = Math.Max(starts.From, step * grid);
            var last = Math.Min(starts.To, (step + 1) * grid) - 1;
            var busy = model.BusyTicks(model.LeastSortS(geometry, first, startsBetweenTicks ? last + 1 : last));
            var end = ((first + busy + grid) / grid) - 1;
            if (end < soonestEnd && !IsDownIn(new(last, first + busy)))
            {
                soonestEnd = end;
                options.Add(new(index, step, end));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsDownIn(TickSpan pick)
    {
        for (var outage = nextOutage; outage < outages.Length && outages[outage].From < pick.To; outage++)
        {
            if (outages[outage].To > pick.From)
            {
                return true;
            }
        }

        return false;
    }
}
