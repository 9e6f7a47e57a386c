namespace CFoSR.Core.Model;

internal readonly record struct LoadPoint(double MassKg, double AccelMS2);

/// <summary>An arm's acceleration by what it carries. Its inverse is linear between the points, as for a fixed force, and flat outside them.</summary>
/// <param name="Points">By rising mass.</param>
internal sealed record LoadCurve(LoadPoint[] Points)
{
    public double At(double massKg)
    {
        var above = 0;
        while (above < Points.Length - 1 && Points[above].MassKg < massKg)
        {
            above++;
        }

        var (highKg, high) = Points[above];
        if (above == 0 || massKg >= highKg)
        {
            return high;
        }

        var (lowKg, low) = Points[above - 1];
        var share = (massKg - lowKg) / (highKg - lowKg);
        return low == high ? low : 1 / (((1 - share) / low) + (share / high));
    }

    public LoadCurve Times(double factor) => new([.. Points.Select(point => point with { AccelMS2 = point.AccelMS2 * factor })]);

    public bool Equals(LoadCurve? other) => other is not null && Points.SequenceEqual(other.Points);

    public override int GetHashCode() => Points.Length;
}
