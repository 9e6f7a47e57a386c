using CFoSR.Core.Simulation;
using CFoSR.Core.Studies;

namespace CFoSR.Files.Results;

/// <summary>results.csv and summary.csv, written point by point. A run that failed keeps its row, with no measures.</summary>
internal sealed class SweepTables : IDisposable
{
    private static readonly string[] Parts = ["mean", "sd", "low", "high"];

    private readonly List<CsvColumn<(SweepRow Row, int Index)>> columns;
    private readonly CsvFile results;
    private readonly CsvFile summaries;

    public SweepTables(string folder, SweepPlan plan)
    {
        columns =
        [
            .. plan.Settings.Select((key, place) => new CsvColumn<(SweepRow Row, int)>(key, run => run.Row.Point.Values[place])),
            new("replication", run => run.Index + 1),
            .. Measure.First.Select(ColumnOf),
        ];
        if (plan.Search != SweepSearch.None)
        {
            columns.Add(new("best_rules", run => Rules.Join(run.Row.Searches.ElementAtOrDefault(run.Index)?.Rules ?? [])));
        }

        columns.AddRange(Measure.Later.Select(ColumnOf));
        var estimates = Measure.All.SelectMany(measure => Parts.Select(part => $"{measure.Name}_{part}"));
        results = new(Path.Combine(folder, "results.csv"), columns.Select(column => column.Header));
        summaries = new(Path.Combine(folder, "summary.csv"), [.. plan.Settings, "replications", .. estimates]);
    }

    public void Add(SweepRow row, PointSummary summary)
    {
        for (var index = 0; index < row.Results.Count; index++)
        {
            var run = (row, index);
            results.Add(columns.Select(column => column.ValueOf(run)));
        }

        summaries.Add([.. row.Point.Values, summary.Runs, .. Measure.All.Select(summary.Estimate).SelectMany(PartsOf)]);
    }

    public void Commit()
    {
        results.Commit();
        summaries.Commit();
    }

    public void Dispose()
    {
        results.Dispose();
        summaries.Dispose();
    }

    private static CsvColumn<(SweepRow Row, int Index)> ColumnOf(Measure measure) =>
        new(measure.Name, run => run.Row.Results[run.Index].Whole is { } whole ? measure.Of(whole) : null);

    private static object[] PartsOf(Estimate estimate) => [estimate.Mean, estimate.Sd, estimate.Low, estimate.High];
}
