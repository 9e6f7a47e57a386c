using CFoSR.Core;

namespace Auction;

/// <summary>An arm asks all others for an object, and says what the object is worth to it.</summary>
internal sealed record Bid(Sighting Sighting, double Worth);

/// <summary>The reply to a bid. An arm objects if it has won that object, or is bidding more for it.</summary>
internal sealed record Reply(bool Objects);

/// <summary>An arm gives its bid up, so others may bid for the object.</summary>
internal sealed record Release(Sighting Sighting);

internal sealed record WakeUp;

/// <summary>
/// One arm's part in a contract net. A free arm bids for its best object, and starts only when all others have replied and none objects.
/// Of two bids that cross, both arms prefer the same one. So no pick is wasted, however long the messages take.
/// </summary>
internal sealed class Bidder : ArmController
{
    private readonly List<Sighting> inView = [];
    private readonly HashSet<(Sighting Sighting, int Arm)> bidsOfOthers = [];
    private readonly HashSet<Sighting> won = [];
    private Bid? bid;
    private int repliesAwaited;
    private bool isOutbid;
    private double wakeUpS;

    private IEnumerable<int> Others => Enumerable.Range(0, Scenario.Arms.Count).Where(other => other != Arm);

    private double RoundTripS => 2 * DelayS;

    protected override void OnSighting(Sighting sighting) => inView.Add(sighting);

    protected override void OnMessage(int from, object message)
    {
        switch (message)
        {
            case Bid rival:
                bidsOfOthers.Add((rival.Sighting, from));
                var bidsMore = bid?.Sighting == rival.Sighting && (bid.Worth, from).CompareTo((rival.Worth, Arm)) > 0;
                Send(from, new Reply(Objects: bidsMore || won.Contains(rival.Sighting)));
                break;
            case Reply reply:
                repliesAwaited--;
                isOutbid |= reply.Objects;
                break;
            case Release release:
                bidsOfOthers.Remove((release.Sighting, from));
                break;
        }
    }

    protected override void Decide()
    {
        if (bid is not null && repliesAwaited == 0)
        {
            Settle(bid.Sighting);
        }

        if (bid is null && IsFree)
        {
            BidOrWait();
        }
    }

    private void Settle(Sighting sighting)
    {
        bid = null;
        if (!isOutbid && TryStart(sighting))
        {
            won.Add(sighting);
        }
        else
        {
            Tell(new Release(sighting));
        }
    }

    private void BidOrWait()
    {
        var transitS = Scenario.Arms.Max(arm => arm.Zone.ToMm) / 1000 / Scenario.BeltSpeedMS;
        inView.RemoveAll(sighting => sighting.Item.TimeS + transitS < NowS);
        var open = inView.FindAll(sighting => !won.Contains(sighting) && !Others.Any(other => bidsOfOthers.Contains((sighting, other))));

        // The pick can start when the replies are in, so that is the moment to judge it for.
        var bids =
            from sighting in open
            let match = MatchOf(sighting, RoundTripS)
            where match is not null
            select new Bid(sighting, match.Value.Income / match.Value.SortS);
        bid = bids.MaxBy(candidate => candidate.Worth);
        if (bid is not null)
        {
            (repliesAwaited, isOutbid) = (Others.Count(), false);
            Tell(bid);
            WakeUpAfter(RoundTripS);
        }
        else if (open.Select(WaitS).Where(waitS => waitS > RoundTripS).ToList() is [_, ..] waitsS)
        {
            WakeUpAfter(waitsS.Min() - RoundTripS);
        }
        else
        {
            TryGoHome();
        }
    }

    private void WakeUpAfter(double afterS)
    {
        if (wakeUpS <= NowS + 1e-9 || NowS + afterS < wakeUpS - 1e-9)
        {
            wakeUpS = NowS + afterS;
            SetTimer(afterS, new WakeUp());
        }
    }

    private void Tell(object message)
    {
        foreach (var other in Others)
        {
            Send(other, message);
        }
    }
}
