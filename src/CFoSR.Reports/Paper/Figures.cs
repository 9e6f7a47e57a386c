using CFoSR.Core.Flow;
using CFoSR.Core.Simulation;
using CFoSR.Core.Studies;
using CFoSR.Reports.Charts;
using CFoSR.Reports.Runs;
using static CFoSR.Reports.Paper.Experiment;

namespace CFoSR.Reports.Paper;

/// <summary>The charts that match the paper's figures, numbered as in the paper.</summary>
internal static class Figures
{
    private static readonly string[] Searches = ["GACRS", "GAW, rule priority", "GAW, capacity priority", "exhaustive"];

    public static IReadOnlyList<Chart> Of(Experiment experiment) =>
        experiment.Number switch
        {
            1 =>
            [
                .. TaskSet(experiment.Rows[0]),
                .. experiment.Rows.Select(
                    (row, index) => Allocation(Rerun(row), $"7{(char)('a' + index)}", string.Join(" and ", row.Point.Values))
                ),
            ],
            2 => Cells(experiment),
            3 =>
            [
                .. new[] { Measure.RurMean, Measure.Tcsr, Measure.Tir }.Select(
                    (measure, index) => Scenes(experiment, measure, (char)('a' + index))
                ),
            ],
            4 => [History(experiment.Rows, "11", "mean over the runs"), Leads(experiment), .. Allocations(experiment.Rows, "12")],
            _ => Platform(experiment),
        };

    private static Chart Allocation(RunResult run, string figure, string title) =>
        RunCharts.Allocation(run, $"fig-{figure}", $"Fig. {figure}: {title}");

    private static Chart[] Allocations(IReadOnlyList<SweepRow> searches, string figure) =>
        [
            .. searches
                .Take(2)
                .Select((row, index) => Allocation(Rerun(row), $"{figure}{(char)('a' + index)}", $"the best of {Searches[index]}")),
        ];

    private static Chart[] TaskSet(SweepRow row)
    {
        var slices = FlowProfile.Slices(row.Point.Setup.Scenario.Flow, new(row.Point.Setup.Seed, 1)).ToList();
        double[] times = [.. slices.Select(slice => slice.FromS)];
        return
        [
            new(
                "fig-6a",
                "Fig. 6a: a time-varying raw coal flow",
                "Time (s)",
                "Flow (kg/s)",
                [
                    new("raw coal", Mark.Line, Series.Blue, times, [.. slices.Select(slice => slice.MassKg)]),
                    new("of which gangue", Mark.Line, Series.Orange, times, [.. slices.Select(slice => slice.GangueKg)]),
                ]
            ),
            RunCharts.Queue(Rerun(row), "fig-6b", "Fig. 6b: its tasks"),
        ];
    }

    private static Chart[] Cells(Experiment cells) =>
        [
            new(
                "fig-8",
                "Fig. 8: the means for each cell",
                "Gangue + sundry arms",
                "Share (%)",
                [
                    .. new[] { Measure.Tcsr, Measure.Tir, Measure.RurMean, Measure.RurSd }.Select(
                        (measure, colour) =>
                            Series.Band(LabelOf(measure), colour,
                                cells.Rows.Select((row, index) => ((double)index, row.Trial.Estimate(measure))))
                    ),
                ],
                [.. cells.Rows.Select(row => string.Join('+', row.Point.Values))],
                IsWide: true
            ),
            ArmsBySet(cells.At("3", "1"), "9a"),
            ArmsBySet(cells.At("2", "2"), "9b"),
            EighthSet(cells.At("3", "1"), "9c"),
            EighthSet(cells.At("2", "2"), "9d"),
        ];

    private static Chart EighthSet(SweepRow row, string figure)
    {
        var set = Math.Min(8, row.Trial.Results.Count);
        return Allocation(Rerun(row, set), figure, $"{string.Join('+', row.Point.Values)} on task set {set}");
    }

    private static Chart ArmsBySet(SweepRow row, string figure) =>
        new(
            $"fig-{figure}",
            $"Fig. {figure}: each arm of {string.Join('+', row.Point.Values)}",
            "Task set",
            "Busy, RUR (%)",
            [
                .. row.Point.Setup.Scenario.Arms.Select(
                    (arm, index) => Series.Steps(arm.Name, index, [.. row.Trial.Runs.Select(run => 100 * run.Arms[index].Rur)])
                ),
            ]
        );

    private static Chart Scenes(Experiment scenes, Measure measure, char letter) =>
        new(
            $"fig-10{letter}",
            $"Fig. 10{letter}: {LabelOf(measure)}",
            "Belt speed (m/s)",
            $"{LabelOf(measure)} (%)",
            [
                .. scenes
                    .ValuesOf(1)
                    .Select(
                        (flow, colour) =>
                            Series.Band(
                                $"{flow} kg/s",
                                colour,
                                scenes.Where(1, flow).Select(row => (row.Point.Setup.Scenario.BeltSpeedMS, row.Trial.Estimate(measure)))
                            )
                    ),
            ]
        );

    // The exhaustive search has only one generation, so it is drawn as a level line.
    private static Chart History(IReadOnlyList<SweepRow> searches, string figure, string title) =>
        new(
            $"fig-{figure}",
            $"Fig. {figure}: best fitness so far, {title}",
            "Generation",
            "Fitness (0 to 1)",
            [
                .. searches.Select(
                    (row, index) =>
                        Series.Steps(
                            Searches[index],
                            index,
                            [
                                .. searches[0]
                                    .Searches[0]
                                    .History.Select(
                                        (_, generation) =>
                                            row.Searches.Average(search => search.History[Math.Min(generation, search.History.Count - 1)])
                                    ),
                            ]
                        )
                ),
            ]
        );

    private static Chart Leads(Experiment searches)
    {
        var leads = searches.Rows.Skip(1)
            .Select(rival => searches.Rows[0].Trial.Sample(Measure.Fitness).LeadOver(rival.Trial.Sample(Measure.Fitness))).ToList();
        return Chart.OfDifferences("gacrs-lead", "GACRS's lead in fitness (the paper has 15.4 points)", [.. Searches[1..].Zip(leads)]);
    }

    private static Chart[] Platform(Experiment platform)
    {
        var sets = platform.ValuesOf(0).Select(set => platform.Where(0, set)).ToList();
        return
        [
            History(sets[0], "15", "stand-in set 1"),
            .. Allocations(sets[0], "16"),
            new(
                "fig-17",
                "Fig. 17: best fitness on each stand-in set",
                "Stand-in task set",
                "Fitness (0 to 1)",
                [
                    .. sets[0]
                        .Select(
                            (_, search) =>
                                Series.Steps(Searches[search], search, [.. sets.Select(set => set[search].Trial.Mean(Measure.Fitness))])
                        ),
                ]
            ),
        ];
    }
}
