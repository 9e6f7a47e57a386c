namespace CFoSR.Core.Tracking;

/// <summary>How far the belt has come at each frame, as the objects on it show. It may slow down and stop.</summary>
/// <param name="usualMmS">Its speed while nothing shows another.</param>
internal sealed class BeltTravel(double usualMmS)
{
    // Of one frame's measured speed, how much is believed.
    private const double Gain = 0.3;

    private readonly List<double> timesS = [];
    private readonly List<double> farthestMm = [];
    private double speedMmS;
    private double stepS;

    public double NowMm { get; private set; }

    /// <summary>Moves on to a frame, at the speed last seen if anything was in view.</summary>
    public void Advance(double timeS, bool isWatched)
    {
        speedMmS = isWatched ? speedMmS : usualMmS;
        stepS = timesS.Count == 0 ? 0 : timeS - timesS[^1];
        NowMm += speedMmS * stepS;
        timesS.Add(timeS);
        farthestMm.Add(Farthest(farthestMm.Count));
    }

    /// <summary>Takes in that the objects are this far ahead of where the belt should have brought them.</summary>
    public void Correct(double aheadMm)
    {
        NowMm += aheadMm;
        speedMmS = Math.Clamp(speedMmS + (Gain * aheadMm / stepS), 0, 2 * usualMmS);
        farthestMm[^1] = Farthest(farthestMm.Count - 1);
    }

    /// <summary>When the belt first came so far. Before and after the recording it runs at its usual speed.</summary>
    public double TimeAt(double travelMm)
    {
        var found = farthestMm.BinarySearch(travelMm);
        var next = found < 0 ? ~found : found;
        if (found >= 0 || next == 0 || next == timesS.Count)
        {
            var nearest = Math.Min(next, timesS.Count - 1);
            return timesS[nearest] + ((travelMm - farthestMm[nearest]) / usualMmS);
        }

        return double.Lerp(timesS[next - 1], timesS[next], (travelMm - farthestMm[next - 1]) / (farthestMm[next] - farthestMm[next - 1]));
    }

    private double Farthest(int frame) => frame == 0 ? NowMm : Math.Max(NowMm, farthestMm[frame - 1]);
}
