using System.Runtime.InteropServices;
using CFoSR.Core.Motion;

namespace CFoSR.Core.Dispatch;

/// <summary>
/// Prices each known object by what the arms would make of it. In a round, each arm in turn bids for the objects at the prices
/// that the others' bids set (belief propagation). The bids carry over, so a few rounds a second keep up with the belt.
/// </summary>
internal sealed class ObjectPrices
{
    // The time between rounds at an effort of 100. Like all of the planner's constants, it was tuned on flows of seed 9001.
    private const double RoundS = 0.25;

    // Where bids are less exact, a section heeds only this share of a price.
    private const double RoughShare = 0.9;

    // This limit bounds the memory. Objects beyond it get no price.
    private const int MostBids = 1 << 20;

    // A bid, and an arm's timing of a new object here and in its section, take about as long as so many steps of a search.
    private const int StepsInBid = 4;
    private const int StepsInTiming = 100;

    private readonly Appraiser appraiser;
    private readonly Bidder[] bidders;
    private readonly double heededShare;
    private readonly long roundTicks;
    private readonly List<PricedObject> inOrder = [];
    private readonly Dictionary<int, PricedObject> byIndex = [];
    private readonly Stack<PricedObject> spare = [];
    private long nextRoundTick;

    public ObjectPrices(CellModel cell, PlannedArm[] arms, Appraiser appraiser)
    {
        this.appraiser = appraiser;
        bidders = [.. arms.Select((arm, place) => new Bidder(cell, arm, place))];
        heededShare = AreRough(cell) ? RoughShare : 1;
        roundTicks = cell.Ticks(RoundS * Math.Sqrt(100.0 / cell.Scenario.PlannerEffort));
    }

    /// <summary>A count of the steps that pricing has taken.</summary>
    public long Work { get; private set; }

    public int Rounds { get; private set; }

    /// <summary>Whether a pick's time depends on where the arms stand, which a bid leaves out.</summary>
    public static bool AreRough(CellModel cell) => cell.HasChutes || cell.ClearanceM > 0;

    public void Add(int index, in BeltObject item, ArmSet barred)
    {
        if (inOrder.Count * bidders.Length >= MostBids)
        {
            return;
        }

        var priced = spare.TryPop(out var used) ? used : new(bidders.Length);
        priced.Reset(index, item, appraiser.Demand.SizeOf(item));
        foreach (var bidder in bidders)
        {
            bidder.Time(priced, item, barred);
            Work += StepsInTiming;
        }

        // A real cell reports objects out of order, and gives some back.
        var place = inOrder.Count;
        while (place > 0 && inOrder[place - 1].TimeS > item.TimeS)
        {
            place--;
        }

        inOrder.Insert(place, priced);
        Remove(index);
        byIndex[index] = priced;
    }

    public void Remove(int index)
    {
        if (byIndex.Remove(index, out var priced))
        {
            priced.IsGone = true;
        }
    }

    /// <summary>Forgets the first objects if they have passed. No round does while all the arms are down.</summary>
    public void ForgetPassed(long tick)
    {
        while (inOrder is [var first, ..] && first.LastChance < tick)
        {
            if (!first.IsGone)
            {
                Remove(first.Object);
            }

            spare.Push(first);
            inOrder.RemoveAt(0);
        }
    }

    /// <summary>Holds a round of bids, if one is due.</summary>
    public void Update(long tick)
    {
        if (tick < nextRoundTick)
        {
            return;
        }

        nextRoundTick = tick + roundTicks;
        Rounds++;
        KnownObject.Retire(inOrder, spare, tick);
        byIndex.Clear();
        foreach (var priced in inOrder)
        {
            byIndex[priced.Object] = priced;
            priced.Deadline = appraiser.Forecast.TakenTick(priced.Object);
            priced.Value = appraiser.ValueOf(priced.Size, priced.IsSundry, priced.Deadline);
        }

        foreach (var bidder in bidders)
        {
            Work += StepsInBid * bidder.Bid(CollectionsMarshal.AsSpan(inOrder), tick);
        }
    }

    /// <summary>Returns an object's value less its price. That is never below zero, as an arm with time to spare harms no other.</summary>
    /// <param name="index">The object.</param>
    /// <param name="value">Its value.</param>
    /// <param name="section">The places of the arms that would pay. Their own bids do not count.</param>
    /// <param name="tick">The current tick. Nor do the bids of arms that the object has passed.</param>
    public double NetValueOf(int index, double value, Range section, long tick)
    {
        if (!byIndex.TryGetValue(index, out var priced))
        {
            return value;
        }

        var rivals = 1.0;
        for (var place = 0; place < bidders.Length; place++)
        {
            var isRival = (place < section.Start.Value || place >= section.End.Value) && priced.Picks[place].LastStart >= tick;
            rivals += isRival ? priced.Bids[place] : 0;
        }

        var net = value - (heededShare * Odds.WorthOf(rivals) * Math.Max(1, value / Odds.MostWorth));
        return net >= Odds.MostWorth ? net : Odds.WorthOf(1 + Odds.Of(net));
    }
}
