namespace CFoSR.Core.Model;

/// <summary>A round work area, seen from above.</summary>
internal sealed record Circle(double XMm, double YMm, double RadiusMm)
{
    /// <summary>The stretch of belt from its one end to the other.</summary>
    public Zone Span() => new(XMm - RadiusMm, XMm + RadiusMm);

    /// <summary>How much shorter than that the chord at this y is, at each end. Where there is no chord, its ends cross.</summary>
    public double InsetMm(double yMm)
    {
        var square = (RadiusMm * RadiusMm) - ((yMm - YMm) * (yMm - YMm));
        return square < 0 ? RadiusMm + 1 : RadiusMm - Math.Sqrt(square);
    }

    public bool Holds(Position point) => double.Hypot(point.XMm - XMm, point.YMm - YMm) <= RadiusMm + 1e-6;
}
