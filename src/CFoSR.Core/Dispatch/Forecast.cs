using CFoSR.Core.Motion;

namespace CFoSR.Core.Dispatch;

/// <summary>When the arms with other rules will take the known objects, if the planned arms leave them all alone.</summary>
internal sealed class Forecast(CellModel cell, Station[] others)
{
    private readonly Station[] copies = [.. others.Select(station => new Station(cell, station.Index, station.Rule))];
    private readonly Dictionary<int, long> takenTicks = [];

    public long TakenTick(int objectIndex) => takenTicks.GetValueOrDefault(objectIndex, CellModel.Never);

    public void Update(long now)
    {
        takenTicks.Clear();
        for (var arm = 0; arm < copies.Length; arm++)
        {
            copies[arm].Candidates.Clear();
            copies[arm].Candidates.AddRange(others[arm].Candidates);
            copies[arm].Stretch = others[arm].Stretch;
            copies[arm].FreeTick = Math.Max(now, others[arm].FreeTick);
        }

        while (NextFree() is { } station)
        {
            var tick = station.FreeTick;
            station.Survey(tick, rail: null);
            if (station.BestOffer() is not (>= 0 and var best))
            {
                station.FreeTick = station.NextMatchTick;
                continue;
            }

            var (candidate, timing, _) = station.Offers[best];
            takenTicks[candidate.Object] = tick;
            station.FreeTick = tick + station.BusyTicks(timing);
            foreach (var copy in copies)
            {
                copy.Forget(candidate.Object, candidate.Target.TimeS);
            }
        }
    }

    private Station? NextFree()
    {
        Station? next = null;
        foreach (var station in copies)
        {
            next = station.FreeTick < (next?.FreeTick ?? CellModel.Never) ? station : next;
        }

        return next;
    }
}
