using CFoSR.Core.Flow;
using CFoSR.Core.Simulation;
using CFoSR.Files.Tables;
using CFoSR.Files.Text;

namespace CFoSR.Files.Inputs;

/// <summary>Makes an object of a row's cells, all but its time and id, and counts what had to be adjusted.</summary>
internal sealed class ObjectCells(Table table, Scenario scenario)
{
    private readonly Column yColumn = table.Require(Field.Y);
    private readonly Column? zColumn = table[Field.Z];
    private readonly Column? angleColumn = table[Field.Angle];
    private readonly Column? massColumn = table[Field.Mass];
    private readonly Column? sizeColumn = table[Field.Size];
    private readonly double widthMm = scenario.BeltWidthMm;
    private int folded;
    private int bySize;
    private int clamped;

    public BeltObject ObjectOf(Row row, ObjectKind kind)
    {
        var yMm = table.Needed(row, yColumn);
        yMm = table.Options.YFrom == YOrigin.Centre ? Math.Round(yMm + (widthMm / 2), 9) : yMm;
        var item = new BeltObject(0, kind, Clamp(yMm, widthMm))
        {
            ZMm = Clamp(table.Number(row, zColumn) ?? 0, double.MaxValue),
            AngleDeg = Fold(table.Number(row, angleColumn) ?? 0, row),
            MassKg = kind == ObjectKind.Gangue ? KeyFeature(row, Field.Mass, kind) : table.Number(row, massColumn) ?? 0,
            AreaMm2 = kind == ObjectKind.Bag ? KeyFeature(row, Field.Area, kind) : 0,
            LengthMm = kind is ObjectKind.Wire or ObjectKind.Wood ? KeyFeature(row, Field.Length, kind) : 0,
        };
        if (Validation.FaultOf(item, widthMm) is not var (field, cause))
        {
            return item;
        }

        var column = table[Field.OfObjects.First(known => known.Name == field)];
        var converted = column?.Factor is null or 1 ? "" : $"{Spelling.Quote(row[column])} as {field}: ";
        var mayBeCentred = table.Options.YFrom == YOrigin.Edge && yMm < 0 && yMm >= -widthMm * (0.5 + Validation.NoiseShare);
        var advice =
            column != yColumn ? ""
            : mayBeCentred ? " If y is from the belt's middle, give --y-from centre."
            : " Check belt.width_mm.";
        throw Table.Bad(row.Place, column, converted + cause + advice);
    }

    public void Describe()
    {
        var path = table.Path;
        var notes = table.Notes;
        table.AssumeUnits(Field.Y, Field.Z, Field.Angle, Field.Mass, Field.Area, Field.Length, Field.Size);
        foreach (var field in new[] { Field.Z, Field.Angle, Field.Mass }.Where(field => table[field] is null))
        {
            if (table.Header.InUnknownUnit(field) is { } name)
            {
                notes.Warn(path, $"a column was left out, as {Header.UnknownUnit(name, field)}");
            }
        }

        if (clamped > 0)
        {
            notes.Warn(
                path,
                $"clamped {Spelling.Count(clamped, "position")} to the belt, from at most {Validation.NoiseShare * widthMm:0.#} mm outside it."
            );
        }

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
    }

    private double Clamp(double valueMm, double mostMm)
    {
        var insideMm = Validation.WithoutNoise(valueMm, mostMm, widthMm);
        clamped += insideMm == valueMm ? 0 : 1;
        return insideMm;
    }

    private double KeyFeature(Row row, Field field, ObjectKind kind)
    {
        if (table.Number(row, table[field]) is { } given)
        {
            return given;
        }

        if (table.Number(row, sizeColumn) is not { } sizeMm)
        {
            table.RefuseUnknownUnit(field);
            table.RefuseUnknownUnit(Field.Size);
            var written = row[table[field]] is { Length: > 0 } text ? Spelling.Quote(text) : "neither";
            var cause = $"{Names.Of(kind)} needs {field.Name} or size_mm, but the row has {written}.";

            // If the column is missing altogether, every object of this kind would be skipped, so the reading ends instead.
            throw (table[field] ?? sizeColumn) is null
                ? table.Fault(
                    row.Place,
                    null,
                    $"{cause} If a column has it under another name, map it: --column {field.Aliases[0]}=HEADER."
                )
                : Table.Bad(row.Place, table[field], $"{cause} Give a number.");
        }

        bySize++;
        if (sizeMm is <= 0 or > Bounds.HeightMm)
        {
            throw Table.Bad(
                row.Place,
                sizeColumn,
                Invariant($"{sizeMm} is out of range. Give a size above 0 and up to {Bounds.HeightMm} mm.")
            );
        }

        return kind switch
        {
            ObjectKind.Gangue => PieceSizes.MassKg(sizeMm, scenario.Flow.GangueDensityKgM3),
            ObjectKind.Bag => sizeMm * sizeMm,
            _ => sizeMm,
        };
    }

    private double Fold(double angleDeg, Row row)
    {
        if (angleDeg is >= 0 and <= 180)
        {
            return angleDeg;
        }

        folded++;
        return Math.Abs(angleDeg) <= Validation.MostAngleDeg
            ? Validation.Folded(angleDeg)
            : throw Table.Bad(row.Place, angleColumn, Invariant($"{angleDeg} is out of range. Give degrees, up to ten turns either way."));
    }
}
