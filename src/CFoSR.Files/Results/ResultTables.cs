using CFoSR.Core.Model;

namespace CFoSR.Files.Results;

internal sealed record CsvColumn<TRow>(string Header, Func<TRow, object?> ValueOf);

/// <summary>Whole CSV files, and those of one run.</summary>
internal static class ResultTables
{
    public const string ObjectsHeader = "id,time_s,kind,y_mm,z_mm,angle_deg,mass_kg,area_mm2,length_mm";

    public static void WriteObjects(string path, ObjectList objects)
    {
        Write(path, ObjectsHeader.Split(','), objects.Items.Select(RowOf));

        object?[] RowOf(BeltObject item, int index) =>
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
            ];
    }

    public static void WriteOutcomes(string path, RunResult run) =>
        Write(
            path,
            run.Outcomes,
            [
                new("id", outcome => outcome.Id),
                new("outcome", outcome => outcome.Cause is null ? "picked" : "lost"),
                new("arm", outcome => outcome.Arm),
                new("start_s", outcome => outcome.StartS),
                new("sort_s", outcome => outcome.SortS),
                new("x_mm", outcome => outcome.XMm),
                new("cause", outcome => outcome.Cause is { } cause ? Names.Of(cause) : null),
            ]
        );

    public static void WriteState(string path, RunResult run, EnvironmentState state) =>
        Write(
            path,
            run.Cell.Arms.SelectMany((_, arm) => state.ObjectIds.Select((_, item) => (Arm: arm, Object: item))),
            [
                new("arm", cell => run.Cell.Arms[cell.Arm].Spec.Name),
                new("id", cell => state.ObjectIds[cell.Object]),
                new("matching", cell => state.Matching[cell.Arm, cell.Object]),
                new("optimal_capacity", cell => state.OptimalCapacity[cell.Arm, cell.Object]),
                new("benefit", cell => state.Benefit[cell.Arm, cell.Object]),
                new("state", cell => state.State[cell.Arm, cell.Object]),
            ]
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

    private static double? UnlessZero(double value) => value == 0 ? null : value;
}
