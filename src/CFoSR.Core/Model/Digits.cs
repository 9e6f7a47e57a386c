namespace CFoSR.Core.Model;

internal static class Digits
{
    /// <summary>To so many significant digits, so that a value as printed is the value that was run.</summary>
    public static double Round(double value, int digits) =>
        double.Parse(value.ToString(Invariant($"G{digits}"), CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
}
