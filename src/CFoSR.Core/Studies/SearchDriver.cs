using CFoSR.Core.Search;

namespace CFoSR.Core.Studies;

/// <summary>The rules that a search ends with. <see cref="SearchOutcome"/> adds their runs.</summary>
internal sealed record FoundRules(IRule[] Best, IRule[]? BetterPicker, int Evaluations, IReadOnlyList<double> History, SearchLog? Log);

/// <summary>Drives a search with jobs. In all but <c>evolve</c>, every candidate meets the same flows.</summary>
internal sealed class SearchDriver(IJobRunner runner, Setup setup, SearchSettings settings, Workload runs, bool isWatched)
{
    private const int JobsAtOnce = 4096;

    // At least this many candidates run together, so that they share the cost of making a flow and its tables.
    private const int LeastCandidatesAtOnce = 32;

    private readonly SearchStandings standings = new(settings.Objective, settings.Genes);

    private Chance Chance => settings.ChanceFor(setup.Seed, runs.Inputs[0].Replication);

    public Task<FoundRules> RunAsync() =>
        settings.Method switch
        {
            SearchMethod.Evolve => EvolveAsync(),
            SearchMethod.Exhaustive => TryAllAsync(),
            _ => AskAndTellAsync(),
        };

    private async Task<FoundRules> EvolveAsync()
    {
        var evolution = new Evolution(runner, setup, settings, runs, Chance.Stream(Purpose.Search));
        var (best, picker, log) = await evolution.RunAsync(isWatched ? runner.ReportBest : null);
        return new(best, picker, log.Candidates.Count, log.Generations.ConvertAll(generation => generation.Best), isWatched ? log : null);
    }

    private async Task<FoundRules> TryAllAsync()
    {
        await foreach (var (grid, results) in EveryCombinationAsync())
        {
            standings.Add(grid, results);
            ReportBest();
        }

        return new(standings.Best, standings.BetterPicker, standings.Evaluations, [standings.BestScore], Log: null);
    }

    private async Task<FoundRules> AskAndTellAsync()
    {
        var search = RuleSearch.Create(settings, setup.Scenario.Arms.Count, Chance);
        var log = isWatched && settings.Method == SearchMethod.Gacrs ? new SearchLog(settings.Objective) : null;
        search.GenerationScored = log is null ? null : LogGeneration;
        while (search.Ask() is { Count: > 0 } candidates)
        {
            var grid = Evaluator.GridOf([.. candidates.Select(rules => new Variant(setup, rules))], runs);
            var results = await runner.RunAsync(grid with { IsForScores = log is null, TakesStoredScores = true });
            if (log is not null)
            {
                await RecordAsync(log, [.. candidates.Select(rules => rules.ToArray())], grid, results);
            }

            search.Tell(standings.Add(grid, results));
            ReportBest();
        }

        return new(standings.Best, standings.BetterPicker, standings.Evaluations, search.History, log);

        void LogGeneration(IReadOnlyList<IRule[]> members, double[] scores, int fresh) =>
            log.Generations.Add(new(Stage.Breeding, fresh * runs.Count, scores.Max(), scores.Average(), Generation.DiversityOf(members)));
    }

    private void ReportBest()
    {
        if (isWatched)
        {
            runner.ReportBest(new(Invariant($"{Names.Of(settings.Objective)} {standings.BestScore:0.0000}")) { Rules = standings.Best });
        }
    }

    // A store may hold only the scores of these runs. They are then made again, as checks.
    private async Task RecordAsync(SearchLog log, IRule[][] candidates, JobGrid grid, IJobResults results)
    {
        var whole = Enumerable.Range(0, grid.Count).Any(results.HasOnlyScores) ? await runner.ForChecks().RunAsync(grid) : results;
        for (var job = 0; job < grid.Count; job++)
        {
            log.Add(candidates[job % candidates.Length], whole[job].OrThrow());
        }
    }

    // The replications must be consecutive.
    private IAsyncEnumerable<(JobGrid, IJobResults)> EveryCombinationAsync()
    {
        var all = (int)RuleSearch.Budget(settings, setup.Scenario.Arms.Count);
        var atOnce = Math.Max(LeastCandidatesAtOnce, JobsAtOnce / runs.Count);
        var grids =
            from first in Enumerable.Sequence(0, all - 1, atOnce)
            let candidates = new Combinations(setup, runs.Inputs[0].Replication, settings.Genes, first, Math.Min(atOnce, all - first))
            select new JobGrid(candidates, candidates.Count * runs.Count) { IsForScores = true };
        var results = grids.Select(async grid => (grid, await runner.RunAsync(grid)));
        return JobRunner.InOrder(results, JobRunner.GridsAhead(atOnce * runs.Count));
    }
}
