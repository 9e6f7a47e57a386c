namespace CFoSR.Core.Search;

/// <summary>How often each arm draws each gene. A gene grows more frequent where the candidates that have it score well.</summary>
internal sealed class GeneFrequencies
{
    // At the start, each arm has the best single rule this often, beyond that rule's even share.
    private const double StartShare = 0.15;

    // This share of the draws is even, so that no gene dies out.
    private const double EvenShare = 0.015;

    // A gene's mean lead is taken as if so many more candidates had it and were average. That damps the luck of rare genes.
    private const double PriorCandidates = 10;

    // A mean lead of a quarter of a standard deviation raises a gene's frequency about 2.4 times.
    private const double Rate = 4;

    private readonly IReadOnlyList<IRule> genes;
    private readonly Dictionary<IRule, int> places;
    private readonly double[][] frequencies;

    public GeneFrequencies(IReadOnlyList<IRule> genes, int arms, IRule start)
    {
        this.genes = genes;
        places = new(genes.Select((gene, place) => KeyValuePair.Create(gene, place)), ReferenceEqualityComparer.Instance);
        double[] ofArm = [.. genes.Select(gene => ((1 - StartShare) / genes.Count) + (gene == start ? StartShare : 0))];
        frequencies = [.. Enumerable.Range(0, arms).Select(_ => ofArm.ToArray())];
    }

    /// <summary>Each arm's most frequent gene.</summary>
    public IRule[] Likeliest => Array.ConvertAll(frequencies, ofArm => genes[ofArm.IndexOf(ofArm.Max())]);

    public IRule[] Draw(Random random) =>
        Array.ConvertAll(frequencies, ofArm => genes[random.NextDouble() < EvenShare ? random.Next(genes.Count) : Draw(ofArm, random)]);

    /// <summary>Returns a candidate near <see cref="Likeliest"/>: each arm has the most frequent of three draws.</summary>
    public IRule[] DrawLikely(Random random) =>
        Array.ConvertAll(frequencies, ofArm => genes[Enumerable.Range(0, 3).Select(_ => Draw(ofArm, random)).MaxBy(gene => ofArm[gene])]);

    /// <summary>Takes candidates, each with its lead over the others on its flow, in standard deviations.</summary>
    public void Learn(IReadOnlyList<(IRule[] Rules, double Lead)> scored)
    {
        foreach (var (arm, ofArm) in frequencies.Index())
        {
            var sums = new (double Lead, int Candidates)[genes.Count];
            foreach (var (rules, lead) in scored)
            {
                ref var sum = ref sums[places[rules[arm]]];
                sum = (sum.Lead + lead, sum.Candidates + 1);
            }

            for (var gene = 0; gene < ofArm.Length; gene++)
            {
                // This stands in for an exponential, whose last bit may differ between platforms.
                var step = Rate * sums[gene].Lead / (sums[gene].Candidates + PriorCandidates);
                ofArm[gene] *= step + Math.Sqrt(1 + (step * step));
            }

            var total = ofArm.Sum();
            for (var gene = 0; gene < ofArm.Length; gene++)
            {
                ofArm[gene] /= total;
            }
        }
    }

    private static int Draw(double[] ofArm, Random random)
    {
        var gene = 0;
        for (var left = random.NextDouble() - ofArm[0]; left > 0 && gene + 1 < ofArm.Length; left -= ofArm[gene])
        {
            gene++;
        }

        return gene;
    }
}
