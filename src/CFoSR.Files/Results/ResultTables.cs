using System.Buffers;
using CFoSR.Core.Design;
using CFoSR.Core.Model;
using CFoSR.Core.Simulation;
using CFoSR.Core.Studies;
using CsvHelper;
using CsvHelper.Configuration;

namespace CFoSR.Files.Results;

/// <summary>The CSV files that commands write.</summary>
internal static class ResultTables
{
    public const string ObjectsHeader = "id,time_s,kind,y_mm,z_mm,angle_deg,mass_kg,area_mm2,length_mm";

    // Other delimiters too, as a spreadsheet set for another country cuts cells at those.
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\t\"\r\n");

    public static void WriteObjects(string path, ObjectList objects) =>
        Write(
            path,
            ObjectsHeader.Split(','),
            objects.Items.Select(
                object?[] (item, index) =>
                    [
                        objects.IdOf(index),
                        item.TimeS,
                        Names.Of(item.Kind),
                        item.YMm,
                        item.ZMm,
                        item.AngleDeg,
                        UnlessZero(item.MassKg),
                        UnlessZero(item.AreaMm2),
                        UnlessZero(item.LengthMm),
                    ]
            )
        );

    public static void WriteOutcomes(string path, RunResult run) =>
        Write(
            path,
            ["id", "outcome", "arm", "start_s", "sort_s", "x_mm", "cause"],
            run.Outcomes.Select(
                object?[] (outcome) =>
                    [
                        outcome.Id,
                        outcome.Cause is null ? "picked" : "lost",
                        outcome.Arm,
                        outcome.StartS,
                        outcome.SortS,
                        outcome.XMm,
                        outcome.Cause is { } cause ? Names.Of(cause) : null,
                    ]
            )
        );

    public static void WriteState(string path, RunResult run, EnvironmentState state) =>
        Write(
            path,
            ["arm", "id", "matching", "optimal_capacity", "benefit", "state"],
            run.Cell.Arms.SelectMany(
                (arm, row) =>
                    state.ObjectIds.Select(
                        object?[] (id, column) =>
                            [
                                arm.Spec.Name,
                                id,
                                state.Matching[row, column],
                                state.OptimalCapacity[row, column],
                                state.Benefit[row, column],
                                state.State[row, column],
                            ]
                    )
            )
        );

    /// <summary>results.csv and summary.csv. A run that failed keeps its row, with no measures.</summary>
    public static void WriteSweep(string folder, SweepPlan plan, IReadOnlyList<SweepRow> rows)
    {
        var searched = plan.Search != SweepSearch.None;
        Write(
            Path.Combine(folder, "results.csv"),
            [
                .. plan.Settings,
                "replication",
                .. Measure.All.Select(measure => measure.Name),
                .. searched ? ["best_rules"] : Array.Empty<string>(),
            ],
            rows.SelectMany(row =>
                row.Results.Select(
                    object?[] (result, flow) =>
                        [
                            .. row.Point.Values,
                            flow + 1,
                            .. Measure.All.Select(measure => result.Whole is { } run ? measure.Of(run) : (object?)null),
                            .. searched ? [Rules.Join(row.Searches.ElementAtOrDefault(flow)?.Rules ?? [])] : Array.Empty<string>(),
                        ]
                )
            )
        );
        Write(
            Path.Combine(folder, "summary.csv"),
            [
                .. plan.Settings,
                "replications",
                .. Measure.All.SelectMany(measure =>
                    (string[])[$"{measure.Name}_mean", $"{measure.Name}_sd", $"{measure.Name}_low", $"{measure.Name}_high"]
                ),
            ],
            rows.Select(
                object?[] (row) =>
                    [
                        .. row.Point.Values,
                        row.Runs.Count(),
                        .. Measure
                            .All.Select(row.Estimate)
                            .SelectMany(estimate => new object[] { estimate.Mean, estimate.Sd, estimate.Low, estimate.High }),
                    ]
            )
        );
    }

    public static void WriteComparison(string path, Comparison comparison) =>
        Write(
            path,
            [
                "name",
                "rules",
                .. Measure.All.Select(measure => measure.Name),
                "fitness_lead",
                "fitness_lead_low",
                "fitness_lead_high",
                "yield_lead",
                "yield_lead_low",
                "yield_lead_high",
            ],
            comparison
                .Baselines.Prepend(comparison.Winner)
                .Select(
                    object?[] (rival) =>
                        [
                            rival.Name,
                            Rules.Join(rival.Rules),
                            .. Measure.All.Select(measure => (object)rival.Mean(measure)),
                            .. new[] { Measure.Fitness, Measure.Yield }
                                .Select(measure => comparison.Winner.LeadOver(rival, measure))
                                .SelectMany(lead => new object[] { lead.Mean, lead.Low, lead.High }),
                        ]
                )
        );

    public static void WriteFront(string path, DesignStudy design) =>
        Write(
            path,
            [
                "price",
                "arms",
                "rules",
                "belt_speed_m_s",
                "yield",
                "yield_low",
                "yield_high",
                "tir",
                "tcsr",
                "share_of_shifts",
                "meets_target",
            ],
            design.Front.Select(
                object?[] (entry) =>
                {
                    var (scenario, yield) = (entry.Cell.Setup.Scenario, entry.Estimate(Measure.Yield));
                    return
                    [
                        entry.Cell.Price,
                        string.Join(',', scenario.Arms.Select(arm => arm.Name)),
                        Rules.Join(scenario.ArmRules()),
                        scenario.BeltSpeedMS,
                        yield.Mean,
                        yield.Low,
                        yield.High,
                        Measure.Tir.MeanOf(entry.Shifts),
                        Measure.Tcsr.MeanOf(entry.Shifts),
                        (double)entry.Hits / entry.Shifts.Count,
                        entry.MeetsTarget ? "true" : "false",
                    ];
                }
            )
        );

    public static void Write(string path, IEnumerable<string> header, IEnumerable<object?[]> rows) => AtomicFile.WriteText(path, writer =>
        {
            using var csv = new CsvWriter(
                writer,
                new CsvConfiguration(CultureInfo.InvariantCulture)
                {
                    NewLine = "\n",
                    ShouldQuote = field => field.Field.AsSpan().ContainsAny(NeedQuotes),
                },
                leaveOpen: true
            );
            foreach (var row in rows.Prepend([.. header]))
            {
                foreach (var cell in row)
                {
                    csv.WriteField(
                        cell switch
                        {
                            null or double.NaN => "",
                            string text => AsText(text),
                            _ => Convert.ToString(cell, CultureInfo.InvariantCulture),
                        }
                    );
                }

                csv.NextRecord();
            }
        });

    private static double? UnlessZero(double value) => value == 0 ? null : value;

    // A spreadsheet would run a cell that starts like a formula. The apostrophe is its own mark for text.
    private static string AsText(string text) =>
        text.TrimStart() is ['=' or '+' or '-' or '@', ..]
        && !double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out _)
            ? $"'{text}"
            : text;
}
