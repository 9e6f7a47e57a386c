using CFoSR.Core.Motion;

namespace CFoSR.Core.Dispatch;

/// <summary>What the objects seen so far say about those to come: their mean income, and the value per second that each arm is offered.</summary>
internal sealed class Demand(CellModel cell)
{
    // Each sighting fades the past, so the rates follow roughly the last fifty objects.
    private const double Fade = 0.98;

    // Keeps the first few sightings from looking like a flood.
    private const double QuietStartS = 3;

    private readonly double[] offeredValue = new double[cell.Arms.Length];
    private readonly double tirShare = cell.Scenario.Weights.TirShareOfYield();
    private double income;
    private double watchedS;
    private double lastSightingS;
    private int sightings;

    /// <summary>An object's part in the yield, where an average object's is 1.</summary>
    public double ValueOf(double objectIncome) => income > 0 ? (tirShare * objectIncome * sightings / income) + 1 - tirShare : 1;

    public void Observe(in BeltObject item, double objectIncome)
    {
        watchedS = sightings == 0 ? QuietStartS : (watchedS * Fade) + item.TimeS - lastSightingS;
        lastSightingS = item.TimeS;
        sightings++;
        income += objectIncome;
        var capableArms = 0;
        foreach (var arm in cell.Arms)
        {
            capableArms += arm.CanTake(item) ? 1 : 0;
        }

        for (var arm = 0; arm < offeredValue.Length; arm++)
        {
            offeredValue[arm] = (offeredValue[arm] * Fade) + (cell.Arms[arm].CanTake(item) ? ValueOf(objectIncome) / capableArms : 0);
        }
    }

    public double ValuePerS(int arm, double nowS) => offeredValue[arm] / (watchedS + Math.Max(0, nowS - lastSightingS));
}
