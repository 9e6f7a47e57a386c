using System.Buffers;
using CFoSR.Core.Model;
using CsvHelper;
using CsvHelper.Configuration;

namespace CFoSR.Files.Results;

internal sealed record CsvColumn<TRow>(string Header, Func<TRow, object?> ValueOf);

/// <summary>How a CSV file is written, and those of one run.</summary>
internal static class ResultTables
{
    public const string ObjectsHeader = "id,time_s,kind,y_mm,z_mm,angle_deg,mass_kg,area_mm2,length_mm";

    // Other delimiters too, as a spreadsheet set for another country cuts cells at those.
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\t\"\r\n");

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
        var format = new CsvConfiguration(CultureInfo.InvariantCulture)
        {
            NewLine = "\n",
            ShouldQuote = field => field.Field.AsSpan().ContainsAny(NeedQuotes),
        };
        AtomicFile.WriteText(path, writer =>
        {
            using var csv = new CsvWriter(writer, format, leaveOpen: true);
            foreach (var row in rows.Prepend([.. header]))
            {
                Array.ForEach(row, cell => csv.WriteField(TextOf(cell)));
                csv.NextRecord();
            }
        });
    }

    private static string? TextOf(object? cell) =>
        cell switch
        {
            null or double.NaN => "",
            string text => AsText(text),
            bool flag => flag ? "true" : "false",
            _ => Convert.ToString(cell, CultureInfo.InvariantCulture),
        };

    private static double? UnlessZero(double value) => value == 0 ? null : value;

    // A spreadsheet would run a cell that starts like a formula. The apostrophe is its own mark for text.
    private static string AsText(string text) =>
        text.TrimStart() is ['=' or '+' or '-' or '@', ..]
        && !double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out _)
            ? $"'{text}"
            : text;
}
