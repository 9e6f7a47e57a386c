using CFoSR.Core.Motion;

namespace CFoSR.Core.Live;

/// <summary>The ways in which an emulated cell departs from its scenario. Zero turns each off.</summary>
internal sealed record Imperfections
{
    /// <summary>Each report of vision and each request of an arm is late by up to this.</summary>
    public double LateS { get; init; }

    /// <summary>The share by which all that an arm does takes longer.</summary>
    public double Slower { get; init; }

    public double StopEveryS { get; init; }

    public double StopForS { get; init; }

    /// <summary>The time between two connections that break after a request and before its reply.</summary>
    public double DropEveryS { get; init; }

    public BeltStops StopsOf(CellModel cell) => StopEveryS > 0 ? new(Math.Max(1, cell.Ticks(StopEveryS)), cell.Ticks(StopForS)) : default;

    /// <summary>Returns the scenario with its arms slowed by <see cref="Slower"/>, which is the cell as it really is.</summary>
    public Scenario Apply(Scenario scenario) => scenario with { Arms = [.. scenario.Arms.Select(arm => Slowed(arm, 1 + Slower))] };

    /// <summary>Returns an arm that takes this many times as long over all that it does.</summary>
    public static Arm Slowed(Arm arm, double longer) =>
        arm with
        {
            SpeedMS = arm.SpeedMS / longer,
            AccelMS2 = arm.AccelMS2 / (longer * longer),
            AccelByLoad = arm.AccelByLoad?.Times(1 / (longer * longer)),
            TurnDegS = arm.TurnDegS / longer,
            GripS = arm.GripS * longer,
            OverrunS = arm.OverrunS * longer,
            ReleaseS = arm.ReleaseS * longer,
            RampS = arm.RampS * longer,
        };
}
