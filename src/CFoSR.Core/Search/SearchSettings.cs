using CFoSR.Core.Model;

namespace CFoSR.Core.Search;

internal enum SearchMethod
{
    Gacrs,
    Gaw,
    Exhaustive,
}

/// <summary>How to search for rules. The genetic values are the paper's.</summary>
internal sealed record SearchSettings
{
    public SearchMethod Method { get; init; }

    public Objective Objective { get; init; }

    public IReadOnlyList<IRule> Genes { get; init; } = [Rules.Fifo, Rules.Bf, Rules.Spt];

    public int Population { get; init; } = 10;

    public int Generations { get; init; } = 21;

    public double Crossover { get; init; } = 0.8;

    public double Mutation { get; init; } = 0.1;

    public int Tournament { get; init; } = 3;

    /// <summary>The runs that each candidate is scored on. Unset, it is 5 on generated flows and 1 on a log.</summary>
    public int? Replications { get; init; }

    /// <summary>The flows on which the winner is compared with the baselines.</summary>
    public int FreshFlows { get; init; } = 20;

    /// <summary>The share of a log, at its end, that is kept from the search for the comparison.</summary>
    public double HoldoutShare { get; init; }

    public void Check()
    {
        Bounds.Require("search.genes", Genes.Count is > 0 and <= 1000, $"give 1 to 1000 rules.");
        Bounds.Require("search.genes", Genes.Distinct().Count() == Genes.Count, $"a rule is listed twice. List each once.");
        Bounds.Require("search.population", Population, 2, 100_000);
        Bounds.Require("search.generations", Generations, 1, 100_000);
        Bounds.Require("search.crossover", Crossover, 0, 1);
        Bounds.Require("search.mutation", Mutation, 0, 1);
        Bounds.Require("search.tournament", Tournament, 1, Population);
        Bounds.Require("search.replications", Replications ?? 1, 1, Bounds.Replications);
        Bounds.Require("search.fresh_flows", FreshFlows, 2, Bounds.Replications);
        Bounds.Require("search.holdout_share", HoldoutShare, 0, 0.9);
    }
}
