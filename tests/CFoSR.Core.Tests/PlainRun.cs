using CFoSR.Core.Model;
using CFoSR.Core.Motion;

namespace CFoSR.Core.Tests;

/// <summary>A run of the <see cref="PlainModel"/>: every tick, every object, no tables. Only the draws of chance are the source's.</summary>
internal sealed class PlainRun
{
    private readonly Scenario scenario;
    private readonly ObjectList objects;
    private readonly PlainModel model;
    private readonly State[] arms;
    private readonly List<int> untaken;

    public PlainRun(RandomCell cell)
    {
        (scenario, objects, var chance) = cell;
        model = new(scenario);
        untaken = [.. objects.Reported(scenario, chance)];
        var lastTick = model.Ticks(objects.Arrivals.ToS + (scenario.Arms.Max(arm => arm.Zone.ToMm) / 1000 / scenario.BeltSpeedMS));
        arms = [.. scenario.Arms.Select((arm, index) => new State(arm, index, Outages.Until(lastTick + 100_000, arm, cell.Cell, chance)))];
        for (long tick = 0; tick <= lastTick; tick++)
        {
            Array.ForEach(arms, arm => arm.BreakDownAt(tick));
            for (var made = 0; arms.Where(arm => arm.Free <= tick && Choice(arm, tick) >= 0).ToList() is [_, ..] ready; made++)
            {
                Pick(ready[scenario.Equalizer == Equalizer.InOrder ? 0 : chance.Roulette(tick, made, ready.Count)], tick, chance);
            }

            Array.ForEach(arms, arm => GoHomeIfIdle(arm, tick));
        }
    }

    public List<(int Arm, int Object, long Tick, PickEnd End)> Picks { get; } = [];

    public List<(int Arm, long Tick)> Trips { get; } = [];

    public double SweptM2 { get; private set; }

    private List<int> Starts(State arm, long tick) =>
        Near(arm, tick)
            .FindAll(index => model.Matches(arm.Spec, objects[index], tick, arm.Place) && IsClear(arm, SpanOf(arm, index, tick), tick));

    // This only spares time: it leaves out what is a second short of the vision line, or a metre past the zone.
    private List<int> Near(State arm, long tick)
    {
        var near = new List<int>();
        var (nowS, passedS) = (tick * scenario.StepS, ((arm.Spec.Zone.ToMm / 1000) + 1) / scenario.BeltSpeedMS);
        foreach (var index in untaken)
        {
            if (objects[index].TimeS <= nowS + 1 && objects[index].TimeS >= nowS - passedS)
            {
                near.Add(index);
            }
        }

        return near;
    }

    private (double Low, double High) SpanOf(State arm, int index, long tick)
    {
        var times = model.Times(arm.Spec, objects[index], tick, arm.Place);
        return (
            Math.Min(arm.Place.X, times.Turn),
            Math.Max(arm.Place.X, model.X(objects[index], tick) + (scenario.BeltSpeedMS * times.Last))
        );
    }

    // A move may not take an arm nearer to another than the clearance, or than it is already.
    private bool IsClear(State arm, (double Low, double High) span, long tick) =>
        scenario.ClearanceMm == 0
        || arms.Where(other => other != arm)
            .All(other =>
            {
                var held = tick < other.Free ? other.Held : (Low: other.Place.X, High: other.Place.X);
                var clearance = (scenario.ClearanceMm / 1000) - 1e-9;
                return other.Spec.Home.XMm > arm.Spec.Home.XMm
                    ? span.High <= Math.Max(arm.Place.X + 1e-9, held.Low - clearance)
                    : span.Low >= Math.Min(arm.Place.X - 1e-9, held.High + clearance);
            });

    private int Choice(State arm, long tick)
    {
        var starts = Starts(arm, tick);
        if (starts.Count == 0)
        {
            return -1;
        }

        var isPatient = arm.Spec.Rule.Name == "patient";
        var highestTask = starts.Max(index => model.Task(objects[index]));
        var among = starts.FindAll(index => scenario.Priority == Priority.Rule || model.Task(objects[index]) == highestTask);
        var best = among.Max(Score);
        return isPatient && best < 0.0123 ? -1 : among.Find(index => Score(index) >= best - 1e-12);

        double Score(int index) =>
            isPatient
                ? PatientScore(arm, index, starts, tick)
                : model.Score(arm.Spec, objects[index], model.Times(arm.Spec, objects[index], tick, arm.Place).Sort);
    }

    // The features are as docs/formulas.md states them.
    private double PatientScore(State arm, int index, List<int> starts, long tick)
    {
        var (spec, item, belt) = (arm.Spec, objects[index], scenario.BeltSpeedMS);
        var times = model.Times(spec, item, tick, arm.Place);
        var reported = untaken.FindAll(other => tick >= model.Ticks(objects[other].TimeS + scenario.VisionLatencyS));
        var coming = reported.FindAll(other =>
            PlainModel.CanTake(spec, objects[other])
            && PlainModel.ZoneOf(spec, objects[other]) is not null
            && model.IsTooEarly(spec, objects[other], tick, arm.Place)
        );
        var expiring = starts.FindAll(other => other != index && Slack(other) < times.Sort);
        var bunching = reported
            .Where(other => other != index && model.Task(objects[other]) == 1 == (model.Task(item) == 1))
            .Sum(other => Math.Max(0, 1 - (Math.Abs(objects[other].TimeS - item.TimeS) / 2)));
        var nextS = Math.Max(0, (spec.Zone.FromMm / 1000) - (coming.Count > 0 ? model.X(objects[coming[0]], tick) : 0)) / belt;
        (double Value, double Divisor)[] terms =
        [
            (Income(index), 1),
            (item.MassKg, 90),
            (item.Kind == ObjectKind.Gangue ? 0 : 1, 7),
            (model.Task(item), 11),
            (times.Sort, -3),
            (times.Track, 13),
            (model.Score(spec with { Rule = Rules.Weighted(1) }, item, times.Sort), 5),
            (Slack(index), -6),
            ((1000 * model.X(item, tick)) - spec.Zone.FromMm, 9001),
            (item.YMm, -7001),
            (starts.Count, 17),
            (Slack(index) + model.Needed(spec, item, tick, arm.Place), 41),
            (Math.Min(9, model.X(item, tick) / belt), 53),
            (scenario.Arms.Count(other => other.Zone.ToMm > spec.Zone.ToMm && PlainModel.CanTake(other, item)), -19),
            (bunching, 23),
            (expiring.Count, -29),
            (expiring.Sum(Income), -4),
            (coming.Count, -37),
            (coming.Sum(Income), 31),
            (Math.Min(nextS, 2), 15),
            (coming.Take(1).Sum(Income), -8),
        ];
        return terms.Sum(term => term.Value / term.Divisor);

        double Income(int of) => model.Score(spec with { Rule = Rules.Bf }, objects[of], 1);

        double Slack(int of) =>
            (((PlainModel.ZoneOf(spec, objects[of])!.Value.ToMm / 1000) - model.X(objects[of], tick)) / belt)
            - model.Needed(spec, objects[of], tick, arm.Place);
    }

    private void Pick(State arm, long tick, Chance chance)
    {
        var chosen = Choice(arm, tick);
        var times = model.Times(arm.Spec, objects[chosen], tick, arm.Place);
        untaken.Remove(chosen);
        (arm.Held, arm.Place, arm.Free) = (SpanOf(arm, chosen, tick), times.End, tick + Math.Max(1, model.Ticks(times.Sort)));
        var breaksDown = arm.Outages.Any(outage => outage.From > tick && outage.From < arm.Free);
        Picks.Add(
            (
                arm.Index,
                chosen,
                tick,
                breaksDown ? PickEnd.BrokeDown : (chance.GripFails(arm.Spec, chosen) ? PickEnd.GripFailed : PickEnd.Delivered)
            )
        );
        SweptM2 += breaksDown ? 0 : times.Swept;
    }

    private void GoHomeIfIdle(State arm, long tick)
    {
        var home = PlainModel.HomeOf(arm.Spec);
        var way = (Math.Min(home.X, arm.Place.X), Math.Max(home.X, arm.Place.X));
        if (
            arm.Free <= tick
            && arm.Place != home
            && !untaken.Select(index => objects[index]).Any(IsReasonToStay)
            && IsClear(arm, way, tick)
        )
        {
            Trips.Add((arm.Index, tick));
            (arm.Free, arm.Held, arm.Place) = (tick + model.TripTicks(arm.Spec, arm.Place), way, home);
        }

        bool IsReasonToStay(BeltObject item) =>
            tick >= model.Ticks(item.TimeS + scenario.VisionLatencyS)
            && PlainModel.CanTake(arm.Spec, item)
            && (model.IsTooEarly(arm.Spec, item, tick, arm.Place) || model.Matches(arm.Spec, item, tick, arm.Place));
    }

    private sealed class State(Arm spec, int index, TickSpan[] outages)
    {
        public Arm Spec { get; } = spec;

        public int Index => index;

        public TickSpan[] Outages => outages;

        public long Free { get; set; }

        public (double X, double Y) Place { get; set; } = PlainModel.HomeOf(spec);

        public (double Low, double High) Held { get; set; }

        public void BreakDownAt(long tick)
        {
            foreach (var outage in outages.Where(outage => outage.From == tick))
            {
                Place = PlainModel.HomeOf(Spec);
                (Free, Held) = (outage.To, (Place.X, Place.X));
            }
        }
    }
}
