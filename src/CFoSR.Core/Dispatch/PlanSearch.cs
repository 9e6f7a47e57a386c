using System.Runtime.InteropServices;
using CFoSR.Core.Model;

namespace CFoSR.Core.Dispatch;

/// <summary>
/// Improves a plan by ruin and repair: take a few neighbouring picks out, put objects back where they cost least,
/// and keep the result unless it is much worse. It starts from the last plan, so effort adds up over decisions.
/// </summary>
internal sealed class PlanSearch(Lane[] lanes, List<Prospect> prospects)
{
    // Tuned on flows of seed 9001, which no reported figure uses. The result is flat around these values.
    private const int WidestRuin = 16;
    private const double RuinShare = 0.7;
    private const double OverlookShare = 0.1;
    private const double OrderNoise = 1.5;
    private const double Tolerance = 0.3;

    private readonly Snapshot accepted = new(lanes);
    private readonly Snapshot best = new(lanes);
    private readonly (double Order, Prospect Prospect)[] loose = new (double, Prospect)[WidestRuin];

    public void Improve(int rounds, RandomStream random)
    {
        foreach (var prospect in prospects)
        {
            Place(prospect, random, overlookShare: 0);
        }

        accepted.Save();
        best.Save();
        for (var round = 0; round < rounds; round++)
        {
            RuinAndRepair(random);
            var worth = Snapshot.WorthOf(lanes);
            if (worth < accepted.Worth - (Tolerance * random.NextDouble() * (rounds - round) / rounds))
            {
                accepted.Restore();
                continue;
            }

            accepted.Save();
            if (worth > best.Worth + 1e-9)
            {
                best.Save();
            }
        }

        best.Restore();
    }

    private void RuinAndRepair(RandomStream random)
    {
        var width = random.Next(2, loose.Length + 1);
        var centre = random.Next(prospects.Count);
        var near = CollectionsMarshal.AsSpan(prospects)[
            Math.Max(0, centre - (width / 2))..Math.Min(prospects.Count, centre + ((width + 1) / 2))
        ];
        var count = 0;
        foreach (var prospect in near)
        {
            if (prospect.Lane is not null && random.NextDouble() >= RuinShare)
            {
                continue;
            }

            prospect.Lane = null;

            // Roughly the most valuable first, kept sorted as they come.
            var order = prospect.Value + (OrderNoise * random.NextDouble());
            var at = count++;
            for (; at > 0 && loose[at - 1].Order < order; at--)
            {
                loose[at] = loose[at - 1];
            }

            loose[at] = (order, prospect);
        }

        foreach (var lane in lanes)
        {
            lane.Retime();
        }

        foreach (var (_, prospect) in loose.AsSpan(0, count))
        {
            Place(prospect, random, OverlookShare);
        }
    }

    // Overlooking a lane now and then lets the repair differ from the greedy one.
    private void Place(Prospect prospect, RandomStream random, double overlookShare)
    {
        if (prospect.Lane is not null)
        {
            return;
        }

        var cheapest = prospect.Value;
        var place = 0;
        Lane? chosen = null;
        foreach (var lane in lanes)
        {
            if (
                prospect.Tables[lane.Kind].LastStart >= lane.Ready
                && random.NextDouble() >= overlookShare
                && lane.FindPlace(prospect, ref cheapest, ref place)
            )
            {
                chosen = lane;
            }
        }

        chosen?.Insert(prospect, place);
    }

    private sealed class Snapshot(Lane[] lanes)
    {
        private readonly List<Step>[] steps = [.. lanes.Select(_ => new List<Step>())];
        private readonly double[] worths = new double[lanes.Length];

        public double Worth { get; private set; }

        public static double WorthOf(Lane[] lanes)
        {
            var worth = 0.0;
            foreach (var lane in lanes)
            {
                worth += lane.Worth;
            }

            return worth;
        }

        public void Save()
        {
            Worth = WorthOf(lanes);
            for (var lane = 0; lane < lanes.Length; lane++)
            {
                steps[lane].Clear();
                steps[lane].AddRange(CollectionsMarshal.AsSpan(lanes[lane].Steps));
                worths[lane] = lanes[lane].Worth;
            }
        }

        public void Restore()
        {
            foreach (var lane in lanes)
            {
                foreach (var step in lane.Steps)
                {
                    step.Prospect.Lane = null;
                }
            }

            for (var lane = 0; lane < lanes.Length; lane++)
            {
                lanes[lane].Steps.Clear();
                lanes[lane].Steps.AddRange(CollectionsMarshal.AsSpan(steps[lane]));
                lanes[lane].Worth = worths[lane];
                foreach (var step in steps[lane])
                {
                    step.Prospect.Lane = lanes[lane];
                }
            }
        }
    }
}
