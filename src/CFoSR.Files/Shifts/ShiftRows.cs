using CFoSR.Core.Live;
using CFoSR.Core.Motion;
using CFoSR.Core.Simulation;
using CFoSR.Files.Results;
using CsvHelper;
using CsvHelper.Configuration;

namespace CFoSR.Files.Shifts;

/// <summary>A shift as the rows of its three files, and back. Every report of a shift is made from those rows.</summary>
internal sealed class ShiftRows
{
    private const string Open = "open";

    private readonly CellModel cell;
    private readonly Dictionary<string, int> armsByName;
    private readonly Pick?[] lastPicks;
    private int unreadRows;

    private ShiftRows(CellModel cell)
    {
        this.cell = cell;
        armsByName = cell.Arms.ToDictionary(arm => CsvRows.AsText(arm.Spec.Name), arm => arm.Index);
        lastPicks = new Pick?[cell.Arms.Length];
    }

    // A log has no times before its start.
    public static object?[] Of(BeltObject item) => ResultTables.RowOf(item with { TimeS = Math.Max(0, item.TimeS) });

    public static object?[] Of(CellModel cell, LiveOutcome outcome)
    {
        var row = ResultTables.RowOf(
            Outcome.Of(cell, outcome.Item.Id!, outcome.Item.TimeS, outcome.Cause, outcome.Pick?.AsTimed(cell.StepS))
        );
        row[1] = outcome.IsOpen ? Open : row[1];
        double? homeS = outcome.TripBefore is { } trip ? Math.Round(trip.StartTick * cell.StepS, 9) : null;
        return [.. row, outcome.Pick?.Timing.SortS, Math.Round(outcome.WallS, 4), 1000 * outcome.From?.XM, 1000 * outcome.From?.YM, homeS];
    }

    public static object?[] Of(CellModel cell, ShiftEvent happened) =>
        [
            happened.TimeS,
            Names.Of(happened.Kind),
            happened.Arm is { } arm ? cell.Arms[arm].Spec.Name : null,
            happened.Count,
            happened.Warning,
        ];

    /// <summary>Reads the shift in a folder. A file that is missing has no rows.</summary>
    public static ServedShift Read(Scenario scenario, string folder)
    {
        using var objects = Text(ShiftFiles.Objects);
        using var outcomes = Text(ShiftFiles.Outcomes);
        using var events = Text(ShiftFiles.Events);
        return Read(new(scenario), objects, outcomes, events);

        TextReader Text(string name) =>
            Path.Combine(folder, name) is var path && File.Exists(path) ? ShiftFiles.Open(path) : TextReader.Null;
    }

    /// <summary>An object without an outcome is open. A row that a power cut or an editor has spoilt is left out, and counted.</summary>
    public static ServedShift Read(CellModel cell, TextReader objectRows, TextReader outcomeRows, TextReader eventRows)
    {
        var rows = new ShiftRows(cell);
        var open = new Dictionary<string, BeltObject>();
        List<LiveOutcome> outcomes = [];
        List<ShiftEvent> events = [];
        rows.ForEach(objectRows, cells => open.Add(cells[0], rows.ObjectOf(cells)));
        rows.ForEach(
            outcomeRows,
            cells =>
            {
                outcomes.Add(rows.OutcomeOf(open[cells[0]], cells));
                open.Remove(cells[0]);
            }
        );
        rows.ForEach(eventRows, cells => events.Add(rows.EventOf(cells)));
        outcomes.AddRange(open.Values.Select(item => new LiveOutcome(item, null)));
        return new(cell.Scenario, outcomes, new(events)) { UnreadRows = rows.unreadRows };
    }

    private static double Number(string text) =>
        LinkText.NumberOf(text) is { } number && Math.Abs(number) < 1e11 ? number : throw new FormatException();

    private static double? Optional(string[] cells, int at) => at < cells.Length && cells[at].Length > 0 ? Number(cells[at]) : null;

    private static T Named<T>(string text)
        where T : struct, Enum => Names.Parse<T>(text) ?? throw new FormatException();

    private void ForEach(TextReader text, Action<string[]> read)
    {
        using var csv = new CsvParser(text, new CsvConfiguration(CultureInfo.InvariantCulture) { BadDataFound = null });
        var columns = csv.Read() ? csv.Count : 0;
        while (csv.Read())
        {
            try
            {
                read(csv.Count == columns && csv.RawRecord.EndsWith('\n') ? csv.Record! : throw new FormatException());
            }
            catch (Exception error) when (error is FormatException or KeyNotFoundException or ArgumentException or IndexOutOfRangeException)
            {
                unreadRows++;
            }
        }
    }

    private BeltObject ObjectOf(string[] cells)
    {
        var item = new BeltObject(Number(cells[1]), Named<ObjectKind>(cells[2]), Number(cells[3]))
        {
            Id = cells[0].TrimStart('\''),
            ZMm = Number(cells[4]),
            AngleDeg = Number(cells[5]),
            MassKg = Optional(cells, 6) ?? 0,
            AreaMm2 = Optional(cells, 7) ?? 0,
            LengthMm = Optional(cells, 8) ?? 0,
        };
        return Validation.FaultOf(item with { TimeS = 0 }, cell.Scenario.BeltWidthMm) is null ? item : throw new FormatException();
    }

    private LiveOutcome OutcomeOf(BeltObject item, string[] cells)
    {
        var cause = cells[6].Length == 0 ? (LossCause?)null : Named<LossCause>(cells[6]);
        if (cells[1] != (cause is not null ? "lost" : cells[2].Length > 0 ? "picked" : Open))
        {
            throw new FormatException();
        }

        if (cells[2].Length == 0)
        {
            return new(item, cause);
        }

        // The pick's place tells when an object came that is logged at 0.
        var startS = Number(cells[3]);
        var cameS = Math.Round(startS - (Number(cells[5]) / 1000 / cell.Scenario.BeltSpeedMS), 6);
        item = item.TimeS == 0 && cameS < 0 ? item with { TimeS = cameS } : item;

        var arm = cell.Arms[armsByName[cells[2]]];
        var start = cell.Ticks(startS);
        var from = Optional(cells, 9) is { } xMm ? new ArmPlace(xMm / 1000, Number(cells[10]) / 1000) : (ArmPlace?)null;
        var geometry = arm.GeometryOf(item);
        var timing = arm.TimingOf(from ?? arm.Home, geometry, start);

        // A pick that the dispatcher did not give has no time, and its arm counts as at home.
        var modelS = Number(cells[7]);
        var endPlace = cause == LossCause.Unknown || modelS == 0 ? arm.Home : arm.PlaceAfter(geometry, start, timing);
        var end = cause is null ? PickEnd.Delivered : PickEnd.GripFailed;
        var pick = new Pick(
            arm.Index,
            0,
            start,
            new(Math.Min(timing.TrackS, modelS), modelS),
            start + cell.Ticks(Number(cells[4])),
            endPlace,
            end
        );
        var trip =
            Optional(cells, 11) is { } homeS && lastPicks[arm.Index] is { } last
                ? arm.TryGoHome(last.EndPlace, cell.Ticks(homeS), rail: null)
                : null;
        lastPicks[arm.Index] = pick;
        return new(item, cause, pick, Optional(cells, 8) ?? double.NaN) { From = from, TripBefore = trip?.WithFaults(start) };
    }

    private ShiftEvent EventOf(string[] cells) =>
        new(
            Number(cells[0]),
            Named<ShiftEventKind>(cells[1]),
            (long)Number(cells[3]),
            cells[4],
            cells[2].Length > 0 ? armsByName[cells[2]] : null
        );
}
