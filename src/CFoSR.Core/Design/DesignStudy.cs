using CFoSR.Core.Studies;

namespace CFoSR.Core.Design;

/// <summary>The answer to which cell to buy.</summary>
/// <param name="Question">What was asked.</param>
/// <param name="WithinRules">The cheapest cell within the rules allowed that meets the target, or else the nearest.</param>
/// <param name="Recommended">The best cell when the planner is allowed too. It is the same cell, unless a planned one is better.</param>
/// <param name="LeastPossiblePrice">
/// The price of the cheapest purchase that the ceiling could not rule out; null if it ruled out all.
/// </param>
/// <param name="Front">The cells that no other beats on both price and the front's measure, cheapest first.</param>
/// <param name="Rejected">
/// Cheaper cells that missed the target on fresh shifts. In the search they met it, or with the planner came near.
/// </param>
/// <param name="Tried">Every cell that was scored within the rules allowed.</param>
internal sealed record DesignStudy(
    DesignQuestion Question,
    ConfirmedCell WithinRules,
    ConfirmedCell Recommended,
    double? LeastPossiblePrice,
    IReadOnlyList<ConfirmedCell> Front,
    IReadOnlyList<ConfirmedCell> Rejected,
    IReadOnlyList<ScoredCell> Tried
)
{
    // A cell that is hardly cheaper than another, and picks hardly more, tells a buyer nothing new.
    private const double LeastGain = 0.01;
    private const double LeastSaving = 0.05;
    private const int CellsOnWholeShifts = 4;

    /// <summary>Where no cell meets the target, what each cheap change to the arms would do.</summary>
    public IReadOnlyList<DesignRemedy> Remedies { get; init; } = [];

    /// <summary>
    /// Where no cell meets the target in short runs, a cell on shifts of a real length: one that meets it there, or else the nearest.
    /// </summary>
    public ConfirmedCell? OnWholeShifts { get; init; }

    /// <summary>
    /// The test that a buyer can hold the recommended cell to. It is looked for only by <see cref="WithAcceptanceAsync"/>.
    /// </summary>
    public AcceptanceTest? Acceptance { get; private init; }

    /// <summary>The recommended cell, with the whole log where there is one.</summary>
    public Setup Whole => Question.Basis.With(Recommended.Setup.Scenario);

    /// <summary>Whether there are errors of the camera to double. A log that has its own leaves none.</summary>
    public bool HasCameraErrors => Whole.Scenario is { VisionMissShare: > 0 } or { FalseAlarmShare: > 0 };

    public bool WantsAcceptance => Recommended.MeetsTarget && Whole.HasGangue();

    /// <summary>The what-ifs in which the recommended cell misses the target.</summary>
    public List<WhatIf> Failing => [.. WhatIfs.Where(row => row is { Setback: not null, MeetsTarget: false })];

    /// <summary>Whether the recommended cell misses the target after every setback to its feed or its arms.</summary>
    public bool HasNoMargin =>
        WhatIfs.All(row => row.Setback is null or Setback.CameraErrors or Setback.SlowMessages || !row.MeetsTarget);

    /// <summary>The share of the sortable rock that is too heavy for every arm of the catalogue, and for every arm of the answer.</summary>
    public (double ForCatalogue, double ForCell) TooHeavy =>
        (Whole.RockOver(Brief.Catalogue.Max(model => model.Arm.LoadKg)), Whole.RockOver(Whole.Scenario.Arms.Max(arm => arm.LoadKg)));

    /// <summary>
    /// Cells that lost coal can keep off the front: the cheapest that picks enough whatever it loses, and with pushers in the catalogue,
    /// the one that gained most of those that met the target in the search.
    /// </summary>
    public IReadOnlyList<ConfirmedCell> OffFront { get; init; } = [];

    /// <summary>Where the answer is not worth its price, the listed cell that meets the target and is worth most; otherwise null.</summary>
    public ConfirmedCell? PaysInstead =>
        Recommended.Money.Payback is Payback.Never or Payback.TooLate
            ? Listed
                .Where(cell => cell is { MeetsTarget: true, Money.Payback: Payback.InDoubt or Payback.InTime })
                .MaxBy(cell => cell.Money.YearlyGain)
            : null;

    /// <summary>Where no cell meets the target, the cheapest that does after a cheap change, and that change.</summary>
    public (ConfirmedCell Cell, Remedy Remedy)? Remedied =>
        Remedies.Select(remedy => remedy.Cheapest).Where(found => found is not null).MinBy(found => found?.Cell.Cell.Price);

    /// <summary>Of the cheaper cells that use the planner, the one that came nearest the target.</summary>
    public ConfirmedCell? NearestPlanned => Rejected.Where(cell => cell.Setup.Scenario.UsesPlanner()).MaxBy(cell => cell.Attainment);

    /// <summary>
    /// The recommended cell on shifts that had no part in choosing it; null where a log has none left.
    /// The fresh shifts flatter it, since of many cells that were tried on them it is one that passed.
    /// </summary>
    public ConfirmedCell? AfterChoice { get; init; }

    /// <summary>The exact 95 % interval of the recommended cell's share of good shifts.</summary>
    public (double Low, double High)? ShareInterval =>
        AfterChoice is { } cell ? Estimate.ShareInterval(cell.Hits, cell.Shifts.Count) : null;

    /// <summary>Whether the recommended cell passed, and its true share of good shifts may still be under the target.</summary>
    public bool IsShareInDoubt => Recommended.MeetsTarget && !(ShareInterval?.Low >= Brief.Target.ShareOfShifts);

    /// <summary>Whether the recommended cell passed, and later shifts show that it did so by luck.</summary>
    public bool PassedByLuck => Recommended.MeetsTarget && ShareInterval?.High < Brief.Target.ShareOfShifts;

    /// <summary>The recommended cell as it was designed, and then after each setback.</summary>
    public IReadOnlyList<WhatIf> WhatIfs { get; init; } = [];

    /// <summary>The recommended cell with the usual delay, where it plans and the scenario gives no network.</summary>
    public WhatIf? Delayed => WhatIfs.FirstOrDefault(row => row.Setback == Setback.SlowMessages);

    /// <summary>
    /// The listed cells less the near-duplicates: those that pick hardly more than a cheaper one, and that no answer names.
    /// </summary>
    public List<ConfirmedCell> Distinct
    {
        get
        {
            var earners = Earners;
            ConfirmedCell?[] named = [WithinRules, Recommended, earners?.PaysBest, earners?.GainsMost, LosesTooMuchCoal, PaysInstead];
            var kept = new List<ConfirmedCell>();
            foreach (var cell in Listed.OrderByDescending(named.Contains))
            {
                if (named.Contains(cell) || !kept.Exists(other => IsNearDuplicate(cell, other)))
                {
                    kept.Add(cell);
                }
            }

            return Listed.FindAll(kept.Contains);
        }
    }

    /// <summary>The cheapest listed cell that picks enough, and misses the target only for the coal that it loses.</summary>
    public ConfirmedCell? LosesTooMuchCoal =>
        Listed.Find(cell =>
            !cell.MeetsTargetAsDescribed
            && (cell.Target with { CoalLostAtMost = null }).AttainmentOf(cell.Shifts) >= cell.Target.AtLeast
        );

    public DesignBrief Brief => Question.Brief;

    /// <summary>
    /// The cells of the front, and the two answers. Those aim at the target and not the front's measure, so they may be off it.
    /// </summary>
    public List<ConfirmedCell> Listed =>
        [
            .. Front
                .Prepend(WithinRules)
                .Prepend(Recommended)
                .Concat(OffFront)
                .DistinctBy(entry => entry.Cell)
                .OrderBy(entry => entry.Cell.Price),
        ];

    public bool GivesGain => Question.Basis.Scenario.Economics.GivesGain;

    /// <summary>Which of the listed cells earn best. It is null where none pays back.</summary>
    public BestEarners<ConfirmedCell>? Earners => BestEarners.Among(Listed, cell => cell.Money);

    public static async Task<DesignStudy> RunAsync(IJobRunner runner, DesignQuestion question)
    {
        var search = new DesignSearch(runner, question.Basis, question.Brief, question.Shifts.Searched);

        // The order does not depend on how cells were found, so that a search and an enumeration break ties alike.
        var tried = (await search.RunAsync())
            .OrderBy(cell => cell.Price)
            .ThenByDescending(cell => cell.Score)
            .ThenBy(cell => cell.Layout.Key, StringComparer.Ordinal)
            .ToList();
        var target = question.Brief.Target;

        // A cell that loses more coal than is allowed must not push one that keeps the limit off the front.
        var eligible = tried.FindAll(cell => target.AllowsCoalLost(cell.CoalLostShare)) is [_, ..] keeping ? keeping : tried;
        var confirmation = new Confirmation(runner, question);
        var front = await confirmation.OfAsync([.. RisingInScore(eligible)], Depth.Sampled);
        var confirmed = new List<ConfirmedCell>();
        foreach (var cell in Contenders(tried, question))
        {
            confirmed.Add(await confirmation.OfAsync(cell));
            if (confirmed[^1].MeetsTarget)
            {
                break;
            }
        }

        var highest = await confirmation.OfAsync(eligible.MaxBy(cell => cell.Attainment)!, Depth.Sampled);
        var withinRules = await confirmation.BestOfAsync([.. confirmed, .. front, highest]);
        front = Array.ConvertAll(front, entry => entry.Cell == withinRules.Cell ? withinRules : entry);
        var (withPlanner, leastPrice) = await new PlannedSearch(runner, question, tried).RunAsync(withinRules);
        var recommended = ConfirmedCell.BestOf([withinRules, .. withPlanner]);
        var price = Invariant($"price {recommended.Money.Investment:N0}");
        runner.ReportBest(new(recommended.MeetsTarget ? price : "cell misses the target"));
        withinRules = question.Brief.Rules.Contains(Rules.Lookahead) ? recommended : withinRules;
        var rejected = confirmed
            .Where(cell => IsRejectedBeside(cell, withinRules) && cell.Cell.Attainment >= cell.Target.AtLeast)
            .Concat(withPlanner.Where(cell => IsRejectedBeside(cell, recommended)));
        ScoredCell?[] offFront =
        [
            tried.Find(cell => cell.PicksEnough && !target.AllowsCoalLost(cell.CoalLostShare)),
            tried
                .Where(cell => question.Brief.HasPushers && cell.YearlyGain > 0 && cell.Attainment >= target.AtLeast)
                .MaxBy(cell => cell.YearlyGain),
        ];
        var remedies = new RemedySearch(runner.ForChecks(), question);
        var unseen = question.Shifts.AfterChoice.Take(recommended.Shifts.Count);
        var afterChoice = runner.ForChecks().EvaluateAsync(recommended.Trial.Variant, unseen);
        return new(question, withinRules, recommended, leastPrice, front, [.. rejected.OrderBy(cell => cell.Cell.Price)], tried)
        {
            Remedies = recommended.MeetsTarget ? [] : await remedies.RunAsync(recommended, front.Select(cell => cell.Cell)),
            OffFront = await confirmation.OfAsync([.. offFront.OfType<ScoredCell>()], Depth.Sampled),
            OnWholeShifts = recommended.MeetsTarget
                ? null
                : await TryWholeShiftsAsync(runner.ForChecks(), question, tried, recommended.Cell),
            WhatIfs = await WhatIf.RunAsync(runner.ForChecks(), question, recommended),
            AfterChoice = unseen.Count == 0 ? null : recommended with { Trial = await afterChoice },
        };
    }

    public async Task<DesignStudy> WithAcceptanceAsync(IJobRunner runner) =>
        WantsAcceptance ? this with { Acceptance = await AcceptanceTest.FindAsync(runner.ForChecks(), Whole) } : this;

    // A short run can miss a target by chance alone, as when it holds a dozen sundries.
    private static async Task<ConfirmedCell?> TryWholeShiftsAsync(
        IJobRunner runner,
        DesignQuestion question,
        List<ScoredCell> tried,
        ScoredCell nearest
    )
    {
        if (question.OnWholeShifts() is not { } longer)
        {
            return null;
        }

        var confirmation = new Confirmation(runner, longer);
        var ofNearest = await confirmation.OfAsync(nearest, Depth.Sampled);
        var others = Contenders(tried, longer)
            .Where(cell => !ofNearest.MeetsTarget || cell.Price <= nearest.Price)
            .Take(CellsOnWholeShifts);
        var results = await confirmation.OfAsync([.. others], Depth.Sampled);
        return results.Append(ofNearest).Where(cell => cell.MeetsTarget).MinBy(cell => cell.Cell.Price) ?? ofNearest;
    }

    private bool IsNearDuplicate(ConfirmedCell cell, ConfirmedCell other) =>
        cell.Cell.Price >= (1 - LeastSaving) * other.Cell.Price
        && Brief.Target.FrontMeasure.ScoreOf(cell.Shifts) < Brief.Target.FrontMeasure.ScoreOf(other.Shifts) + LeastGain
        && (other.MeetsTarget || !cell.MeetsTarget)
        && Brief.Target.AllowsCoalLost(cell.Cell.CoalLostShare) == Brief.Target.AllowsCoalLost(other.Cell.CoalLostShare);

    private static bool IsRejectedBeside(ConfirmedCell cell, ConfirmedCell chosen) =>
        !cell.MeetsTarget && cell.Cell.Price < chosen.Cell.Price;

    // Each purchase gets one try on fresh shifts, as more would let a cell pass by luck.
    private static IEnumerable<ScoredCell> Contenders(List<ScoredCell> tried, DesignQuestion question) =>
        tried
            .GroupBy(cell => cell.Layout.Purchase)
            .Select(purchase => purchase.MaxBy(question.ExpectedOnFreshShifts)!)
            .Where(question.DeservesTry)
            .OrderBy(cell => cell.Price)
            .ThenByDescending(question.ExpectedOnFreshShifts);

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
