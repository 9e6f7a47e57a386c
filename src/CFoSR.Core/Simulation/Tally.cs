using CFoSR.Core.Model;
using CFoSR.Core.Motion;
using MathNet.Numerics.Statistics;

namespace CFoSR.Core.Simulation;

/// <summary>An amount of objects: those on the belt, or those that one arm picked.</summary>
internal struct Haul
{
    public int Objects;
    public int Sundries;
    public double Income;
    public double GangueKg;
    public double CoalKg;

    public static Haul Of(in BeltObject item, IncomeLimits limits) =>
        new()
        {
            Objects = 1,
            Sundries = item.IsSundry ? 1 : 0,
            Income = limits.IncomeOf(item),
            GangueKg = item.IsSundry ? 0 : item.MassKg,
        };

    public static Haul Of(ObjectList objects, int index, IncomeLimits limits) =>
        objects.IsFalseAlarm(index) ? new() { CoalKg = objects[index].MassKg } : Of(objects[index], limits);

    public static Haul Of(ReadOnlySpan<BeltObject> items, IncomeLimits limits)
    {
        var sum = default(Haul);
        foreach (ref readonly var item in items)
        {
            sum.Add(Of(item, limits));
        }

        return sum;
    }

    public void Add(in Haul other)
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
    public Haul Haul;
    public double EarlierBusyS;
    public double LastStartS;
    public double LastBusyS;
}

/// <summary>Adds picks up to measures. Sums are kept by arm, so that the order in which arms report cannot move a last bit.</summary>
internal sealed class Tally(CellModel cell, Haul offered, Period window, Feed? feed)
{
    private readonly Haul[] hauls = new Haul[cell.Arms.Length];
    private readonly double[] busyS = new double[cell.Arms.Length];

    public static Tally For(CellModel cell, ObjectList objects) =>
        new(cell, Haul.Of(objects.Items, cell.Scenario.Limits), cell.Window(objects), objects.Feed);

    public void Add(in Pick pick, ObjectList objects)
    {
        AddBusy(pick.Arm, pick.StartTick * cell.StepS, pick.BusyS(cell.StepS));
        AddEnd(pick, objects);
    }

    /// <summary>Counts what the pick brought home.</summary>
    public void AddEnd(in Pick pick, ObjectList objects)
    {
        if (pick.End == PickEnd.Delivered)
        {
            hauls[pick.Arm].Add(Haul.Of(objects, pick.Object, cell.Scenario.Limits));
        }
    }

    public void AddBusy(int arm, double startS, double lengthS) =>
        busyS[arm] += double.MaxNative(0, double.MinNative(lengthS, window.ToS - startS));

    /// <summary>Adds all that an arm did. Only its last pick can outlast the window.</summary>
    public void Add(int arm, in ArmWork work)
    {
        hauls[arm].Add(work.Haul);
        busyS[arm] += work.EarlierBusyS;
        AddBusy(arm, work.LastStartS, work.LastBusyS);
    }

    public Measures ToMeasures()
    {
        var picked = default(Haul);
        var rurs = new double[hauls.Length];
        var arms = new ArmMeasures[hauls.Length];
        for (var arm = 0; arm < hauls.Length; arm++)
        {
            picked.Add(hauls[arm]);
            rurs[arm] = busyS[arm] > 0 ? Math.Min(1, busyS[arm] / (window.ToS - window.FromS)) : 0;
            arms[arm] = new(hauls[arm].Objects, rurs[arm]);
        }

        var clean = picked.Objects == offered.Objects;
        var tcsr = clean ? 1 : (double)picked.Objects / offered.Objects;
        var tir = clean || offered.Income == 0 ? tcsr : Math.Min(1, picked.Income / offered.Income);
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
            Picked = picked.Objects,
            GangueLeftKg = Math.Max(0, Math.Round(offered.GangueKg - picked.GangueKg, 4)),
            SundriesLeft = offered.Sundries - picked.Sundries,
            CoalLostKg = Math.Round(picked.CoalKg, 4),
            Arms = arms,
        };
        return measures.Fed(offered, feed, cell.Scenario);
    }
}
