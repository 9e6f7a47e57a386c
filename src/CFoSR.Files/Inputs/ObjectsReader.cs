using CFoSR.Core.Flow;
using CFoSR.Files.Tables;
using CFoSR.Files.Text;
using CFoSR.Files.Times;

namespace CFoSR.Files.Inputs;

/// <summary>Reads a log of objects.</summary>
internal sealed class ObjectsReader
{
    private readonly Table table;
    private readonly Scenario scenario;
    private readonly KindLabels labels;
    private readonly Column? idColumn;
    private readonly Column? kindColumn;
    private readonly ObjectCells cells;
    private readonly TimeColumn times;
    private int rows;
    private int coal;

    private ObjectsReader(Table table, Scenario scenario, KindLabels labels)
    {
        this.table = table;
        this.scenario = scenario;
        this.labels = labels;
        LogChecks.RefuseBoxes(table);
        table.RequireAll(table.Options.Kind is null ? [Field.Time, Field.Kind, Field.Y] : [Field.Time, Field.Y]);
        ObjectKind? kind = null;
        if (table.Options.Kind is { } given && !(labels.TryRead(given, out kind) && kind is not null))
        {
            throw new InputException($"--kind: {Spelling.Quote(given)} is not known. Give gangue, bag, wire or wood.");
        }

        idColumn = table[Field.Id];
        kindColumn = table[Field.Kind];
        if (kindColumn is null)
        {
            labels.DoubtUnread(table, Field.Kind, kind);
        }

        cells = new(table, scenario);
        times = new(table);
    }

    public static ObjectList Read(
        IReadOnlyList<string> paths,
        Scenario scenario,
        KindLabels labels,
        TableOptions options,
        ReadingNotes notes,
        long seed = 1
    ) => new ObjectsReader(new(paths, Field.OfObjects, options, notes), scenario, labels).Read(seed);

    private ObjectList Read(long seed)
    {
        var items = ReadItems();
        var line = times.Finish();
        for (var index = 0; index < items.Length; index++)
        {
            items[index] = items[index] with { TimeS = line.Seconds[index] };
        }

        new LogChecks(table, times, line, items, scenario).Run();
        var firstRowS = items[0].TimeS;
        var objects = new ObjectList(items);
        Describe(objects);

        // A log is the same in every replication, so its false alarms are drawn once.
        // Like its feed, they cover only the time from its first object to its last.
        var coalRows = new CoalRows(table, row => KindOf(row) is null, scenario, new(seed, 0));
        objects.Coal = coal > 0 ? coalRows.Read(times.Places, firstRowS, items.Sum(item => item.MassKg)) : null;
        var (fromS, toS) = objects.Arrivals;
        objects.FalseAlarms = [.. coalRows.FalseAlarms.Where(alarm => alarm.TimeS >= fromS && alarm.TimeS <= toS).OrderBy(alarm => alarm.TimeS)];
        if (scenario.FalseAlarmShare > 0 && objects.Coal is null)
        {
            var cause = coalRows.IsRead ? "too little coal, so the cell meets too few" : "no usable coal, so the cell meets none";
            table.Notes.Doubt(table.Path, $"false alarms come from a log's rows of coal. This one has {cause}, and seems to do better than it would.");
        }

        return Logs.WithFeed(objects, scenario.Flow);
    }

    private BeltObject[] ReadItems()
    {
        // The header takes one of the expected rows, so a clean file fills this exactly.
        var items = new BeltObject[Math.Max(1, table.ExpectedRows - 1)];
        var count = 0;
        var skipped = table.NewSkippedRows();
        foreach (var item in table.Read(ObjectOf, skipped))
        {
            if (item is null)
            {
                continue;
            }

            if (count == items.Length)
            {
                Array.Resize(ref items, 2 * count);
            }

            items[count++] = item.Value;
        }

        skipped.Finish(count, ", and their objects are in no figure");
        if (count is 0 or > Bounds.Objects)
        {
            throw new InputException(
                count > 0
                    ? Invariant($"{table.Path}: the file has more than the limit of {Bounds.Objects:N0} objects. Split it.")
                    : $"{table.Path}: there are no rows of objects under the header{(coal > 0 ? ", only coal" : "")}."
            );
        }

        Array.Resize(ref items, count);
        return items;
    }

    // Returns null for a row of coal.
    private BeltObject? ObjectOf(Row row)
    {
        rows++;
        if (KindOf(row) is not { } kind)
        {
            coal++;
            return null;
        }

        var item = cells.ObjectOf(row, kind);
        times.Add(row);

        // An object without an id goes by its row's number. That need not be stored while it equals its place in the list.
        var id =
            row.AsWritten(idColumn) is { Length: > 0 } given && !Row.IsError(given) ? given
            : idColumn is null && rows == times.Places.Count ? null
            : rows.ToString(CultureInfo.InvariantCulture);
        return item with { Id = id };
    }

    private ObjectKind? KindOf(Row row)
    {
        var label = table.Text(row, kindColumn) is { Length: > 0 } own ? own : table.Options.Kind ?? "";
        if (labels.TryRead(label, out var kind))
        {
            return kind;
        }

        // An unknown label would lose a whole class of objects, so it ends the reading. Only a row with no label is skipped.
        throw NumberText.IsMissing(label)
            ? Table.Bad(row.Place, kindColumn, "the row has no kind. If such rows are rock, give --kind gangue.")
            : table.Fault(row.Place, kindColumn, KindLabels.Unknown(label));
    }

    private void Describe(ObjectList objects)
    {
        var items = objects.Items;
        var kinds = items
            .CountBy(item => item.Kind)
            .OrderBy(kind => kind.Key)
            .Select(kind => Invariant($"{kind.Value:N0} {Names.Of(kind.Key)}"));
        var leftOut = coal > 0 ? Invariant($" Rows of coal left out: {coal:N0}.") : "";
        table.Notes.Tell(
            table.Path,
            $"read {Spelling.Count(items.Length + coal, "row")}: {string.Join(", ", kinds)}, over {objects.SpanS:N1} s.{leftOut}"
        );
        cells.Describe();
        if (items.Count(item => OcBMtam.UncappedIncome(item, scenario.Limits) > 1) is > 0 and var capped)
        {
            table.Notes.Warn(table.Path, $"{capped:N0} objects exceed their limit in [limits], so their income is capped at 1.");
        }
    }
}
