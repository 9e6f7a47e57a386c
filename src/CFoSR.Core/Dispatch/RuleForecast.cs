using CFoSR.Core.Motion;

namespace CFoSR.Core.Dispatch;

/// <summary>Predicts when the arms with other rules will take the known objects, if the planned arms leave them all alone.</summary>
internal sealed class RuleForecast(CellModel cell, DispatchedArm[] others)
{
    private readonly DispatchedArm[] copies =
    [
        .. others.Select(dispatched => new DispatchedArm(cell, dispatched.Index, dispatched.Rule, dispatched.Untaken)),
    ];
    private readonly Dictionary<int, long> takenTicks = [];

    public long TakenTick(int objectIndex) => takenTicks.GetValueOrDefault(objectIndex, CellModel.Never);

    public void Update(long now)
    {
        takenTicks.Clear();
        for (var arm = 0; arm < copies.Length; arm++)
        {
            copies[arm].Candidates.Clear();
            copies[arm].Candidates.AddRange(others[arm].Candidates);
            copies[arm].TimeFactor = others[arm].TimeFactor;
            copies[arm].Place = others[arm].Place;
            copies[arm].FreeTick = Math.Max(now, others[arm].FreeTick);
        }

        while (NextFree() is { } dispatched)
        {
            var tick = dispatched.FreeTick;
            dispatched.FindMatches(tick, rail: null);
            if (dispatched.BestOffer() is not (>= 0 and var best))
            {
                dispatched.FreeTick = dispatched.NextMatchTick;
                continue;
            }

            var (candidate, pick) = dispatched.Accept(best, tick);
            takenTicks[candidate.Object] = tick;
            dispatched.FreeTick = pick.EndTick + dispatched.RestTicks;
            dispatched.Place = pick.EndPlace;
            foreach (var copy in copies)
            {
                copy.Forget(candidate.Object, candidate.Geometry.TimeS);
            }
        }
    }

    private DispatchedArm? NextFree()
    {
        DispatchedArm? next = null;
        foreach (var dispatched in copies)
        {
            next = dispatched.FreeTick < (next?.FreeTick ?? CellModel.Never) ? dispatched : next;
        }

        return next;
    }
}
