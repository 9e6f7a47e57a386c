using CFoSR.Core.Motion;

namespace CFoSR.Core.Dispatch;

/// <summary>Estimates, from the objects seen so far, their mean size and the value per second that each arm is offered.</summary>
internal sealed class DemandEstimate(CellModel cell)
{
    // Each sighting multiplies the past by this, so the rates follow roughly the last fifty objects.
    private const double Fade = 0.98;

    // The estimate starts with this much empty time, so that the first few sightings do not give a huge rate.
    private const double QuietStartS = 3;

    // Planning for gangue alone, an idle arm would let sundries pass. This leaves every object worth a little.
    private const double SizeShareForGangue = 0.97;

    private readonly double[] offeredValue = new double[cell.Arms.Length];
    private readonly double sizeShare = cell.Scenario.PlansForGangue ? SizeShareForGangue : cell.Scenario.Weights.TirShareOfYield();
    private double totalSize;
    private double totalSquare;
    private double watchedS;
    private double lastSightingS;
    private int sightings;

    /// <summary>The mean value of objects that are chosen in proportion to their value. It is 1 where all are alike.</summary>
    public double ChosenValue =>
        totalSize > 0 ? 1 + (sizeShare * sizeShare * ((sightings * totalSquare / (totalSize * totalSize)) - 1)) : 1;

    /// <summary>What the planner's aim counts of an object: its income, or its mass if it is gangue.</summary>
    public double SizeOf(in BeltObject item)
    {
        if (!cell.Scenario.PlansForGangue)
        {
            return cell.Scenario.Limits.IncomeOf(item);
        }

        return item.IsSundry ? 0 : item.MassKg;
    }

    /// <summary>Returns the value to the planner of an object of this size. An average object's value is 1.</summary>
    public double ValueOf(double size) => totalSize > 0 ? (sizeShare * size * sightings / totalSize) + 1 - sizeShare : 1;

    public void Observe(in BeltObject item, double bonus)
    {
        var size = SizeOf(item);
        var latestS = sightings == 0 ? item.TimeS : Math.Max(item.TimeS, lastSightingS);
        watchedS = sightings == 0 ? QuietStartS : (watchedS * Fade) + latestS - lastSightingS;
        lastSightingS = latestS;
        sightings++;
        totalSize += size;
        totalSquare += size * size;
        var capableArms = 0;
        foreach (var arm in cell.Arms)
        {
            capableArms += arm.CanTake(item) ? 1 : 0;
        }

        var value = ValueOf(size) + bonus;
        for (var arm = 0; arm < offeredValue.Length; arm++)
        {
            offeredValue[arm] = (offeredValue[arm] * Fade) + (cell.Arms[arm].CanTake(item) ? value / capableArms : 0);
        }
    }

    public double ValuePerS(int arm, double nowS) => offeredValue[arm] / (watchedS + Math.Max(0, nowS - lastSightingS));
}
