namespace CFoSR.Core.Design;

/// <summary>The chosen cell after one setback. Its rules and its belt speed stay as they were chosen.</summary>
/// <param name="Setback">What went wrong, or null for the cell as it was designed.</param>
/// <param name="Result">Its results on the first of the fresh shifts.</param>
/// <param name="FitsBelt">Whether the belt still carries the feed.</param>
internal sealed record WhatIf(Setback? Setback, ConfirmedCell Result, bool FitsBelt)
{
    private const int ShiftsToChooseArm = 2;

    /// <summary>The name of the arm that is down: the one whose loss costs most.</summary>
    public string? DownArm { get; init; }

    public bool MeetsTarget => FitsBelt && Result.MeetsTarget;

    /// <summary>Returns the cell as it was designed, and then after each setback. All meet the same shifts.</summary>
    public static async Task<WhatIf[]> RunAsync(IJobRunner runner, DesignQuestion question, ConfirmedCell cell)
    {
        var scenario = cell.Setup.Scenario;
        var whole = question.Basis.With(scenario);
        var designed = cell.Trial.Take(Budget.WhatIfs.RunsOf(scenario, cell.Shifts[0].Objects));
        var withEachDown = await runner.EvaluateAsync(
            [.. scenario.Arms.Select((_, arm) => After(Design.Setback.ArmDown, arm))],
            designed.Workload.Take(ShiftsToChooseArm)
        );
        var downArm = withEachDown.Index().MinBy(entry => entry.Item.Runs.Sum(cell.Target.AttainmentIn)).Index;
        var assumesNoDelay = scenario.UsesPlanner() && !scenario.HasNetwork();
        var tried = Enum.GetValues<Setback>().Where(setback => setback != Design.Setback.SlowMessages || assumesNoDelay);
        var setbacks = await Task.WhenAll(tried.Select(TryAsync));
        return [new(null, cell with { Trial = designed }, Plausibility.FitsBelt(whole)), .. setbacks];

        Variant After(Setback setback, int arm) => new(whole, change: setup => Setbacks.Apply(setback, setup, arm));

        async Task<WhatIf> TryAsync(Setback setback)
        {
            var changed = After(setback, downArm);
            var result = cell with
            {
                Trial = await runner.EvaluateAsync(changed, designed.Workload),
                OnWholeLog = question.Shifts.IsOnLog ? await runner.EvaluateAsync(changed, Workload.First(1)) : null,
            };
            return new(setback, result, Plausibility.FitsBelt(changed.Setup))
            {
                DownArm = setback == Design.Setback.ArmDown ? scenario.Arms[downArm].Name : null,
            };
        }
    }
}
