using CFoSR.Core.Simulation;
using CFoSR.Core.Studies;
using CFoSR.Reports.Charts;
using CFoSR.Reports.Pages;
using static CFoSR.Reports.Pages.Words;

namespace CFoSR.Reports.Studies;

/// <summary>The report of a sweep.</summary>
internal static class SweepPage
{
    private const int MostTableRows = 2000,
        MostHeatCells = 2500,
        MostLinePoints = 400;
    private static readonly int[] SpareMeasures = [4, 3, 2, 6, 1];
    private static readonly Measure[] Charted = [Measure.Yield, Measure.Fitness, Measure.Tcsr, Measure.RurMean];

    public static Page Of(SweepPlan plan, IReadOnlyList<SweepRow> rows, Provenance provenance)
    {
        var objective = Measure.For(plan.Points[0].Search.Objective);
        var ranked = rows.Where(row => row.Runs.Any()).OrderByDescending(row => objective.MeanOf(row.Runs)).ToList();
        if (ranked is not [var best, ..])
        {
            return new(provenance.Title, "No run succeeded", [rows[0].Results[0].Error ?? ""], [], [provenance.ToSection()]);
        }

        var rules =
            plan.Search == SweepSearch.PerFlow
                ? "the best rules for each flow"
                : Describe(
                    best.Searches.Count > 0 ? best.Searches[0].Rules : best.Point.Setup.Scenario.ArmRules(),
                    best.Point.Setup.Scenario
                );
        return new(
            provenance.Title,
            plan.Axes.Count == 0 ? $"The yield is {Yield(best)}" : $"The {objective.Name} is highest at {Name(plan, best)}",
            [$"There, with {rules}, {LeftInCoal(best.Runs)} stay in the coal in a mean run.", Certainty(plan, ranked, objective)],
            KeyFigures([.. best.Runs]),
            [
                .. plan.Axes.Count > 0
                    ? [new("How the settings matter", Caption(plan), Charts: [.. Charts(plan, rows)])]
                    : Array.Empty<Section>(),
                new(
                    "Every point",
                    $"Means{(best.Point.Setup.Objects is null ? " with 95 % intervals" : "")}. Press a heading to sort.{(rows.Count > MostTableRows ? $" These are the best {Count(MostTableRows)}; summary.csv has all {Count(rows.Count)}." : "")}",
                    Table(plan, rows.Count > MostTableRows ? ranked.Take(MostTableRows) : rows)
                ),
                provenance.ToSection(),
            ]
        );
    }

    public static TextTable Table(SweepPlan plan, IEnumerable<SweepRow> rows) =>
        new(
            [
                .. plan.Settings,
                .. plan.Search == SweepSearch.PerPoint ? ["Best rules"] : Array.Empty<string>(),
                "Yield",
                "Fitness",
                "TIR",
                "TCSR",
                "Mean RUR",
                "Gangue left",
                "Sundries left",
            ],
            [
                .. rows.Select(
                    string[] (row) =>
                        [
                            .. row.Point.Values,
                            .. plan.Search == SweepSearch.PerPoint
                                ? [row.Searches.Count > 0 ? Brief(row.Searches[0].Rules) : ""]
                                : Array.Empty<string>(),
                            Yield(row),
                            Score(row.Estimate(Measure.Fitness).Mean),
                            Percent(row.Estimate(Measure.Tir).Mean),
                            Percent(row.Estimate(Measure.Tcsr).Mean),
                            Percent(row.Estimate(Measure.RurMean).Mean),
                            Tonnes(1000 * row.Estimate(Measure.GangueLeftT).Mean),
                            Count(row.Estimate(Measure.SundriesLeft).Mean),
                        ]
                ),
            ],
            SpareColumns:
            [
                .. SpareMeasures.Select(column => column + plan.Settings.Count() + (plan.Search == SweepSearch.PerPoint ? 1 : 0)),
            ]
        );

    // Replications of a log share its objects, so their interval would promise more than it knows.
    private static string Yield(SweepRow row) =>
        row.Point.Setup.Objects is null ? Percent(row.Estimate(Measure.Yield)) : Percent(row.Estimate(Measure.Yield).Mean);

    private static string Name(SweepPlan plan, SweepRow row) =>
        string.Join(", ", plan.Settings.Zip(row.Point.Values, (setting, value) => $"{setting} = {value}"));

    private static string Certainty(SweepPlan plan, List<SweepRow> ranked, Measure objective)
    {
        if (ranked[0].Point.Setup.Objects is not null)
        {
            var gap = ranked is [var first, var next, ..]
                ? $"It leads the next best ({Name(plan, next)}) by {Points(first.LeadOver(next, objective).Mean)} points. "
                : "";
            return $"{gap}This is one log: replications repeat its objects, so nothing here says how another shift would go. For that, sweep several logs or a [flow].";
        }

        if (plan.Replications < 2 || ranked is not [var best, var second, ..])
        {
            return plan.Replications < 2
                ? "With one replication there is no telling how much of this is chance."
                : $"The interval is the 95 % one, from {plan.Replications} replications.";
        }

        var lead = best.LeadOver(second, objective);
        return lead is { Mean: 0, Sd: 0 }
            ? $"It ties exactly with {Name(plan, second)}."
            : $"It leads the next best ({Name(plan, second)}) by {Points(lead)} points over {Count(plan.Replications)} shared replications, which {(lead.Low > 0 ? "is more than chance" : "may be chance")}.";
    }

    private static bool HasHeatMap(SweepPlan plan) => plan.Axes.Count >= 2 && plan.Axes[0].Length * plan.Axes[1].Length <= MostHeatCells;

    private static string Caption(SweepPlan plan) =>
        $"Bands are 95 % intervals{(plan.Points[0].Setup.Objects is null ? "" : " of the roulette and the faults alone")}.{(plan.Axes.Count > 1 ? " Each chart averages over the settings that it does not show." : "")}";

    private static IEnumerable<Chart> Charts(SweepPlan plan, IReadOnlyList<SweepRow> rows)
    {
        var axes = plan.Axes.Select((axis, index) => new Side(plan, index)).ToList();
        IEnumerable<Chart> heatMaps = HasHeatMap(plan) ? Charted.Select(measure => HeatMap(axes[0], axes[1], rows, measure)) : [];
        return heatMaps.Concat(
            axes.SelectMany(
                (side, index) => (axes.Count == 1 ? Charted : Charted[..1]).Select(measure => Lines(side, index + 1, rows, measure))
            )
        );
    }

    private static Chart Lines(Side side, int number, IReadOnlyList<SweepRow> rows, Measure measure)
    {
        var numbers = side
            .Labels.Select(label =>
                double.TryParse(label, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) ? value : double.NaN
            )
            .ToArray();
        var isQuantity = Array.TrueForAll(numbers, double.IsFinite);
        var stride = (side.Labels.Length + MostLinePoints - 1) / MostLinePoints;

        // Points are averaged within each replication first, as they share its flow and are not independent.
        var points = rows.Index()
            .GroupBy(row => side.StepOf(row.Index), row => row.Item)
            .Where(step => step.Key % stride == 0)
            .Select(step =>
                (
                    X: isQuantity ? numbers[step.Key] : step.Key,
                    Share: Estimate.Of(
                        step.SelectMany(row => row.Results.Index())
                            .Where(run => run.Item.Whole is not null)
                            .GroupBy(run => run.Index, run => run.Item.Whole!)
                            .Select(measure.MeanOf)
                    )
                )
            );
        return new(
            $"{measure.Name.Replace('_', '-')}-by-setting-{number}",
            measure.Label,
            side.Title,
            $"{measure.Label} (%)",
            [Series.Band("", Series.Blue, points.OrderBy(point => point.X))],
            isQuantity ? null : side.Labels
        );
    }

    private static Chart HeatMap(Side across, Side down, IReadOnlyList<SweepRow> rows, Measure measure)
    {
        var cells = rows.Index()
            .Where(row => row.Item.Runs.Any())
            .GroupBy(row => (X: across.StepOf(row.Index), Y: down.StepOf(row.Index)), row => measure.MeanOf(row.Item.Runs))
            .ToList();
        return new(
            $"{measure.Name.Replace('_', '-')}-map",
            $"{measure.Label} (%)",
            across.Title,
            down.Title,
            [
                new(
                    "",
                    Mark.Heat,
                    0,
                    [.. cells.Select(cell => (double)cell.Key.X)],
                    [.. cells.Select(cell => (double)cell.Key.Y)],
                    High: [.. cells.Select(cell => 100 * cell.Average())]
                ),
            ],
            across.Labels,
            down.Labels
        );
    }

    /// <summary>One axis of the grid, as a chart needs it.</summary>
    private sealed class Side
    {
        private readonly int stride;

        public Side(SweepPlan plan, int index)
        {
            var axis = plan.Axes[index];
            var firstValue = plan.Axes.Take(index).Sum(earlier => earlier.Settings.Count);
            stride = plan.Axes.Skip(index + 1).Aggregate(1, (product, later) => product * later.Length);
            Title = string.Join(" / ", axis.Settings.Select(setting => setting.Title));
            Labels =
            [
                .. Enumerable
                    .Range(0, axis.Length)
                    .Select(step => string.Join(" / ", plan.Points[step * stride].Values.Skip(firstValue).Take(axis.Settings.Count))),
            ];
        }

        public string Title { get; }

        public string[] Labels { get; }

        public int StepOf(int point) => point / stride % Labels.Length;
    }
}
