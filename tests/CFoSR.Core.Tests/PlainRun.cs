using CFoSR.Core.Model;
using CFoSR.Core.Motion;
using CFoSR.Core.Parts;

namespace CFoSR.Core.Tests;

/// <summary>
/// A run of the <see cref="PlainModel"/> as docs/actors.md states it: every tick, every object, no tables. Only the draws of chance are
/// the source's.
/// </summary>
internal sealed class PlainRun
{
    private const int Controller = -1;

    private static readonly (double, double) Anywhere = (double.NegativeInfinity, double.PositiveInfinity);

    private readonly RandomCell cell;
    private readonly Scenario scenario;
    private readonly PlainModel model;
    private readonly PlainArm[] arms;
    private readonly PlainChooser[] choosers;
    private readonly List<(long Tick, Action Arrive)> messages = [];
    private readonly Dictionary<(int, int), (int Count, long Last)> channels = [];
    private readonly List<int> skips = [];
    private readonly bool isLocal;
    private long tick;

    public PlainRun(RandomCell cell)
    {
        (this.cell, scenario, model) = (cell, cell.Scenario, new(cell.Scenario));
        var objects = cell.Objects;
        isLocal = scenario is { Control: Control.Local, ClearanceMm: 0 };
        arms = [.. scenario.Arms.Select((_, index) => new PlainArm(cell, index))];
        choosers = [.. arms.Take(isLocal ? arms.Length : 1).Select(_ => new PlainChooser(scenario, objects))];
        var sightings = objects.Reported(scenario, cell.Chance)
            .ToLookup(index => model.Ticks(objects[index].TimeS + scenario.VisionLatencyS));
        var transitS = scenario.Arms.Max(arm => arm.Zone.ToMm) / 1000 / scenario.BeltSpeedMS;
        while (tick <= model.Ticks(objects.Arrivals.ToS + transitS))
        {
            foreach (var chooser in choosers)
            {
                sightings[tick].ToList().ForEach(chooser.Add);

                // This only spares time: it leaves out what passed the last zone three seconds ago.
                chooser.Known.RemoveAll(index => objects[index].TimeS + transitS + 3 < tick * scenario.StepS);
            }

            foreach (var (index, arm) in arms.Index())
            {
                arm.Advance(tick, endsMove => Report(index, endsMove));
            }

            Decide();
        }
    }

    public void AssertEqualTo(RunResult run)
    {
        // Of the arms that were up until their grip, the first there has the object.
        var moves = arms.SelectMany(arm => arm.Picks).ToList();
        var racers = moves.Where(move => move.EndTick >= move.GripTick).OrderBy(move => move.GripTick).ToLookup(move => move.Object);
        var picks = moves.ConvertAll(move =>
            move.End == PickEnd.BrokeDown || racers[move.Object].First() == move ? move : move with { End = PickEnd.Wasted }
        );
        Assert.Equal(
            picks.Select(pick => (pick.Arm, pick.Object, pick.Tick, pick.EndTick, pick.End)),
            run.Picks.Select(pick => (pick.Arm, pick.Object, pick.StartTick, pick.EndTick, pick.End))
        );
        Assert.All(picks.Zip(run.Picks), pair => Assert.Equal(pair.First.SortS, pair.Second.Timing.SortS, 1e-6));
        Assert.Equal(arms.Select(arm => arm.Trips), run.Moves.TripsByArm.Select(trips => trips.ConvertAll(trip => trip.StartTick)));
        Assert.Equal(skips.Order(), run.Moves.Skips.Order());
        Assert.Equal((picks.Count(pick => pick.End == PickEnd.Wasted), skips.Count), (run.Measures.WastedPicks, run.Measures.SkippedPicks));
        Assert.Equal(picks.Sum(pick => pick.SweptM2), run.Measures.SweptM2, 1e-9);
    }

    private void Decide()
    {
        Deliver();
        (isLocal ? (Action)ChooseLocally : GiveOrders)();
        Deliver();
        tick++;
    }

    private void GiveOrders()
    {
        var (chooser, due) = (choosers[0], tick + model.Ticks(scenario.DelayS));
        for (var made = 0; chooser.Arms.Where(arm => arm.IsFree && chooser.Choice(arm, due) >= 0).ToList() is [_, ..] ready; made++)
        {
            var arm = NextOf(ready, due, made);
            var chosen = chooser.Choice(arm, due);
            var granted = scenario.ClearanceMm > 0 ? Grant(arm, model.Span(arm.Spec, cell.Objects[chosen], due, arm.Place)) : Anywhere;
            chooser.Known.Remove(chosen);
            Order(arm, granted, () => arms[arm.Index].TryStart(chosen, tick, granted), chosen);
        }

        foreach (var arm in chooser.Arms)
        {
            if (chooser.WayHome(arm, due) is { } way)
            {
                Order(arm, way, () => arms[arm.Index].TryGoHome(tick));
            }
        }
    }

    private void ChooseLocally()
    {
        var isInstant = model.Ticks(scenario.DelayS + scenario.JitterS + (scenario.LossShare * scenario.ResendS)) == 0;
        var own = choosers.Select((chooser, index) => chooser.Arms[index]).ToList();
        for (var made = 0; own.FindAll(arm => arm.IsFree && choosers[arm.Index].Choice(arm, tick) >= 0) is [_, ..] ready; made++)
        {
            foreach (var arm in isInstant ? [NextOf(ready, tick, made)] : ready)
            {
                var chosen = choosers[arm.Index].Choice(arm, tick);
                arm.HasOrder = arms[arm.Index].TryStart(chosen, tick, Anywhere);
                choosers[arm.Index].Known.Remove(chosen);
                foreach (var other in own.Where(other => other != arm))
                {
                    Send(arm.Index, other.Index, () => choosers[other.Index].Known.Remove(chosen));
                }
            }

            GoHome();
            Deliver();
        }

        GoHome();

        void GoHome() =>
            own.ForEach(arm => arm.HasOrder |= choosers[arm.Index].WayHome(arm, tick) is not null && arms[arm.Index].TryGoHome(tick));
    }

    private PlainBelief NextOf(List<PlainBelief> ready, long due, int made) =>
        ready[scenario.Equalizer == Equalizer.InOrder ? 0 : cell.Chance.Roulette(due, made, ready.Count)];

    private (double Low, double High) Grant(PlainBelief arm, (double Low, double High) needed)
    {
        var roomS = cell.Cell.Network.MostJitterS + cell.Cell.Network.MeanLateS + (5 * arm.Spec.OverrunS);
        var limits = choosers[0].Arms.Where(other => other.Spec.Home.XMm > arm.Spec.Home.XMm)
            .Select(other => other.Held.Low - (scenario.ClearanceMm / 1000))
            .Concat([arm.Spec.Zone.ToMm / 1000, needed.High + (scenario.BeltSpeedMS * roomS)]);
        return (needed.Low, Math.Max(needed.High, limits.Min()));
    }

    private void Order(PlainBelief arm, (double Low, double High) held, Func<bool> tryIt, int? target = null)
    {
        (arm.HasOrder, arm.Held) = (true, held);
        Send(Controller, arm.Index, () =>
        {
            if (!tryIt())
            {
                skips.AddRange(target is { } skipped ? [skipped] : []);
                Report(arm.Index, isAnswer: true, target);
            }
        });
    }

    private void Report(int index, bool isAnswer, int? skipped = null)
    {
        var (chooser, isUp, place) = (choosers[isLocal ? index : 0], arms[index].IsUp, arms[index].Place);
        if (isLocal || (tick == 0 && !isAnswer))
        {
            Hear();
        }
        else
        {
            Send(index, Controller, Hear);
        }

        void Hear()
        {
            var arm = chooser.Arms[index];
            (arm.IsUp, arm.Place, arm.HasOrder) = (isUp, place, arm.HasOrder && !isAnswer);
            arm.Held = arm.HasOrder ? (Math.Min(arm.Held.Low, place.X), Math.Max(arm.Held.High, place.X)) : (place.X, place.X);
            if (skipped is { } open)
            {
                chooser.Add(open);
            }
        }
    }

    private void Send(int from, int to, Action arrive)
    {
        var (count, last) = channels.GetValueOrDefault((from, to));
        var ticks = cell.Cell.Network.TicksOf(cell.Chance, ((long)(Part.FirstArm + from) << 32) + Part.FirstArm + to, count);
        channels[(from, to)] = (count + 1, Math.Max(last, tick + ticks));
        messages.Add((Math.Max(last, tick + ticks), arrive));
    }

    private void Deliver()
    {
        while (messages.FindIndex(message => message.Tick == tick) is >= 0 and var first)
        {
            var arrive = messages[first].Arrive;
            messages.RemoveAt(first);
            arrive();
        }
    }
}
