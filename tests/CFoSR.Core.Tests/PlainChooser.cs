using CFoSR.Core.Model;

namespace CFoSR.Core.Tests;

/// <summary>What a chooser believes of one arm.</summary>
internal sealed class PlainBelief(Arm spec, int index)
{
    public Arm Spec => spec;

    public int Index => index;

    public bool IsUp { get; set; } = true;

    public bool HasOrder { get; set; }

    public bool IsFree => IsUp && !HasOrder;

    public (double X, double Y) Place { get; set; } = PlainModel.HomeOf(spec);

    public (double Low, double High) Held { get; set; } = (spec.Home.XMm / 1000, spec.Home.XMm / 1000);
}

/// <summary>The choices of a <see cref="PlainRun"/>'s controller, or of one of its arms, from what that has been told.</summary>
internal sealed class PlainChooser(Scenario scenario, ObjectList objects)
{
    private readonly PlainModel model = new(scenario);

    /// <summary>The reported objects that are not known to be taken.</summary>
    public List<int> Known { get; } = [];

    public PlainBelief[] Arms { get; } = [.. scenario.Arms.Select((arm, index) => new PlainBelief(arm, index))];

    /// <summary>Returns the object that this arm's rule takes at this tick, or -1.</summary>
    public int Choice(PlainBelief arm, long tick)
    {
        var starts =
            Known.FindAll(index => MayChoose(arm, index, tick) && IsClear(arm, model.Span(arm.Spec, objects[index], tick, arm.Place)));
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

    /// <summary>Returns the arm's way home, if it should take it at this tick.</summary>
    public (double Low, double High)? WayHome(PlainBelief arm, long tick)
    {
        var home = PlainModel.HomeOf(arm.Spec);
        var way = (Math.Min(home.X, arm.Place.X), Math.Max(home.X, arm.Place.X));
        return arm.IsFree && arm.Place != home && !Known.Any(IsReasonToStay) && IsClear(arm, way) ? way : null;

        bool IsReasonToStay(int index) =>
            PlainModel.CanTake(arm.Spec, objects[index])
            && (model.IsTooEarly(arm.Spec, objects[index], tick, arm.Place) || MayChoose(arm, index, tick));
    }

    public void Add(int index)
    {
        Known.Add(index);
        Known.Sort((first, second) => (objects[first].TimeS, first).CompareTo((objects[second].TimeS, second)));
    }

    private bool MayChoose(PlainBelief arm, int index, long tick) =>
        model.Matches(arm.Spec, objects[index], tick, arm.Place)
        && model.Slack(arm.Spec, objects[index] with { TimeS = objects[index].TimeS - scenario.MarginS }, tick, arm.Place) >= -1e-9;

    // A move may not take an arm nearer to another than the clearance, or than it is already.
    private bool IsClear(PlainBelief arm, (double Low, double High) span)
    {
        var clearance = (scenario.ClearanceMm / 1000) - 1e-9;
        return scenario.ClearanceMm == 0
            || Arms.Where(other => other != arm)
                .All(other =>
                    other.Spec.Home.XMm > arm.Spec.Home.XMm
                        ? span.High <= Math.Max(arm.Place.X + 1e-9, other.Held.Low - clearance)
                        : span.Low >= Math.Min(arm.Place.X - 1e-9, other.Held.High + clearance)
                );
    }

    // The features are as docs/formulas.md states them.
    private double PatientScore(PlainBelief arm, int index, List<int> starts, long tick)
    {
        var (spec, item, belt) = (arm.Spec, objects[index], scenario.BeltSpeedMS);
        var times = model.Times(spec, item, tick, arm.Place);
        var reported = Known;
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

        double Slack(int of) => model.Slack(spec, objects[of], tick, arm.Place);
    }
}
