using CFoSR.Core.Design;
using CFoSR.Core.Simulation;
using CFoSR.Core.Studies;
using CFoSR.Reports.Pages;
using static CFoSR.Reports.Pages.Words;

namespace CFoSR.Reports.Studies;

/// <summary>How a design's two answers stand to each other, and to the least price that is possible.</summary>
internal sealed class DesignVerdict(DesignStudy design)
{
    private readonly ConfirmedCell recommended = design.Recommended;
    private readonly ConfirmedCell withinRules = design.WithinRules;

    private readonly Economics economics = design.Question.Basis.Scenario.Economics;

    private string Needs =>
        "The planner needs one controller that hears from the camera and from every arm, tells each arm what to pick, and can make it wait. "
        + (economics.FixedPrice > 0 ? "Check that the fixed price covers it." : "That controller is not in the price.")
        + (design.Delayed is { } delayed ? $" {ControlWords.DelayCost(design.WhatIfs[0].Result.Shown, delayed.Result.Shown)}" : "");

    // On a rail, or where the scenario sends orders over its network, the simple rules had a controller too.
    private string Without =>
        withinRules.Setup.Scenario is var cell && (cell.ClearanceMm > 0 || (cell.Control == Control.Central && cell.HasNetwork()))
            ? "With a controller that follows simple rules"
            : "Without it";

    private string Alone =>
        withinRules.Setup.Scenario is { ClearanceMm: 0, Control: Control.Central } cell && cell.HasNetwork()
            ? " Arms that choose for themselves wait for no order and may do better, but were not tried: the scenario's control is central."
            : "";

    public string OtherAnswer
    {
        get
        {
            if (recommended == withinRules)
            {
                var better = recommended.MeetsTarget ? "no cheaper cell met the target" : "no cell came nearer";
                return recommended.Setup.Scenario.UsesPlanner()
                    ? Needs
                    : $"Planning the picks ahead was allowed too, and {better} that way.";
            }

            var cell = design.Question.Basis.With(withinRules.Setup.Scenario);
            var balance = new MassBalance(cell, withinRules.Shown);
            var advice = withinRules.MeetsTarget ? "buy" : "no cell meets the target, and the nearest is";
            return $"{Needs} {Without}, {advice} {PurchaseOf(withinRules)}: it {balance.Answers(design.Brief.Target.Goals)}.{Alone}";
        }
    }

    /// <summary>What each cheap change would do, where no cell meets the target.</summary>
    public IEnumerable<string> Remedies =>
        from remedy in design.Remedies
        let tried = remedy.OnNearest.Remedy
        let gain = $"In the nearest cell, {RemedyWords.Name(tried)} {RemedyWords.Effect(remedy.OnNearest.Gain)} ({InCatalogue(tried)})"
        select remedy.Cheapest is var (cell, change)
            ? $"{gain}. With {RemedyWords.Name(change)}, {Offer(cell)} meets the target."
            : $"{gain}, but no cell tried then meets the target.";

    /// <summary>The sentence on the least possible price, with what that proof takes as given.</summary>
    public string Proof =>
        design.Brief.Catalogue.All(model => model.Arm.EarlyStart)
            ? LeastPrice
            : $"{LeastPrice} That holds for arms that drop where the catalogue says, and wait until an object is in their zone unless it lets them set off early.";

    private string LeastPrice
    {
        get
        {
            var plan = design.Question.Shifts;
            var shifts = $"on the search's {Shifts(plan.Searched.Count, plan.SearchedS)}";
            var inRuns = plan.FreshS < ShiftPlan.LeastRealS ? $" in runs of {Duration(plan.FreshS)}" : "";
            var proved = $"in this catalogue can do it{inRuns}, under this model: {shifts}, no scheduler could bring";
            if (design.LeastPossiblePrice is not { } least)
            {
                return $"Nothing {proved} any purchase that fits to the target.";
            }

            if (recommended.MeetsTarget && least >= recommended.Cell.Price)
            {
                return $"Nothing cheaper {proved} a purchase under {InAll(least)} to the target.";
            }

            var loose = design.Brief.Catalogue.Any(model => model.Arm.BreaksDown())
                ? " That proof leaves breakdowns out, so the true least price may be well above it."
                : "";
            loose += design.Brief.Target.HoldsWith.Count > 0 ? " That proof leaves out the target's what-ifs." : "";
            return $"No purchase under {InAll(least)} could meet the target {shifts}, with any scheduler. "
                + $"From that price {(recommended.MeetsTarget ? $"up to {InAll(recommended.Cell.Price)}" : "up")}, "
                + $"the search found no cell that meets it, but not all could be ruled out.{NearMiss}{loose}";
        }
    }

    // A buyer may well accept a few more bad shifts for the money.
    private string NearMiss =>
        design.NearestPlanned is { Hits: > 0 } nearest
            ? $" With the planner, the nearest was {PurchaseOf(nearest)}, which reached it in {Count(nearest.Hits)} of {Shifts(nearest.Shifts.Count, design.Question.Shifts.FreshS)}"
                + (nearest.Margins.Count > 0 ? $", but not with {WhatIfWords.Names(nearest.Margins.Where(row => !row.MeetsTarget))}." : ".")
            : "";

    /// <summary>Such as "4 × heavy, for 300,000, run by the planner,".</summary>
    public string Offer(ConfirmedCell entry) => $"{PurchaseOf(entry)},{(entry.Setup.Scenario.UsesPlanner() ? " run by the planner," : "")}";

    /// <summary>Such as "2 × heavy and 1 × light, for 160,000".</summary>
    public string PurchaseOf(ConfirmedCell entry) => $"{ArmsOf(entry)}, for {PriceOf(entry)}{(economics.FixedPrice > 0 ? " in all" : "")}";

    public string ArmsOf(ConfirmedCell entry) =>
        List(
            from model in Purchase.Of(entry.Cell).Models.CountBy(model => model)
            select $"{model.Value} × {design.Brief.Catalogue[model.Key].Arm.Name}"
        );

    public string PriceOf(ConfirmedCell entry) => InAll(entry.Cell.Price);

    /// <summary>
    /// Says that a cell was ruled out by the limit on lost coal alone, where that is cheaper than the answer or there is none.
    /// </summary>
    public string? CoalLimit()
    {
        if (design.LosesTooMuchCoal is not { } cell || (recommended.MeetsTarget && cell.Cell.Price >= recommended.Cell.Price))
        {
            return null;
        }

        var lost = Percent(Measure.CoalLostShare.MeanOf(cell.Shifts));
        return $"{Offer(cell)} picks enough, but loses {lost} of the coal on average, against a limit of {Exactly(cell.Target.CoalLostAtMost!.Value)} in a {Shift(design.Question.Shifts.FreshS)}";
    }

    private static string InCatalogue(Remedy remedy) =>
        remedy.Kind == RemedyKind.OtherSide
            ? $"a second model with {RemedyWords.Keys(remedy)}"
            : $"a model with {RemedyWords.Keys(remedy)}";

    private string InAll(double priceOfArms) => MoneyWords.Price(economics.InvestmentFor(priceOfArms), economics);
}
