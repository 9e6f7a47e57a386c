namespace CFoSR.Core.Search;

internal enum SearchMethod
{
    Gacrs,
    Gaw,
    Exhaustive,
    Evolve,
}

/// <summary>How to search for rules. The genetic values are the paper's.</summary>
internal sealed record SearchSettings
{
    [Setting("search.method", "Search method")]
    public SearchMethod Method { get; init; }

    [Setting("search.objective", "Objective")]
    public Objective Objective { get; init; }

    [Setting("search.genes", "Rules to choose among")]
    public IReadOnlyList<IRule> Genes { get; init; } = [Rules.Fifo, Rules.Bf, Rules.Spt];

    [Setting("search.population", "Population", Min = 2, Max = 100_000)]
    public int Population { get; init; } = 10;

    [Setting("search.generations", "Generations", Min = 1, Max = 100_000)]
    public int Generations { get; init; } = 21;

    [Setting("search.crossover", "Crossover rate", Max = 1)]
    public double Crossover { get; init; } = 0.8;

    [Setting("search.mutation", "Mutation rate", Max = 1)]
    public double Mutation { get; init; } = 0.1;

    [Setting("search.tournament", "Tournament size", Min = 1, Max = 100_000)]
    public int Tournament { get; init; } = 3;

    /// <summary>The runs that <c>evolve</c> may make.</summary>
    [Setting("search.budget", "Runs of the search", Min = 100, Max = Bounds.ListedJobs)]
    public int Budget { get; init; } = 10_000;

    /// <summary>The root of the search's own chance. Unset, it is the seed of the flows.</summary>
    [Setting("search.seed", "Seed of the search", Max = int.MaxValue)]
    public int? Seed { get; init; }

    /// <summary>The runs that each candidate is scored on. Unset, it is 5 on generated flows and 1 on a log.</summary>
    [Setting("search.replications", "Runs for each candidate", Min = 1, Max = Bounds.Replications)]
    public int? Replications { get; init; }

    /// <summary>The flows on which the winner is compared with the baselines.</summary>
    [Setting("search.fresh_flows", "Runs of the comparison", Min = 2, Max = Bounds.Replications)]
    public int FreshFlows { get; init; } = 20;

    /// <summary>The share of a log, at its end, that is kept from the search for the comparison.</summary>
    [Setting("search.holdout_share", "Share of the log held out", Max = 0.9)]
    public double HoldoutShare { get; init; }

    public Chance ChanceFor(long seedOfFlows, int replication) => new(Seed ?? seedOfFlows, replication);

    public void Check()
    {
        Bounds.Require("search.genes", Genes.Count is > 0 and <= 1000, $"give 1 to 1000 rules.");
        var repeated = Genes.CountBy(rule => rule.Name).FirstOrDefault(name => name.Value > 1).Key;
        Bounds.Require(
            "search.genes",
            repeated is null,
            $"the rule '{repeated}' is listed twice. List each once, under a name of its own."
        );
        Setting.CheckRanges(this);
        Bounds.Require("search.tournament", Tournament, 1, Population);
    }
}
