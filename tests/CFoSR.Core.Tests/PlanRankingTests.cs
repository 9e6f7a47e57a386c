using CFoSR.Core.Dispatch;
using CFoSR.Core.Model;
using CFoSR.Core.Motion;

namespace CFoSR.Core.Tests;

/// <summary>The planner's tuned collections, against the plain way to do the same.</summary>
public class PlanRankingTests
{
    [Theory]
    [InlineData(7, 8)]
    [InlineData(0, 257)]
    [InlineData(-70_000, 70_000)]
    [InlineData(int.MinValue, int.MaxValue)]
    public void A_ranking_is_a_stable_sort_each_time_that_it_is_filled(int leastCost, int pastCost)
    {
        var (random, ranking) = (new Random(3), new Ranking(300));
        foreach (var count in new[] { 300, 0, 1, 2, 77, 300 })
        {
            (int Cost, int Item)[] added = [.. Enumerable.Range(0, count).Select(item => (random.Next(leastCost, pastCost), item))];
            Array.ForEach(added, entry => ranking.Add(entry.Cost, entry.Item));
            Assert.Equal(added.OrderBy(entry => entry.Cost), ranking.TakeAll().ToArray());
        }
    }

    [Fact]
    public void A_remembered_leg_is_the_one_that_a_new_arm_would_time()
    {
        var cell = new CellModel(new() { Arms = [new("a", ArmType.Gangue) { Drop = Drop.Both }] });
        DispatchedArm[] dispatched = [new(cell, 0, Rules.Lookahead, null)];
        var (random, remembering, possible) = (new Random(6), new PlannedArm(cell, dispatched, 0, null, new(cell)), 0);
        var windows = Enumerable.Range(0, 3).Select(WindowOf).ToArray();
        for (var step = 0; step < 2000; step++)
        {
            dispatched[0].TimeFactor = step < 1000 ? 1 : 1.5;
            var window = windows[random.Next(windows.Length)];
            window.LastStart = window.Table.LastStart - (300 * random.Next(2));
            var (free, place) = (300 + (100 * random.Next(6)), new ArmPlace(2 + random.Next(3), random.Next(2) == 0 ? -0.15 : 0.95));
            var expected = LegOf(new(cell, dispatched, 0, null, new(cell)));
            Assert.Equal(expected, LegOf(remembering));
            possible += expected.IsPossible ? 1 : 0;

            Leg LegOf(PlannedArm arm)
            {
                arm.Update(0);
                return arm.LegTo(window, free, place);
            }
        }

        Assert.InRange(possible, 500, 1900);

        StartWindow WindowOf(int index)
        {
            var plannable = new PlannableObject(1, [0]);
            var item = new BeltObject(0.3 * index, ObjectKind.Gangue, 100 + (250 * index)) { MassKg = 5 };
            plannable.Reset(index, item, size: 1);
            plannable.Tables[0].FillBounds(cell.Arms[0], item);
            return plannable.Windows[0];
        }
    }

    [Theory]
    [InlineData(2, 0)]
    [InlineData(5, 0)]
    [InlineData(9, 4)]
    public void A_frontier_keeps_the_rows_that_no_earlier_one_matches(int columns, int slack)
    {
        const int mostRows = 37;
        var (random, frontier) = (new Random(4), new Frontier(columns, mostRows));
        for (var trial = 0; trial < 20; trial++)
        {
            frontier.Clear();
            var kept = new List<int[]>();
            for (var offer = 0; offer < 200 && kept.Count < mostRows; offer++)
            {
                int[] row = [.. Enumerable.Range(0, columns).Select(_ => random.Next(-50, 50))];
                if (!kept.Any(earlier => earlier.Zip(row).All(pair => pair.First <= pair.Second + slack)))
                {
                    kept.Add(row);
                }

                frontier.Offer(row, slack);
                Assert.Equal(kept.Count, frontier.Rows);
            }
        }
    }
}
