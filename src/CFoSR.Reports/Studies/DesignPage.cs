using CFoSR.Core.Design;
using CFoSR.Core.Simulation;
using CFoSR.Reports.Charts;
using CFoSR.Reports.Pages;
using CFoSR.Reports.Runs;
using static CFoSR.Reports.Pages.Words;

namespace CFoSR.Reports.Studies;

/// <summary>
/// The document of a design: the case for a purchase, for a reader who does not use the tool, and then an appendix for one who does.
/// It is about the better of the two answers, which is the one that may use the planner.
/// </summary>
internal sealed class DesignPage(DesignStudy design)
{
    private readonly ConfirmedCell recommended = design.Recommended;
    private readonly DesignVerdict verdict = new(design);
    private readonly DesignAssumptions assumptions = new(design);
    private readonly DesignRisks risks = new(design);
    private readonly AcceptanceWords acceptance = new(design);
    private readonly CellTable cells = new(design);
    private readonly DesignTarget target = design.Brief.Target;
    private readonly ShiftPlan shifts = design.Question.Shifts;
    private readonly Scenario scenario = design.Recommended.Setup.Scenario;

    private MassBalance Balance => new(design.Whole, recommended.Shown);

    private DesignMoneyWords Money => new(design, verdict);

    private string FreshShift => Shift(shifts.FreshS);

    private string LessCoal =>
        !design.Brief.HasPushers ? "That is coal taken for gangue, so it takes a camera that errs less, or a higher limit."
        : design.Brief.Catalogue.Any(model => model.Arm is { Pushes: true, Drop: not Drop.Both })
            ? "A grab sweeps off no coal. A pusher sweeps off less with a narrower paddle, or with a chute on each side."
        : "A grab sweeps off no coal, and a pusher less with a narrower paddle.";

    public Page ToPage(RunResult replayed, ReplayChoice replay, Provenance provenance)
    {
        string[] leading = [target.Measure.Label, Measure.ProductAsh.Label, Measure.GangueRemoved.Label];
        leading = [.. leading, .. If(scenario.HasPushers(), Measure.CoalLostT.Label)];
        var figures = Figures().ToLookup(figure => leading.Contains(figure.Label));
        var ofRun = $"The sizes are from one {FreshShift} of {Duration(shifts.FreshS)}, so their sums differ a little from the means.";
        var bySize = ProductWords.BySize(replayed, "The coal, and the rock by size") with
        {
            Figures = [.. figures[false].Where(figure => figure.Value != Percent(double.NaN))],
            Paragraphs = [ofRun],
        };
        return new(
            provenance.Title,
            Balance.Qualify(risks.Headline),
            [
                $"{Does()} {DesignAssumptions.Unproven}",
                Standing(),
                assumptions.Assumed(),
                .. Caveats.AssumedSizes(design.Whole).Select(WithoutKeys),
            ],
            [.. Money.Figures(), .. figures[true]],
            [
                new("The line") { Drawing = LineDrawing.Of(scenario), Paragraphs = [Line(), Specification()] },
                new("What if the plant is not as described", Table: WhatIfWords.Table(design))
                {
                    Paragraphs = WhatIfWords.OtherSpeed(design),
                },
                .. Money.Sections(),
                .. acceptance.Sections(),
                new("What each price buys", Table: cells.Plain(design.Distinct)) { Paragraphs = [.. Alternatives()] },
                .. Appendix(replayed, replay, bySize),
                provenance.ToSection(),
            ],
            assumptions.Cautions()
        )
        {
            Risks = risks.Points,
        };
    }

    /// <summary>Returns the page with what one must know before acting at its top, since a terminal shows no sections.</summary>
    public Page ForTerminal(Page page) =>
        page with
        {
            Lede =
            [
                $"{Does()} {Standing()}",
                assumptions.Assumed(),
                .. Caveats.AssumedSizes(design.Whole),
                .. NextSteps(),
                .. If(recommended != design.WithinRules, verdict.OtherAnswer),
                .. WhatIfWords.OtherSpeed(design),
                verdict.Proof,
                string.Join(' ', [DesignAssumptions.Unproven, .. acceptance.Brief]),
            ],
        };

    private string Does() =>
        recommended.MeetsTarget
            ? $"It {Balance.Answers(target.Goals)}."
            : $"The nearest is {verdict.Offer(recommended).TrimEnd(',')}: it {Balance.Answers(target.Goals)}.";

    private KeyFigure[] Figures()
    {
        var ofAll = double.IsNaN(Measure.ProductAsh.MeanOf(recommended.Shown)) ? Balance.OfAllGangue : "";
        var figures = Array.ConvertAll(
            Balance.Figures(),
            figure => figure.Label == Measure.GangueRemoved.Label ? figure with { Note = figure.Note + ofAll } : figure
        );
        var label = target.Measure.Label;
        var note = Array.Find(figures, figure => figure.Label == label)?.Note ?? Glossary.Of(target.Measure).Meaning.Split(" (")[0];
        var targeted = new KeyFigure(
            label,
            Percent(target.Measure.MeanOf(recommended.Shown)),
            $"{note}. Target: {Exactly(target.Main.Limit)}"
        );
        return [targeted, .. figures.Where(figure => figure.Label != label)];
    }

    private string Line()
    {
        var arms = scenario.Arms.Select(arm => $"{arm.Name}{(arm.Pushes ? " (it pushes)" : "")}");
        var drops = scenario.Arms.Any(arm => !arm.HasChute) ? " A circle is a drop point." : "";
        return Invariant($"The belt is {scenario.BeltWidthMm:#,0} mm wide, and runs at {scenario.BeltSpeedMS} m/s. ")
            + $"In the order of their numbers, the arms are {List(arms)}.{drops} {Glossary.Plainly(scenario)}";
    }

    private string Specification() =>
        string.Join(' ', Purchase.Of(recommended.Cell).Models.Distinct().Select(model => DutyOf(design.Brief.Catalogue[model].Arm)));

    private static string DutyOf(Arm arm)
    {
        // A curve of accelerations may be fitted to cycle times, and is then no figure to hold a supplier to.
        var pace = arm.AccelByLoad is null ? Invariant($"at {arm.AccelMS2} m/s²") : "as quickly as its datasheet says";
        return Invariant($"Each {arm.Name} arm must take {arm.LoadKg} kg, reach {arm.SpeedMS} m/s {pace}, ")
            + Invariant($"{(arm.Pushes ? "make contact" : "grip")} in {arm.GripS} s, and let go in {arm.ReleaseS} s.");
    }

    private string Standing()
    {
        var goal = $"{cells.Goals}, in {Exactly(target.ShareOfShifts)} of {FreshShift}s of {Duration(shifts.FreshS)}";
        goal += WhatIfWords.Margin(design);
        var wanted = recommended.MeetsTarget ? $"It is the cheapest cell found that gives {goal}." : $"The target is {goal}.";
        var reached = $"It reached that in {Count(recommended.Hits)} of {Shifts(recommended.Shifts.Count, shifts.FreshS)}";
        reached +=
            recommended is { MeetsTarget: false, MeetsTargetAsDescribed: true, Margins: [] }
                ? " that the search never saw, but fell short on the rest of the log."
            : design is { AfterChoice: { } later, ShareInterval: var (low, high) }
                ? $" that it was chosen on. It did in {Count(later.Hits)} of {Count(later.Shifts.Count)} more, "
                    + $"so its true share of good {FreshShift}s is {Percent(low)} to {Percent(high)} (95 % interval)."
            : " that it was chosen on. The log has no others to give an interval.";
        var lost = Measure.CoalLostShare.MeanOf(recommended.Shown);
        var coal = target.AllowsCoalLost(lost) ? "" : $" It loses {Percent(lost)} of the coal on average, which is over the limit.";
        var doubt =
            design.PassedByLuck ? " That is below the target."
            : design.IsShareInDoubt ? " That does not rule out a share below the target."
            : "";
        return $"{wanted} {reached}{doubt}{coal}";
    }

    private string[] Alternatives() =>
        [
            .. Money.Rivals(),
            verdict.OtherAnswer,
            .. If(verdict.CoalLimit() is not null, $"{verdict.CoalLimit()}. {LessCoal}"),
            verdict.Proof,
        ];

    private string[] NextSteps()
    {
        var remedy = shifts.AfterChoice.Count < design.Brief.FreshShifts ? "a longer log" : "more design.fresh_shifts";
        return
        [
            .. If(design.IsShareInDoubt, $"To be surer of the share of good {FreshShift}s, give {remedy}."),
            .. If(
                design.OnWholeShifts is { MeetsTarget: true },
                "For the cheapest cell over whole shifts, give --set design.shift_s=28800."
            ),
            .. verdict.Remedies,
        ];
    }

    private IEnumerable<Section> Appendix(RunResult replayed, ReplayChoice replay, Section bySize)
    {
        var arms = string.Join(", ", scenario.Arms.Select(arm => $"{arm.Name} ({arm.Rule.Name})"));
        var tried =
            $"{Count(design.Tried.Count)} cells were scored on {Shifts(shifts.Searched.Count, shifts.SearchedS)} of {Duration(shifts.SearchedS)}.";
        yield return new("Appendix: for the engineer", Charts: [PriceChart(), ShiftChart()])
        {
            StartsAppendix = true,
            Paragraphs =
            [
                Invariant($"From upstream down it is {arms}, with the belt at {scenario.BeltSpeedMS} m/s. ")
                    + Glossary.Explain(scenario.ArmRules()),
                .. NextSteps(),
                .. Caveats.AssumedSizes(design.Whole),
                $"{tried} The price table has the answers, and the cells that pick most for their price within design.rules. It leaves out near-duplicates, which front.csv has.",
            ],
        };
        yield return bySize;
        if (design.Rejected.Count > 0)
        {
            yield return new(
                "Cheaper cells that did not hold up",
                $"In the search these met the target, or came near it with the planner. On fresh {FreshShift}s they missed it.",
                cells.WithRules(design.Rejected)
            );
        }

        foreach (var section in RunPage.Sections(replayed, replay, $"One {FreshShift} of this cell", withSizes: false))
        {
            yield return section;
        }

        yield return PaperMeasures.Of(design.Distinct, cells.Names(withRules: true), entry => entry.Shifts);
    }

    private Chart PriceChart()
    {
        var measure = target.Measure;
        return new(
            "front",
            "What more money picks",
            MoneyWords.Title("Price", scenario.Economics),
            $"{measure.Label}, mean (%)",
            [
                Dots("other cells", Series.Blue, design.Listed.FindAll(entry => entry != recommended)),
                Dots(cells.VerdictOn(recommended), Series.Red, [recommended]),
            ]
        );

        Series Dots(string name, int colour, List<ConfirmedCell> these) =>
            new(
                name,
                Mark.Dots,
                colour,
                [.. these.Select(entry => entry.Money.Investment)],
                [.. these.Select(entry => 100 * measure.MeanOf(entry.Shifts))]
            );
    }

    private Chart ShiftChart()
    {
        var limit = 100 * target.Main.Limit;
        var values = recommended.Shifts.Select(shift => target.Measure.ScoreOf([shift])).OrderBy(target.Main.SlackAt);
        return new(
            "shifts",
            $"This cell's fresh {FreshShift}s, worst first",
            Upper(FreshShift),
            $"{target.Measure.Label} (%)",
            [
                new("target", Mark.Line, Series.Orange, [1, recommended.Shifts.Count], [limit, limit]),
                Series.Steps("this cell", Series.Blue, [.. values.Select(value => 100 * value)]),
            ]
        );
    }
}
