using CFoSR.Core.Capacity;
using CFoSR.Core.Design;
using CFoSR.Core.Simulation;
using CFoSR.Core.Studies;

namespace CFoSR.Files.Results;

/// <summary>The CSV files of studies. Programs read columns by place, so a new one goes last.</summary>
internal static class StudyTables
{
    /// <summary>results.csv and summary.csv. A run that failed keeps its row, with no measures.</summary>
    public static void WriteSweep(string folder, SweepPlan plan, IReadOnlyList<SweepRow> rows)
    {
        List<CsvColumn<SweepRun>> columns =
        [
            .. plan.Settings.Select((key, place) => new CsvColumn<SweepRun>(key, run => run.Row.Point.Values[place])),
            new("replication", run => run.Index + 1),
            .. Measure.First.Select(ColumnOf),
        ];
        if (plan.Search != SweepSearch.None)
        {
            columns.Add(new("best_rules", run => Rules.Join(run.Row.Searches.ElementAtOrDefault(run.Index)?.Rules ?? [])));
        }

        columns.AddRange(Measure.Later.Select(ColumnOf));
        var runs = rows.SelectMany(row => row.Results.Select((_, index) => new SweepRun(row, index)));
        ResultTables.Write(Path.Combine(folder, "results.csv"), runs, columns);

        string[] parts = ["mean", "sd", "low", "high"];
        var estimates = Measure.All.SelectMany(measure => parts.Select(part => $"{measure.Name}_{part}"));
        ResultTables.Write(Path.Combine(folder, "summary.csv"), [.. plan.Settings, "replications", .. estimates], rows.Select(SummaryOf));

        static CsvColumn<SweepRun> ColumnOf(Measure measure) =>
            new(measure.Name, run => run.Row.Results[run.Index].Whole is { } whole ? measure.Of(whole) : null);

        static object?[] SummaryOf(SweepRow row) =>
            [.. row.Point.Values, row.Runs.Count(), .. Measure.All.Select(row.Estimate).SelectMany(PartsOf)];

        static object[] PartsOf(Estimate estimate) => [estimate.Mean, estimate.Sd, estimate.Low, estimate.High];
    }

    public static void WriteComparison(string path, Contender winner, IReadOnlyList<Contender> baselines)
    {
        ResultTables.Write(
            path,
            baselines.Prepend(winner),
            [
                new("name", rival => rival.Name),
                new("rules", rival => Rules.Join(rival.Rules)),
                .. Means<Contender>(Measure.First, rival => rival.Runs),
                .. Lead(Measure.Fitness),
                .. Lead(Measure.Yield),
                .. Means<Contender>(Measure.Later, rival => rival.Runs),
            ]
        );

        CsvColumn<Contender>[] Lead(Measure measure) =>
            Interval<Contender>($"{measure.Name}_lead", rival => winner.LeadOver(rival, measure));
    }

    public static void WriteFront(string path, DesignStudy design) =>
        ResultTables.Write(
            path,
            design.Front,
            [
                new("price", entry => entry.Cell.Price),
                new("arms", entry => string.Join(',', entry.Cell.Setup.Scenario.Arms.Select(arm => arm.Name))),
                new("rules", entry => Rules.Join(entry.Cell.Setup.Scenario.ArmRules())),
                new("belt_speed_m_s", entry => entry.Cell.Setup.Scenario.BeltSpeedMS),
                .. Interval<ConfirmedCell>("yield", entry => entry.Estimate(Measure.Yield)),
                .. Means<ConfirmedCell>([Measure.Tir, Measure.Tcsr], entry => entry.Shifts),
                new("share_of_shifts", entry => (double)entry.Hits / entry.Shifts.Count),
                new("meets_target", entry => entry.MeetsTarget),
                .. Means<ConfirmedCell>(Measure.Later, entry => entry.Shifts),
            ]
        );

    public static void WriteCurve(string path, CapacityStudy capacity) =>
        ResultTables.Write(
            path,
            capacity.Curve,
            [
                new("max_kg_s", point => capacity.Dial.IsInKgS ? point.Level : null),
                new("rate_factor", point => point.Level / capacity.Dial.Own),
                new("meets_target", point => point.Slack(capacity.Target) >= 0),
                .. capacity.Target.SelectMany(goal =>
                    Interval<CapacityPoint>(goal.Measure.Name, point => point.Estimate(goal.Measure)).Skip(1)
                ),
                .. Means<CapacityPoint>(Measure.All, point => point.Runs),
            ]
        );

    private static IEnumerable<CsvColumn<T>> Means<T>(IEnumerable<Measure> measures, Func<T, IEnumerable<Measures>> runsOf) =>
        measures.Select(measure => new CsvColumn<T>(measure.Name, row => measure.MeanOf(runsOf(row))));

    private static CsvColumn<T>[] Interval<T>(string name, Func<T, Estimate> estimateOf) =>
        [
            new(name, row => estimateOf(row).Mean),
            new($"{name}_low", row => estimateOf(row).Low),
            new($"{name}_high", row => estimateOf(row).High),
        ];

    private readonly record struct SweepRun(SweepRow Row, int Index);
}
