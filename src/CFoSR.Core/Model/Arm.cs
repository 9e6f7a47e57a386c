using System.Text.Json.Serialization;

namespace CFoSR.Core;

/// <summary>One manipulator. Positions run along the belt from the vision line (x), across it from one edge (y), and up (z).</summary>
/// <param name="Name">A name that no other arm has.</param>
/// <param name="Type">What its gripper can take.</param>
public sealed record Arm(
    [property: Setting("arms.name", "Name", Changes = RunPart.Picks)] string Name,
    [property: Setting("arms.type", "Type", IfMissing = "Give \"gangue\" or \"sundry\".", Changes = RunPart.Capability)] ArmType Type
)
{
    private readonly bool? earlyStart;

    /// <summary>How it chooses among the objects that it could pick.</summary>
    [JsonIgnore]
    [Setting("arms.rule", "Rule", Changes = RunPart.Result)]
    public IRule Rule { get; init; } = Rules.Spt;

    /// <summary>The stretch of belt on which it can grip.</summary>
    [Setting("arms.zone_mm", "Zone", "mm", Changes = RunPart.Timing)]
    public Zone Zone { get; init; } = new(2000, 4500);

    /// <summary>Where it starts, and without a chute drops what it picked and waits.</summary>
    [Setting("arms.home_mm", "Drop point", "mm", Changes = RunPart.Geometry)]
    public Position Home { get; init; } = new(2250, 400, 300);

    /// <summary>The top speed of each axis, in m/s.</summary>
    [Setting("arms.speed_m_s", "Top speed", "m/s", Min = 0.01, Max = 100, Changes = RunPart.Geometry)]
    public double SpeedMS { get; init; } = Type == ArmType.Gangue ? 1.2 : 1.5;

    /// <summary>The acceleration of each axis, in m/s².</summary>
    [Setting("arms.accel_m_s2", "Acceleration", "m/s²", Min = Bounds.LeastAccelMS2, Max = Bounds.AccelMS2, Changes = RunPart.Geometry)]
    public double AccelMS2 { get; init; } = Type == ArmType.Gangue ? 8 : 10;

    /// <summary>How fast the gripper turns, in degrees per second.</summary>
    [Setting("arms.turn_deg_s", "Turning speed", "°/s", Min = 1, Max = 100_000, Changes = RunPart.Geometry)]
    public double TurnDegS { get; init; } = 360;

    /// <summary>The heaviest object that it can lift.</summary>
    [Setting("arms.load_kg", "Rated load", "kg", Max = Bounds.MassKg, Changes = RunPart.Capability)]
    public double LoadKg { get; init; } = Type == ArmType.Gangue ? 50 : 5;

    /// <summary>The time that the gripper takes to close.</summary>
    [Setting("arms.grip_s", "Grip time", "s", Max = 600, Changes = RunPart.Timing)]
    public double GripS { get; init; }

    /// <summary>The time that the gripper takes to open.</summary>
    [Setting("arms.release_s", "Release time", "s", Max = 600, Changes = RunPart.Timing)]
    public double ReleaseS { get; init; }

    /// <summary>The share of grips that fail: the time is spent and the object is lost.</summary>
    [Setting("arms.grip_failure_share", "Share of failed grips", Max = 1, Changes = RunPart.Faults)]
    public double GripFailureShare { get; init; }

    /// <summary>The mean time from a repair to the next random breakdown; 0 for none.</summary>
    [Setting("arms.mtbf_s", "Time between breakdowns", "s", Max = 1e10, Changes = RunPart.Faults)]
    public double MtbfS { get; init; }

    /// <summary>The mean time to repair a random breakdown.</summary>
    [Setting("arms.mttr_s", "Repair time", "s", Max = Bounds.BeltTimeS, Changes = RunPart.Picks)]
    public double MttrS { get; init; }

    /// <summary>Periods in which it is out of service.</summary>
    [Setting("arms.down_s", "Scheduled stops", "s", Changes = RunPart.Faults)]
    public IReadOnlyList<Period> Downtime { get; init; } = [];

    /// <summary>Takes the place of <see cref="AccelMS2"/>.</summary>
    [Setting("arms.accel_by_load", "Acceleration by load", "kg and m/s²", Changes = RunPart.Geometry)]
    internal LoadCurve? AccelByLoad { get; init; }

    /// <summary>Where it can grip, if that is round. <see cref="Zone"/> is then only the belt that it takes up.</summary>
    [Setting("arms.reach_mm", "Round work area", "mm", Changes = RunPart.Geometry)]
    internal Circle? Reach { get; init; }

    /// <summary>Where it lets go. With a chute it stays there, and its next pick starts from there.</summary>
    [Setting("arms.drop", "Where it drops", NeedsTracking = true, Changes = RunPart.Geometry)]
    internal Drop Drop { get; init; }

    /// <summary>How far past the belt's edge it lets go into a chute.</summary>
    [Setting("arms.chute_gap_mm", "Gap to the chute", "mm", Max = Bounds.HeightMm, NeedsTracking = true, Changes = RunPart.Geometry)]
    internal double ChuteGapMm { get; init; } = 150;

    /// <summary>Whether it may set off before the object is in its zone. Unless this is set, an arm with a chute does.</summary>
    [Setting("arms.early_start", "Early start", NeedsTracking = true, Changes = RunPart.Geometry)]
    internal bool EarlyStart
    {
        get => earlyStart ?? HasChute;
        init => earlyStart = value;
    }

    /// <summary>The time that an axis takes to reach full acceleration. Each move takes that much longer.</summary>
    [Setting("arms.ramp_s", "Ramp time", "s", Max = 60, NeedsTracking = true, Changes = RunPart.Geometry)]
    internal double RampS { get; init; }

    [Setting("arms.action", "Action", NeedsTracking = true, Changes = RunPart.Geometry)]
    internal ArmAction Action { get; init; }

    /// <summary>A pusher's width along the belt.</summary>
    [Setting("arms.paddle_mm", "Paddle width", "mm", Min = 1, Max = Bounds.HeightMm, NeedsTracking = true, Changes = RunPart.Timing)]
    internal double PaddleMm { get; init; } = 300;

    /// <summary>The mean time by which a grip runs over <see cref="GripS"/>.</summary>
    [Setting("arms.overrun_s", "Grip overrun", "s", Max = 600, IsWrittenOnlyIfSet = true, Changes = RunPart.Lateness)]
    internal double OverrunS { get; init; }

    /// <summary>What it costs, in the currency of the scenario's economics.</summary>
    [Setting("arms.price", "Price", Max = Bounds.Price, Changes = RunPart.Nothing)]
    internal double? Price { get; init; }

    internal bool HasChute => Drop != Drop.Home;

    internal bool Pushes => Action == ArmAction.Push;

    internal double AccelAt(double massKg) => AccelByLoad?.At(massKg) ?? AccelMS2;

    /// <summary>The same arm, this much further downstream.</summary>
    internal Arm MovedBy(double mm) =>
        this with
        {
            Zone = new(Zone.FromMm + mm, Zone.ToMm + mm),
            Home = Home with { XMm = Home.XMm + mm },
            Reach = Reach is null ? null : Reach with { XMm = Reach.XMm + mm },
        };

    /// <summary>Whether it is ever out of service, at random or on schedule.</summary>
    internal bool BreaksDown() => MtbfS > 0 || Downtime.Count > 0;

    /// <summary>The share of its life that random breakdowns take.</summary>
    internal double DownShare() => MtbfS > 0 ? MttrS / (MtbfS + MttrS) : 0;
}

/// <summary>What an arm's gripper can take (Eq. 18). The values are the paper's robot numbers.</summary>
public enum ArmType
{
    /// <summary>Robot I: gangue up to its load.</summary>
    Gangue = 1,

    /// <summary>Robot II: anything up to its load.</summary>
    Sundry = 2,
}

/// <summary>A stretch of belt, measured from the vision line.</summary>
/// <param name="FromMm">Its upstream end.</param>
/// <param name="ToMm">Its downstream end.</param>
public readonly record struct Zone(double FromMm, double ToMm);

/// <summary>A point in the cell.</summary>
/// <param name="XMm">Along the belt, from the vision line.</param>
/// <param name="YMm">Across the belt, from one edge.</param>
/// <param name="ZMm">Up from the belt's surface.</param>
public readonly record struct Position(double XMm, double YMm, double ZMm);

/// <summary>A stretch of time.</summary>
/// <param name="FromS">Its start.</param>
/// <param name="ToS">Its end.</param>
public readonly record struct Period(double FromS, double ToS);
