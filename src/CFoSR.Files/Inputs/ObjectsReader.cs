using CFoSR.Core.Flow;
using CFoSR.Core.Model;
using CFoSR.Core.Simulation;
using CFoSR.Files.Tables;
using CFoSR.Files.Text;

namespace CFoSR.Files.Inputs;

/// <summary>Reads a log of objects.</summary>
internal sealed class ObjectsReader
{
    private readonly Table table;
    private readonly Scenario scenario;
    private readonly KindLabels labels;
    private readonly Column kindColumn;
    private readonly Column yColumn;
    private readonly Column? idColumn;
    private readonly Column? zColumn;
    private readonly Column? angleColumn;
    private readonly Column? massColumn;
    private readonly Column? sizeColumn;
    private int coal;
    private int folded;
    private int bySize;

    private ObjectsReader(Table table, Scenario scenario, KindLabels labels)
    {
        this.table = table;
        this.scenario = scenario;
        this.labels = labels;
        table.RequireAll(Field.Time, Field.Kind, Field.Y);
        kindColumn = table.Require(Field.Kind);
        yColumn = table.Require(Field.Y);
        idColumn = table[Field.Id];
        zColumn = table[Field.Z];
        angleColumn = table[Field.Angle];
        massColumn = table[Field.Mass];
        sizeColumn = table[Field.Size];
    }

    public static ObjectList Read(string path, Scenario scenario, KindLabels labels, TableOptions options, ReadingNotes notes) =>
        new ObjectsReader(new(path, Field.OfObjects, options, notes), scenario, labels).Read();

    private ObjectList Read()
    {
        // The header takes one of the expected rows, so a clean file fills this exactly.
        var items = new BeltObject[Math.Max(1, table.ExpectedRows - 1)];
        var count = 0;
        var times = new TimeColumn(table);
        var ids = new HashSet<string>(idColumn is null ? 0 : items.Length);
        foreach (var row in table.Rows())
        {
            if (!labels.TryRead(row[kindColumn], out var kind))
            {
                throw table.Fault(
                    row,
                    kindColumn,
                    row[kindColumn].Length == 0
                        ? "the row has no kind. If it is a row of units or a total, remove it; units belong in the header."
                        : $"unknown kind {Spelling.Quote(row[kindColumn])}. The kinds are gangue, bag, wire, wood and coal; map other labels in the scenario's [kinds] table, or with --set kinds.LABEL=gangue."
                );
            }

            if (kind is null)
            {
                coal++;
                continue;
            }

            var id =
                row.AsWritten(idColumn) is { Length: > 0 } given ? given
                : idColumn is null && coal == 0 ? null
                : (count + coal + 1).ToString(CultureInfo.InvariantCulture);
            if (idColumn is not null && !ids.Add(id!))
            {
                var earlier = table.Rows().First(other => other.AsWritten(idColumn) == id || other.Line == row.Line).Line;
                throw table.Fault(
                    row,
                    idColumn,
                    $"the id {Spelling.Quote(id!)} is repeated{(earlier < row.Line ? $" from line {earlier}" : "")}. Give each object its own, or leave the column out."
                );
            }

            if (count == items.Length)
            {
                Array.Resize(ref items, 2 * count);
            }

            times.Add(row);
            items[count++] = ObjectOf(row, kind.Value) with { Id = id };
        }

        if (count is 0 or > Bounds.Objects)
        {
            throw new InputException(
                count > 0
                    ? Invariant($"{table.Path}: the file has more than the limit of {Bounds.Objects:N0} objects. Split it.")
                    : $"{table.Path}: there are no rows of objects under the header{(coal > 0 ? ", only coal" : "")}."
            );
        }

        Array.Resize(ref items, count);
        foreach (var (index, timeS) in times.Finish().Index())
        {
            items[index] = items[index] with { TimeS = timeS };
        }

        var firstRowS = items[0].TimeS;
        var objects = new ObjectList(items);
        Describe(objects);
        objects.Coal = coal > 0 ? CoalRows.Read(table, labels, firstRowS, scenario.Flow.CoalDensityKgM3, items.Sum(item => item.MassKg)) : null;
        return Logs.WithFeed(objects, scenario.Flow);
    }

    private BeltObject ObjectOf(Row row, ObjectKind kind)
    {
        var item = new BeltObject(0, kind, table.Number(row, yColumn) ?? throw table.Missing(row, yColumn))
        {
            ZMm = table.Number(row, zColumn) ?? 0,
            AngleDeg = Fold(table.Number(row, angleColumn) ?? 0, row),
            MassKg = kind == ObjectKind.Gangue ? KeyFeature(row, Field.Mass, kind) : table.Number(row, massColumn) ?? 0,
            AreaMm2 = kind == ObjectKind.Bag ? KeyFeature(row, Field.Area, kind) : 0,
            LengthMm = kind is ObjectKind.Wire or ObjectKind.Wood ? KeyFeature(row, Field.Length, kind) : 0,
        };
        if (Validation.FaultOf(item, scenario.BeltWidthMm) is not var (field, cause))
        {
            return item;
        }

        var column = table[Field.OfObjects.First(known => known.Name == field)];
        throw table.Fault(
            row,
            column,
            $"{(column?.Factor is null or 1 ? "" : $"{Spelling.Quote(row[column])} as {field}: ")}{cause}{(item.YMm < 0 ? " Measure it from one edge, not from the centre." : "")}"
        );
    }

    private double KeyFeature(Row row, Field field, ObjectKind kind)
    {
        if (table.Number(row, table[field]) is { } given)
        {
            return given;
        }

        if (table.Number(row, sizeColumn) is not { } sizeMm)
        {
            throw table.Fault(
                row,
                table[field],
                $"{Names.Of(kind)} needs {field.Name} or size_mm, but the row has {(row[table[field]].Length > 0 ? Spelling.Quote(row[table[field]]) : "neither")}. "
                    + (
                        table[field] is null
                            ? $"If a column has it under another name, map it: --column {field.Aliases[0]}=HEADER."
                            : "Give a number."
                    )
            );
        }

        bySize++;
        if (sizeMm is <= 0 or > Bounds.HeightMm)
        {
            throw table.Fault(row, sizeColumn, Invariant($"{sizeMm} is out of range. Give a size above 0 and up to {Bounds.HeightMm} mm."));
        }

        return kind switch
        {
            ObjectKind.Gangue => PieceSizes.MassKg(sizeMm, scenario.Flow.GangueDensityKgM3),
            ObjectKind.Bag => sizeMm * sizeMm,
            _ => sizeMm,
        };
    }

    // The gripper turns the shorter way round: 350° is 10°, and -30° is 30°.
    private double Fold(double angleDeg, Row row)
    {
        if (angleDeg is >= 0 and <= 180)
        {
            return angleDeg;
        }

        folded++;
        return Math.Abs(angleDeg) <= 3600
            ? Math.Round(Math.Abs(Math.IEEERemainder(angleDeg, 360)), 9)
            : throw table.Fault(row, angleColumn, Invariant($"{angleDeg} is out of range. Give degrees, up to ten turns either way."));
    }

    private void Describe(ObjectList objects)
    {
        var path = table.Path;
        var notes = table.Notes;
        var items = objects.Items;
        if (yColumn.Factor is null && items.Max(item => item.YMm) is > 0 and var widest && widest <= scenario.BeltWidthMm / 100)
        {
            throw new InputException(
                Invariant(
                    $"{path}, column {Spelling.Quote(yColumn.Header)}: no value is above {widest}, so the unit may be metres. Say which: --column \"y_m={yColumn.Header}\" or --column \"y_mm={yColumn.Header}\"."
                )
            );
        }

        table.AssumeUnits(Field.Y, Field.Z, Field.Angle, Field.Mass, Field.Area, Field.Length, Field.Size);
        var kinds = items
            .CountBy(item => item.Kind)
            .OrderBy(kind => kind.Key)
            .Select(kind => Invariant($"{kind.Value:N0} {Names.Of(kind.Key)}"));
        notes.Tell(
            path,
            $"read {items.Length + coal:N0} {(items.Length + coal == 1 ? "row" : "rows")}: {string.Join(", ", kinds)}, over {objects.SpanS:N1} s.{(coal > 0 ? Invariant($" Rows of coal left out: {coal:N0}.") : "")}"
        );
        if (folded > 0)
        {
            notes.Tell(path, $"folded {folded:N0} angles into 0–180°, the shorter way round.");
        }

        if (bySize > 0)
        {
            notes.Tell(
                path,
                $"{bySize:N0} objects are given by size. Gangue was taken to weigh {scenario.Flow.GangueDensityKgM3} kg/m³ × 0.57 × size³, and a bag to be square."
            );
        }

        if (items.Count(item => scenario.Limits.UncappedIncomeOf(item) > 1) is > 0 and var capped)
        {
            notes.Warn(path, $"{capped:N0} objects exceed their limit in [limits], so their income is capped at 1.");
        }
    }
}
