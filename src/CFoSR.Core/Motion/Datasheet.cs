namespace CFoSR.Core.Motion;

/// <summary>The cycle that makers time their arms on: up, across, down and back, stopping at each corner and loaded throughout.</summary>
/// <param name="LegsMm">The lengths of the moves up, across and down.</param>
internal sealed record Datasheet(IReadOnlyList<double> LegsMm)
{
    public static readonly Datasheet Usual = new([25, 305, 25]);

    public double CycleS(Arm arm, double accelMS2) =>
        arm.GripS
        + arm.ReleaseS
        + (2 * LegsMm.Where(legMm => legMm > 0).Sum(legMm => new Axis(arm.SpeedMS, accelMS2).RestToRestS(legMm / 1000) + arm.RampS));

    /// <summary>The acceleration that gives this cycle, to six digits; null where none in range does.</summary>
    public double? Fit(Arm arm, double cycleS)
    {
        var low = Bounds.LeastAccelMS2;
        var high = Bounds.AccelMS2;
        if (cycleS < CycleS(arm, high) || cycleS > CycleS(arm, low))
        {
            return null;
        }

        while (high - low > 1e-9 * high)
        {
            var middle = (low + high) / 2;
            if (CycleS(arm, middle) > cycleS)
            {
                low = middle;
            }
            else
            {
                high = middle;
            }
        }

        return Digits.Round(high, 6);
    }
}
