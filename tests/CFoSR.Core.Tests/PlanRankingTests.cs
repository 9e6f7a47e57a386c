using CFoSR.Core.Dispatch;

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
