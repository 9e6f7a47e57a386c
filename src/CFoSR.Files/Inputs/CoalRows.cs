using CFoSR.Core.Flow;
using CFoSR.Core.Model;
using CFoSR.Files.Tables;
using CFoSR.Files.Times;

namespace CFoSR.Files.Inputs;

/// <summary>Reads a log's rows of coal. A fault in one costs only the figures for the feed.</summary>
/// <param name="table">The log.</param>
/// <param name="isCoal">Which rows are coal.</param>
/// <param name="densityKgM3">For coal that is given by size.</param>
internal sealed class CoalRows(Table table, Func<Row, bool> isCoal, double densityKgM3)
{
    // With less, these are a few stray rows and not the belt's coal.
    private const double LeastShareOfMass = 0.25;

    /// <param name="objects">The rows that became objects.</param>
    /// <param name="firstObjectS">The time of the first of them, on the run's clock.</param>
    /// <param name="objectsKg">Their mass.</param>
    public CoalPiece[]? Read(IReadOnlyList<Place> objects, double firstObjectS, double objectsKg)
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
    private CoalPiece[] Pieces(IReadOnlyList<Place> objects, double firstObjectS)
    {
        var times = new TimeColumn(table);
        var coal = new List<(int Row, double MassKg)>();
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
                coal.Add((times.Places.Count, MassKg(row)));
                times.Add(row);
            }
        }

        var timesS = times.Finish().Seconds;
        var shiftS = firstObjectS - timesS[firstObject];
        return [.. coal.Select(piece => new CoalPiece(Math.Round(timesS[piece.Row] + shiftS, 9), piece.MassKg))];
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
