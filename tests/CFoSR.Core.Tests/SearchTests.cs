using CFoSR.Core.Experiments;
using CFoSR.Core.Model;
using CFoSR.Core.Search;
using CFoSR.Core.Simulation;
using CFoSR.Core.Studies;

namespace CFoSR.Core.Tests;

public class SearchTests
{
    private static readonly IRule[] Genes = [Rules.Fifo, Rules.Bf, Rules.Spt];

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(8)]
    public void Gacrs_scores_nothing_twice_and_its_best_never_falls(int arms)
    {
        var (search, asked) = (RuleSearch.Gacrs(arms, Genes), new List<string>());
        Finish(
            search,
            rules =>
            {
                asked.Add(Rules.Join(rules));
                return rules.Count(rule => rule == Rules.Bf);
            }
        );
        Assert.Equal(asked.Distinct(), asked);
        Assert.Equal((21, asked.Count), (search.History.Count, search.Evaluations));
        Assert.Equal(search.History.Order(), search.History);
        Assert.InRange(search.BestScore, Math.Max(1, arms - 1), arms);
    }

    [Fact]
    [Trait(Soak.Category, Soak.Name)]
    public void Gacrs_comes_within_half_a_percent_of_the_optimum_on_a_tenth_of_the_combinations()
    {
        var setup = Repository.LoadCase("speed");
        var kernel = new Kernel(new(setup.Scenario), setup.Objects!.List);
        var optimum = Finish(RuleSearch.Exhaustive(8, Genes), Fitness);
        Assert.Equal((6561, 0.868245744), (optimum.Evaluations, Math.Round(optimum.BestScore, 9)));

        // The budget is 30 × 21 = 630 combinations at the most.
        var searches = Enumerable.Range(1, 10).Select(seed => Finish(RuleSearch.Gacrs(8, Genes, seed, population: 30), Fitness)).ToList();
        Assert.All(searches, search => Assert.InRange(search.Evaluations, 30, 630));
        Assert.InRange(searches.Count(search => search.BestScore >= 0.995 * optimum.BestScore), 9, 10);

        double Fitness(IReadOnlyList<IRule> rules) => kernel.Score(rules, default).Fitness;
    }

    [Fact]
    public void A_longer_search_begins_as_the_shorter_did()
    {
        var histories = new[] { 5, 30 }
            .Select(generations =>
                Finish(RuleSearch.Gacrs(12, Genes, 4, generations: generations), rules => Rules.Join(rules).Length).History
            )
            .ToList();
        Assert.Equal(histories[0], histories[1].Take(5));
    }

    [Fact]
    public void A_mutation_always_changes_the_gene()
    {
        var search = RuleSearch.Create(
            new()
            {
                Population = 2,
                Tournament = 2,
                Crossover = 0,
                Mutation = 1,
            },
            20,
            default
        );
        var parents = search.Ask();
        search.Tell([1, 0]);
        Assert.All(search.Ask().Single().Zip(parents[0]), pair => Assert.NotEqual(pair.Second, pair.First));
    }

    [Fact]
    public void A_score_that_is_not_a_number_never_wins()
    {
        var search = RuleSearch.Exhaustive(1, Genes);
        search.Ask();
        search.Tell([double.NaN, -2, double.NaN]);
        Assert.Equal((Rules.Bf, -2), (search.Best.Single(), search.BestScore));
    }

    [Fact]
    public void Gaw_tries_the_21_weights()
    {
        var search = Finish(RuleSearch.Gaw(2), rules => -Math.Abs(((BuiltInRule)rules[0]).Weight - 0.35));
        Assert.Equal(("weighted:0.35,weighted:0.35", 21, 21), (Rules.Join(search.Best), search.Evaluations, search.History.Count));
    }

    [Fact]
    public void An_exhaustive_search_that_cannot_finish_is_refused_with_its_size() =>
        Assert.Contains("3,486,784,401 combinations", Assert.Throws<InputException>(() => RuleSearch.Exhaustive(20, Genes)).Message);

    [Fact]
    public async Task Candidates_share_their_flows_and_the_comparison_has_others()
    {
        var runner = new DirectRunner();
        var result = await Optimization.RunAsync(
            runner,
            Repository.Load(Repository.Case("planner/2+1-shared.toml")),
            new() { Replications = 3, FreshFlows = 4 },
            withBaselines: true
        );
        var searched = runner.Asked.TakeWhile(job => job.Replication <= 3).ToList();
        Assert.All(searched.GroupBy(job => job.Rules), jobs => Assert.Equal([1, 2, 3], jobs.Select(job => job.Replication)));
        Assert.Equal(Enumerable.Range(Workload.FirstFresh, 4), runner.Asked.Skip(searched.Count).Select(job => job.Replication).Distinct());
        Assert.Equal(result.Search.History[^1], Measure.Fitness.MeanOf(result.Search.Winner.Runs));
        Assert.False(result.Comparison!.SeenBySearch);
    }

    [Theory]
    [InlineData(0, 115, 115, true)]
    [InlineData(0.4, 69, 46, false)]
    public async Task A_log_is_compared_by_blocks_which_a_holdout_keeps_from_the_search(
        double holdout,
        int searched,
        int compared,
        bool seen
    )
    {
        var result = await Optimization.RunAsync(
            new DirectRunner(),
            Repository.LoadCase("capacity"),
            new() { HoldoutShare = holdout },
            withBaselines: true
        );
        Assert.Equal(
            (searched, compared, seen),
            (
                result.Search.Winner.Runs.Single().Objects,
                result.Comparison!.Winner.Results[0].Blocks.Sum(block => block.Objects),
                result.Comparison.SeenBySearch
            )
        );
    }

    [Theory]
    [InlineData(0, 0, 0, "same")]
    [InlineData(0.01, 0, 0.001, "only-busier")]
    [InlineData(0.01, 0.01, 0.001, "better")]
    [InlineData(0.01, 0.01, 0.05, "unclear")]
    [InlineData(-0.01, 0.01, 0.001, "worse")]
    public void A_verdict_follows_the_paired_interval_and_the_yield(double fitnessLead, double yieldLead, double noise, string verdict)
    {
        Measures[] rival = [.. new[] { 0.5, 0.7, 0.9, 0.6 }.Select(level => new Measures { Fitness = level, Yield = level })];
        Measures[] winner =
        [
            .. rival.Select(
                (run, index) =>
                    new Measures { Fitness = run.Fitness + fitnessLead + (index % 2 == 0 ? noise : -noise), Yield = run.Yield + yieldLead }
            ),
        ];
        var comparison = new Comparison(TrialOf(winner), [TrialOf(rival)], SeenBySearch: false);
        Assert.Equal(verdict, Names.Of(comparison.VerdictOn(comparison.Baselines[0], Objective.Fitness)));

        static Trial TrialOf(Measures[] runs) =>
            new(new Setup(new() { Arms = [] }, null, 1), Workload.First(runs.Length), [.. runs.Select(run => new JobResult(run, []))]);
    }

    [Fact]
    public void Intervals_match_the_tables()
    {
        Assert.Equal(2.776445 * Math.Sqrt(2.5 / 5), Estimate.Of([1, 2, 3, 4, 5]).HalfWidth, 1e-6);
        Assert.False(Estimate.Of([1]).HasInterval);
        Assert.Equal((Math.Round(Math.Pow(0.025, 0.01), 6), 1), Estimate.ShareInterval(100, 100));
    }

    [Theory]
    [InlineData("none")]
    [InlineData("per-point")]
    [InlineData("per-flow")]
    public async Task A_point_whose_runs_fail_keeps_its_rows_and_holds_up_no_other(string search)
    {
        var basis = Repository.Load(Repository.Case("planner/2+1-shared.toml")).Scenario;
        var plan = new SweepPlan(
            [],
            [.. new[] { 0.4, 0.5, 0.6 }.Select(speed => new SweepPoint([], new(basis with { BeltSpeedMS = speed }, null, 1), new()))],
            2,
            Names.Parse<SweepSearch>(search)!.Value
        );
        var rows = await SweepStudy.RunAsync(new DirectRunner { Fails = job => job.Setup.Scenario.BeltSpeedMS == 0.5 }, plan);
        Assert.Equal([(2, 2), (2, 0), (2, 2)], rows.Select(row => (row.Trial.Results.Count, row.Trial.Runs.Count)));
        Assert.Equal(rows[0].Trial.Runs.Select(run => run.Objects), rows[2].Trial.Runs.Select(run => run.Objects));
    }

    [Fact]
    public async Task An_exhaustive_study_in_several_grids_finds_what_asking_for_each_combination_does()
    {
        var setup = Repository.Load(Repository.Case("speed.toml"), null, "flow.duration_s=2", "flow.max_kg_s=900");
        var settings = new SearchSettings { Method = SearchMethod.Exhaustive };
        var runner = new DirectRunner();
        var found = await SearchStudy.RunAsync(runner, setup, settings, Workload.First(2));
        var kernels = new KernelCache();
        var plain = Finish(
            RuleSearch.Exhaustive(8, settings.Genes),
            rules => Enumerable.Range(1, 2).Average(flow => kernels.Evaluate(new(setup, flow, Rules.Join(rules))).OrThrow().Fitness)
        );
        Assert.Equal(plain.Best, found.Winner.Rules);
        Assert.Equal(plain.History, found.History);
        Assert.Equal((6561, 2 * 6561), (found.Evaluations, runner.Asked.Distinct().Count()));
    }

    [Fact]
    public void Any_slice_of_a_grid_names_the_same_jobs_and_any_workload_folds_into_a_grid()
    {
        var setup = Repository.LoadCase("two-arms");
        var combinations = new Combinations(setup, 4, [Rules.Fifo, Rules.Bf, Rules.Spt], First: 2, Count: 5);
        Assert.Equal(["fifo,spt", "bf,fifo", "bf,bf", "bf,spt", "spt,fifo"], combinations.Select(job => job.Rules));
        foreach (var grid in new JobGrid[] { new(combinations, 13), new([.. combinations], 13) })
        {
            var slices =
                from start in Enumerable.Range(0, 13)
                from most in Enumerable.Range(1, 13 - start)
                select (start, grid.Slice(start, most));
            Assert.All(slices, slice => Assert.Equal(grid.Jobs.Skip(slice.start).Take(Math.Max(1, slice.Item2.Count)), slice.Item2.Jobs));
        }

        Variant[] variants = [setup, Variant.OnEveryArm(setup, Rules.Bf)];
        var backwards = new Workload([new(5), new(4), new(3)]);
        Assert.Equal(2, Evaluator.GridOf(variants, Workload.From(3, 3)).Firsts.Count);
        Assert.Equal([3, 3, 4, 4, 5, 5], Evaluator.GridOf(variants, Workload.From(3, 3)).Jobs.Select(job => job.Replication));
        Assert.Equal([5, 5, 4, 4, 3, 3], Evaluator.GridOf(variants, backwards).Jobs.Select(job => job.Replication));
    }

    private static RuleSearch Finish(RuleSearch search, Func<IReadOnlyList<IRule>, double> score)
    {
        while (search.Ask() is { Count: > 0 } candidates)
        {
            search.Tell([.. candidates.Select(score)]);
        }

        return search;
    }

    [Fact]
    public void Rules_are_never_merged_by_their_names()
    {
        var error = Assert.Throws<InputException>(() => RuleSearch.Exhaustive(2, [new NamedRule("mine"), new NamedRule("mine")]));
        Assert.Contains("'mine' is listed twice", error.Message);
        Assert.Throws<InputException>(() => RuleSearch.Gacrs(2, [Rules.Spt, new NamedRule("spt")]));

        // Joined by commas, two of these nine have one name.
        Assert.Equal(9, RuleSearch.Exhaustive(2, [new NamedRule("a"), new NamedRule("a,a"), Rules.Bf]).Ask().Count);
    }

    private sealed class NamedRule(string name) : IRule
    {
        public string Name => name;

        public double Score(in Match match) => match.Income;
    }
}
