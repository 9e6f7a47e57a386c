using CFoSR.Core.Studies;

namespace CFoSR.Core.Design;

/// <summary>The chosen cell after one setback. Its rules and its belt speed stay as they were chosen.</summary>
/// <param name="Setback">What went wrong, or null for the cell as it was designed.</param>
/// <param name="Result">Its results on the first of the fresh shifts.</param>
/// <param name="FitsBelt">Whether the belt still carries the feed.</param>
internal sealed record WhatIf(Setback? Setback, ConfirmedCell Result, bool FitsBelt)
{
    // These counts of objects keep the table to seconds of work, unless the shifts are long.
    private const double MostObjects = 1_000_000;
    private const double MostPlannedObjects = 50_000;
    private const int LeastShifts = 20;
    private const int ShiftsToChooseArm = 2;

    /// <summary>The name of the arm that is down: the one whose loss costs most.</summary>
    public string? DownArm { get; init; }

    public bool MeetsTarget => FitsBelt && Result.MeetsTarget;

    /// <summary>Returns the cell as it was designed, and then after each setback. All meet the same shifts.</summary>
    public static async Task<WhatIf[]> RunAsync(IJobRunner runner, DesignQuestion question, ConfirmedCell cell)
    {
        var scenario = cell.Setup.Scenario;
        var whole = question.Basis.With(scenario);
        var affordable = (scenario.UsesPlanner() ? MostPlannedObjects : MostObjects) / Math.Max(1, cell.Shifts[0].Objects);
        var shifts = question.Shifts.Fresh.Take(Math.Min(cell.Shifts.Count, Math.Max(LeastShifts, (int)affordable))).ToList();
        var withEachDown = await Task.WhenAll(
            scenario.Arms.Select((_, arm) => MeasureAsync(Design.Setback.ArmDown, arm, shifts.Take(ShiftsToChooseArm)))
        );
        var downArm = withEachDown.Index().MinBy(entry => entry.Item.Sum(cell.Target.AttainmentIn)).Index;
        var designed = new WhatIf(null, cell with { Shifts = [.. cell.Shifts.Take(shifts.Count)] }, Plausibility.FitsBelt(whole));
        return [designed, .. await Task.WhenAll(Enum.GetValues<Setback>().Select(TryAsync))];

        async Task<WhatIf> TryAsync(Setback setback)
        {
            var changed = Setbacks.Apply(setback, whole, downArm);
            var result = cell with
            {
                Setup = changed,
                Shifts = await MeasureAsync(setback, downArm, shifts),
                OnWholeLog = changed.Objects is null ? null : (await ShiftPlan.MeasureAsync(runner, changed, [new(null, 1)]))[0],
            };
            return new(setback, result, Plausibility.FitsBelt(changed))
            {
                DownArm = setback == Design.Setback.ArmDown ? scenario.Arms[downArm].Name : null,
            };
        }

        async Task<Measures[]> MeasureAsync(Setback setback, int arm, IEnumerable<Shift> these)
        {
            var byLog = these.GroupBy(shift => shift.Objects);
            var runs = await Task.WhenAll(
                byLog.Select(group =>
                    ShiftPlan.MeasureAsync(
                        runner,
                        Setbacks.Apply(setback, ShiftPlan.SetupFor(cell.Setup, group.First()), arm),
                        group.Select(shift => shift with { Objects = null })
                    )
                )
            );
            return [.. runs.SelectMany(group => group)];
        }
    }
}
