using CFoSR.Core.Simulation;
using CFoSR.Core.Studies;
using CFoSR.Reports.Pages;
using static CFoSR.Reports.Pages.Words;

namespace CFoSR.Reports.Studies;

/// <summary>The report of a sweep.</summary>
internal sealed class SweepPage(SweepAnswer answer)
{
    private const int MostTableRows = 2000;
    private const int MostTiesNamed = 4;

    private readonly SweepPlan plan = answer.Plan;

    private PointSummary Best => answer.Best;

    private bool IsOnLog => Best.Point.Setup.Objects is not null;

    private bool HasIntervals => answer.Sampling.AllowsIntervals;

    public Page ToPage(Provenance provenance)
    {
        if (answer.Ranked.Count == 0)
        {
            return new(provenance.Title, "No run succeeded", [answer.Rows[0].Error ?? ""], [], [provenance.ToSection()]);
        }

        var balance = new MassBalance(Best.Point.Setup, answer.BestRuns);
        var cut =
            answer.Rows.Count > MostTableRows
                ? $" These are the best {Count(MostTableRows)}; summary.csv has all {Count(answer.Rows.Count)}."
                : "";
        List<Section> sections = [new("Every point", $"Press a heading to sort.{cut}", Table(MostTableRows))];
        sections.AddRange(plan.Axes.Count > 0 ? [new SweepCharts(answer).ToSection()] : []);
        sections.Add(PaperMeasures.Of(Listed(MostTableRows), SettingColumns(plan), (row, measure) => row.Mean(measure)));
        sections.Add(provenance.ToSection());
        return new(provenance.Title, balance.Qualify(Headline(balance)), [.. Findings()], balance.Figures(), sections, [.. Cautions()]);
    }

    /// <summary>The whole grid in its order, or its best points where it has more than so many.</summary>
    public TextTable Table(int mostRows)
    {
        var rows = Listed(mostRows);
        var marked = answer.Recommended is { Fits: true } best ? rows.IndexOf(best) : (int?)null;
        var hasIntervals = answer.Ranked.Count > 0 && HasIntervals;
        var table = TextTable.Of(
            rows,
            [
                .. SettingColumns(plan),
                .. MassBalance.AshColumn(rows, (row, measure) => row.Mean(measure)),
                .. new[] { answer.GangueShare, Measure.GangueRemoved }.Distinct().Select(ShareColumn),
                .. MassBalance.Columns<PointSummary>((row, measure) => row.Mean(measure)),
                .. MassBalance.PushersColumn<PointSummary>(answer.Sampling.Cells, (row, measure) => row.Mean(measure)),
                answer.RankedBy == Measure.Yield
                    ? ShareColumn(Measure.Yield)
                    : new(Measure.Yield.Label, row => Percent(row.Mean(Measure.Yield))),
                new(Measure.BeltCover.Label, row => Cover(row.Mean(Measure.BeltCover)) + (row.Fits ? "" : " (!)")),
                .. MoneyColumns(),
            ]
        );
        List<Term> terms = [Glossary.Of(Measure.Yield), Glossary.Of(Measure.BeltCover)];
        terms.AddRange(rows.TrueForAll(row => row.Fits) ? [] : [Glossary.Overfull]);
        terms.AddRange(hasIntervals ? [new("±", $"the 95 % interval of the mean over {Count(plan.Replications)} runs")] : []);
        terms.AddRange(Glossary.Of(rows.SelectMany(RulesOf).Except(answer.Ranked.Take(1).SelectMany(RulesOf))));
        return table with { MarkedRow = marked, Terms = terms };

        TextColumn<PointSummary> ShareColumn(Measure share) => new(share.Label, row => Percent(answer.ShareOf(row, share)));
    }

    private TextColumn<PointSummary>[] MoneyColumns()
    {
        var economics = plan.Points[0].Setup.Scenario.Economics;
        var investment = new TextColumn<PointSummary>(MoneyWords.Title("Investment", economics), row =>
            Count(row.Money?.Investment ?? double.NaN)
        );
        return plan.HasPrices ? [investment, .. MoneyWords.Columns<PointSummary>(economics, row => row.Money)] : [];
    }

    private IEnumerable<string> Findings()
    {
        string?[] findings =
        [
            RulesAtBest(),
            Standing(),
            FurtherLeads(),
            .. ControlWords.DelayCost(answer.PlannerDelayed, answer.RankedBy),
            .. MoneyWords.Of(Best.Money, "There"),
            ByMoney(),
            OtherMeasure(),
            OnlyBusier(),
            OtherRules(),
        ];
        return findings.OfType<string>();
    }

    private string? ByMoney()
    {
        if (answer is not { Earners: var (most, isGainClear, soonest, isPaybackClear), Rows.Count: > 1 })
        {
            return null;
        }

        if (most == soonest && isGainClear && isPaybackClear)
        {
            return $"By the money, the best point is {(most == Best ? "that one too" : Earning(most))}.";
        }

        return most == soonest && !isGainClear && !isPaybackClear
            ? $"By the money, no one point is clearly best. At the top is {Earning(most)}."
            : MoneyWords.TwoLeads(
                $"The most is gained at {Earning(most)}",
                isGainClear,
                $"The soonest payback is at {Earning(soonest)}",
                isPaybackClear
            );

        string Earning(PointSummary row) => $"{NameOf(row)}: it {MoneyWords.Earns(row.Money!)}{Dirtier(row)}";
    }

    private static string Dirtier(PointSummary row) =>
        (row.Mean(Measure.ProductAsh), row.Mean(Measure.TodayAsh)) is var (ash, today) && Percent(ash) != Percent(today) && ash > today
            ? $", but its coal is dirtier than today's, at {Percent(ash)} ash against {Percent(today)}"
            : "";

    private static IReadOnlyList<IRule> RulesOf(PointSummary row) => row.RulesIn(replication: 1);

    private List<PointSummary> Listed(int mostRows) => [.. answer.Rows.Count > mostRows ? answer.Ranked.Take(mostRows) : answer.Rows];

    public static IEnumerable<TextColumn<PointSummary>> SettingColumns(SweepPlan plan)
    {
        var columns = plan.Varied.Select(
            (setting, place) => new TextColumn<PointSummary>(setting.Title, row => Value(row.Point.Values[place]))
        );
        return plan.Search == SweepSearch.PerPoint
            ? columns.Append(new("Best rules", row => row.WasSearched ? Brief(RulesOf(row)) : ""))
            : columns;
    }

    private string NameOf(PointSummary row) =>
        List(plan.Varied.Zip(row.Point.Values, (setting, value) => $"{Lower(setting.Label)} = {Value(value, setting.Unit)}"));

    private string Headline(MassBalance balance)
    {
        if (answer.Rows.Count == 1)
        {
            return $"The cell {balance.RemovesAndLeaves}";
        }

        var shares = answer.Eligible.Select(row => row.Mean(answer.GangueShare)).ToList();
        if (plan.VariesOnlyFeed && answer.GangueShare != Measure.Tcsr && shares.TrueForAll(double.IsFinite))
        {
            var gangue = answer.GangueShare == Measure.GangueRemoved ? "the sortable gangue" : "all gangue";
            var range = $"Over these feeds, the cell removes {Percent(shares.Min())} to {Percent(shares.Max())} of {gangue} (rock)";
            range +=
                Best.Point.Setup.Scenario.HasPushers() && balance.AtACost.Length > 0 ? $". The highest comes{balance.AtACost[1..]}" : "";
            return answer.RuleEffect is null ? range : $"{range}. But a better rule changes this answer";
        }

        var costsDiffer = answer.Ranked.DistinctBy(row => row.Money?.Investment).Count() > 1;
        var headline = answer.IsBestClear
            ? $"{(costsDiffer ? "Cost aside, the" : "The")} best point is {NameOf(Best)}: there the cell {balance.Removes}{Earnings()}"
            : $"No one point is clearly best. At the top, the cell {balance.Removes}";
        return answer.RuleEffect is null ? headline : $"{headline}. But a better rule changes this answer";
    }

    private string Earnings() =>
        Best.Money?.Payback switch
        {
            Payback.Never => ". It never pays back",
            Payback.TooLate => ". It does not earn its price and interest back in time",
            Payback.InDoubt => ". It may never pay back",
            _ => "",
        }
        + (
            answer.EarnsMore is { } richer
                ? $". But {NameOf(richer)} earns more{(Dirtier(richer) is "" ? "" : ", with dirtier coal than today's")}"
                : ""
        );

    private IEnumerable<string> Cautions()
    {
        List<string> cautions =
        [
            .. plan.Warnings(),
            .. Caveats.Flattering(Best.Point.Setup)
                .Union(answer.Ranked.SelectMany(row => ControlWords.NotLocal(row.Point.Setup.Scenario, RulesOf(row))).Take(1)),
            .. answer.ChoosesRules ? ControlWords.NeedsController(Best.Point.Setup.Scenario, RulesOf(Best)) : [],
            .. Caveats.FewBreakdowns(answer.Sampling, "--replications "),
            .. answer.IdleAxes.Select(ChangedNothing),
            .. MoneyWords.Cautions(Best.Point.Setup.Scenario, answer.BestRuns),
        ];
        var variesBelt = plan.Settings.Any(key => key is "belt.speed_m_s" or "belt.width_mm");
        if (variesBelt && !Plausibility.KnowsCoal(Best.Point.Setup))
        {
            cautions.Add(Caveats.CoalUnknown);
        }

        if (answer.MixesObjectives)
        {
            cautions.Add(
                $"The points aim at different objectives, but all are ranked by the {Lower(answer.RankedBy.Label)}. Judge each by its own."
            );
        }

        return answer.RuleEffect is { } effect ? cautions.Prepend(Explain(effect)) : cautions;
    }

    private string ChangedNothing(SweepAxis axis)
    {
        var why = axis.Settings[0].Key.Split('.')[0] switch
        {
            "flow" when IsOnLog => " A log takes the flow's place; cfosr capacity raises its rate.",
            "search" when plan.Search == SweepSearch.None => " The sweep does not search. For that, give --set sweep.search=per-point.",
            _ => "",
        };
        return $"In these runs, {List(axis.Settings.Select(setting => setting.Key))} made no difference to what was picked.{why}";
    }

    private string? OtherMeasure() =>
        Measure.PickingFor(answer.Objective) is var usual && usual != answer.RankedBy
            ? $"These points differ in what the {Lower(usual.Label)} is a share of, so it can rise while less is picked. "
                + $"They are ranked by the {Lower(answer.RankedBy.Label)} instead."
            : null;

    private string RulesAtBest()
    {
        var where =
            answer.Rows.Count == 1 || answer.Recommended is not null ? "The cell runs" : $"The figures are for {NameOf(Best)}, with";
        return plan.Search == SweepSearch.PerFlow
            ? $"{where} the best rules for each run, chosen with hindsight."
            : $"{where} {Describe(RulesOf(Best), Best.Point.Setup.Scenario)}. {Glossary.Explain(RulesOf(Best))}";
    }

    private string? Standing()
    {
        var log = IsOnLog ? " This is one log: every run repeats its objects, so nothing here says how another shift would go." : "";
        if (plan.VariesOnlyFeed || answer.RunnerUp is not { } next)
        {
            return IsOnLog ? log.TrimStart() : null;
        }

        if (answer.Tied is { Count: > 1 } tied)
        {
            var more = tied.Count > MostTiesNamed ? $"; and {Count(tied.Count - MostTiesNamed)} more" : "";
            return $"These points pick equally well, so choose by cost{(tied[0].Mean(Measure.CoalLostT) < tied[^1].Mean(Measure.CoalLostT) ? ". The first loses least coal" : "")}: {string.Join("; ", tied.Take(MostTiesNamed).Select(NameOf))}{more}.{log}";
        }

        var measure =
            answer.RankedBy == Measure.Yield ? "pick score, which counts gangue and sundries together" : Lower(answer.RankedBy.Label);
        var chance = answer.CloseRival switch
        {
            null => !HasIntervals ? ""
                : answer.Eligible.Count() > 2 ? " That is more than chance, and so is its lead over every other point."
                : " That is more than chance.",
            _ when plan.Replications == 1 && !IsOnLog => " With one run there is no telling how much of that is chance.",
            var rival when rival == next => " That may be chance.",
            var rival => $" But its lead over {NameOf(rival)}, {Lead(answer.LeadOf(Best, rival))} points, may be chance.",
        };
        return $"{(answer.RuleEffect is null ? "It" : "As run, it")} leads the next best ({NameOf(next)}) by {Lead(answer.LeadOf(Best, next))} points of {measure}.{chance} {(plan.HasPrices ? "That ranking leaves out the cost" : "Cost is not counted")}.{log}";
    }

    private string? FurtherLeads()
    {
        // The standing has the first lead, or the ties at the top. With failed runs, a paired lead need not follow the ranking.
        var steps = answer.Leads.Skip(Math.Max(1, answer.Tied.Count - 1)).ToList();
        if (plan.VariesOnlyFeed || steps.Count == 0 || answer.Rows.Any(row => row.Failed > 0))
        {
            return null;
        }

        var asRun = answer.RuleEffect is null ? "" : " and as run";
        var leads = string.Join("; ", steps.Select(step => StepDown(step.Point, step.Next, step.Lead)));
        return $"Further down, by the {Lower(answer.RankedBy.Label)}{asRun}: {leads}.";

        string StepDown(PointSummary point, PointSummary next, Estimate lead)
        {
            var ahead = $"{NameOf(point)} leads {NameOf(next)} by {Lead(lead)} points";
            return lead.Verdict switch
            {
                Verdict.Same => $"{NameOf(point)} picks as well as {NameOf(next)}",
                Verdict.Better => ahead,
                _ => IsOnLog ? ahead : $"{ahead}, which may be chance",
            };
        }
    }

    private string? OnlyBusier() =>
        answer.OnlyBusier is { } busiest
            ? $"The paper's fitness is highest at {NameOf(busiest)}, but that lead comes only from busier arms (RUR), and not from picking more."
            : null;

    private string? OtherRules()
    {
        if (answer.CheckOfBest is not { } check || answer.RuleEffect is not null)
        {
            return null;
        }

        var where = answer.PointsChecked < answer.Eligible.Count() ? $" at {answer.PointsChecked} of the points" : "";
        var tried = $"The simple rules were tried{where}, and none changes this answer";
        var gain = check.BetterBy(answer.RankedBy) is { } better
            ? $", though {better.Name} on every arm would add {Lead(better.Score(answer.RankedBy) - check.Own.Score(answer.RankedBy))} points. {Glossary.Explain(better.Rules)}"
            : ".";
        return RulesOf(Best).Contains(Rules.Lookahead) ? tried + gain : $"{tried}{gain} A planner may gain more; cfosr optimize tries one.";
    }

    private string Explain(RuleEffect effect)
    {
        var measure = effect.Measure;
        var label = Lower(measure.Label);
        var rule = effect.Rule.Name;
        var sentences = new List<string>();
        if (effect.Overtakes)
        {
            sentences.Add($"With {rule} on every arm, the {label} at {NameOf(effect.Row)} is {Percent(effect.ShareWithRule)}.");
            sentences.Add($"That beats the best point's {Percent(effect.OfBest.Own.Score(measure))}.");
        }

        if (effect.SuitsBoth)
        {
            var gap = effect.Overtakes ? "its lead in that" : $"the best point's lead in {label} over {NameOf(effect.Row)}";
            sentences.Add($"With {rule} at both points, {gap} is {Lead(effect.LeadWithRule)} points, not {Lead(effect.Lead)}.");
        }
        if (effect.Check.Own.Runs.Count < plan.Replications && !IsOnLog)
        {
            sentences.Add($"That is over the first {effect.Check.Own.Runs.Count} runs.");
        }

        sentences.Add(Glossary.Explain([effect.Rule]));
        var variesRules = plan.Settings.Any(key => key.Split('.') is ["rules"] or [.., "rule"]);
        if (effect.SuitsBoth && plan.Search == SweepSearch.None && !variesRules)
        {
            sentences.Add($"To compare the points that way, give --set rules={rule}.");
        }

        return string.Join(' ', sentences);
    }
}
