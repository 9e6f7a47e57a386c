using MathNet.Numerics.Distributions;

namespace CFoSR.Core.Motion;

/// <summary>When an arm is out of service. This does not depend on its picks, so all candidates meet the same breakdowns.</summary>
internal static class Outages
{
    private static readonly TickSpan None = new(CellModel.Never, CellModel.Never);

    /// <summary>Returns the outages that begin by this tick.</summary>
    public static TickSpan[] Until(long lastTick, Arm arm, CellModel cell, Chance chance) =>
        [.. Of(arm, cell, chance).TakeWhile(outage => outage.From <= lastTick)];

    /// <summary>
    /// Scheduled and random outages, merged and in order. The sequence never ends: after the last come spans at
    /// <see cref="CellModel.Never"/>.
    /// </summary>
    public static IEnumerable<TickSpan> Of(Arm arm, CellModel cell, Chance chance)
    {
        var scheduled = new Queue<Period>(arm.Downtime.OrderBy(period => period.FromS));
        var armKey = (long)RandomStream.KeyOf(arm.Name);
        var random = chance.Stream(Purpose.Breakdown, armKey);

        // A run starts at a random moment of the arm's life, so the arm may start down. An exponential time has no memory, so what is left
        // of that repair is drawn like a whole one.
        var startsDown = arm.MtbfS > 0 && chance.Stream(Purpose.StartsDown, armKey).NextDouble() < arm.DownShare();
        var breakdown = startsDown ? new Period(0, Duration(arm.MttrS)) : BreakdownAfter(0);
        TickSpan? open = null;
        while (scheduled.Count > 0 || arm.MtbfS > 0)
        {
            var period = breakdown;
            if (scheduled.TryPeek(out var planned) && planned.FromS <= breakdown.FromS)
            {
                period = scheduled.Dequeue();
            }
            else
            {
                breakdown = BreakdownAfter(period.ToS);
            }

            var span = new TickSpan(cell.Ticks(period.FromS), cell.Ticks(period.ToS));
            if (open is { } current && span.From > current.To)
            {
                yield return current;
                open = null;
            }

            if (period.FromS > 2 * Bounds.BeltTimeS)
            {
                break;
            }

            open = span.IsEmpty ? open : new(open?.From ?? span.From, Math.Max(open?.To ?? 0, span.To));
        }

        yield return open ?? None;
        while (true)
        {
            yield return None;
        }

        Period BreakdownAfter(double repairedS)
        {
            if (arm.MtbfS == 0)
            {
                return new(double.MaxValue, double.MaxValue);
            }

            var fromS = repairedS + Duration(arm.MtbfS);
            return new(fromS, fromS + Duration(arm.MttrS));
        }

        // Durations are rounded to milliseconds, because Log may differ between platforms in its last bit.
        double Duration(double meanS) => Math.Round(Exponential.Sample(random, 1 / meanS), 3);
    }
}
