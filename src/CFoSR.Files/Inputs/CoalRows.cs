using CFoSR.Core.Flow;
using CFoSR.Files.Tables;
using CFoSR.Files.Times;

namespace CFoSR.Files.Inputs;

/// <summary>Reads a log's rows of coal. A fault in one does not refuse the log, but leaves it without a feed or false alarms.</summary>
/// <param name="table">The log.</param>
/// <param name="isCoal">Which rows are coal.</param>
/// <param name="scenario">Gives the coal's density, and how much of it vision mistakes.</param>
/// <param name="chance">Draws which pieces vision mistakes for gangue.</param>
internal sealed class CoalRows(Table table, Func<Row, bool> isCoal, Scenario scenario, Chance chance)
{
    // Coal that is less than this share of the log's mass is a few stray rows, and not all the belt's coal.
    private const double LeastShareOfMass = 0.25;

    private readonly double densityKgM3 = scenario.Flow.CoalDensityKgM3;

    /// <summary>The pieces that vision takes for gangue, once the rows are read.</summary>
    public IReadOnlyList<BeltObject> FalseAlarms { get; private set; } = [];

    /// <summary>Whether the rows could be read.</summary>
    public bool IsRead { get; private set; }

    /// <param name="objects">The rows that became objects.</param>
    /// <param name="firstObjectS">The time of the first of them, on the run's clock.</param>
    /// <param name="objectsKg">The total mass of the objects.</param>
    public CoalPiece[]? Read(IReadOnlyList<RowPlace> objects, double firstObjectS, double objectsKg)
    {
        try
        {
            var coal = Pieces(objects, firstObjectS);
            var coalKg = coal.Sum(piece => piece.MassKg);
            if (coalKg >= LeastShareOfMass * (coalKg + objectsKg))
            {
                return coal;
            }

            table.Notes.Tell(table.Path, $"its coal is too little to be all the belt's, so the feed and the belt's cover are not known.");
        }
        catch (Exception error) when (error is InputException or BadRowException)
        {
            var cause = (error is BadRowException bad ? table.Fault(bad) : error)
                .Message.Replace($"{table.Path}, ", "", StringComparison.Ordinal)
                .Replace(table.Path, "the file", StringComparison.Ordinal);
            table.Notes.Tell(table.Path, $"the feed and the belt's cover are not known, as the coal cannot be weighed ({cause})");
        }

        return null;
    }

    // The objects' times are read again with the coal's, so that both are on one clock.
    private CoalPiece[] Pieces(IReadOnlyList<RowPlace> objects, double firstObjectS)
    {
        var times = new TimeColumn(table);
        var coal = new List<(int Row, double MassKg)>();
        var alarms = new List<(int Row, BeltObject Item)>();
        var cells = new ObjectCells(table, scenario);
        var leastKg = PieceSizes.MassKg(scenario.Flow.SortingSizeMm, densityKgM3);
        var nextObject = 0;
        var firstObject = 0;
        foreach (var row in table.Rows())
        {
            if (nextObject < objects.Count && row.Place == objects[nextObject])
            {
                firstObject = nextObject++ == 0 ? times.Places.Count : firstObject;
                times.Add(row);
            }
            else if (!row.IsCut && !row.IsDamaged && !NumberText.IsMissing(row[table[Field.Kind]]) && isCoal(row))
            {
                var massKg = MassKg(row);
                if (massKg >= leastKg && chance.VisionMistakes(scenario, coal.Count))
                {
                    alarms.Add((times.Places.Count, cells.ObjectOf(row, ObjectKind.Gangue) with { MassKg = massKg }));
                }

                coal.Add((times.Places.Count, massKg));
                times.Add(row);
            }
        }

        var timesS = times.Finish().Seconds;
        var shiftS = firstObjectS - timesS[firstObject];
        FalseAlarms = [.. alarms.Select(alarm => alarm.Item with { TimeS = TimeOf(alarm.Row) })];
        IsRead = true;
        return [.. coal.Select(piece => new CoalPiece(TimeOf(piece.Row), piece.MassKg))];

        double TimeOf(int row) => Math.Round(timesS[row] + shiftS, 9);
    }

    private double MassKg(Row row)
    {
        var massKg = table.Number(row, table[Field.Mass]);
        if (massKg is null && table.Number(row, table[Field.Size]) is > 0 and var sizeMm)
        {
            massKg = PieceSizes.MassKg(sizeMm, densityKgM3);
        }

        return massKg is > 0 and <= Bounds.MassKg
            ? massKg.Value
            : throw table.Fault(row.Place, null, "this coal has no usable mass_kg or size_mm.");
    }
}
