using CFoSR.Core.Tracking;
using CFoSR.Reports.Charts;

namespace CFoSR.Reports.Runs;

/// <summary>The first stretch of a recording, as it lay on the belt. With the right settings, each object's sightings fall on one spot.</summary>
internal static class TrackPicture
{
    /// <summary>How its file begins.</summary>
    public const string Start = "<?xml version=\"1.0\" encoding=\"utf-8\"?>\n<svg width=";

    public static string Of(Recording recording, double beltWidthMm)
    {
        var tracks = recording.Sample.Where(track => track.Sightings.Count > 0).ToList();
        var along = tracks.SelectMany(track => track.Sightings).Select(spot => spot.BeltMm).DefaultIfEmpty().ToList();
        var firstMm = along.Min();
        double[] ends = [0, Math.Round(along.Max() - firstMm, 1)];
        var objects = tracks.FindAll(track => track.IsObject);
        List<Series> series =
        [
            new("the belt's edges", Mark.Line, Series.Grey, ends, [0, 0]),
            new("", Mark.Line, Series.Grey, ends, [beltWidthMm, beltWidthMm]),
            Spots("detections of no object", Mark.Crosses, Series.Red, tracks.Where(track => !track.IsObject)),
            .. objects.Select(track => Spots("", Mark.Line, Series.Grey, [track])),
            .. objects
                .GroupBy(track => track.Kind)
                .OrderBy(kind => kind.Key)
                .Select(kind => Spots(kind.Key is { } known ? Names.Of(known) : "coal", Mark.Dots, (int?)kind.Key ?? Series.Black, kind)),
        ];
        var title = Invariant($"The first {objects.Count} objects: each should be one tight spot");
        return ChartSvg.Draw(new("tracks", title, "Along the belt (mm)", "Across the belt (mm)", series, IsWide: true));

        Series Spots(string name, Mark mark, int colour, IEnumerable<TrackPath> paths)
        {
            var spots = paths.SelectMany(path => path.Sightings).ToList();
            return new(
                name,
                mark,
                colour,
                [.. spots.Select(spot => Math.Round(spot.BeltMm - firstMm, 1))],
                [.. spots.Select(spot => Math.Round(spot.YMm, 1))]
            );
        }
    }
}
