using CFoSR.Core.Simulation;
using CFoSR.Core.Studies;

namespace CFoSR.Core.Design;

/// <summary>A cell with its results on shifts that the search never saw.</summary>
/// <param name="Cell">As the search scored it.</param>
/// <param name="Setup">As those shifts ran it.</param>
/// <param name="Shifts">What they gave.</param>
/// <param name="Target">What was asked.</param>
internal sealed record ConfirmedCell(ScoredCell Cell, Setup Setup, IReadOnlyList<Measures> Shifts, DesignTarget Target)
{
    public int Hits => Target.Hits(Shifts);

    /// <summary>Its run over the whole log, unbroken, if the shifts are from one.</summary>
    public Measures? OnWholeLog { get; init; }

    /// <summary>The most that its level can be, whatever these shifts gave.</summary>
    public double LevelAtMost { get; init; } = double.PositiveInfinity;

    public double Level => Math.Min(LevelAtMost, Target.LevelOf(Shifts));

    public bool MeetsTarget => Level >= Target.AtLeast;

    public Estimate Estimate(Measure measure) => Studies.Estimate.Of(Shifts.Select(measure.Of));
}

/// <summary>Which cell to buy.</summary>
/// <param name="Question">What was asked.</param>
/// <param name="Proposal">The cheapest cell that meets the target, or else the nearest.</param>
/// <param name="Front">The cells that no other beats on both price and the front's measure, cheapest first.</param>
/// <param name="Rejected">Cheaper cells that met the target in the search and missed it on fresh shifts.</param>
/// <param name="Tried">Every cell that was scored.</param>
internal sealed record DesignStudy(
    DesignQuestion Question,
    ConfirmedCell Proposal,
    IReadOnlyList<ConfirmedCell> Front,
    IReadOnlyList<ConfirmedCell> Rejected,
    IReadOnlyList<ScoredCell> Tried
)
{
    private const double NearMiss = 0.01;
    private const int LongShiftsAtOnce = 20;

    public DesignBrief Brief => Question.Brief;

    public static async Task<DesignStudy> RunAsync(IJobRunner runner, DesignQuestion question)
    {
        var target = question.Brief.Target;
        var search = new DesignSearch(runner, question.Basis, question.Brief, question.Shifts.Searched);

        // Ordered without regard to how they were found, so that a search and an enumeration break ties alike.
        var tried = (await search.RunAsync())
            .OrderBy(cell => cell.Price)
            .ThenByDescending(cell => cell.Score)
            .ThenBy(cell => cell.Layout.Key, StringComparer.Ordinal)
            .ToList();
        var front = await Task.WhenAll(RisingInScore(tried).Select(cell => ConfirmAsync(runner, question, cell)));
        var confirmed = new List<ConfirmedCell>();
        foreach (var cell in Contenders(tried, question))
        {
            confirmed.Add(await ConfirmAsync(runner, question, cell));
            if (confirmed[^1].MeetsTarget)
            {
                break;
            }
        }

        ConfirmedCell[] all = [.. confirmed, .. front, await ConfirmAsync(runner, question, tried.MaxBy(cell => cell.Level)!)];
        var proposal = all.Where(cell => cell.MeetsTarget).MinBy(cell => cell.Cell.Price) ?? all.MaxBy(cell => cell.Level)!;
        var rejected = confirmed.FindAll(cell =>
            !cell.MeetsTarget && cell.Cell.Level >= target.AtLeast && cell.Cell.Price < proposal.Cell.Price
        );
        return new(question, proposal, front, rejected, tried);
    }

    // One try for each purchase, as more would let a cell pass by luck. Near misses get theirs too: a few shifts judge a tail poorly.
    private static IEnumerable<ScoredCell> Contenders(List<ScoredCell> tried, DesignQuestion question)
    {
        // The worst of some short shifts says little of long ones, which lie near the middle one.
        var areFreshLonger = question.Shifts.FreshS > question.Shifts.SearchedS;
        Func<ScoredCell, double> levelOf = areFreshLonger ? cell => Math.Max(cell.Level, cell.MedianLevel) : cell => cell.Level;
        return tried
            .GroupBy(cell => cell.Layout.Purchase)
            .Select(purchase => purchase.MaxBy(levelOf)!)
            .Where(cell => levelOf(cell) >= question.Brief.Target.AtLeast - NearMiss)
            .OrderBy(cell => cell.Price)
            .ThenByDescending(levelOf);
    }

    // Long shifts cost much, so a cell gets no more of them once it cannot pass.
    private static async Task<ConfirmedCell> ConfirmAsync(IJobRunner runner, DesignQuestion question, ScoredCell cell)
    {
        var plan = question.Shifts;
        var target = question.Brief.Target;
        var setup = plan.ForFresh(cell.Setup);
        var missesAllowed = plan.Fresh.Count - target.HitsNeeded(plan.Fresh.Count);
        var shifts = new List<Measures>();
        foreach (var batch in plan.Fresh.Chunk(plan.FreshS > plan.SearchedS ? LongShiftsAtOnce : plan.Fresh.Count))
        {
            shifts.AddRange(await ShiftPlan.MeasureAsync(runner, setup, batch));
            if (shifts.Count - target.Hits(shifts) > missesAllowed)
            {
                break;
            }
        }

        if (!plan.IsOnLog)
        {
            return new(cell, setup, shifts, target);
        }

        // A log has few shifts. A cell must not pass on some when it fails on the others, nor on cuts that only flatter it.
        var whole = (await ShiftPlan.MeasureAsync(runner, setup, [new(question.Basis.Objects, 1)]))[0];
        var known = Plausibility.IsTooShort(setup.Scenario, plan.FreshS) ? Math.Min(cell.Level, target.LevelIn(whole)) : cell.Level;
        return new(cell, setup, shifts, target) { OnWholeLog = whole, LevelAtMost = known + NearMiss };
    }

    private static IEnumerable<ScoredCell> RisingInScore(IEnumerable<ScoredCell> cheapestFirst)
    {
        var best = double.NegativeInfinity;
        foreach (var cell in cheapestFirst.Where(cell => cell.Score > best))
        {
            best = cell.Score;
            yield return cell;
        }
    }
}
