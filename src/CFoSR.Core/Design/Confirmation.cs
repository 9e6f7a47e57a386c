namespace CFoSR.Core.Design;

/// <summary>How many of the fresh shifts a cell is run on.</summary>
internal enum Depth
{
    /// <summary>All, as an answer may rest on it. Long shifts are costly, so they stop once the cell cannot pass.</summary>
    Full,

    /// <summary>Short shifts stop so too, because nothing rests on a cell that fails.</summary>
    WhilePassing,

    /// <summary>It only fills a table, so long shifts also stop once a few have made the verdict plain.</summary>
    Sampled,
}

/// <summary>Runs cells on shifts that the search never saw.</summary>
internal sealed class Confirmation(IJobRunner runner, DesignQuestion question)
{
    private const int ShiftsAtOnce = 20;
    private const int ShiftsOfSample = 3;
    private const int ShiftsToChoose = 2;

    private readonly ShiftPlan plan = question.Shifts;
    private readonly DesignTarget target = question.Brief.Target;

    public async Task<ConfirmedCell> OfAsync(ScoredCell cell, Depth depth = Depth.Full) => (await OfAsync([cell], depth))[0];

    /// <summary>Confirms several cells, in less time than each would take alone.</summary>
    public async Task<ConfirmedCell[]> OfAsync(IReadOnlyList<ScoredCell> cells, Depth depth)
    {
        var trials = await RunAsync([.. cells.Select(cell => new Variant(plan.ForFresh(cell.Setup)))], plan.Fresh, depth);
        return await Task.WhenAll(cells.Zip(trials, (cell, trial) => CompletedAsync(new(cell, trial, target), depth)));
    }

    /// <summary>Returns the cheapest cell that meets the target, or else the nearest. No answer rests on a sample.</summary>
    public async Task<ConfirmedCell> BestOfAsync(IReadOnlyList<ConfirmedCell> cells)
    {
        var best = ConfirmedCell.BestOf(cells);
        if (!best.IsSampled)
        {
            return best;
        }

        var full = await OfAsync(best.Cell);
        return await BestOfAsync([.. cells.Select(cell => cell == best ? full : cell)]);
    }

    /// <summary>Runs a cell after a setback. Of an arm down, it is the arm whose loss costs most.</summary>
    public async Task<WhatIf> AfterAsync(Setback setback, ConfirmedCell cell, Workload shifts, Depth depth)
    {
        var cases = Setbacks.CasesOf(setback, question.Basis.With(cell.Setup.Scenario));
        var places = Enumerable.Range(0, cases.Length);
        if (!target.HoldsWith.Contains(setback) && cases.Length > 1)
        {
            places = [(await BrieflyAsync(cell, setup => Setbacks.CasesOf(setback, setup))).Index().MinBy(entry => entry.Item).Index];
        }

        var results = await Task.WhenAll(places.Select(place => ChangedAsync(cell, cases[place], shifts, depth)));
        var worst = results.MinBy(result => (result.MeetsTarget, result.Shifts.Average(target.AttainmentIn)))!;
        return new(setback, worst, Plausibility.FitsBelt(worst.Setup));
    }

    /// <summary>Runs the cell in another form, on shifts that it has met as it is.</summary>
    public async Task<ConfirmedCell> ChangedAsync(ConfirmedCell cell, Variant changed, Workload shifts, Depth depth) =>
        cell with
        {
            Trial = (await RunAsync([changed], shifts, depth))[0],
            OnWholeLog = await OnWholeLogAsync(changed),
            Margins = [],
            AttainmentAtMost = target.HoldsWith.Count > 0 ? double.PositiveInfinity : cell.AttainmentAtMost,
        };

    /// <summary>Returns the attainment of each of some forms of a cell, summed over just enough runs to choose among them.</summary>
    public async Task<double[]> BrieflyAsync(ConfirmedCell cell, Func<Setup, IEnumerable<Variant>> formsOf)
    {
        var (setup, shifts) = plan.AreFreshCostly ? (cell.Cell.Setup, plan.Searched) : (cell.Setup, plan.Fresh.Take(ShiftsToChoose));
        var trials = await runner.EvaluateAsync([.. formsOf(question.Basis.With(setup.Scenario))], shifts);
        return Array.ConvertAll(trials, trial => trial.Runs.Sum(target.AttainmentIn));
    }

    private async Task<Trial[]> RunAsync(IReadOnlyList<Variant> variants, Workload shifts, Depth depth)
    {
        var missesToFail = target.MissesToFail(shifts.Count);
        var trials = variants.Select(variant => new Trial(variant, shifts.Take(0), [])).ToArray();
        for (var done = 0; done < shifts.Count;)
        {
            var batch = new Workload([.. shifts.Inputs.Skip(done).Take(BatchAfter(done))]);
            var open = trials.Index().Where(entry => entry.Item.Runs.Count == done && IsOpen(entry.Item.Runs)).ToList();
            var further = await runner.EvaluateAsync(open.ConvertAll(entry => entry.Item.Variant), batch);
            foreach (var ((index, known), more) in open.Zip(further))
            {
                trials[index] = Trial.Join(known, more);
            }

            done += batch.Count;
        }

        return trials;

        int BatchAfter(int done) =>
            plan.AreFreshCostly ? Math.Clamp(done, ShiftsOfSample, ShiftsAtOnce)
            : plan.AreFreshLonger || depth == Depth.WhilePassing ? ShiftsAtOnce
            : shifts.Count;

        bool IsOpen(IReadOnlyList<Measures> runs) =>
            runs.Count - target.Hits(runs) < missesToFail && !(depth == Depth.Sampled && plan.CanBeSampled && target.IsPlainFrom(runs));
    }

    private async Task<ConfirmedCell> CompletedAsync(ConfirmedCell cell, Depth depth)
    {
        cell = cell with { OnWholeLog = await OnWholeLogAsync(question.Basis.With(cell.Setup.Scenario)) };
        cell = await WithMarginsAsync(plan.IsOnLog ? HeldToSearchedShifts(cell) : cell, depth);
        var stoppedShort = cell.Margins.Select(margin => margin.Result).Append(cell).Any(one => one.Shifts.Count < plan.Fresh.Count);
        return cell with { IsSampled = depth == Depth.Sampled && plan.CanBeSampled && stoppedShort };
    }

    private async Task<Trial?> OnWholeLogAsync(Variant cell) => plan.IsInParts ? await runner.EvaluateAsync(cell, Workload.First(1)) : null;

    // A log has few shifts. A cell must not pass on some when it fails on the others, nor on cuts that only flatter it.
    private ConfirmedCell HeldToSearchedShifts(ConfirmedCell cell)
    {
        var areShiftsTooShort = Plausibility.IsTooShort(cell.Setup.Scenario, plan.FreshS);
        var known = areShiftsTooShort ? Math.Min(cell.Cell.Attainment, target.AttainmentIn(cell.Shown[0])) : cell.Cell.Attainment;
        return cell with { AttainmentAtMost = known + DesignTarget.NearMiss };
    }

    private async Task<ConfirmedCell> WithMarginsAsync(ConfirmedCell cell, Depth depth)
    {
        var held = target.HoldsWith.Where(setback => Setbacks.Meets(setback, cell.Setup.Scenario)).ToList();
        if (held.Count == 0)
        {
            return cell;
        }

        // A cell that fails as it is need not be tried with the margin, so the search's figure ranks it.
        return cell.MeetsTargetAsDescribed
            ? cell with { Margins = await Task.WhenAll(held.Select(setback => AfterAsync(setback, cell, plan.Fresh, depth))) }
            : cell with { AttainmentAtMost = Math.Min(cell.AttainmentAtMost, cell.Cell.Attainment) };
    }
}
