using CFoSR.Core.Model;
using CFoSR.Core.Simulation;

namespace CFoSR.Core.Design;

/// <summary>An arm that can be bought. Its zone starts at 0, and its home is measured from there.</summary>
internal sealed record CatalogueArm(Arm Arm, double Price);

/// <summary>Such as "TIR at least 0.95 in 95 % of shifts".</summary>
internal sealed record DesignTarget(Measure Measure, double AtLeast, double ShareOfShifts)
{
    public int Hits(IEnumerable<Measures> shifts) => shifts.Count(shift => Measure.Of(shift) >= AtLeast);

    /// <summary>The level that the wanted share of these shifts reaches.</summary>
    public double LevelOf(IReadOnlyList<Measures> shifts) =>
        shifts.Select(Measure.Of).OrderDescending().ElementAt(Math.Max(1, (int)Math.Ceiling((ShareOfShifts * shifts.Count) - 1e-9)) - 1);
}

/// <summary>What the engineer may buy, where it must fit, and what it must achieve.</summary>
internal sealed record DesignBrief
{
    public required IReadOnlyList<CatalogueArm> Catalogue { get; init; }

    public required DesignTarget Target { get; init; }

    /// <summary>The belt that zones may take up, from <see cref="FirstZoneMm"/> on.</summary>
    public required double BeltLengthMm { get; init; }

    public required IReadOnlyList<double> BeltSpeedsMS { get; init; }

    public double FirstZoneMm { get; init; } = 2000;

    public int MaxArms { get; init; } = 8;

    public IReadOnlyList<IRule> Rules { get; init; } = [Core.Rules.Fifo, Core.Rules.Bf, Core.Rules.Spt];

    /// <summary>The shifts that every candidate is scored on.</summary>
    public int Shifts { get; init; } = 20;

    /// <summary>The other shifts, on which a proposal is confirmed.</summary>
    public int FreshShifts { get; init; } = 100;

    /// <summary>Try every cell, rather than search.</summary>
    public bool Exhaustive { get; init; }

    public void Check(Scenario scenario)
    {
        Bounds.Require("design.models", Catalogue.Count is > 0 and <= 50, $"give 1 to 50 [[design.models]] tables.");
        Bounds.Require("design.belt_length_mm", BeltLengthMm, 1, Bounds.LengthMm / 2);
        Bounds.Require("design.first_zone_mm", FirstZoneMm, 0, Bounds.LengthMm / 2);
        Bounds.Require("design.max_arms", MaxArms, 1, Bounds.Arms);
        Bounds.Require("design.shifts", Shifts, 1, Bounds.Replications);
        Bounds.Require("design.fresh_shifts", FreshShifts, 1, Bounds.Replications);
        Bounds.Require("design.target.at_least", Target.AtLeast, 0, 1);
        Bounds.Require("design.target.share_of_shifts", Target.ShareOfShifts, 0.01, 1);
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

        foreach (var (arm, price) in Catalogue)
        {
            var key = $"design.models.{arm.Name}";
            Bounds.Require(
                $"{key}.name",
                Catalogue.Count(other => other.Arm.Name == arm.Name) == 1,
                $"two models are named '{arm.Name}'. Give each its own name."
            );
            Bounds.Require($"{key}.price", price, 0, 1e12);
            Bounds.Require($"{key}.zone_length_mm", arm.Zone.ToMm, 1, Bounds.LengthMm / 2);
            Bounds.Require(
                $"{key}.home_mm",
                arm.Home.YMm < 0 || arm.Home.YMm > scenario.BeltWidthMm,
                $"the drop must be beside the belt. Give a y below 0 or above {scenario.BeltWidthMm}."
            );
            Validation.Check(key, arm, scenario with { BeltSpeedMS = BeltSpeedsMS.Min() });
        }

        Bounds.Require(
            "design.belt_length_mm",
            Catalogue.Any(model => model.Arm.Zone.ToMm <= BeltLengthMm),
            $"no model's zone fits in {BeltLengthMm} mm."
        );
    }
}
