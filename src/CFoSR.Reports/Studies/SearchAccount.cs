using CFoSR.Core.Search;
using CFoSR.Core.Simulation;
using CFoSR.Core.Studies;
using CFoSR.Reports.Charts;
using CFoSR.Reports.Pages;
using static CFoSR.Reports.Pages.Words;

namespace CFoSR.Reports.Studies;

/// <summary>What the search behind a recommendation did, and how its winner fared.</summary>
internal sealed class SearchAccount(Optimization result)
{
    // More dots than this would only hide each other.
    private const int MostDots = 400;

    private readonly SearchOutcome search = result.Search;
    private readonly SearchMethod method = result.Settings.Method;
    private readonly Measure objective = Measure.For(result.Settings.Objective);

    public IEnumerable<Term> Terms =>
        from found in Searches
        select new Term($"({TagOf(found.Method)})", found.Method == method ? "what the search found" : "the best weight");

    private IEnumerable<(SearchMethod Method, SearchOutcome Outcome)> Searches =>
        result.Gaw is { } gaw && method != SearchMethod.Gaw ? [(method, search), (SearchMethod.Gaw, gaw)] : [(method, search)];

    private string Work =>
        $"The {NameOf(method)} scored {Count(search.Evaluations, "combination", "combinations")} of rules"
        + (method == SearchMethod.Evolve ? $" in {Runs(search.Log!.Runs)}" : $", each on {Runs(search.Winner.Runs.Count)}");

    /// <summary>Returns a policy's rules, marked with the searches that found them.</summary>
    public string Marked(Trial policy) =>
        Brief(policy.Rules)
        + string.Concat(
            Searches.Where(found => found.Outcome.Winner.Rules.SequenceEqual(policy.Rules)).Select(found => $" ({TagOf(found.Method)})")
        );

    public string Finding() =>
        $"{Work}, and found {Describe(search.Winner.Rules, result.Searched.Scenario)}.{Standing()}"
        + (result.SawSliver ? " It saw under 1 % of the combinations. For so large a cell, try --method evolve." : "");

    public Section ToSection()
    {
        if (search.Log is not { } log)
        {
            return new("The search", $"{Work}.", Charts: [BestSoFar()]);
        }

        var text = method == SearchMethod.Evolve && result.Searched.Objects is null
            ? "Each generation met new flows, so it is shown against the best gene, run on every arm on those flows. "
                + "Its best is partly lucky, and its mean includes poor rules that are still being tried."
            : "Every generation met the same runs, so its scores flatter what was chosen on them.";
        Chart[] soFar = method == SearchMethod.Evolve ? [] : [BestSoFar()];
        return new(
            "The search",
            $"{Work}. {text} A combination is undominated if no other beats it in TIR, TCSR or RUR without trailing in another. "
                + "candidates.csv names them.",
            Charts: [.. Progress(log), .. TradeOffs(log), .. soFar]
        );
    }

    private static string Runs(int count) => Count(count, "run", "runs");

    private static string NameOf(SearchMethod method) =>
        method switch
        {
            SearchMethod.Gacrs => "genetic search (GACRS)",
            SearchMethod.Gaw => "search of weights (GAW)",
            SearchMethod.Evolve => "evolutionary search (evolve)",
            _ => "exhaustive search",
        };

    private static string TagOf(SearchMethod method) =>
        method is SearchMethod.Gacrs or SearchMethod.Gaw ? Names.Of(method).ToUpperInvariant() : Names.Of(method);

    private string Standing()
    {
        if (result.BestOnEveryArm is not { } single)
        {
            return "";
        }

        var (winner, measure) = (result.Winner, result.RankedBy);
        var standing = winner.Rules.SequenceEqual(result.Recommended.Rules)
            ? "That is the recommendation"
            : $"That is {Lead(result.LeadOver(winner, measure))} points of {Lower(measure.Label)} behind the recommendation";
        var lead = winner.LeadOver(single, measure);
        var doubt = lead.Verdict == Verdict.Unclear && lead.HasInterval ? ", which may be chance" : "";
        return winner.Rules.Distinct().Count() == 1
            ? $" {standing}."
            : $" {standing}. It is {Lead(lead with { Mean = Math.Abs(lead.Mean) })} points {(lead.Mean < 0 ? "behind" : "ahead of")} "
                + $"{single.Rules[0].Name}, the best simple rule for all arms alike{doubt}.";
    }

    private Chart BestSoFar() =>
        new(
            "history",
            $"Best {Lower(objective.Label)} so far",
            "Step of the search",
            $"{objective.Label} (0 to 1)",
            [.. Searches.Select((found, colour) => Series.Steps(NameOf(found.Method), colour, found.Outcome.History))],
            IsWide: true
        );

    private Chart[] Progress(SearchLog log)
    {
        var bred = log.Generations.Index().Where(generation => generation.Item.Stage == Stage.Breeding).ToList();
        var isLead = method == SearchMethod.Evolve;
        return
        [
            new(
                isLead ? "history" : "generations",
                isLead ? $"Lead in {Lower(objective.Label)} over the best gene" : $"{objective.Label} of each generation",
                "Generation",
                isLead ? "Points" : $"{objective.Label} (%)",
                [
                    Line("best", Series.Blue, generation => generation.Best - (isLead ? generation.SingleRule : 0)),
                    Line("mean", Series.Orange, generation => generation.Mean - (isLead ? generation.SingleRule : 0)),
                ]
            ),
            new(
                "diversity",
                "Diversity: how often two members differ on an arm",
                "Generation",
                "Diversity (%)",
                [Line("", Series.Blue, generation => generation.Diversity)]
            ),
        ];

        Series Line(string name, int colour, Func<Generation, double> share) =>
            new(name, Mark.Line, colour, [.. bred.Select(row => row.Index + 1.0)], [.. bred.Select(row => 100 * share(row.Item))]);
    }

    private Chart[] TradeOffs(SearchLog log)
    {
        var front = log.Undominated();
        var dominated = log.Comparable.Except(front).ToList();
        var whose = method == SearchMethod.Evolve ? "the finalists" : "the combinations";
        return [Against("TCSR", Measure.Tcsr, rules => rules.Tcsr), Against("RUR", Measure.RurMean, rules => rules.RurMean)];

        Chart Against(string name, Measure measure, Func<ScoredRules, double> share) =>
            new(
                $"tir-and-{Chart.NameOf(measure)}",
                $"TIR against {name}, for {whose}",
                "Picked, by size: TIR (%)",
                measure == Measure.Tcsr ? "Picked, by count: TCSR (%)" : "Arms busy: RUR (%)",
                [Dots("dominated", Series.Grey, dominated, share), Dots("undominated", Series.Orange, front, share)]
            );

        static Series Dots(string name, int colour, List<ScoredRules> candidates, Func<ScoredRules, double> share)
        {
            var every = 1 + ((candidates.Count - 1) / MostDots);
            var shown = candidates.Where((dot, place) => place % every == 0 && double.IsFinite(dot.Tir + share(dot))).ToList();
            var legend = every > 1 ? $"{name}, 1 in {Count(every)} shown" : name;
            return new(legend, Mark.Dots, colour, [.. shown.Select(dot => 100 * dot.Tir)], [.. shown.Select(dot => 100 * share(dot))]);
        }
    }
}
