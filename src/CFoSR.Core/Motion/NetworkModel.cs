namespace CFoSR.Core.Motion;

/// <summary>How long a message takes between the controller and an arm, or between two arms.</summary>
internal sealed class NetworkModel(Scenario scenario)
{
    /// <summary>The least ticks that a message takes.</summary>
    public long DelayTicks { get; } = CellModel.Ticks(scenario.DelayS, scenario.StepS);

    /// <summary>The least ticks from an arm's report until an order in reply can arrive.</summary>
    public long RoundTripTicks => 2 * DelayTicks;

    /// <summary>Whether no message can take a tick.</summary>
    public bool IsInstant { get; } =
        CellModel.Ticks(scenario.DelayS + scenario.JitterS + (scenario.LossShare > 0 ? scenario.ResendS : 0), scenario.StepS) == 0;

    /// <summary>The mean time that a message takes beyond <see cref="DelayTicks"/>.</summary>
    public double MeanLateS => MeanJitterS + (scenario.ResendS * scenario.LossShare / (1 - scenario.LossShare));

    /// <summary>The most that jitter adds to <see cref="DelayTicks"/>.</summary>
    public double MostJitterS => (CellModel.Ticks(scenario.DelayS + scenario.JitterS, scenario.StepS) - DelayTicks) * scenario.StepS;

    // An arrival is rounded up to a tick, which adds half a tick on average.
    private double MeanJitterS =>
        Math.Clamp(scenario.DelayS + ((scenario.JitterS + scenario.StepS) / 2) - (DelayTicks * scenario.StepS), 0, MostJitterS);

    /// <summary>Returns the ticks that a message takes, unless an earlier one holds it up.</summary>
    /// <param name="chance">The run's chance.</param>
    /// <param name="channel">A number for its sender and its receiver.</param>
    /// <param name="number">How many messages went that way before it.</param>
    public long TicksOf(in Chance chance, long channel, long number)
    {
        var jitterS = scenario.JitterS == 0 ? 0 : scenario.JitterS * chance.Unit(Purpose.Jitter, channel, number);
        var luck = scenario.LossShare == 0 ? 1 : 1 - chance.Unit(Purpose.Resends, channel, number);
        var resends = luck > scenario.LossShare || luck == 1 ? 0 : Math.Floor(Math.Log(luck) / Math.Log(scenario.LossShare));
        return CellModel.Ticks(Math.Min(scenario.DelayS + jitterS + (resends * scenario.ResendS), 2 * Bounds.BeltTimeS), scenario.StepS);
    }
}
