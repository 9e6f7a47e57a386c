using CFoSR.Core.Simulation;
using CFoSR.Core.Studies;
using CFoSR.Reports.Charts;
using CFoSR.Reports.Pages;
using CFoSR.Reports.Runs;
using static CFoSR.Reports.Pages.Words;

namespace CFoSR.Reports.Studies;

/// <summary>The report of a search: one recommendation, and all that was tried beside it.</summary>
internal static class SearchPage
{
    public static Page Of(Optimization result, RunResult replayed, ReplayChoice replay, Provenance provenance)
    {
        var setup = result.Compared;
        var best = result.Recommended;
        var balance = new MassBalance(setup, best.Runs);
        var simple = result.BestSimple is { } policy
            ? ("With simple rules", new MassBalance(setup, policy.Runs))
            : ((string, MassBalance)?)null;
        var rules = Describe(best.Rules, setup.Scenario);
        var advice = best.Rules.Contains(Rules.Lookahead)
            ? $"Plan the picks ahead ({rules})"
            : $"Use the {(best.Rules.Distinct().Count() > 1 ? "rules" : "rule")} {rules}";
        var alone = result.AreArmsBetterAlone
            ? $". But over this network, arms that choose for themselves come out ahead in {Lower(result.RankedBy.Label)}"
            : "";
        var option = result.Comparison is null ? "--replications " : "--set search.fresh_flows=";
        return new(
            provenance.Title,
            balance.Qualify($"{advice}: the cell then {balance.RemovesAndLeaves}{alone}"),
            [Glossary.Explain(best.Rules), .. Findings(result)],
            balance.Figures(simple),
            [
                new("Everything that was compared, best first", "Each met the same objects.", Table(result), [.. Leads(result)]),
                .. LossAdvice.SectionsOf(result.Losses),
                .. RunPage.Sections(replayed, replay, "The recommendation on the belt, in one run"),
                PaperMeasures.Of(result.Ranked, [new("Rules", policy => Brief(policy.Rules))], policy => policy.Runs),
                new SearchAccount(result).ToSection(),
                provenance.ToSection(),
            ],
            [
                .. Caveats.Of(setup)
                    .Union(result.Ranked.SelectMany(rival => ControlWords.NotLocal(setup.Scenario, rival.Rules)).Take(1)),
                .. Caveats.FewBreakdowns(result.Winner.Sampling, setup.Objects is null ? option : null),
                .. BetterAlone(result),
                .. EarnsLess(result),
                .. MoneyWords.Cautions(setup.Scenario, best.Runs),
            ]
        );
    }

    public static TextTable Table(Optimization result)
    {
        var ranked = result.Ranked;
        var account = new SearchAccount(result);
        var table = TextTable.Of(
            ranked,
            [
                new("Rules, arm by arm", account.Marked),
                .. MassBalance.AshColumn(ranked, (policy, measure) => policy.Mean(measure)),
                new(Measure.GangueRemoved.Label, policy => Percent(policy.Mean(Measure.GangueRemoved))),
                .. MassBalance.Columns<Trial>(policy => policy.Runs),
                new(Measure.Yield.Label, policy => Percent(policy.Mean(Measure.Yield))),
                new("Points behind", policy => policy == ranked[0] ? "" : Lead(result.LeadOver(policy, result.RankedBy))),
            ]
        );
        var interval = result.Winner.Sampling.AllowsIntervals ? ", with its 95 % interval" : "";
        var behind = new Term("Points behind", $"the gap to the first row in {Lower(result.RankedBy.Label)}{interval}");
        var explained = Glossary.Of(ranked[0].Rules.Concat(result.BestSimple?.Rules ?? []));
        return table with
        {
            MarkedRow = 0,
            Terms =
            [
                Glossary.Of(Measure.Yield),
                behind,
                .. account.Terms,
                .. Glossary.Of(ranked.SelectMany(policy => policy.Rules)).Except(explained),
            ],
        };
    }

    /// <summary>How the recommendation stands, in sentences.</summary>
    public static IEnumerable<string> Findings(Optimization result) =>
        ControlWords
            .DelayCost(result.PlannerDelayed, result.RankedBy, result.ArmsAlone)
            .Concat([SimpleRules(result), new SearchAccount(result).Finding(), OwnRules(result), CloseRivals(result)])
            .Concat([MoreGangue(result), OnlyBusier(result), Worth(result)])
            .OfType<string>()
            .Concat(MoneyWords.Of(result.Recommended.Money, "Run this way"))
            .Concat(LossAdvice.SummaryOf(result.Losses))
            .Append(Basis(result));

    private static string? SimpleRules(Optimization result)
    {
        if (result.BestSimple is not { } simple)
        {
            return null;
        }

        // The figures are for arms that are on their own only if they were run so, or if on a line that makes no difference.
        var cell = result.Compared.Scenario;
        var ranAlone = cell.HasNetwork() ? cell.RunsLocally(simple.Rules) : cell.ClearanceMm == 0 && !cell.SharesZones();
        var why =
            cell.ClearanceMm > 0 ? " They still need one controller, which keeps the arms apart."
            : cell.SharesZones() && !cell.HasOverruns() ? " As the arms share a zone, they still need one controller."
            : " Those figures are for one controller that gives the orders.";
        var controller = ranAlone ? "" : why + (result.ArmsAlone is { } alone ? $" {ControlWords.Alone(alone)}" : "");
        if (simple == result.Recommended)
        {
            return $"That needs only simple rules{(ranAlone ? ", by which each arm chooses for itself" : "")}.{controller}";
        }

        var balance = new MassBalance(result.Compared, simple.Runs);
        var when = ranAlone ? "each arm must choose for itself, by a simple rule" : "the controller can only follow simple rules";
        return $"If {when}, use {Describe(simple.Rules, cell)}. "
            + $"The cell then {balance.RemovesAndLeaves}. {Glossary.Explain(simple.Rules)}{controller}";
    }

    private static string? OwnRules(Optimization result) =>
        result.AreOwnRulesAsGood
            ? $"The scenario's own rules ({Describe(result.Compared.Scenario.ArmRules(), result.Compared.Scenario)}) are behind the best "
                + $"simple ones by {Little(result)}, so these runs give no reason to change from the one to the other."
            : null;

    private static string? CloseRivals(Optimization result)
    {
        var close = result.CloseRivals.Count();
        var rows = close == 1 ? "The next row of the table is" : $"{close} other rows of the table are";
        return close == 0 ? null : $"{rows} level with the recommendation, or behind by {Little(result)}.";
    }

    private static string Little(Optimization result) =>
        result.Winner.Sampling.AllowsIntervals ? "no more than chance" : "under half a point";

    private static string? MoreGangue(Optimization result) =>
        result.RemovesMoreGangue is { } most
            ? $"It is ranked on gangue and sundries together. With {Describe(most.Rules, result.Compared.Scenario)}, more gangue is removed: "
                + $"{Percent(most.Mean(Measure.GangueRemoved))}. If only gangue matters, give --objective gangue_removed."
            : null;

    private static string? OnlyBusier(Optimization result)
    {
        var rivals = result.LessBusy;
        return rivals.Count == 0
            ? null
            : $"The search was for the paper's fitness, which also rewards busy arms. "
                + $"But {List(rivals.Select(rival => Brief(rival.Rules).Replace(", ", "/", StringComparison.Ordinal)).Distinct())} "
                + $"{(rivals.Count == 1 ? "picks" : "pick")} at least as well as its winner, "
                + "whose lead in fitness comes only from busier arms (RUR). To search for cleaner coal, give --objective yield.";
    }

    private static string? Worth(Optimization result)
    {
        if (result.Worth is not { Mean: not double.NaN } worth)
        {
            return null;
        }

        var scenario = result.Compared.Scenario;
        if (result.Recommended.Rules.SequenceEqual(scenario.ArmRules()))
        {
            return "These are the scenario's own rules, so there is no money to gain by a change.";
        }

        var interval = worth.Interval is var (low, high, _) ? $" ({Sum(low)} to {Sum(high)}, 95 % interval)" : "";
        var doubt = worth.HasInterval ? "" : " These runs give it no interval, so even its sign may be chance.";
        return $"Against the scenario's own rules ({Describe(scenario.ArmRules(), scenario)}), the recommendation is worth "
            + $"{Sum(worth.Mean)} a year{interval}, at the values in [economics]. That leaves out the cost of the change.{doubt}";

        string Sum(double sum) => MoneyWords.Sum(sum, scenario.Economics);
    }

    private static IEnumerable<string> BetterAlone(Optimization result)
    {
        if (result is { AreArmsBetterAlone: true, ArmsAlone: { } alone, RankedBy: var share })
        {
            yield return $"With {Describe(alone.Offered.Rules, result.Compared.Scenario)} and no controller, "
                + $"the {Lower(share.Label)} is about {Percent(alone.ShareAfter(share))}, "
                + $"against the recommendation's {Percent(result.Recommended.Mean(share))}. "
                + "To compare them in full, give --set allocation.control=local.";
        }
    }

    private static IEnumerable<string> EarnsLess(Optimization result)
    {
        if (result.EarnsLess)
        {
            var coal = result.Compared.Scenario.LosesCoal() ? ", and does not count the coal that is lost" : "";
            var earns = result.Worth is { HasInterval: true } ? "earns" : "may earn";
            yield return $"At the values in [economics], this {earns} less than the scenario's own rules. The objective weighs gangue and sundries in its own way{coal}.";
        }
    }

    private static string Basis(Optimization result)
    {
        if (result.Comparison is not { } comparison)
        {
            return "No baselines were run, so these figures are from what the search saw, and nothing says whether a plain rule would do as well.";
        }

        var samples = comparison.Samples;
        var length = Duration(result.Compared.DurationS);
        return comparison switch
        {
            { OnLog: false } => $"The figures are means over {samples} runs of {length} that the search never saw.",
            { SeenBySearch: false } => $"The figures are from the last {length} of the log, which the search never saw.",
            _ when samples < 2 => "The log is too short for intervals, and the search saw all of it.",
            _ =>
                $"The figures are from the whole log, in {samples} blocks of time. The search saw those blocks, so they favour what it found; --holdout 0.3 keeps some back.",
        };
    }

    private static IEnumerable<Chart> Leads(Optimization result)
    {
        var rivals = result.Ranked.Skip(1).ToList();
        return from measure in new[] { Measure.GangueRemoved, Measure.Yield }
               where rivals.Count > 0 && !double.IsNaN(result.Recommended.Mean(measure))
               select Chart.OfDifferences(
                   $"lead-in-{Chart.NameOf(measure)}",
                   $"How far behind, in {Lower(measure.Label)}",
                   rivals.ConvertAll(rival => (Brief(rival.Rules), result.LeadOver(rival, measure)))
               );
    }
}
