using CFoSR.Core.Ceilings;
using CFoSR.Core.Model;
using CFoSR.Core.Motion;
using CFoSR.Core.Simulation;

namespace CFoSR.Core.Tests;

/// <summary>
/// Like arms with zones of one tick move only across the belt, so each pick is a fixed interval. Where all objects are worth the
/// same, the optimum is known at any size: take them by earliest end, each on the arm that was freed last.
/// </summary>
public class FixedIntervalTests
{
    private const int Objects = 5000;

    /// <summary>A planner can be near the optimum only if it sees the objects come. With none in view it must still match fifo.</summary>
    [Theory]
    [InlineData(1, 2000, 0.1, 0.003)]
    [InlineData(4, 2000, 0.1, 0.003)]
    [InlineData(8, 2000, 0.1, 0.003)]
    [InlineData(16, 2000, 0.1, 0.003)]
    [InlineData(1, 100, 0.1, 0.01)]
    [InlineData(1, 100, 3, 0.01)]
    public void The_planner_and_the_ceiling_lie_close_on_each_side_of_the_optimum(int arms, double firstZoneMm, double gripS, double gap)
    {
        var arm = new Arm("", ArmType.Gangue)
        {
            Zone = new(firstZoneMm, firstZoneMm + 5),
            Home = new(firstZoneMm, -150, 300),
            GripS = gripS,
        };
        var scenario = new Scenario
        {
            Motion = MotionModel.Paper,
            Deadline = Deadline.Start,
            BeltSpeedMS = 1,
            Arms = [.. Enumerable.Range(0, arms).Select(place => arm.MovedBy(1000 * place) with { Name = $"A{place}" })],
        };
        var random = new RandomStream(1);
        var objects = new ObjectList([
            .. Enumerable
                .Range(0, Objects)
                .Select(_ => new BeltObject(random.Next(100 * Objects / arms) / 100.0, ObjectKind.Gangue, random.Next(801)) { MassKg = 9 }),
        ]);
        var cell = new CellModel(scenario);
        var optimum = (double)MostPicks(cell, objects) / Objects;
        var (planned, fifo) = (ShareOf(Rules.Lookahead), ShareOf(Rules.Fifo));
        var ceiling = Ceiling.Of(cell, objects, default, Measure.Tcsr);
        Assert.InRange(optimum, 0.1, 0.9);
        Assert.InRange(planned, Math.Max(fifo, optimum - gap), optimum + 1e-9);
        Assert.InRange(ceiling, optimum - 1e-9, optimum + (arms > 4 ? 0.0125 : 0.004));

        double ShareOf(IRule rule) => new Kernel(cell, objects).Score(scenario.WithRules(rule).ArmRules(), default).Tcsr;
    }

    // The zones are whole ticks apart, so each arm has the first arm's intervals, only later.
    private static int MostPicks(CellModel cell, ObjectList objects)
    {
        var arm = cell.Arms[0];
        var intervals =
            from item in objects.Items
            let start = arm.EntryTick(item.TimeS)
            select (Start: start, End: start + arm.BusyTicks(arm.TimingOf(arm.Home, arm.GeometryOf(item), start).SortS));
        var (freed, picks) = (new long[cell.Arms.Length], 0);
        foreach (var (start, end) in intervals.OrderBy(interval => interval.End))
        {
            Array.Sort(freed);
            if (Array.FindLastIndex(freed, tick => tick <= start) is >= 0 and var last)
            {
                freed[last] = end;
                picks++;
            }
        }

        return picks;
    }
}
