namespace CFoSR.Core.Search;

/// <summary>The paper's genetic search, GACRS (Eq. 32–38). Each arm's rule is one gene.</summary>
internal sealed class GeneticSearch(SearchSettings settings, int arms, RandomStream random)
{
    private readonly IRule[] genes = [.. settings.Genes];

    public IEnumerable<IReadOnlyList<IRule[]>> Generations(Func<IRule[], double> score)
    {
        List<IRule[]> population =
        [
            .. Enumerable
                .Range(0, settings.Population)
                .Select(_ => Enumerable.Range(0, arms).Select(_ => genes[random.Next(genes.Length)]).ToArray()),
        ];
        yield return population;
        for (var generation = 1; generation < settings.Generations; generation++)
        {
            var scored = population.Select(rules => (Rules: rules, Score: score(rules))).ToArray();

            // Elitism (Eq. 38).
            population = [scored.MaxBy(individual => individual.Score).Rules];
            while (population.Count < settings.Population)
            {
                population.AddRange(
                    Crossover(Tournament(scored), Tournament(scored)).Take(settings.Population - population.Count).Select(Mutate)
                );
            }

            yield return population;
        }
    }

    // Eq. 34. A partial shuffle draws the entrants without replacement.
    private IRule[] Tournament((IRule[] Rules, double Score)[] population)
    {
        for (var entrant = 0; entrant < settings.Tournament; entrant++)
        {
            var drawn = random.Next(entrant, population.Length);
            (population[entrant], population[drawn]) = (population[drawn], population[entrant]);
        }

        return population.Take(settings.Tournament).MaxBy(individual => individual.Score).Rules;
    }

    // Eq. 35–36. One arm has no point to cut at.
    private IRule[][] Crossover(IRule[] first, IRule[] second)
    {
        var cut = arms > 1 && random.NextDouble() < settings.Crossover ? random.Next(1, arms) : arms;
        return
        [
            [.. first[..cut], .. second[cut..]],
            [.. second[..cut], .. first[cut..]],
        ];
    }

    // Eq. 37: a mutation always changes the gene.
    private IRule[] Mutate(IRule[] rules) =>
        [
            .. rules.Select(gene =>
                genes.Length > 1 && random.NextDouble() < settings.Mutation
                    ? genes[(Array.IndexOf(genes, gene) + random.Next(1, genes.Length)) % genes.Length]
                    : gene
            ),
        ];
}
