using CFoSR.Core.Simulation;

namespace CFoSR.Core.Tests;

public class TurnQueueTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    [InlineData(7)]
    [InlineData(128)]
    public void Turns_come_in_the_order_of_a_plain_list(int arms)
    {
        var (random, queue) = (new Random(5), new TurnQueue(arms));
        var plain = new (long Tick, bool IsToGoHome, int Arm)[arms];
        int[] odd = [.. Enumerable.Range(0, arms).Where(arm => arm % 2 == 1)];
        for (var arm = 0; arm < arms; arm++)
        {
            plain[arm] = (random.Next(3), false, arm);
            queue.PickAt(arm, plain[arm].Tick);
        }

        for (var step = 0; step < 3000; step++)
        {
            var (tick, arm, isToGoHome) = queue.Next();
            Assert.Equal(plain.Min(), (tick, isToGoHome, arm));
            int[] due = [.. plain.Where(turn => turn.Tick == tick && !turn.IsToGoHome).Select(turn => turn.Arm)];
            Assert.Equal(due, Enumerable.Range(0, arms).Where(other => queue.IsDue(other, tick)));
            Assert.Equal(due.Length > 1, queue.AreSeveralDue(tick));
            var later = tick + 1 + random.Next(5);
            switch (random.Next(4))
            {
                case 0:
                    queue.GoHomeAt(arm, tick);
                    plain[arm] = (tick, true, arm);
                    break;
                case 1:
                    queue.Postpone(new(arms, odd), later);
                    Array.ForEach(odd, member => plain[member] = new[] { plain[member], (later, false, member) }.Max());
                    break;
                default:
                    // Under the roulette, several arms start before the next turn is asked for.
                    foreach (var taker in due.Take(2).DefaultIfEmpty(arm))
                    {
                        queue.BusyUntil(taker, later);
                        plain[taker] = (later, false, taker);
                    }

                    break;
            }
        }
    }
}
