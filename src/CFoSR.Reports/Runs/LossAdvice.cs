using CFoSR.Core.Ceilings;
using CFoSR.Core.Simulation;
using CFoSR.Core.Studies;
using CFoSR.Reports.Pages;
using static CFoSR.Reports.Pages.Words;

namespace CFoSR.Reports.Runs;

/// <summary>The ceiling, and what would save each part of the loss.</summary>
internal sealed class LossAdvice(LossSplit split)
{
    // Less than this shows as 0.0 points.
    private const double Nothing = 0.0005;

    private readonly Scenario scenario = split.Setup.Scenario;

    public static string[] SummaryOf(LossSplit? split) =>
        split is null ? [] : [new LossAdvice(split).Summary, .. RemedyWords.Summary(split.Share < 1 ? split.Remedies : [])];

    public static Section[] SectionsOf(LossSplit? split) => split is { Share: < 1 } ? [new LossAdvice(split).ToSection()] : [];

    private string Summary =>
        split.Share >= 1
            ? $"Nothing that counts in the {Lower(split.Measure.Label)} is lost, so no scheduler could do better."
            : $"{Limit} {Parts}{Doubts}";

    private string Limit
    {
        get
        {
            var roundedUp = Percent(Math.Abs(Math.Ceiling((1000 * split.Ceiling) - 1e-9)) / 1000);
            var what =
                split.Measure == Measure.Yield
                    ? "The pick score, which counts gangue and sundries together,"
                    : $"The {Lower(split.Measure.Label)}";
            var limit =
                split.Ceiling < 1
                    ? $"no scheduler could pass {(split.Subset.IsCutShort ? "about " : "")}{roundedUp} with these arms as they are placed"
                    : "the ceiling does not rule out 100 %";
            var early = split.Remedies.FirstOrDefault(gain => gain.Remedy.Kind == RemedyKind.EarlyStart);
            var waiting =
                early is null || split.Ceiling >= 1
                    ? ""
                    : $" That holds {(early.Remedy.Changed.Count < scenario.Arms.Count ? "with some" : "for")} arms that wait until an object is in their zone: setting off early{RemedyWords.ForSome(early.Remedy)} {RemedyWords.Effect(early.Gain)}.";
            return $"{what} is {Percent(split.Share)}, and {limit}.{waiting}";
        }
    }

    private string Parts
    {
        get
        {
            var camera =
                split.Camera < Nothing
                    ? "moving the camera would save nothing clear"
                    : $"a camera {Move} further upstream would save about {Tenths(split.Camera)}";
            var planner = split.PlannerGain < Nothing ? "" : $", of which lookahead gets about {Tenths(split.PlannerGain)}";
            return $"Of the {Tenths(1 - split.Share)} points lost, at least {Tenths(split.Hardware)} need other hardware{(split.Remedies.Count > 0 ? " or another set-up" : "")}, {camera}, "
                + $"and a better policy would save at most {Tenths(split.Policy)}{planner}.{DelayCost}";
        }
    }

    private string DelayCost =>
        split.PlannerGain >= Nothing && split.Gains.DelayCost is { } cost
            ? $" Messages that take {ControlWords.UsualDelay} would cost lookahead about {Tenths(cost)}."
            : "";

    private string Move => Invariant($"{split.Gains.CameraM} m");

    private string Doubts
    {
        get
        {
            (bool Holds, string Why)[] reasons =
            [
                (scenario.ClearanceMm > 0, "lets busy arms ignore the clearance between them"),
                (split.Setup.BreaksDownAtRandom, "foresees every breakdown"),
                (scenario.Arms.Any(arm => arm.GripFailureShare > 0), "foresees every failed grip"),
                (scenario.FalseAlarmShare > 0, "sees through every false alarm"),
                (scenario.HasNetwork(), "leaves out the delays of messages"),
                (scenario.HasOverruns(), "leaves out the overruns of grips"),
                (Ceiling.IsCoarse(new(scenario)), "rounds time coarsely, as objects stay in a zone for very many ticks"),
            ];
            var why = List(reasons.Where(reason => reason.Holds).Select(reason => reason.Why));
            var loose = why.Length == 0 ? "" : $" The ceiling is loose here, because it {why}. So hardware's true part may be much larger.";
            var runs = split.Subset.Inputs;
            var sample = runs[0].Part is { } stretch
                ? $"{runs.Count} stretches of {Count(stretch.List.Count)} objects, spread over the log"
                : $"the first {Count(runs.Count, "run", "runs")}";
            return split.Subset.IsCutShort ? $"{loose} The gap to the ceiling was measured on {sample}." : loose;
        }
    }

    private Section ToSection()
    {
        var furthest = Invariant($"{PlanningGains.MovesM[^1]} m");
        string[][] rows =
        [
            [
                "No scheduler could save it",
                $"at least {Tenths(split.Hardware)}",
                "Other hardware, other zones or drop points, or less feed. See the causes of loss, below",
            ],
            [
                "A longer view would save it",
                $"about {Tenths(split.Camera)}",
                split.Camera < Nothing
                    ? $"Leave the camera: {furthest} further upstream it gained nothing clear"
                    : $"Move the camera {Move} upstream, and use lookahead at an effort of {PlanningGains.LeastEffort} or more",
            ],
            [
                "A better policy might save it",
                $"at most {Tenths(split.Policy)}",
                split.PlannerGain < Nothing
                    ? "Nothing that was tried gets any of it"
                    : $"Use lookahead, which gets about {Tenths(split.PlannerGain)}",
            ],
            .. split.Remedies.Select(string[] (gain) =>
                [$"Tried alone: {RemedyWords.Name(gain.Remedy)}", $"about {Tenths(gain.Gain)}", $"Give {RemedyWords.Keys(gain.Remedy)}"]
            ),
        ];
        return new(
            "What would save the loss",
            $"In points of {Lower(split.Measure.Label)}. The ceiling is a proven limit for any way to run these arms, even with the future known."
                + (
                    split.Remedies.Count > 0
                        ? " What was tried alone changes the arms, so it can pass the ceiling, and is no part of the sum."
                        : ""
                ),
            new(["Part of the loss", "Points", "What to do"], rows, [Glossary.Of(split.Measure), .. Glossary.Of([Rules.Lookahead])])
        );
    }

    private static string Tenths(double share) => Invariant($"{100 * Math.Max(0, share):0.0}");
}
