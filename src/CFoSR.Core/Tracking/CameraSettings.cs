using System.Text.Json.Serialization;

namespace CFoSR.Core.Tracking;

internal enum DetectionFormat
{
    Mot,
    Yolo,
    Csv,
}

/// <summary>The direction in which the belt moves through the picture.</summary>
internal enum BeltDirection
{
    [JsonStringEnumMemberName("+x")]
    Right,

    [JsonStringEnumMemberName("-x")]
    Left,

    [JsonStringEnumMemberName("+y")]
    Down,

    [JsonStringEnumMemberName("-y")]
    Up,
}

/// <summary>What a YOLO line has besides its class and its box.</summary>
internal enum YoloExtra
{
    Confidence,
    Id,
    ConfidenceFirst,
}

/// <summary>Relates a camera's pixels and frames to the belt. A null setting is inferred from the detections, or asked for.</summary>
internal sealed record CameraSettings
{
    public const double UsualSizeMm = 150;

    [Setting("camera.format", "Format of the detections")]
    public DetectionFormat? Format { get; init; }

    [Setting("camera.fps", "Frames a second", Min = 0.1, Max = 100_000)]
    public double? Fps { get; init; }

    [Setting("camera.mm_per_px", "Size of a pixel", "mm", Min = 0.0001, Max = 1000)]
    public double? MmPerPx { get; init; }

    [Setting("camera.size_px", "Size of the picture", "px")]
    public (double Width, double Height)? SizePx { get; init; }

    [Setting("camera.direction", "The belt's way through the picture")]
    public BeltDirection Direction { get; init; }

    [Setting("camera.line_px", "Vision line", "px", Min = -100_000, Max = 100_000)]
    public double? LinePx { get; init; }

    [Setting("camera.edge_px", "The belt's edge", "px", Min = -100_000, Max = 100_000)]
    public double EdgePx { get; init; }

    [Setting("camera.kind", "Kind of a detection without a class")]
    public ObjectKind Kind { get; init; }

    [Setting("camera.size_mm", "Size of a detection without a box", "mm", Min = 0.1, Max = Bounds.HeightMm)]
    public double? SizeMm { get; init; }

    [Setting("camera.min_confidence", "Least confidence", Max = 1)]
    public double MinConfidence { get; init; }

    [Setting("camera.sixth_column", "What a YOLO line's sixth number is")]
    public YoloExtra? SixthColumn { get; init; }

    public bool RunsAlongX => Direction is BeltDirection.Right or BeltDirection.Left;

    /// <summary>The sign of the belt's direction: 1 if pixel coordinates grow downstream, and -1 if they fall.</summary>
    public int Sign => Direction is BeltDirection.Right or BeltDirection.Down ? 1 : -1;
}
