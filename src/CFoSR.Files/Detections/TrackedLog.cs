using CFoSR.Core.Flow;
using CFoSR.Core.Model;
using CFoSR.Core.Simulation;
using CFoSR.Core.Tracking;
using CFoSR.Files.Results;
using CFoSR.Files.Text;

namespace CFoSR.Files.Detections;

/// <summary>A recording's objects as a log of the scenario's belt. It warns of whatever suggests that the camera's settings are wrong.</summary>
internal sealed class TrackedLog
{
    public const string Header = $"{ResultTables.ObjectsHeader},size_mm,sightings";

    private const double SpeedTolerance = 0.05;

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

        Judge(camera, path, notes);
    }

    public Recording Recording { get; }

    /// <summary>Those on the belt, coal included.</summary>
    public List<TrackedObject> Objects { get; }

    public void Write(string path) => ResultTables.Write(path, Header.Split(','), Objects.Select(RowOf));

    private void Judge(CameraSettings camera, string path, ReadingNotes notes)
    {
        if (Math.Abs(Recording.SpeedMS - scenario.BeltSpeedMS) > SpeedTolerance * scenario.BeltSpeedMS)
        {
            notes.Warn(
                path,
                $"the belt runs at {Recording.SpeedMS:0.###} m/s in the picture, and belt.speed_m_s is {scenario.BeltSpeedMS}. Correct that, or camera.fps or camera.mm_per_px."
            );
        }

        if (Recording.Strays > 0.25 * Recording.Detections)
        {
            notes.Warn(
                path,
                $"{100.0 * Recording.Strays / Recording.Detections:0} % of the detections belong to no object, so some may be missing. See the picture."
            );
        }

        if (Recording.FramesInView < 3)
        {
            notes.Warn(path, $"an object is in only about {Recording.FramesInView:0.#} frames, so one missed frame can lose it.");
        }

        if (camera.SizePx is null)
        {
            notes.Tell(path, $"camera.size_px is not given, so the picture was taken to end where the detections do.");
        }

        if (camera.SizeMm is null && Objects.Exists(item => item.LengthMm == 0))
        {
            notes.Warn(
                path,
                $"the detections have no boxes, so each object was taken to be {pointSizeMm} mm. Give yours as camera.size_mm."
            );
        }

        notes.Tell(path, $"masses follow from the boxes' sizes and the flow's densities. A box shows no height or angle, so both are 0.");
    }

    private object?[] RowOf(TrackedObject item, int index)
    {
        // A thin thing lies along its box's diagonal.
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
