using CFoSR.Core.Model;
using CFoSR.Core.Simulation;

namespace CFoSR.Core.Studies;

/// <summary>How a better rule changes the standing of a point against the sweep's best.</summary>
/// <param name="Row">The point.</param>
/// <param name="Measure">In what.</param>
/// <param name="Check">The point with other rules.</param>
/// <param name="OfBest">The best point with other rules.</param>
internal sealed record RuleEffect(PointSummary Row, Measure Measure, RuleCheck Check, RuleCheck OfBest)
{
    /// <summary>The best point's lead, with both points as they were run.</summary>
    public double Lead => Measure.ScoreOf(OfBest.Own) - Measure.ScoreOf(Check.Own);

    /// <summary>Its lead with the best simple rule at both.</summary>
    public double LeadAtBest => Measure.ScoreOf(OfBest.BestRunsBy(Measure)) - Measure.ScoreOf(Check.BestRunsBy(Measure));

    /// <summary>Whether a change of rule here gains more than moving to the best point does.</summary>
    public bool Overtakes => Lead > 0 && Measure.ScoreOf(Check.BestRunsBy(Measure)) > Measure.ScoreOf(OfBest.Own);

    public bool MovesLead => Math.Abs(LeadAtBest - Lead) > Math.Max(2 * RuleCheck.Material, Math.Abs(Lead) / 4);
}

/// <summary>Which point of a sweep to recommend.</summary>
internal sealed class SweepAnswer
{
    private const int MostPointsChecked = 24;

    private readonly List<PointSummary> rows = [];
    private Dictionary<PointSummary, RuleCheck> checks = [];

    // The best point and the next, whose runs are all still needed.
    private (PointSummary Summary, SweepRow Row)[] leaders = [];

    private SweepAnswer(SweepPlan plan)
    {
        Plan = plan;
        RankedBy = Measure.PickingFor(Objective);
        AlongAxes = new(plan);
    }

    public SweepPlan Plan { get; }

    /// <summary>In the grid's order.</summary>
    public IReadOnlyList<PointSummary> Rows => rows;

    /// <summary>The points with results: those that fit their belt and then the others, each best first.</summary>
    public IReadOnlyList<PointSummary> Ranked { get; private set; } = [];

    public AxisMeans AlongAxes { get; }

    public Objective Objective => Plan.Points[0].Search.Objective;

    public Measure RankedBy { get; }

    public PointSummary Best => Ranked[0];

    public IReadOnlyList<Measures> BestRuns => [.. leaders[0].Row.Runs];

    /// <summary>The best point's lead over the second that is ranked, paired by replication.</summary>
    public Estimate Lead => leaders[0].Row.LeadOver(leaders[1].Row, RankedBy);

    /// <summary>The points that could be recommended: those that fit, or all where none does.</summary>
    public IEnumerable<PointSummary> Eligible => Ranked.Where(row => row.Fits == Best.Fits);

    /// <summary>The best point, and those that pick exactly as well.</summary>
    public IReadOnlyList<PointSummary> Tied => [.. Eligible.TakeWhile(row => Best.Score(RankedBy) - row.Score(RankedBy) <= Comparison.Tie)];

    /// <summary>The point of the highest fitness, where that is the objective and it owes its lead over the best to busier arms.</summary>
    public PointSummary? OnlyBusier
    {
        get
        {
            var fittest = Eligible.MaxBy(row => row.Mean(Measure.Fitness))!;
            var lead = fittest.Mean(Measure.Fitness) - Tied.Min(row => row.Mean(Measure.Fitness));
            return Objective == Objective.Fitness && lead > Comparison.Tie ? fittest : null;
        }
    }

    public int PointsChecked => checks.Count;

    /// <summary>The best point with other rules, if they were tried.</summary>
    public RuleCheck? CheckOfBest => checks.GetValueOrDefault(Best);

    /// <summary>The plainest way in which a better rule changes the answer, if it does.</summary>
    public RuleEffect? RuleEffect
    {
        get
        {
            var effects = (
                from measure in new[] { Measure.GangueRemoved, RankedBy }
                from entry in checks.Where(entry => entry.Key != Best)
                select new RuleEffect(entry.Key, measure, entry.Value, checks[Best])
            ).ToList();
            var overtaking = effects.Where(effect => effect.Overtakes).OrderBy(effect => effect.Measure != Measure.GangueRemoved);
            return overtaking.ThenByDescending(effect => effect.Lead).FirstOrDefault() ?? effects.Find(effect => effect.MovesLead);
        }
    }

    /// <summary>Runs a sweep. Each row is handed to <paramref name="record"/>, in the grid's order, and then only its summary is kept.</summary>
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

    private (bool, double) RankOf(PointSummary row) => (row.Fits, Math.Round(row.Score(RankedBy), 9));

    private PointSummary Add(SweepRow row)
    {
        var summary = new PointSummary(row);
        AlongAxes.Add(rows.Count, row, summary.Fits);
        rows.Add(summary);
        if (summary.Runs > 0)
        {
            leaders = [.. leaders.Append((Summary: summary, row)).OrderByDescending(leader => RankOf(leader.Summary)).Take(2)];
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
            var jobs = Array.ConvertAll(flows, flow => new Job(row.Point.Setup, flow, Rules.Join(row.RulesIn(flow))));
            var own = await runner.RunAsync(jobs, isCheck: true);
            return await RuleCheck.RunAsync(runner, row.Point.Setup, Array.ConvertAll(own, result => result.OrThrow()));
        }
    }
}
