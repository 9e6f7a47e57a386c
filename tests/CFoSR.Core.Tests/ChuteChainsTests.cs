using CFoSR.Core.Ceilings;

namespace CFoSR.Core.Tests;

public class ChuteChainsTests
{
    /// <summary>Moves that are shorter than a stretch of a row, and longer, take different paths through the table.</summary>
    [Theory]
    [InlineData(1, 6)]
    [InlineData(5, 30)]
    [InlineData(40, 90)]
    public void The_best_chain_is_that_of_a_plain_search_and_its_picks_add_up_to_it(int leastSteps, int mostSteps)
    {
        var (random, scratch) = (new Random(leastSteps), new Scratch());
        for (var trial = 0; trial < 100; trial++)
        {
            var firsts = Enumerable.Range(0, random.Next(1, 25)).Select(_ => random.Next(8 * mostSteps)).Order();
            ChuteMoves.Window[] grips =
            [
                .. from first in firsts.Index()
                let last = first.Item + random.Next(2 * mostSteps)
                select new ChuteMoves.Window(first.Index, first.Item, last, last + mostSteps),
            ];
            var steps = Array.ConvertAll(grips, _ => Array.ConvertAll(grips, _ => random.Next(leastSteps, mostSteps)));
            var movesTo = Array.ConvertAll(
                grips,
                to => Array.FindAll(grips, other => other != to && to.First < other.Release)
                    .Select(other => new ChuteMoves.Move(other.Object, steps[other.Object][to.Object]))
            );
            var firstMove = Enumerable.Range(0, grips.Length + 1).Select(count => movesTo.Take(count).Sum(some => some.Count()));
            var moves = new ChuteMoves(grips, [.. firstMove], [.. movesTo.SelectMany(some => some)]);
            var gains = Array.ConvertAll(grips, _ => random.Next(5) == 0 ? double.NegativeInfinity : random.NextDouble());
            var takings = new int[grips.Length];
            scratch.TakeBack();
            var found = new ChuteChains(moves, copies: 1, scratch).BestChain(gains, takings);

            var known = new Dictionary<(int, long), double>();
            var best = grips.Select(grip => BestFrom(grip, grip.First)).Append(0).Max();
            Assert.InRange(found, best, best + 1e-5);
            Assert.Equal(best, takings.Select((taken, item) => taken > 0 ? taken * gains[item] : 0).Sum(), 1e-5);

            double BestFrom(ChuteMoves.Window last, long step)
            {
                if (!known.TryGetValue((last.Object, step), out var gain))
                {
                    var onward =
                        from to in grips
                        let arrival = Math.Max(to.First, step + steps[last.Object][to.Object])
                        where to != last && arrival <= to.Last
                        select BestFrom(to, arrival);
                    known[(last.Object, step)] = gain = gains[last.Object] + onward.Append(0).Max();
                }

                return gain;
            }
        }
    }
}
