using CFoSR.Core.Flow;
using CFoSR.Core.Simulation;
using CFoSR.Core.Tracking;
using CFoSR.Files.Results;
using CFoSR.Files.Text;

namespace CFoSR.Files.Detections;

/// <summary>A recording's objects as a log of the scenario's belt.</summary>
internal sealed class TrackedLog
{
    public const string Header = $"{ResultTables.ObjectsHeader},size_mm,sightings";

    private readonly Scenario scenario;
    private readonly double pointSizeMm;
    private readonly double shiftS;

    public TrackedLog(Recording recording, Scenario scenario, CameraSettings camera, string path, ReadingNotes notes)
    {
        this.scenario = scenario;
        Recording = recording;
        pointSizeMm = camera.SizeMm ?? CameraSettings.UsualSizeMm;
        var widthMm = scenario.BeltWidthMm;
        var all = recording.Objects;
        Objects = all.FindAll(item => Math.Abs(item.YMm - (widthMm / 2)) <= widthMm * (0.5 + Validation.NoiseShare));
        if (all.Count == 0)
        {
            throw new InputException(
                $"{path}: no object could be followed through the picture. Check camera.format and the frames' numbers."
            );
        }

        if (Objects.Count < all.Count)
        {
            var finding = Invariant(
                $"{all.Count - Objects.Count:N0} of {all.Count:N0} objects are off the belt: y runs from {all.Min(item => item.YMm):0} to {all.Max(item => item.YMm):0} mm, and the belt from 0 to {widthMm}. Check camera.edge_px, camera.mm_per_px and belt.width_mm."
            );
            notes.Warn(
                path,
                $"{(Objects.Count >= 0.8 * all.Count ? finding : throw new InputException($"{path}: {finding}"))} They were left out."
            );
        }

        shiftS = Math.Max(0, -Objects[0].TimeS);
        if (shiftS > 0)
        {
            notes.Tell(
                path,
                $"an object was past the line when the recording began, so every time is {shiftS:0.###} s later than its frame's."
            );
        }

        CameraChecks.Judge(this, scenario, camera, path, notes);
    }

    public Recording Recording { get; }

    /// <summary>The tracked objects that are on the belt, coal included.</summary>
    public List<TrackedObject> Objects { get; }

    public void Write(string path) => ResultTables.Write(path, Header.Split(','), Objects.Select(RowOf));

    private object?[] RowOf(TrackedObject item, int index)
    {
        // A wire is taken to lie along its box's diagonal, and wood along the longer side.
        var sizeMm =
            item.LengthMm * item.WidthMm == 0 ? pointSizeMm
            : item.Kind == ObjectKind.Wire ? double.Hypot(item.LengthMm, item.WidthMm)
            : item.Kind == ObjectKind.Wood ? Math.Max(item.LengthMm, item.WidthMm)
            : Math.Sqrt(item.LengthMm * item.WidthMm);
        sizeMm = Math.Max(0.1, Math.Round(sizeMm, 1));
        var densityKgM3 = item.Kind is null ? scenario.Flow.CoalDensityKgM3 : scenario.Flow.GangueDensityKgM3;
        return
        [
            index + 1,
            Math.Round(item.TimeS + shiftS, 4),
            item.Kind is { } kind ? Names.Of(kind) : "coal",
            Math.Round(Math.Clamp(item.YMm, 0, scenario.BeltWidthMm), 1),
            0,
            0,
            item.Kind is null or ObjectKind.Gangue ? PieceSizes.MassKg(sizeMm, densityKgM3) : null,
            item.Kind == ObjectKind.Bag ? Math.Round(sizeMm * sizeMm, 1) : null,
            item.Kind is ObjectKind.Wire or ObjectKind.Wood ? sizeMm : null,
            sizeMm,
            item.Sightings,
        ];
    }
}
