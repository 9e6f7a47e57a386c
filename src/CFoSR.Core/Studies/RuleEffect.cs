using CFoSR.Core.Simulation;

namespace CFoSR.Core.Studies;

/// <summary>How one simple rule on every arm changes the standing of a point against the sweep's best.</summary>
/// <param name="Row">The point.</param>
/// <param name="Measure">The measure in which the points are compared.</param>
/// <param name="Rule">A rule that beats the point's own rules, or the best point's.</param>
/// <param name="Check">The point with other rules.</param>
/// <param name="OfBest">The best point with other rules.</param>
internal sealed record RuleEffect(PointSummary Row, Measure Measure, IRule Rule, RuleCheck Check, RuleCheck OfBest)
{
    /// <summary>The best point's lead, with both points as they were run.</summary>
    public double Lead => OfBest.Own.Score(Measure) - Check.Own.Score(Measure);

    /// <summary>What the point reaches with the rule.</summary>
    public double ShareWithRule => Check.With(Rule).Score(Measure);

    /// <summary>The best point's lead with the rule at both.</summary>
    public double LeadWithRule => OfBest.With(Rule).Score(Measure) - ShareWithRule;

    /// <summary>Whether both points could use the rule in place of their own, without a material loss at either.</summary>
    public bool SuitsBoth => new[] { Check, OfBest }.All(check => check.With(Rule).LeadOver(check.Own, Measure).Mean > -Estimate.Material);

    /// <summary>Whether a change of rule here gains more than moving to the best point does.</summary>
    public bool Overtakes => Lead > 0 && Check.BetterBy(Measure) is not null && ShareWithRule > OfBest.Own.Score(Measure);

    public bool MovesLead => SuitsBoth && Math.Abs(LeadWithRule - Lead) > Math.Max(2 * Estimate.Material, Math.Abs(Lead) / 4);
}
