using CFoSR.Core.Search;
using CFoSR.Core.Simulation;
using MathNet.Numerics.Statistics;

namespace CFoSR.Core.Studies;

/// <summary>
/// The search <c>evolve</c>. It finds the best single rule, breeds from there, and races the finalists. Each heat meets a new flow,
/// so that no flow is fitted. How wide it runs follows from the budget alone.
/// </summary>
/// <param name="runner">Runs the jobs.</param>
/// <param name="setup">The cell.</param>
/// <param name="settings">The genes, the objective and the budget.</param>
/// <param name="given">The flows begin with the first of these runs. A log has no new flows, so there these are used in turn.</param>
/// <param name="random">The search's own chance.</param>
internal sealed class Evolution(IJobRunner runner, Setup setup, SearchSettings settings, Workload given, Random random)
{
    /// <summary>The budget must allow so many runs for each gene.</summary>
    public const int LeastRunsOfGene = 10;

    // These, and those of GeneFrequencies, were chosen on flows that the benchmark does not use.
    private const double ShareForSingleRules = 0.03;
    private const double ShareForRace = 0.12;
    private const int Generations = 20;
    private const int MostInHeat = 100;
    private const int MostDrawsForPlace = 5;

    // The next generation runs while the last is being read, so the workers never wait. It learns from those before that one.
    private const int GenerationsUnderWay = 2;

    private static readonly int[] FinalistsInRounds = [24, 8, 3];

    private readonly SearchLog log = new(settings.Objective);
    private readonly Measure objective = Measure.For(settings.Objective);
    private readonly HashSet<(int Flow, string Rules)> runsOfLog = [];
    private readonly int arms = setup.Scenario.Arms.Count;
    private readonly int mostFlows = setup.Objects is null ? int.MaxValue : given.Count;
    private int flowsUsed;

    /// <summary>Returns the finalist that won, one that clearly picks more if there is any, and what the search did.</summary>
    public async Task<(IRule[] Best, IRule[]? BetterPicker, SearchLog Log)> RunAsync(Action<BestSoFar>? report)
    {
        var single = await BestSingleRuleAsync();
        report?.Invoke(new($"gene {single[0].Name}") { Rules = single });
        var frequencies = new GeneFrequencies(settings.Genes, arms, single[0]);
        var left = settings.Budget - log.Runs - (int)(ShareForRace * settings.Budget);
        var generations = Math.Clamp(left / MostInHeat, 2, Generations);
        var heats = (int)Math.Ceiling((double)left / generations / MostInHeat);
        var bred =
            from generation in Enumerable.Range(0, generations)
            select RunAsync([.. Enumerable.Range(0, heats).Select(_ => DrawHeat(frequencies, single, left / generations / heats))]);
        var likeliest = new List<IRule[]>();
        await foreach (var generation in JobRunner.InOrder(bred, GenerationsUnderWay))
        {
            var logged = Record(Stage.Breeding, generation, single);
            frequencies.Learn([.. generation.SelectMany(heat => heat.Leads(objective))]);
            likeliest.Add(frequencies.Likeliest);
            var lead = Invariant($"{100 * (logged.Mean - logged.SingleRule):+0.00;-0.00} points over the best single rule");
            report?.Invoke(new(lead) { Rules = likeliest[^1] });
        }

        // A log stays the same, so there a run that did well was not lucky.
        var bestRuns = log.Candidates.OrderByDescending(candidate => candidate.Objective).Take(setup.Objects is null ? 0 : 8);
        var guesses = likeliest
            .TakeLast(generations / 2)
            .Reverse()
            .Concat(bestRuns.Select(candidate => candidate.Rules))
            .Concat(Enumerable.Range(0, 4 * FinalistsInRounds[0]).Select(_ => frequencies.DrawLikely(random)));
        var (best, picker) = await RaceAsync(single, guesses);
        return (best, picker, log);
    }

    private async Task<IRule[]> BestSingleRuleAsync()
    {
        IRule[][] singles = [.. settings.Genes.Select(gene => Enumerable.Repeat(gene, arms).ToArray())];
        var heats = await RunAsync(Repeated(singles, ShareForSingleRules * settings.Budget));
        var best = Ranked(singles, heats, objective)[0];
        Record(Stage.SingleRules, heats, best);
        return best;
    }

    // Each round drops the finalists that trail over all rounds so far. The single rule runs to the end, to be beaten.
    private async Task<(IRule[] Best, IRule[]? BetterPicker)> RaceAsync(IRule[] single, IEnumerable<IRule[]> guesses)
    {
        var runs = Math.Min(ShareForRace * settings.Budget, settings.Budget - log.Runs) / FinalistsInRounds.Length;
        List<Heat[]> rounds = [];
        IRule[][] leaders = [.. guesses];
        foreach (var most in FinalistsInRounds)
        {
            IRule[][] finalists = [.. leaders.Prepend(single).Distinct(RuleSearch.SameRules).Take((int)Math.Min(most, runs))];
            rounds.Add(await RunAsync(Repeated(finalists, runs)));
            Record(Stage.Race, rounds[^1], single);
            leaders = Ranked(finalists, [.. rounds.SelectMany(round => round)], objective);
        }

        // Only in the first round did all finalists meet the same flows.
        var (heats, picking) = (rounds[0], Measure.PickingFor(settings.Objective));
        log.Comparable = Array.ConvertAll(heats[0].Members, rules => MeansOf(rules, heats));
        var picker = Ranked(heats[0].Members, heats, picking)[0];
        var lead = Estimate.Of(heats.Select(heat => picking.Of(heat.Runs[picker]) - picking.Of(heat.Runs[leaders[0]])));
        var picksMore = settings.Objective == Objective.Fitness && (lead.HasInterval ? lead.IsClearLead : lead.Mean > Estimate.Tie);
        return (leaders[0], picksMore ? picker : null);
    }

    // The single rule runs in each heat, to show how hard its flow is. A small cell may have too few others to fill one.
    private IRule[][] DrawHeat(GeneFrequencies frequencies, IRule[] single, int size)
    {
        List<IRule[]> members = [single];
        for (var distinct = members.ToHashSet(RuleSearch.SameRules); distinct.Count < size && members.Count < MostDrawsForPlace * size;)
        {
            members.Add(frequencies.Draw(random));
            distinct.Add(members[^1]);
        }

        return [.. members];
    }

    private IRule[][][] Repeated(IRule[][] candidates, double runs) =>
        [.. Enumerable.Repeat(candidates, (int)Math.Clamp(runs / candidates.Length, 1, mostFlows))];

    private async Task<Heat[]> RunAsync(IRule[][][] heats)
    {
        var flows = Array.ConvertAll(heats, _ => given.Inputs[0].Replication + (flowsUsed++ % mostFlows));
        var distinct = Array.ConvertAll(heats, members => members.Distinct(RuleSearch.SameRules).ToList());
        Job[] jobs = [.. distinct.SelectMany((heat, at) => heat.Select(rules => new Job(setup, flows[at], Rules.KeyOf(rules))))];
        var results = await runner.RunAsync(new(jobs, jobs.Length));
        var job = 0;
        return [.. heats.Select((members, at) => new Heat(flows[at], members, RunsOf(distinct[at])))];

        OrderedDictionary<IRule[], Measures> RunsOf(List<IRule[]> heat) =>
            new(heat.Select(rules => KeyValuePair.Create(rules, results[job++].OrThrow())), RuleSearch.SameRules);
    }

    private Generation Record(Stage stage, Heat[] heats, IRule[] single)
    {
        var runs = 0;
        foreach (var heat in heats)
        {
            // On a log, a run that is asked for again comes from the store.
            foreach (var (rules, run) in heat.Runs.Where(run => setup.Objects is null || runsOfLog.Add((heat.Flow, Rules.KeyOf(run.Key)))))
            {
                log.Add(rules, run, objective.Of(heat.Runs[single]));
                runs++;
            }
        }

        // Candidates that met the same flows are judged on them all.
        var best = stage == Stage.Breeding
            ? heats.Average(heat => heat.Runs.Values.Max(run => Measure.AsScore(objective.Of(run))))
            : heats[0].Members.Max(rules => ScoreOf(rules, heats, objective));
        var mean = objective.ScoreOf(heats.SelectMany(heat => heat.Members.Select(rules => heat.Runs[rules])));
        var diversity = Generation.DiversityOf([.. heats.SelectMany(heat => heat.Members)]);
        log.Generations.Add(new(stage, runs, best, mean, diversity, ScoreOf(single, heats, objective)));
        return log.Generations[^1];
    }

    private ScoredRules MeansOf(IRule[] rules, Heat[] heats)
    {
        var means = new ScoredRules(rules);
        Array.ForEach(heats, heat => means.Add(heat.Runs[rules], settings.Objective));
        return means;
    }

    private static double ScoreOf(IRule[] rules, Heat[] heats, Measure share) => share.ScoreOf(heats.Select(heat => heat.Runs[rules]));

    private static IRule[][] Ranked(IRule[][] candidates, Heat[] heats, Measure share) =>
        [.. candidates.OrderByDescending(rules => ScoreOf(rules, heats, share))];

    /// <summary>Candidates on one flow. One that was drawn twice is a member twice, and is run once.</summary>
    private sealed record Heat(int Flow, IRule[][] Members, OrderedDictionary<IRule[], Measures> Runs)
    {
        /// <summary>Returns each candidate's lead in standard deviations. Ranks keep a few poor ones from hiding the rest.</summary>
        public IEnumerable<(IRule[] Rules, double Lead)> Leads(Measure share)
        {
            var ranks = Runs.Values.Select(run => Measure.AsScore(share.Of(run))).Ranks();
            var (mean, sd) = ArrayStatistics.MeanStandardDeviation(ranks);
            return sd > 0 ? Runs.Keys.Zip(ranks, (rules, rank) => (rules, (rank - mean) / sd)) : [];
        }
    }
}
