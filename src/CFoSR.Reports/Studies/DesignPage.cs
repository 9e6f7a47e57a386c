using CFoSR.Core.Design;
using CFoSR.Core.Simulation;
using CFoSR.Core.Studies;
using CFoSR.Reports.Charts;
using CFoSR.Reports.Pages;
using CFoSR.Reports.Runs;
using static CFoSR.Reports.Pages.Words;

namespace CFoSR.Reports.Studies;

/// <summary>The report of a design.</summary>
internal static class DesignPage
{
    public static Page Of(DesignStudy design, RunResult replayed, ReplayChoice replay, Provenance provenance)
    {
        var proposal = design.Proposal;
        var target = design.Brief.Target;
        var scenario = design.Proposal.Cell.Setup.Scenario;
        var (low, high) = Estimate.ShareInterval(proposal.Hits, proposal.Shifts.Count);
        var goal = Invariant(
            $"{(target.Measure == Measure.Yield ? "a yield" : $"a {target.Measure.Name.ToUpperInvariant()}")} of at least {target.AtLeast} in {100 * target.ShareOfShifts:0.#} % of shifts"
        );
        var purchases = design.Tried.DistinctBy(cell => cell.Layout.Purchase).ToList();
        return new(
            provenance.Title,
            proposal.MeetsTarget
                ? $"Buy {Purchase(proposal.Cell, design.Brief)}, for {Count(proposal.Cell.Price)}"
                : $"No cell meets the target. The nearest is {Purchase(proposal.Cell, design.Brief)}, for {Count(proposal.Cell.Price)}",
            [
                $"{(proposal.MeetsTarget ? "It is the cheapest cell found that gives" : "The target is")} {goal}. "
                    + Invariant(
                        $"From upstream down it is {string.Join(", ", scenario.Arms.Select(arm => $"{arm.Name} ({arm.Rule.Name})"))}, with the belt at {scenario.BeltSpeedMS} m/s."
                    ),
                $"It leaves {LeftInCoal(proposal.Shifts)} in the coal in a mean shift of {Duration(scenario.Flow.DurationS)}.",
                $"On {Count(proposal.Shifts.Count)} fresh shifts it reached the level in {Count(proposal.Hits)}, so its true share of good shifts is {Percent(low)} to {Percent(high)} (95 % interval)."
                    + (
                        proposal.MeetsTarget && low < target.ShareOfShifts
                            ? " That does not rule out a share below the target; more design.fresh_shifts narrow it."
                            : ""
                    ),
            ],
            KeyFigures(proposal.Shifts),
            [
                new(
                    "What each price buys",
                    $"{Count(design.Tried.Count)} cells were scored on {Count(design.Brief.Shifts)} shifts. Below are the proposal, which is arranged for the target, and the cells that no other beats on both price and yield. Their figures are from the fresh shifts.",
                    Table(design),
                    [
                        new(
                            "front",
                            "Price against yield",
                            "Price (the catalogue's currency)",
                            "Yield (%)",
                            [
                                new(
                                    "best of each purchase",
                                    Mark.Dots,
                                    Series.Grey,
                                    [.. purchases.Select(cell => cell.Price)],
                                    [.. purchases.Select(cell => 100 * cell.Yield)]
                                ),
                                Series.Band(
                                    "the front",
                                    Series.Blue,
                                    design.Front.Select(entry => (entry.Cell.Price, entry.Estimate(Measure.Yield)))
                                ),
                                new(
                                    proposal.MeetsTarget ? "proposed" : "nearest",
                                    Mark.Dots,
                                    Series.Red,
                                    [proposal.Cell.Price],
                                    [100 * Measure.Yield.MeanOf(proposal.Shifts)]
                                ),
                            ]
                        ),
                        new(
                            "shifts",
                            "The fresh shifts, worst first",
                            "Shift",
                            $"{target.Measure.Label} (%)",
                            [
                                new(
                                    "target",
                                    Mark.Line,
                                    Series.Orange,
                                    [1, proposal.Shifts.Count],
                                    [100 * target.AtLeast, 100 * target.AtLeast]
                                ),
                                Series.Steps(
                                    "this cell",
                                    Series.Blue,
                                    [.. proposal.Shifts.Select(shift => 100 * target.Measure.Of(shift)).Order()]
                                ),
                            ]
                        ),
                    ]
                ),
                .. design.Rejected.Count > 0
                    ?
                    [
                        new(
                            "Cheaper cells that did not hold up",
                            "These met the target in the search, and missed it on fresh shifts.",
                            Table(design.Rejected, design)
                        ),
                    ]
                    : Array.Empty<Section>(),
                .. RunPage.Sections(replayed, replay, "One shift of this cell"),
                provenance.ToSection(),
            ]
        );
    }

    /// <summary>The front, and the proposal if it is not on it: it is arranged for the target, which need not be the yield.</summary>
    public static TextTable Table(DesignStudy design) =>
        Table(design.Front.Prepend(design.Proposal).DistinctBy(entry => entry.Cell).OrderBy(entry => entry.Cell.Price), design);

    private static TextTable Table(IEnumerable<ConfirmedCell> cells, DesignStudy design) =>
        new(
            ["Price", "Arms, upstream first", "Rules", "Belt (m/s)", "Yield", "Good shifts", "Meets the target"],
            [
                .. cells.Select(
                    string[] (entry) =>
                        [
                            Count(entry.Cell.Price),
                            string.Join(", ", entry.Cell.Layout.Slots.Select(slot => design.Brief.Catalogue[slot.Model].Arm.Name)),
                            Brief(entry.Cell.Setup.Scenario.ArmRules()),
                            Invariant($"{entry.Cell.Setup.Scenario.BeltSpeedMS}"),
                            Percent(entry.Estimate(Measure.Yield)),
                            Percent((double)entry.Hits / entry.Shifts.Count),
                            (entry.MeetsTarget ? "yes" : "no")
                                + (
                                    entry.Cell != design.Proposal.Cell ? ""
                                    : entry.MeetsTarget ? ", proposed"
                                    : ", nearest"
                                ),
                        ]
                ),
            ],
            SpareColumns: [2, 3, 5]
        );

    private static string Purchase(ScoredCell cell, DesignBrief brief) =>
        List(
            cell.Layout.Slots.CountBy(slot => slot.Model)
                .OrderBy(model => model.Key)
                .Select(model => $"{model.Value} × {brief.Catalogue[model.Key].Arm.Name}")
        );
}
