using CFoSR.Core.Flow;
using CFoSR.Core.Model;
using CFoSR.Files.Tables;

namespace CFoSR.Files.Inputs;

/// <summary>Reads a log's rows of coal. No run needs them, so a fault in one costs only the figures for the feed.</summary>
internal static class CoalRows
{
    // With less, these are a few stray rows and not the belt's coal.
    private const double LeastShareOfMass = 0.25;

    /// <param name="table">The log.</param>
    /// <param name="labels">Which rows are coal.</param>
    /// <param name="firstObjectS">The time of the first row that is no coal, on the run's clock.</param>
    /// <param name="densityKgM3">For coal that is given by size.</param>
    /// <param name="objectsKg">The mass of all that is no coal.</param>
    public static CoalPiece[]? Read(Table table, KindLabels labels, double firstObjectS, double densityKgM3, double objectsKg)
    {
        var times = new TimeColumn(table);
        var coal = new List<(int Row, double MassKg)>();
        int? firstObject = null;
        try
        {
            foreach (var (index, row) in table.Rows().Index())
            {
                times.Add(row);
                if (labels.TryRead(row[table[Field.Kind]], out var kind) && kind is null)
                {
                    coal.Add((index, MassKg(table, row, densityKgM3)));
                }
                else
                {
                    firstObject ??= index;
                }
            }

            var coalKg = coal.Sum(piece => piece.MassKg);
            if (coalKg < LeastShareOfMass * (coalKg + objectsKg))
            {
                table.Notes.Tell(
                    table.Path,
                    $"its coal is too little to be all the belt's, so the feed and the belt's cover are not known."
                );
                return null;
            }

            var timesS = times.Finish();
            var shiftS = firstObjectS - timesS[firstObject ?? 0];
            return [.. coal.Select(piece => new CoalPiece(Math.Round(timesS[piece.Row] + shiftS, 9), piece.MassKg))];
        }
        catch (InputException error)
        {
            var cause = error
                .Message.Replace($"{table.Path}, ", "", StringComparison.Ordinal)
                .Replace(table.Path, "the file", StringComparison.Ordinal);
            table.Notes.Tell(table.Path, $"the feed and the belt's cover are not known, as the coal cannot be weighed ({cause})");
            return null;
        }
    }

    private static double MassKg(Table table, Row row, double densityKgM3)
    {
        var massKg = table.Number(row, table[Field.Mass]);
        if (massKg is null && table.Number(row, table[Field.Size]) is > 0 and var sizeMm)
        {
            massKg = PieceSizes.MassKg(sizeMm, densityKgM3);
        }

        return massKg is > 0 and <= Bounds.MassKg
            ? massKg.Value
            : throw table.Fault(row, null, "this coal has no usable mass_kg or size_mm.");
    }
}
