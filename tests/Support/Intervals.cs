using CFoSR.Core.Experiments;

namespace CFoSR.Tests;

/// <summary>The parts of an interval that a test expects to be there. They throw if it is not.</summary>
internal static class Intervals
{
    extension(Estimate estimate)
    {
        public double Low => estimate.Interval!.Value.Low;

        public double High => estimate.Interval!.Value.High;

        public double HalfWidth => estimate.Interval!.Value.Margin;
    }

    public static bool Covers(this Estimate estimate, double truth) =>
        estimate.Interval is var (low, high, _) && low <= truth && truth <= high;
}
