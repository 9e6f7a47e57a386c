namespace CFoSR.Core.Design;

/// <summary>
/// Hill-climbs towards the target, with the same arms. It is for slow runs, so it drops a neighbour as soon as that cannot be better.
/// </summary>
internal sealed class TargetClimb(IJobRunner runner, DesignSearch search, DesignBrief brief, Workload shifts)
{
    private const int ShiftsAtOnce = 2;

    public async Task<ScoredCell> FromAsync(ScoredCell cell)
    {
        var hardestFirst = new Workload([.. (await HardestFirstAsync(cell)).Select(run => run.Shift)]);
        var neighbours = cell.Layout.Neighbours(brief).DistinctBy(layout => layout.Key).ToList();
        var mayBeBetter = await Task.WhenAll(neighbours.Select(layout => ReachesAsync(layout, cell.Attainment, hardestFirst)));
        var rivals = await search.ScoreAsync(neighbours.Where((_, index) => mayBeBetter[index]));
        var best = rivals.Prepend(cell).MaxBy(ScoredCell.ForTarget)!;
        return best == cell ? cell : await FromAsync(best);
    }

    /// <summary>Returns the shifts with the cell's run of each, from its worst to its best.</summary>
    public async Task<(RunInput Shift, Measures Run)[]> HardestFirstAsync(ScoredCell cell)
    {
        var trial = await runner.EvaluateAsync(cell.Setup, shifts);
        return [.. shifts.Inputs.Zip(trial.Runs).OrderBy(shift => brief.Target.AttainmentIn(shift.Second))];
    }

    private async Task<bool> ReachesAsync(Layout layout, double attainment, Workload hardestFirst)
    {
        if (search.SetupOf(layout) is not { } setup)
        {
            return false;
        }

        var missesLeft = brief.Target.MissesToFail(hardestFirst.Count);
        foreach (var next in hardestFirst.Chunk(ShiftsAtOnce).TakeWhile(_ => missesLeft > 0))
        {
            missesLeft -= (await runner.EvaluateAsync(setup, next)).Runs.Count(run => brief.Target.AttainmentIn(run) < attainment);
        }

        return missesLeft > 0;
    }
}
