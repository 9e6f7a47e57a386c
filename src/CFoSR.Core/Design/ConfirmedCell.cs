namespace CFoSR.Core.Design;

/// <summary>A cell with its results on shifts that the search never saw.</summary>
/// <param name="Cell">The cell as the search scored it.</param>
/// <param name="Trial">Its fresh shifts.</param>
/// <param name="Target">The target that it must meet.</param>
internal sealed record ConfirmedCell(ScoredCell Cell, Trial Trial, DesignTarget Target)
{
    private const int ShiftsAtOnce = 20;

    public Setup Setup => Trial.Setup;

    public IReadOnlyList<Measures> Shifts => Trial.Runs;

    public int Hits => Target.Hits(Shifts);

    public double ShareOfShifts => (double)Hits / Shifts.Count;

    /// <summary>Its run over the whole log, unbroken, if the shifts are from one.</summary>
    public Trial? OnWholeLog { get; init; }

    /// <summary>The runs that its figures are from.</summary>
    public IReadOnlyList<Measures> Shown => (OnWholeLog ?? Trial).Runs;

    /// <summary>
    /// A cap on the cell's attainment, whatever these shifts gave. On a log, it comes from the search's shifts or the whole log.
    /// </summary>
    public double AttainmentAtMost { get; init; } = double.PositiveInfinity;

    /// <summary>What it costs and gains, by the runs that are shown.</summary>
    public Money Money => (OnWholeLog ?? Trial).Money!;

    public double Attainment => Math.Min(AttainmentAtMost, Target.AttainmentOf(Shifts));

    public bool MeetsTarget => Attainment >= Target.AtLeast;

    /// <summary>Returns the cheapest cell that meets the target, or else the nearest, which keeps the limit on lost coal if any does.</summary>
    public static ConfirmedCell BestOf(IReadOnlyList<ConfirmedCell> cells) =>
        cells.Where(cell => cell.MeetsTarget).MinBy(cell => cell.Cell.Price)
        ?? cells.MaxBy(cell => (cell.Target.AllowsCoalLost(cell.Cell.CoalLostShare), cell.Attainment))!;

    /// <summary>Runs a cell on the fresh shifts. Long shifts are costly, so they stop once the cell cannot pass.</summary>
    /// <param name="runner">What runs the jobs.</param>
    /// <param name="question">What was asked.</param>
    /// <param name="cell">The cell.</param>
    /// <param name="onlyIfItPasses">Whether short shifts may stop so too, because nothing rests on a cell that fails.</param>
    public static async Task<ConfirmedCell> RunAsync(
        IJobRunner runner,
        DesignQuestion question,
        ScoredCell cell,
        bool onlyIfItPasses = false
    ) => (await RunAsync(runner, question, [cell], onlyIfItPasses))[0];

    /// <summary>Runs several cells so, in less time than each would take alone.</summary>
    public static async Task<ConfirmedCell[]> RunAsync(
        IJobRunner runner,
        DesignQuestion question,
        IReadOnlyList<ScoredCell> cells,
        bool onlyIfItPasses = false
    )
    {
        var plan = question.Shifts;
        var target = question.Brief.Target;
        var missesToFail = target.MissesToFail(plan.Fresh.Count);
        var trials = cells.Select(cell => new Trial(plan.ForFresh(cell.Setup), plan.Fresh.Take(0), [])).ToArray();
        foreach (var batch in plan.Fresh.Chunk(plan.AreFreshLonger || onlyIfItPasses ? ShiftsAtOnce : plan.Fresh.Count))
        {
            var open = trials.Index().Where(entry => entry.Item.Runs.Count - target.Hits(entry.Item.Runs) < missesToFail).ToList();
            var further = await runner.EvaluateAsync(open.ConvertAll(entry => entry.Item.Variant), batch);
            foreach (var ((index, known), more) in open.Zip(further))
            {
                trials[index] = Trial.Join(known, more);
            }
        }

        var confirmed = cells.Zip(trials, (cell, trial) => new ConfirmedCell(cell, trial, target));
        return plan.IsOnLog ? await Task.WhenAll(confirmed.Select(cell => cell.WithWholeLogAsync(runner, question))) : [.. confirmed];
    }

    // A log has few shifts. A cell must not pass on some when it fails on the others, nor on cuts that only flatter it.
    private async Task<ConfirmedCell> WithWholeLogAsync(IJobRunner runner, DesignQuestion question)
    {
        var whole = await runner.EvaluateAsync(Setup.On(question.Basis.Objects!), Workload.First(1));
        var areShiftsTooShort = Plausibility.IsTooShort(Setup.Scenario, question.Shifts.FreshS);
        var known = areShiftsTooShort ? Math.Min(Cell.Attainment, Target.AttainmentIn(whole.Runs[0])) : Cell.Attainment;
        return this with { OnWholeLog = whole, AttainmentAtMost = known + DesignTarget.NearMiss };
    }
}
