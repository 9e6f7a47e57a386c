using CFoSR.Core.Model;
using CFoSR.Core.Simulation;

namespace CFoSR.Core.Studies;

/// <summary>Which point of a sweep to recommend.</summary>
internal sealed class SweepAnswer
{
    private const int MostPointsChecked = 24;

    // A sweep of so few points is a comparison, in which every step of the ranking is of interest.
    private const int MostPointsCompared = 6;

    private readonly List<PointSummary> rows = [];
    private readonly AxisMeans alongAxes;
    private Dictionary<PointSummary, RuleCheck> checks = [];

    // The best points in order, which are the only ones whose runs are kept.
    private (PointSummary Summary, SweepRow Row)[] leaders = [];

    private SweepAnswer(SweepPlan plan)
    {
        Plan = plan;
        Sampling = new([.. plan.Points.Select(point => point.Setup)], plan.Replications);
        RankedBy = CommonMeasure.For(Measure.PickingFor(Objective), Sampling.Cells);
        GangueShare = CommonMeasure.For(Measure.GangueRemoved, Sampling.Cells);
        alongAxes = new(plan, GangueShare);
    }

    public SweepPlan Plan { get; }

    /// <summary>Each point's summary, in the grid's order.</summary>
    public IReadOnlyList<PointSummary> Rows => rows;

    /// <summary>The points with results: those that fit their belt and then the others, each best first.</summary>
    public IReadOnlyList<PointSummary> Ranked { get; private set; } = [];

    public Sampling Sampling { get; }

    /// <summary>The measure that <see cref="ShareAt"/> gives for a step of several points.</summary>
    public Measure AxisShare => alongAxes.Share;

    public Objective Objective => Plan.Points[0].Search.Objective;

    /// <summary>The objective's part that counts picks, or what stands in for it where the points change its meaning.</summary>
    public Measure RankedBy { get; }

    /// <summary>The share of the gangue that means the same at all points.</summary>
    public Measure GangueShare { get; }

    /// <summary>Whether the points have different objectives, though all are ranked by one.</summary>
    public bool MixesObjectives =>
        Plan.Points.Any(point => Measure.PickingPartOf(point.Search.Objective) != Measure.PickingPartOf(Objective));

    /// <summary>The axes along which no step changed what was picked.</summary>
    public IEnumerable<SweepAxis> IdleAxes =>
        from axis in Plan.Axes.Index()
        where axis.Item.Length > 1
        let stride = Plan.StrideOf(axis.Index)
        where
            rows.Index().All(row => row.Item.Runs > 0 && row.Item.PicksAs(rows[row.Index - (stride * Plan.StepOf(row.Index, axis.Index))]))
        select axis.Item;

    public PointSummary Best => Ranked[0];

    public IReadOnlyList<Measures> BestRuns => [.. leaders[0].Row.Runs];

    /// <summary>The best point's lead over the second that is ranked, paired by replication.</summary>
    public Estimate Lead => LeadAt(0);

    /// <summary>Each point's paired lead over the next in rank, best first. A large sweep has only that of its best point.</summary>
    public IEnumerable<(PointSummary Point, PointSummary Next, Estimate Lead)> Leads =>
        Enumerable
            .Range(0, Math.Max(0, Math.Min(leaders.Length, Eligible.Count()) - 1))
            .Select(rank => (Ranked[rank], Ranked[rank + 1], LeadAt(rank)));

    public PointSummary? RunnerUp => Eligible.ElementAtOrDefault(1);

    /// <summary>Whether the best point may be named as such. On a log, it is simply the best on that log.</summary>
    public bool IsBestClear =>
        Tied.Count == 1
        && (RunnerUp is null || Sampling.WhyNoInterval() == NoInterval.OneLog || Sampling.VerdictOn(Lead) == Verdict.Better);

    /// <summary>The points that could be recommended: those that fit, or all where none does.</summary>
    public IEnumerable<PointSummary> Eligible => Ranked.Where(row => row.Fits == Best.Fits);

    /// <summary>The best point, and those that pick exactly as well.</summary>
    public IReadOnlyList<PointSummary> Tied => [.. Eligible.TakeWhile(row => Best.Score(RankedBy) - row.Score(RankedBy) <= Comparison.Tie)];

    /// <summary>
    /// The point of the highest fitness, if fitness is the objective and that point leads only because its arms are busier.
    /// </summary>
    public PointSummary? OnlyBusier
    {
        get
        {
            var fittest = Eligible.MaxBy(row => row.Mean(Measure.Fitness))!;
            var lead = fittest.Mean(Measure.Fitness) - Tied.Min(row => row.Mean(Measure.Fitness));
            return Objective == Objective.Fitness && RankedBy == Measure.Yield && lead > Comparison.Tie ? fittest : null;
        }
    }

    /// <summary>Of the points that could be recommended and that pay back, the one that gains most in a year.</summary>
    public PointSummary? GainsMost => Paying.MaxBy(row => row.Money!.YearlyGain);

    public PointSummary? PaysBest => Paying.MinBy(row => row.Money!.PaybackYears);

    public int PointsChecked => checks.Count;

    /// <summary>The best point with other rules, if they were tried.</summary>
    public RuleCheck? CheckOfBest => checks.GetValueOrDefault(Best);

    /// <summary>The plainest way in which a better rule changes the answer, if it does.</summary>
    public RuleEffect? RuleEffect
    {
        get
        {
            var effects = (
                from measure in new[] { GangueShare, RankedBy }
                from entry in checks.Where(entry => entry.Key != Best)
                let better = entry.Value.BetterBy(measure) ?? checks[Best].BetterBy(measure)
                where better is not null
                select new RuleEffect(entry.Key, measure, better.Rules[0], entry.Value, checks[Best])
            ).ToList();
            var overtaking = effects.Where(effect => effect.Overtakes).OrderBy(effect => effect.Measure != GangueShare);
            return overtaking.ThenByDescending(effect => effect.Lead).FirstOrDefault() ?? effects.Find(effect => effect.MovesLead);
        }
    }

    private IEnumerable<PointSummary> Paying => Eligible.Where(row => row.Money?.YearlyGain > 0);

    /// <summary>
    /// Runs a sweep. Each row is handed to <paramref name="record"/>, in the grid's order, and then only its summary is kept.
    /// </summary>
    public static async Task<SweepAnswer> RunAsync(IJobRunner runner, SweepPlan plan, Action<SweepRow, PointSummary> record)
    {
        var answer = new SweepAnswer(plan);
        var best = double.NegativeInfinity;
        await foreach (var row in SweepStudy.StreamAsync(runner, plan))
        {
            var summary = answer.Add(row);
            record(row, summary);
            var objective = Measure.For(row.Point.Search.Objective);
            if (summary is { Runs: > 0, Fits: true } && summary.Score(objective) > best)
            {
                best = summary.Score(objective);
                runner.ReportBest(Invariant($"{objective.Name} {best:0.0000}"));
            }
        }

        answer.Ranked = [.. answer.rows.Where(row => row.Runs > 0).OrderByDescending(answer.RankOf)];
        await answer.CheckRulesAsync(runner);
        return answer;
    }

    /// <summary>Returns a point's share, with an interval only where all points may have one.</summary>
    public Estimate ShareOf(PointSummary row, Measure share) => Sampling.Judge(row.Share(share));

    /// <summary>Returns a share over these points, which have one step of an axis in common.</summary>
    public Estimate ShareAt(int axis, int step, IReadOnlyList<PointSummary> points, Measure share)
    {
        if (alongAxes.At(axis, step, Best.Fits) is not { } means)
        {
            return ShareOf(points.Single(), share);
        }

        return Sampling.Judge(new Sampling([.. points.Select(row => row.Point.Setup)], Plan.Replications).ShareOf(means));
    }

    private Estimate LeadAt(int rank)
    {
        var (point, next) = (leaders[rank].Row, leaders[rank + 1].Row);
        var ofBoth = new Sampling([point.Point.Setup, next.Point.Setup], Plan.Replications);
        return Sampling.Judge(ofBoth.Widen(point.LeadOver(next, RankedBy)));
    }

    // Of points that pick alike, the one that loses least coal comes first.
    private (bool, double, double) RankOf(PointSummary row) => (row.Fits, Math.Round(row.Score(RankedBy), 9), -row.Mean(Measure.CoalLostT));

    private PointSummary Add(SweepRow row)
    {
        var summary = new PointSummary(row);
        alongAxes.Add(rows.Count, row, summary.Fits);
        rows.Add(summary);
        if (summary.Runs > 0)
        {
            var kept = Plan.Points.Count <= MostPointsCompared ? MostPointsCompared : 2;
            leaders = [.. leaders.Append((Summary: summary, row)).OrderByDescending(leader => RankOf(leader.Summary)).Take(kept)];
        }

        return summary;
    }

    // Tries the simple rules at the best points and a spread of the rest, where the points differ in more than their rules.
    private async Task CheckRulesAsync(IJobRunner runner)
    {
        var cells = Eligible.DistinctBy(row => row.Point.Setup.Digest).ToList();
        if (cells.Count < 2 || rows.Exists(row => row.Failed > 0))
        {
            return;
        }

        const int Half = MostPointsChecked / 2;
        var stride = Math.Max(1, (cells.Count - 1) / Half);
        var chosen = cells.Where((_, rank) => rank < Half || (rank - Half) % stride == 0).ToList();
        checks = chosen.Zip(await Task.WhenAll(chosen.Select(CheckAsync))).ToDictionary();

        async Task<RuleCheck> CheckAsync(PointSummary row)
        {
            var flows = Replications.First(Math.Min(row.Runs, RuleCheck.MostRuns));
            var jobs = Array.ConvertAll(flows, flow => new Job(row.Point.Setup, flow, Rules.KeyOf(row.RulesIn(flow))));
            var own = await runner.RunAsync(jobs, isCheck: true);
            return await RuleCheck.RunAsync(runner, row.Point.Setup, Array.ConvertAll(own, result => result.OrThrow()));
        }
    }
}
