using CFoSR.Core.Simulation;

namespace CFoSR.Core.Studies;

/// <summary>What a generation is for. GACRS has only those that breed.</summary>
internal enum Stage
{
    SingleRules,
    Breeding,
    Race,
}

/// <param name="Stage">What it was for.</param>
/// <param name="Runs">The runs that it made.</param>
/// <param name="Best">Its best score. Where its candidates met different flows, this is the mean of each flow's best.</param>
/// <param name="Mean">Its mean score.</param>
/// <param name="Diversity">The chance that two of its members, drawn at random, have different rules on an arm.</param>
/// <param name="SingleRule">The best single rule's score on the same flows, or NaN where that was not run.</param>
internal sealed record Generation(Stage Stage, int Runs, double Best, double Mean, double Diversity, double SingleRule = double.NaN)
{
    public static double DiversityOf(IReadOnlyList<IRule[]> members) =>
        Enumerable
            .Range(0, members[0].Length)
            .Average(arm => 1 - members.CountBy(rules => rules[arm].Name).Sum(gene => Square((double)gene.Value / members.Count)));

    private static double Square(double share) => share * share;
}

/// <summary>One combination of rules, and its means over all the runs that a search gave it.</summary>
internal sealed class ScoredRules(IRule[] rules)
{
    private Mean tir;
    private Mean tcsr;
    private Mean rur;
    private Mean objective;
    private Mean singleRule;

    public IRule[] Rules => rules;

    public int Runs { get; private set; }

    public double Tir => tir.Value;

    public double Tcsr => tcsr.Value;

    public double RurMean => rur.Value;

    public double Objective => objective.Value;

    /// <summary>The best single rule's objective on the same runs, or NaN where that was not run.</summary>
    public double SingleRule => singleRule.Value;

    public void Add(Measures run, Objective searchedFor, double ofSingleRule = double.NaN)
    {
        Runs++;
        tir.Add(run.Tir);
        tcsr.Add(run.Tcsr);
        rur.Add(Measure.RurMean.Of(run));
        objective.Add(Scores.Of(run).In(searchedFor));
        singleRule.Add(ofSingleRule);
    }
}

/// <summary>What a genetic search did: its generations, and each combination that it scored, in the order in which it met them.</summary>
internal sealed class SearchLog(Objective objective)
{
    private readonly OrderedDictionary<IRule[], ScoredRules> candidates = new(RuleSearch.SameRules);

    public List<Generation> Generations { get; } = [];

    public IReadOnlyList<ScoredRules> Candidates => candidates.Values;

    /// <summary>Candidates that all met the same runs, with their means on those. Only they can be set side by side.</summary>
    public IReadOnlyList<ScoredRules> Comparable
    {
        get => field ?? Candidates;
        set;
    }

    public int Runs => Generations.Sum(generation => generation.Runs);

    public void Add(IRule[] rules, Measures run, double ofSingleRule = double.NaN)
    {
        if (!candidates.TryGetValue(rules, out var candidate))
        {
            candidate = candidates[rules] = new(rules);
        }

        candidate.Add(run, objective, ofSingleRule);
    }

    /// <summary>Returns those of <see cref="Comparable"/> that no other beats in TIR, TCSR or RUR without trailing in another.</summary>
    public List<ScoredRules> Undominated()
    {
        // In this order, a candidate can be dominated only by one before it.
        var front = new List<ScoredRules>();
        foreach (var next in Comparable.OrderByDescending(PointOf))
        {
            if (!front.Exists(other => other.Tcsr >= next.Tcsr && other.RurMean >= next.RurMean && PointOf(other) != PointOf(next)))
            {
                front.Add(next);
            }
        }

        return front;

        static (double, double, double) PointOf(ScoredRules candidate) => (candidate.Tir, candidate.Tcsr, candidate.RurMean);
    }
}
