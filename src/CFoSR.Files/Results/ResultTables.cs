namespace CFoSR.Files.Results;

internal sealed record CsvColumn<TRow>(string Header, Func<TRow, object?> ValueOf);

/// <summary>Writes whole CSV files, among them those of one run.</summary>
internal static class ResultTables
{
    public const string ObjectsHeader = "id,time_s,kind,y_mm,z_mm,angle_deg,mass_kg,area_mm2,length_mm";
    public const string OutcomesHeader = "id,outcome,arm,start_s,sort_s,x_mm,cause";
    public const string StatesHeader = $"{StateHeader},tick";

    private const string StateHeader = "arm,id,matching,optimal_capacity,benefit,state";

    public static void WriteObjects(string path, ObjectList objects) =>
        Write(path, ObjectsHeader.Split(','), objects.Items.Select((item, index) => RowOf(item with { Id = objects.IdOf(index) })));

    public static void WriteOutcomes(string path, RunResult run) => Write(path, OutcomesHeader.Split(','), run.Outcomes.Select(RowOf));

    public static object?[] RowOf(BeltObject item) =>
        [
            item.Id,
            item.TimeS,
            Names.Of(item.Kind),
            item.YMm,
            item.ZMm,
            item.AngleDeg,
            SizeOf(item.MassKg, item.Kind == ObjectKind.Gangue),
            SizeOf(item.AreaMm2, item.Kind == ObjectKind.Bag),
            SizeOf(item.LengthMm, item.Kind is ObjectKind.Wire or ObjectKind.Wood),
        ];

    public static object?[] RowOf(Outcome outcome) =>
        [
            outcome.Id,
            outcome.Cause is null ? "picked" : "lost",
            outcome.Arm,
            outcome.StartS,
            outcome.SortS,
            outcome.XMm,
            outcome.Cause is { } cause ? Names.Of(cause) : null,
        ];

    public static void WriteState(string path, RunResult run, EnvironmentState state) =>
        Write(path, StateHeader.Split(','), RowsOf(run, state));

    public static void WriteStates(string path, RunResult run) =>
        Write(
            path,
            StatesHeader.Split(','),
            EnvironmentState.AtEachStart(run).SelectMany(entry => RowsOf(run, entry.State).Select(object?[] (row) => [.. row, entry.Tick]))
        );

    public static void Write<T>(string path, IEnumerable<T> rows, List<CsvColumn<T>> columns) =>
        Write(path, columns.Select(column => column.Header), rows.Select(row => columns.Select(column => column.ValueOf(row)).ToArray()));

    public static void Write(string path, IEnumerable<string> header, IEnumerable<object?[]> rows)
    {
        using var file = new CsvFile(path, header);
        foreach (var row in rows)
        {
            file.Add(row);
        }

        file.Commit();
    }

    private static IEnumerable<object?[]> RowsOf(RunResult run, EnvironmentState state) =>
        from arm in run.Cell.Arms
        from item in state.ObjectIds.Index()
        let matrices = new[] { state.Matching, state.OptimalCapacity, state.Benefit, state.State }
        select (object?[])[arm.Spec.Name, item.Item, .. matrices.Select(matrix => (object)matrix[arm.Index, item.Index])];

    private static double? SizeOf(double value, bool isNeeded) => value == 0 && !isNeeded ? null : value;
}
