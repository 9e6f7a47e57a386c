using CFoSR.Core.Model;
using CFoSR.Core.Search;
using CFoSR.Core.Simulation;
using CFoSR.Core.Studies;
using CFoSR.Reports.Charts;
using CFoSR.Reports.Pages;
using CFoSR.Reports.Runs;
using static CFoSR.Reports.Pages.Words;

namespace CFoSR.Reports.Studies;

/// <summary>The report of a search.</summary>
internal static class SearchPage
{
    public static Page Of(Optimization result, RunResult replayed, ReplayChoice replay, Provenance provenance)
    {
        var scenario = result.Searched.Scenario;
        var search = result.Search;
        var runs = result.Comparison?.Winner.Runs ?? search.Runs;
        var found = $"The best rules found are {Describe(search.Rules, scenario)}";
        var gain = result.Comparison is { } comparison ? PlannerGain(comparison) : null;
        var where =
            result.Searched.Objects is null ? $"each {Duration(scenario.Flow.DurationS)} flow"
            : result.Comparison is { SeenBySearch: false } ? "the held-out end of the log"
            : "the log";
        return new(
            provenance.Title,
            gain?.Headline ?? found,
            [
                .. gain is var (_, detail) ? [detail] : Array.Empty<string>(),
                $"{(gain is null ? "They" : $"{found}. They")} leave {LeftInCoal(runs)} in the coal over {where}.",
                .. Findings(result),
            ],
            gain is null
                ? KeyFigures(runs)
                :
                [
                    .. KeyFigures(runs)
                        .Take(3)
                        .Zip(KeyFigures(result.Comparison!.Lookahead.Runs), (rules, planned) =>
                            planned with
                            {
                                Note = $"with lookahead; {rules.Value} with the best rules",
                            }
                        ),
                ],
            [
                .. result.Comparison is { } rivals ? [ComparisonSection(rivals, result.Settings.Objective)] : Array.Empty<Section>(),
                new(
                    "The search",
                    $"{Method(result.Settings.Method)} scored {Count(search.Evaluations, "combination", "combinations")}, each on {Count(search.Runs.Count, "run", "runs")}.",
                    Charts: [History(result)]
                ),
                .. RunPage.Sections(replayed, replay, "The winner on the belt"),
                provenance.ToSection(),
            ]
        );
    }

    public static TextTable Table(Comparison comparison, Objective objective) =>
        new(
            [
                "Policy",
                "Fitness",
                "Yield",
                "Gangue left",
                "Sundries left",
                $"Winner's lead in {Measure.For(objective).Name}, points (95 %)",
                "The winner is",
            ],
            [
                .. comparison
                    .Baselines.Prepend(comparison.Winner)
                    .Select(
                        string[] (rival, index) =>
                            [
                                rival.Name == "gaw" ? $"gaw ({rival.Rules[0].Name})" : rival.Name,
                                Score(rival.Mean(Measure.Fitness)),
                                Percent(rival.Mean(Measure.Yield)),
                                Tonnes(1000 * rival.Mean(Measure.GangueLeftT)),
                                Count(rival.Mean(Measure.SundriesLeft)),
                                index == 0 ? "" : Points(comparison.Winner.LeadOver(rival, Measure.For(objective))),
                                index == 0 ? "" : Say(comparison.VerdictOn(rival, objective)),
                            ]
                    ),
            ],
            SpareColumns: [4, objective == Objective.Yield ? 1 : 3, objective == Objective.Yield ? 3 : 2]
        );

    /// <summary>Whether the winner really is better, in sentences.</summary>
    public static IEnumerable<string> Findings(Optimization result)
    {
        if (result.Comparison is not { } comparison)
        {
            yield return "No baselines were run, so this is the score on what the search saw, with nothing to say whether the winner is better than a plain rule.";
            yield break;
        }

        var byVerdict = comparison.Baselines.ToLookup(baseline => comparison.VerdictOn(baseline, result.Settings.Objective));
        var standings = new[]
        {
            (Verdict.Better, "better than"),
            (Verdict.Same, "the same as"),
            (Verdict.Unclear, "not clearly different from"),
            (Verdict.Worse, "worse than"),
        }
            .Where(standing => byVerdict[standing.Item1].Any())
            .Select(standing => $"{standing.Item2} {List(byVerdict[standing.Item1].Select(baseline => baseline.Name))}")
            .ToList();
        if (standings.Count > 0)
        {
            yield return $"In {Measure.For(result.Settings.Objective).Name}{(comparison.Winner.Samples.Count > 1 ? ", with 95 % confidence," : "")} the winner is {string.Join("; ", standings)}.";
        }

        foreach (
            var rivals in byVerdict[Verdict.OnlyBusier]
                .GroupBy(rival => rival.Mean(Measure.Yield) > comparison.Winner.Mean(Measure.Yield) + 1e-9)
        )
        {
            yield return $"{List(rivals.Select(rival => rival.Name))} {(rivals.Count() == 1 ? "has" : "have")} {(rivals.Key ? "a higher yield than" : "the same yield as")} the winner: "
                + "its lead in fitness comes only from busier arms (RUR). To search for cleaner coal, give --objective yield.";
        }

        var samples = comparison.Winner.Samples.Count;
        yield return !comparison.OnLog ? $"The intervals come from {samples} fresh flows that the search never saw."
        : samples < 2 ? "The log is too short for intervals, and the search saw all of it."
        : comparison.SeenBySearch
            ? $"The intervals come from {samples} time blocks of the log. The search saw those blocks, so they favour the winner; --holdout 0.3 keeps some back."
        : $"The intervals come from {samples} time blocks at the end of the log, which the search never saw.";
    }

    /// <summary>What the planner would gain over the winner, where that is clear.</summary>
    public static (string Headline, string Detail)? PlannerGain(Comparison comparison)
    {
        var planner = comparison.Lookahead;
        var winner = comparison.Winner;
        var lead = planner.LeadOver(winner, Measure.Yield);
        return lead.Low > 0
            ? (
                Invariant($"Planning ahead loses {100 * lead.Mean / (1 - winner.Mean(Measure.Yield)):0} % less than the best rules found"),
                $"With lookahead on every arm, {LeftInCoal(planner.Runs)} stay in the coal, and the yield is {Percent(planner.Mean(Measure.Yield))}: {Points(lead)} points."
            )
            : null;
    }

    private static string Method(SearchMethod method) =>
        method == SearchMethod.Exhaustive ? "The exhaustive search" : method.ToString().ToUpperInvariant();

    private static string Say(Verdict verdict) =>
        verdict switch
        {
            Verdict.Same => "the same",
            Verdict.Better => "better",
            Verdict.OnlyBusier => "only busier",
            Verdict.Unclear => "not clearly different",
            _ => "worse",
        };

    private static Section ComparisonSection(Comparison comparison, Objective objective) =>
        new(
            "The winner against the baselines",
            "Every policy met the same objects. Where a whisker crosses zero, the difference may be chance.",
            Table(comparison, objective),
            [
                .. new[] { Measure.Fitness, Measure.Yield }.Select(measure => new Chart(
                    $"lead-in-{measure.Name}",
                    $"The winner's lead in {measure.Name}",
                    "Points, with 95 % interval",
                    "",
                    [Series.Whiskers([.. comparison.Baselines.Select(rival => comparison.Winner.LeadOver(rival, measure))])],
                    Rows: [.. comparison.Baselines.Select(rival => rival.Name)]
                )),
            ]
        );

    private static Chart History(Optimization result) =>
        new(
            "history",
            $"Best {Measure.For(result.Settings.Objective).Name} so far",
            "Generation (for GAW, each weight is one)",
            $"{Measure.For(result.Settings.Objective).Label} (0 to 1)",
            [
                Series.Steps(Method(result.Settings.Method), Series.Blue, result.Search.History),
                .. result.Gaw is { } gaw && result.Settings.Method != SearchMethod.Gaw
                    ? [Series.Steps("GAW", Series.Orange, gaw.History)]
                    : Array.Empty<Series>(),
            ],
            IsWide: true
        );
}
