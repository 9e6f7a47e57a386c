using CFoSR.Core.Model;
using CFoSR.Core.Simulation;
using CFoSR.Core.Studies;
using CFoSR.Reports.Pages;
using static CFoSR.Reports.Pages.Words;

namespace CFoSR.Reports.Runs;

/// <summary>The report of one run. Other reports end with the same sections for their winner.</summary>
internal static class RunPage
{
    public static Page Of(RunResult run, ReplayChoice replay, Provenance provenance) =>
        new(
            provenance.Title,
            $"{LeftInCoal([run.Measures])} stay in the coal",
            [
                $"With {Describe(run.ArmRules, run.Cell.Scenario)}, the cell picks {Count(run.Measures.Picked)} of {Count(run.Measures.Objects, "object", "objects")} in {Duration(run.Objects.SpanS)} of belt.",
                Certainty(run),
            ],
            KeyFigures([run.Measures]),
            [.. Sections(run, replay, "The belt, from above"), provenance.ToSection()]
        );

    public static IEnumerable<Section> Sections(RunResult run, ReplayChoice choice, string title)
    {
        if (run.Objects.Count == 0)
        {
            return [];
        }

        var replay = ReplayBuilder.Of(run, choice);
        var motion =
            run.Cell.Scenario.Motion == MotionModel.Paper
                ? " Paper motion has no physical path, so arms move in straight lines and pass through each other."
                : "";
        return
        [
            new(
                title,
                Invariant(
                    $"From {replay.FromS:#,0} to {replay.ToS:#,0} s of the run; --replay-from and --replay-length choose another stretch.{motion}"
                ),
                Charts: [RunCharts.Timeline(replay)],
                Replay: replay
            ),
            new(
                "Why objects were lost",
                run.Measures.Lost == 0 ? "None were." : "The commonest cause comes first.",
                run.Measures.Lost == 0 ? null : Causes(run)
            ),
            new(
                "What was picked, and by whom",
                Table: Arms(run),
                Charts: [RunCharts.OverTime(run), RunCharts.ByClass(run), RunCharts.ByIncome(run), RunCharts.Allocation(run)]
            ),
        ];
    }

    public static TextTable Measures(RunResult run) =>
        new(
            ["Fitness", "Yield", "TIR", "TCSR", "Mean RUR", "RUR deviation"],
            [
                [
                    Score(run.Measures.Fitness),
                    .. new[] { Measure.Yield, Measure.Tir, Measure.Tcsr, Measure.RurMean, Measure.RurSd }.Select(measure =>
                        Percent(measure.Of(run.Measures))
                    ),
                ],
            ]
        );

    public static TextTable Arms(RunResult run) =>
        new(
            ["Arm", "Type", "Rule", "Picks", "Busy (RUR)"],
            [
                .. run.Cell.Scenario.Arms.Select(
                    string[] (arm, index) =>
                        [
                            arm.Name,
                            Names.Of(arm.Type),
                            run.ArmRules[index].Name,
                            Count(run.Measures.Arms[index].Picks),
                            Percent(run.Measures.Arms[index].Rur),
                        ]
                ),
            ]
        );

    public static TextTable Causes(RunResult run) =>
        new(
            ["Cause", "Objects", "Share", "Gangue", "Sundries", "What would help"],
            [
                .. run
                    .Fates.Ranked()
                    .Select(
                        string[] (loss) =>
                            [
                                Names.Of(loss.Cause),
                                Count(loss.Lost.Objects),
                                Percent((double)loss.Lost.Objects / run.Measures.Lost),
                                Tonnes(loss.Lost.GangueKg),
                                Count(loss.Lost.Sundries),
                                Remedy(loss.Cause),
                            ]
                    ),
            ],
            SpareColumns: [2]
        );

    private static string Certainty(RunResult run)
    {
        var blocks = Comparison.BlocksFor(run.Objects.Count);
        var yield = Estimate.Of(run.MeasuresByBlock(blocks).Select(Measure.Yield.Of)) with { Mean = run.Measures.Yield };
        return yield.HasInterval
            ? $"This is one run. Judged by how its {blocks} stretches differ, the yield on a like belt is {Percent(yield)} (95 % interval)."
            : "This is one run, and too short to say how far another would differ.";
    }

    private static string Remedy(LossCause cause) =>
        cause switch
        {
            LossCause.Dropped => "A surer gripper, or fewer breakdowns",
            LossCause.Unseen => "Vision that misses less",
            LossCause.NoCapableArm => "An arm with the gripper and load for these",
            LossCause.OutOfReach => "A longer zone, a faster arm, a slower belt or less latency",
            LossCause.Passed => "Another arm: the planner traded these for more",
            LossCause.Blocked => "Homes further apart, or less clearance",
            LossCause.ArmDown => "Quicker repairs, or a spare arm",
            _ => "Another arm, shorter picks or better rules",
        };
}
