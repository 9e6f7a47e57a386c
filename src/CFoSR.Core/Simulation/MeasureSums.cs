using System.Runtime.CompilerServices;
using CFoSR.Core.Motion;
using MathNet.Numerics.Statistics;

namespace CFoSR.Core.Simulation;

/// <summary>The totals of some objects, such as those on the belt or those that one arm picked.</summary>
internal struct ObjectTotals
{
    public int Objects;
    public int Sundries;
    public double Income;
    public double GangueKg;
    public double CoalKg;

    public static ObjectTotals Of(in BeltObject item, IncomeLimits limits) =>
        new()
        {
            Objects = 1,
            Sundries = item.IsSundry ? 1 : 0,
            Income = limits.IncomeOf(item),
            GangueKg = item.IsSundry ? 0 : item.MassKg,
        };

    public static ObjectTotals Of(ObjectList objects, int index, IncomeLimits limits) =>
        objects.IsFalseAlarm(index) ? new() { CoalKg = objects[index].MassKg } : Of(objects[index], limits);

    public static ObjectTotals Of(ReadOnlySpan<BeltObject> items, IncomeLimits limits)
    {
        var sum = default(ObjectTotals);
        foreach (ref readonly var item in items)
        {
            sum.Add(Of(item, limits));
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(in ObjectTotals other)
    {
        Objects += other.Objects;
        Sundries += other.Sundries;
        Income += other.Income;
        GangueKg += other.GangueKg;
        CoalKg += other.CoalKg;
    }
}

/// <summary>What one arm did in a run, whatever the run's window.</summary>
internal struct ArmWork
{
    public ObjectTotals Picked;
    public double EarlierBusyS;
    public double LastStartS;
    public double LastBusyS;
    public double SweptM2;
}

/// <summary>Sums a run's moves as they come, and keeps none.</summary>
internal sealed class SummedMoves(MeasureSums sums, ObjectList objects) : IMoveLog
{
    public void Add(in Pick pick) => sums.Add(pick, objects);

    public void AddSkip(int objectIndex) => sums.SkippedPicks++;
}

/// <summary>Sums picks into measures. Sums are kept by arm, so that the order in which arms report cannot change the rounding.</summary>
internal sealed class MeasureSums(CellModel cell, ObjectTotals offered, Period window, Feed? feed)
{
    private readonly ObjectTotals[] picked = new ObjectTotals[cell.Arms.Length];
    private readonly double[] busyS = new double[cell.Arms.Length];
    private readonly double[] sweptM2 = new double[cell.Arms.Length];
    private int wastedPicks;

    public int SkippedPicks { get; set; }

    public static MeasureSums For(CellModel cell, ObjectList objects) =>
        new(cell, ObjectTotals.Of(objects.Items, cell.Scenario.Limits), cell.Window(objects), objects.Feed);

    public void Add(in Pick pick, ObjectList objects)
    {
        AddBusy(pick.Arm, pick.StartTick * cell.StepS, pick.BusyS(cell.StepS));
        AddEnd(pick, objects);
    }

    /// <summary>Counts what the pick took off the belt. A push that fails to move its object still sweeps the coal.</summary>
    public void AddEnd(in Pick pick, ObjectList objects)
    {
        if (cell.HasChutes && pick.End != PickEnd.BrokeDown)
        {
            sweptM2[pick.Arm] += cell.Arms[pick.Arm].SweptM2(objects[pick.Object].YMm / 1000);
        }

        wastedPicks += pick.End == PickEnd.Wasted ? 1 : 0;
        if (pick.End == PickEnd.Delivered)
        {
            picked[pick.Arm].Add(ObjectTotals.Of(objects, pick.Object, cell.Scenario.Limits));
        }
    }

    public void AddBusy(int arm, double startS, double lengthS) =>
        busyS[arm] += double.MaxNative(0, double.MinNative(lengthS, window.ToS - startS));

    /// <summary>Adds all that an arm did. Only its last pick can outlast the window.</summary>
    public void Add(int arm, in ArmWork work)
    {
        picked[arm].Add(work.Picked);
        busyS[arm] += work.EarlierBusyS;
        sweptM2[arm] += work.SweptM2;
        AddBusy(arm, work.LastStartS, work.LastBusyS);
    }

    public Measures ToMeasures()
    {
        var all = default(ObjectTotals);
        var rurs = new double[picked.Length];
        var arms = new ArmMeasures[picked.Length];
        for (var arm = 0; arm < picked.Length; arm++)
        {
            all.Add(picked[arm]);
            rurs[arm] = busyS[arm] > 0 ? Math.Min(1, busyS[arm] / (window.ToS - window.FromS)) : 0;
            arms[arm] = new(picked[arm].Objects, rurs[arm]);
        }

        var clean = all.Objects == offered.Objects;
        var tcsr = clean ? 1 : (double)all.Objects / offered.Objects;
        var tir = clean || offered.Income == 0 ? tcsr : Math.Min(1, all.Income / offered.Income);
        var weights = cell.Scenario.Weights;
        var rurMean = ArrayStatistics.Mean(rurs);
        var measures = new Measures
        {
            Tir = tir,
            Tcsr = tcsr,
            RurMean = rurMean,
            RurSd = rurs.Length > 1 ? ArrayStatistics.StandardDeviation(rurs) : 0,
            Fitness = (weights.Tir * tir) + (weights.Tcsr * tcsr) + (weights.Rur * rurMean),
            Yield = tcsr + (weights.TirShareOfYield() * (tir - tcsr)),
            Objects = offered.Objects,
            Picked = all.Objects,
            GangueLeftKg = Math.Max(0, Math.Round(offered.GangueKg - all.GangueKg, 4)),
            SundriesLeft = offered.Sundries - all.Sundries,
            CoalLostKg = Math.Round(all.CoalKg, 4),
            SweptM2 = sweptM2.Sum(),
            WastedPicks = wastedPicks,
            SkippedPicks = SkippedPicks,
            Arms = arms,
            Grades = cell.Grades,
        };
        return measures.WithFeedTotals(offered, feed, cell.Scenario);
    }
}
