using CFoSR.Core.Model;
using CFoSR.Core.Motion;

namespace CFoSR.Core.Tests;

internal sealed record PlainMove(int Arm, int Object, long Tick, long GripTick, long EndTick, double SortS, double SweptM2, PickEnd End);

/// <summary>An arm of a <see cref="PlainRun"/> as it really is.</summary>
internal sealed class PlainArm(RandomCell cell, int index)
{
    private readonly PlainModel model = new(cell.Scenario);
    private readonly Arm spec = cell.Scenario.Arms[index];
    private readonly TickSpan[] outages =
        Outages.Until(cell.Cell.LastTick(cell.Objects) + 100_000, cell.Scenario.Arms[index], cell.Cell, cell.Chance);
    private long untilTick = -1;

    public List<PlainMove> Picks { get; } = [];

    public List<long> Trips { get; } = [];

    public bool IsUp { get; private set; } = true;

    public bool IsMoving { get; private set; }

    public (double X, double Y) Place { get; private set; } = PlainModel.HomeOf(cell.Scenario.Arms[index]);

    /// <summary>Moves on to this tick, and says of each change whether it ends a move.</summary>
    public void Advance(long tick, Action<bool> report)
    {
        if (tick == untilTick)
        {
            Become(isUp: true);
        }

        foreach (var outage in outages.Where(outage => outage.From == tick))
        {
            (Place, untilTick) = (PlainModel.HomeOf(spec), outage.To);
            Become(isUp: false);
        }

        void Become(bool isUp)
        {
            (var endsMove, IsMoving, IsUp) = (IsMoving, false, isUp);
            report(endsMove);
        }
    }

    public bool TryStart(int target, long tick, (double Low, double High) granted)
    {
        var item = cell.Objects[target];
        if (!IsUp || !model.Matches(spec, item, tick, Place))
        {
            return false;
        }

        var (low, high) = model.Span(spec, item, tick, Place);
        if (low < granted.Low - 1e-9 || high > granted.High + 1e-9)
        {
            return false;
        }

        var planned = model.Times(spec, item, tick, Place);
        var room = ((granted.High - model.X(item, tick)) / cell.Scenario.BeltSpeedMS) - planned.Last;
        var slack = cell.Scenario.Deadline == Deadline.Start ? 1e9 : Math.Max(0, Math.Min(room, model.Slack(spec, item, tick, Place)));
        var overrun = cell.Chance.OverrunS(spec, target);
        var times = model.Times(spec with { GripS = spec.GripS + Math.Min(overrun, slack) }, item, tick, Place);
        (IsMoving, Place, untilTick) = (true, times.End, tick + Math.Max(1, model.Ticks(times.Sort)));
        var endTick = outages.Select(outage => outage.From).Where(from => from > tick).Append(untilTick).Min();
        var end =
            endTick < untilTick ? PickEnd.BrokeDown
            : cell.Chance.GripFails(spec, target) ? PickEnd.GripFailed
            : overrun > slack ? PickEnd.Overran
            : PickEnd.Delivered;
        var swept = end == PickEnd.BrokeDown ? 0 : times.Swept;
        Picks.Add(new(index, target, tick, tick + model.Ticks(planned.Track), endTick, times.Sort, swept, end));
        return true;
    }

    public bool TryGoHome(long tick)
    {
        if (!IsUp || Place == PlainModel.HomeOf(spec))
        {
            return false;
        }

        Trips.Add(tick);
        (IsMoving, untilTick, Place) = (true, tick + model.TripTicks(spec, Place), PlainModel.HomeOf(spec));
        return true;
    }
}
