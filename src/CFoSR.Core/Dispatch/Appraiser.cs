using CFoSR.Core.Motion;

namespace CFoSR.Core.Dispatch;

/// <summary>Says what picking an object adds to the planner's aim, where an average object adds 1.</summary>
internal sealed class Appraiser(CellModel cell, DispatchedArm[] cellArms)
{
    // Taking what an arm with another rule would take anyway gains only that arm's time.
    private const double ContestedShare = 0.2;

    public DemandEstimate Demand { get; } = new(cell);

    public SundryQuota Quota { get; } = new(cell.Scenario);

    public RuleForecast Forecast { get; } = new(cell, [.. cellArms.Where(dispatched => !dispatched.IsPlanned)]);

    /// <param name="size">The object's size, as <see cref="DemandEstimate.SizeOf"/> gives it.</param>
    /// <param name="isSundry">Whether it counts for the quota.</param>
    /// <param name="deadline">When an arm with another rule is expected to take it.</param>
    public double ValueOf(double size, bool isSundry, long deadline) =>
        (Demand.ValueOf(size) + (isSundry ? Quota.Bonus : 0)) * (deadline == CellModel.Never ? 1 : ContestedShare);
}
