using CFoSR.Core.Simulation;

namespace CFoSR.Core.Design;

/// <summary>An arm that can be bought. Its zone starts at 0, and its home is measured from there.</summary>
internal sealed record CatalogueArm(
    Arm Arm,
    [property: Setting("design.models.price", "Price", Max = Bounds.Price, IfMissing = "Give it in any one currency.")] double Price
);

internal enum DesignMethod
{
    Search,

    /// <summary>Try every cell.</summary>
    Exhaustive,
}

/// <summary>What the engineer may buy, where it must fit, and what it must achieve.</summary>
internal sealed record DesignBrief
{
    public IReadOnlyList<CatalogueArm> Catalogue { get; init; } = [];

    public DesignTarget Target { get; init; } = new();

    /// <summary>The belt that zones may take up, from <see cref="FirstZoneMm"/> on.</summary>
    [Setting(
        "design.belt_length_mm",
        "Belt for the arms",
        "mm",
        Min = 1,
        Max = Bounds.LengthMm / 2,
        IfMissing = "Give the length of belt that arms may take up."
    )]
    public double BeltLengthMm { get; init; }

    [Setting("design.belt_speeds_m_s", "Belt speeds allowed", "m/s")]
    public IReadOnlyList<double> BeltSpeedsMS { get; init; } = [];

    [Setting("design.first_zone_mm", "Start of the first zone", "mm", Max = Bounds.LengthMm / 2)]
    public double FirstZoneMm { get; init; } = 2000;

    [Setting("design.max_arms", "Most arms", Min = 1, Max = Bounds.Arms)]
    public int MaxArms { get; init; } = 8;

    [Setting("design.rules", "Rules allowed")]
    public IReadOnlyList<IRule> Rules { get; init; } = [Core.Rules.Fifo, Core.Rules.Bf, Core.Rules.Spt];

    /// <summary>The shifts that every candidate is scored on.</summary>
    [Setting("design.shifts", "Shifts of the search", Min = 1, Max = Bounds.Replications)]
    public int Shifts { get; init; } = 20;

    /// <summary>The other shifts, on which a proposal is confirmed.</summary>
    [Setting("design.fresh_shifts", "Shifts of the confirmation", Min = 1, Max = Bounds.Replications)]
    public int FreshShifts { get; init; } = 100;

    /// <summary>The length of the shifts that judge a proposal, where the user gives one.</summary>
    [Setting("design.shift_s", "Length of a shift", "s", Min = 1, Max = Bounds.BeltTimeS)]
    public double? ShiftS { get; init; }

    [Setting("design.method", "Design method")]
    public DesignMethod Method { get; init; }

    public bool HasPushers => Catalogue.Any(model => model.Arm.Pushes);

    public void Check(Scenario scenario)
    {
        Bounds.Require("design.models", Catalogue.Count is > 0 and <= 50, $"give 1 to 50 [[design.models]] tables.");
        Setting.CheckRanges(this);
        Bounds.Require("design.rules", Rules.Count > 0, $"give at least one rule.");
        Bounds.Require("design.belt_speeds_m_s", BeltSpeedsMS.Count > 0, $"give at least one speed.");
        Bounds.Require(
            "motion",
            scenario.Motion == MotionModel.Tracking,
            $"design proposes cells that can be built, so it needs motion = \"tracking\"."
        );
        foreach (var speed in BeltSpeedsMS)
        {
            Bounds.Require("design.belt_speeds_m_s", speed, 0.01, 20);
        }

        foreach (var model in Catalogue)
        {
            var arm = model.Arm;
            var key = $"design.models.{arm.Name}";
            Bounds.Require(
                $"{key}.name",
                Catalogue.Count(other => other.Arm.Name == arm.Name) == 1,
                $"two models are named '{arm.Name}'. Give each its own name."
            );
            Setting.CheckRanges(model, key);
            Bounds.Require($"{key}.zone_length_mm", arm.Zone.ToMm, 1, Bounds.LengthMm / 2);
            Bounds.Require(
                $"{key}.home_mm",
                arm.HasChute || arm.Home.YMm < 0 || arm.Home.YMm > scenario.BeltWidthMm,
                $"the drop must be beside the belt. Give a y below 0 or above {scenario.BeltWidthMm}."
            );
            Validation.Check(key, arm, scenario with { BeltSpeedMS = BeltSpeedsMS.Min() });
        }

        Bounds.Require(
            "design.target.coal_lost_at_most",
            !HasPushers || Target.CoalLostAtMost is not null,
            $"a pusher sweeps coal off with the rock, so a catalogue with one needs this limit. Give the share of all the coal that may be lost, such as 0.01."
        );
        Bounds.Require(
            "design.belt_length_mm",
            Catalogue.Any(model => model.Arm.Zone.ToMm <= BeltLengthMm),
            $"no model's zone fits in {BeltLengthMm} mm."
        );
    }
}
