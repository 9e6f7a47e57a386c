using CFoSR.Core.Sensitivity;
using CFoSR.Core.Simulation;
using CFoSR.Reports.Charts;
using CFoSR.Reports.Pages;
using static CFoSR.Reports.Pages.Words;

namespace CFoSR.Reports.Studies;

/// <summary>The report of a sensitivity study: which guesses are worth measuring.</summary>
internal sealed class SensitivityPage(SensitivityStudy study)
{
    private const int MostInHeadline = 3;
    private const int MostNamed = 12;
    private const int MostInChart = 40;
    private const string Overfull = " *";
    private const string OtherMeasure = " †";

    private readonly SensitivityPlan plan = study.Plan;
    private readonly List<SettingEffect> mattering = [.. study.Effects.Where(effect => effect.Matters)];

    private string Objective => Lower(study.Objective.Label);

    private bool HasIntervals => plan.Sampling.AllowsIntervals;

    public Page ToPage(Provenance provenance)
    {
        var basis = plan.Basis;
        var balance = new MassBalance(basis, study.AsItIs.Runs);
        var shown = study.Effects.Take(MostInChart).ToList();
        var chart = Chart.OfDifferences(
            "effects",
            $"The {Objective} at the higher value, less that at the lower",
            shown.ConvertAll(effect => (NameOf(effect), effect.Effect))
        );
        return new(
            provenance.Title,
            balance.Qualify(Headline()),
            [.. Findings(), .. MoneyWords.Of(study.AsItIs.Money, "As it stands")],
            balance.Figures(),
            [
                new("What each setting does, largest first", Charts: [chart with { IsWide = true }]),
                new("The values that were tried", Table: Table()),
                provenance.ToSection(),
            ],
            [.. Caveats.Of(basis), .. Caveats.FewBreakdowns(plan.Sampling, "--replications "), .. Cautions()]
        );
    }

    public TextTable Table()
    {
        var table = TextTable.Of(
            study.Effects,
            [
                new("Setting", NameOf),
                new("Key", effect => effect.Moved.Setting.Key),
                new("From", effect => effect.Moved.Low.Value),
                new("To", effect => effect.Moved.High.Value),
                new($"{study.Objective.Label} (points)", effect => Points(effect.Effect)),
                .. study.Objective == Measure.GangueRemoved || !plan.Basis.HasGangue()
                    ? []
                    : new TextColumn<SettingEffect>[]
                    {
                        new("Gangue removed (points)", effect => effect.Measure == study.Objective ? Points(effect.OnGangue.Mean) : "–"),
                    },
                new("Worth measuring", WorthMeasuring),
            ]
        );
        return table with { Terms = [Glossary.Of(study.Objective)] };
    }

    private static string WorthMeasuring(SettingEffect effect) =>
        effect.Matters ? "yes"
        : effect.Moved.Setting.Key == "vision.false_alarm_share" ? "yes, for lost coal"
        : effect.IsInDoubt ? "unclear"
        : "no";

    private string Mark(SettingEffect effect) =>
        (effect.Moved.FitsBelt ? "" : Overfull) + (effect.Measure == study.Objective ? "" : OtherMeasure);

    private string NameOf(SettingEffect effect) => effect.Moved.Setting.Label + Mark(effect);

    private static string Some(List<string> names) =>
        List(names.Count <= MostNamed ? names : [.. names.Take(MostNamed), $"{Count(names.Count - MostNamed)} more"]);

    private string Headline() =>
        mattering.Count == 0
            ? $"No setting {(HasIntervals ? "clearly " : "")}moves the {Objective} by half a point, over {Exactly(plan.By)} either way"
            : $"The {Objective} hangs most on {List(mattering.Take(MostInHeadline).Select(effect => $"the {Lower(effect.Moved.Setting.Label)}"))}";

    private IEnumerable<string> Findings()
    {
        var runs = plan.Basis.Objects is null
            ? $"the same {Count(plan.Replications, "run", "runs")}"
            : "one log, so there are no intervals";
        var score =
            study.Objective == Measure.GangueRemoved ? "" : $", and its {Objective} is {Percent(study.AsItIs.Mean(study.Objective))}";
        yield return $"As it stands, the cell {new MassBalance(plan.Basis, study.AsItIs.Runs).Removes}{score}. "
            + $"Each setting was moved {Exactly(plan.By)} down and up, one at a time, with {Describe(plan.Basis.Scenario.ArmRules(), plan.Basis.Scenario)}. All met {runs}.";
        if (mattering.Count > 0)
        {
            yield return $"Worth measuring, if they are guesses: {Some(mattering.ConvertAll(effect => $"{effect.Moved.Setting.Key} ({Points(effect.Effect.Mean)})"))}. "
                + (
                    HasIntervals
                        ? "Each clearly moves it by half a point or more. "
                        : "Each moved it by half a point or more here, which may in part be chance. "
                )
                + "A setting further down may matter too, if your guess is further off than this.";
        }

        foreach (var assumed in Caveats.AssumedSizes(plan.Basis))
        {
            yield return assumed;
        }

        foreach (var effect in study.Effects.Where(effect => effect.Measure != study.Objective))
        {
            yield return $"{effect.Moved.Setting.Key} (†) changes what the {Objective} is a share of, which could then rise while less is picked. "
                + $"So its effect, {Points(effect.Effect.Mean)}, is in points of the {Lower(effect.Measure.Label)}.";
        }

        if (study.Effects.Where(effect => effect.IsInDoubt).Select(effect => effect.Moved.Setting.Key).ToList() is [_, ..] doubtful)
        {
            yield return $"More --replications would settle {Some(doubtful)}.";
        }

        if (plan.Moved.Where(moved => moved.IsOneSided).Select(moved => moved.Setting.Key).ToList() is [_, ..] oneSided)
        {
            yield return $"Moved one way only, as the other would not be valid: {Some(oneSided)}. Such an effect is over half the range of the rest, so it ranks too low.";
        }

        if (plan.Stuck.Count > 0)
        {
            yield return $"Not tried, as neither move would be valid: {Some([.. plan.Stuck.Select(setting => setting.Key)])}. Give a smaller --by.";
        }

        if (!plan.Basis.Scenario.UsesPlanner())
        {
            yield return "Simple rules do not look ahead, so they gain nothing from a camera further upstream. To see what the planner would, give --rules lookahead.";
        }

        if (plan.AtZero.Count > 0)
        {
            yield return $"Not tried, because they are at zero: {Some([.. plan.AtZero.Select(setting => setting.Key)])}. "
                + "In a real cell few of them are, and one may matter more than any above. Give each your best guess.";
        }

        if (!plan.Basis.Scenario.HasNetwork() && !plan.Basis.Scenario.HasOverruns())
        {
            yield return "Messages take no time here, and no grip runs over. To try those too, give network.delay_s and an arm's overrun_s.";
        }
    }

    private IEnumerable<string> Cautions()
    {
        if (Plausibility.FitsBelt(plan.Basis) && study.Effects.Any(effect => !effect.Moved.FitsBelt))
        {
            yield return "At one of the two values of a setting marked *, the belt could not carry the feed in one layer. That effect is on paper only.";
        }

        if (plan.Basis.Scenario.FalseAlarmShare > 0)
        {
            yield return $"The {Objective} does not count lost coal. That grows in step with vision.false_alarm_share, so measure it whatever its rank here.";
        }

        if (plan.Basis.Scenario.HasPushers())
        {
            yield return $"The {Objective} does not count the coal that pushers sweep off. That grows with paddle_mm, which changes no pick and so is not listed.";
        }

        if (study.Objective == Measure.Fitness)
        {
            yield return "The objective is the paper's fitness, which rewards busy arms, and so hides part of what a slower arm loses. "
                + "For cleaner coal, give --set search.objective=yield.";
        }
    }
}
