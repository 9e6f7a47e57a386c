using CFoSR.Core.Search;

namespace CFoSR.Core;

/// <summary>
/// A search for one rule per arm, driven by its caller: <see cref="Ask"/> for combinations, score them anywhere,
/// and <see cref="Tell"/> the scores. No combination is asked for twice, and a higher score is better.
/// </summary>
public sealed class RuleSearch
{
    private const int GawSteps = 20;

    internal static readonly EqualityComparer<IRule[]> SameRules = EqualityComparer<IRule[]>.Create(
        (first, second) => first!.SequenceEqual(second!),
        rules => rules.Aggregate(0, HashCode.Combine)
    );

    private readonly IEnumerator<IReadOnlyList<IRule[]>> generations;
    private readonly Dictionary<IRule[], double> scores = new(SameRules);
    private readonly List<double> history = [];
    private readonly bool historyByCombination;
    private List<IRule[]> asked = [];

    // A method yields one generation at a time, and may read the scores of all that it yielded before.
    private RuleSearch(Func<Func<IRule[], double>, IEnumerable<IReadOnlyList<IRule[]>>> method, bool historyByCombination = false)
    {
        generations = method(rules => scores[rules]).GetEnumerator();
        this.historyByCombination = historyByCombination;
    }

    /// <summary>The best combination so far. Of equals, it is the one found first.</summary>
    public IReadOnlyList<IRule> Best { get; private set; } = [];

    /// <summary>The score of <see cref="Best"/>.</summary>
    public double BestScore { get; private set; } = double.NegativeInfinity;

    /// <summary>How many combinations have been scored.</summary>
    public int Evaluations => scores.Count;

    /// <summary>The best score so far, after each generation. For GAW, each weight is a generation.</summary>
    public IReadOnlyList<double> History => history;

    /// <summary>Is told of each generation once it is scored: its members, their scores, and how many were new.</summary>
    internal Action<IReadOnlyList<IRule[]>, double[], int>? GenerationScored { get; set; }

    /// <summary>The paper's genetic search (Eq. 32–38), with its crossover, mutation and tournament values.</summary>
    /// <exception cref="InputException">Two genes have one name.</exception>
    public static RuleSearch Gacrs(int arms, IReadOnlyList<IRule> genes, long seed = 1, int population = 10, int generations = 21) =>
        Create(
            new()
            {
                Genes = genes,
                Population = population,
                Generations = generations,
                Tournament = Math.Min(3, population),
            },
            arms,
            new(seed, 0)
        );

    /// <summary>The paper's baseline: all arms use one weighted rule, with K = 0, 0.05 … 1.</summary>
    public static RuleSearch Gaw(int arms) => Create(new() { Method = SearchMethod.Gaw }, arms, default);

    /// <summary>Every combination of the genes.</summary>
    /// <exception cref="InputException">There are too many, or two genes have one name.</exception>
    public static RuleSearch Exhaustive(int arms, IReadOnlyList<IRule> genes) =>
        Create(new() { Method = SearchMethod.Exhaustive, Genes = genes }, arms, default);

    /// <summary>The combinations to score next; none when the search is over.</summary>
    public IReadOnlyList<IReadOnlyList<IRule>> Ask()
    {
        while (asked.Count == 0 && generations.MoveNext())
        {
            asked = [.. generations.Current.Distinct(SameRules).Where(rules => !scores.ContainsKey(rules))];
            if (asked.Count == 0)
            {
                history.Add(BestScore);
                EndGeneration();
            }
        }

        return asked;
    }

    /// <summary>Takes the scores of the last <see cref="Ask"/>, in its order. NaN is the worst of all.</summary>
    public void Tell(IReadOnlyList<double> results)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(results.Count, asked.Count);
        for (var index = 0; index < asked.Count; index++)
        {
            scores[asked[index]] = results[index];
            if (Best.Count == 0 || results[index].CompareTo(BestScore) > 0)
            {
                Best = asked[index];
                BestScore = results[index];
            }

            if (historyByCombination || index == asked.Count - 1)
            {
                history.Add(BestScore);
            }
        }

        if (asked.Count > 0)
        {
            EndGeneration();
        }
    }

    internal static RuleSearch Create(SearchSettings settings, int arms, Chance chance)
    {
        settings.Check();
        Bounds.Require("arms", arms, 1, Bounds.Arms);
        CheckSize(settings, arms, replications: 1, objects: 1, Bounds.ListedJobs);
        return settings.Method switch
        {
            SearchMethod.Gacrs => new(score => new GeneticSearch(settings, arms, chance.Stream(Purpose.Search)).Generations(score)),
            SearchMethod.Gaw => new(_ => [EveryWeight(arms)], historyByCombination: true),
            _ => new(_ => [Combinations(settings.Genes, arms)]),
        };
    }

    /// <summary>The most combinations that a search can score.</summary>
    internal static double Budget(SearchSettings settings, int arms) =>
        settings.Method switch
        {
            SearchMethod.Gaw => GawSteps + 1,
            SearchMethod.Gacrs => Math.Min((double)settings.Population * settings.Generations, Math.Pow(settings.Genes.Count, arms)),
            _ => Math.Pow(settings.Genes.Count, arms),
        };

    internal static void CheckSize(SearchSettings settings, int arms, int replications, double objects, int mostRuns)
    {
        var combinations = Budget(settings, arms);
        if (combinations * replications > mostRuns || combinations * replications * objects > Bounds.ObjectsInSearch)
        {
            var exhaustive = settings.Method == SearchMethod.Exhaustive;
            var count = exhaustive ? System.Numerics.BigInteger.Pow(settings.Genes.Count, arms) : new(combinations);
            throw new InputException(
                Invariant(
                    $"this search is too large to finish: {count:N0} combinations ({settings.Genes.Count} rules on {arms} arms), each run {replications:N0} time(s) on about {objects:N0} objects. "
                )
                    + Invariant($"The limits are {mostRuns:N0} runs and {Bounds.ObjectsInSearch:0e0} objects in all. ")
                    + (exhaustive ? "Use --method evolve, or fewer genes." : "Lower the population, the generations or the replications.")
            );
        }
    }

    /// <summary>Every way to fill so many places from the choices, the last place changing fastest.</summary>
    internal static List<T[]> Combinations<T>(IReadOnlyList<T> choices, int places) =>
        [.. Enumerable.Range(0, (int)Math.Pow(choices.Count, places)).Select(number => Combination(choices, places, number))];

    /// <summary>Returns the combination that has this number in that order.</summary>
    internal static T[] Combination<T>(IReadOnlyList<T> choices, int places, int number)
    {
        var combination = new T[places];
        for (var place = places - 1; place >= 0; place--)
        {
            (number, var choice) = Math.DivRem(number, choices.Count);
            combination[place] = choices[choice];
        }

        return combination;
    }

    private void EndGeneration()
    {
        GenerationScored?.Invoke(generations.Current, [.. generations.Current.Select(rules => scores[rules])], asked.Count);
        asked = [];
    }

    private static List<IRule[]> EveryWeight(int arms)
    {
        var rules = Enumerable.Range(0, GawSteps + 1).Select(step => Rules.Weighted((double)step / GawSteps));
        return [.. rules.Select(rule => Enumerable.Repeat(rule, arms).ToArray())];
    }
}
