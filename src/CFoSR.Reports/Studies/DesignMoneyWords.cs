using CFoSR.Core.Design;
using CFoSR.Reports.Pages;
using static CFoSR.Reports.Pages.MoneyWords;
using static CFoSR.Reports.Pages.Words;

namespace CFoSR.Reports.Studies;

/// <summary>The money of a design's cell, in a form that a reader can add up.</summary>
internal sealed class DesignMoneyWords(DesignStudy design, DesignVerdict verdict)
{
    private readonly ConfirmedCell recommended = design.Recommended;
    private readonly Economics economics = design.Question.Basis.Scenario.Economics;

    public KeyFigure[] Figures()
    {
        var money = recommended.Money;
        var parts = $"{Price(recommended.Cell.Price, economics)} for the arms, and {Price(economics.FixedPrice, economics)} fixed";
        var label = recommended.MeetsTarget ? "Price" : "Price of the nearest";
        var price = new KeyFigure(label, Price(money.Investment, economics), economics.FixedPrice > 0 ? parts : "for the arms alone");
        if (!design.GivesGain)
        {
            return [price];
        }

        var gain =
            $"it {(money.Earns ? "gains" : "loses")} {Sum(Math.Abs(money.YearlyGain), economics)} a year, {Against(economics)}";
        return [price, new("Payback", money.Earns ? $"{Years(money.PaybackYears)} years" : "never", gain)];
    }

    public Section[] Sections()
    {
        if (!design.GivesGain)
        {
            return [];
        }

        var money = recommended.Money;
        var beyond = economics.DescribesToday ? " beyond today's" : "";
        (string Name, double Sum)[] parts =
        [
            (SalesRow(), money.Worth.Sales),
            ($"Rock removed{beyond}, at {Unit(economics.GanguePerT)} a tonne", money.Worth.Gangue),
            ($"Sundries removed{beyond}, at {Unit(economics.SundryEach)} each", money.Worth.Sundries),
            ($"Coal lost, at {Unit(economics.CoalPerT)} a tonne", money.Worth.Coal),
            ("Today's picking, no longer paid for", economics.TodayCostPerYear),
            ($"Running the cell, at {Exactly(economics.RunningShare)} of its price", -money.RunningCost),
        ];
        var table = TextTable.Of(
            parts.Where(part => part.Sum != 0).Append((Name: "Gain", Sum: money.YearlyGain)),
            [
                new($"For {Count(economics.HoursPerYear!.Value)} h of this feed", part => part.Name),
                new(Title("A year", economics), part => Count(Digits.Round(part.Sum, 3))),
            ]
        );
        return [new("The money", Table: table with { MarkedRow = table.Rows.Count - 1 }) { Paragraphs = [Basis()] }];

        string Unit(double price) => Invariant($"{price:#,0.####} {economics.Currency}").TrimEnd();
    }

    /// <summary>Returns what the cell earns, and which other cells earn better.</summary>
    public string[] Rivals()
    {
        if (design.Earners is not var (most, isGainClear, soonest, isPaybackClear))
        {
            return If(design.GivesGain, "At the values given, no cell of the table pays for its own running.");
        }

        var quickest = soonest == recommended
            ? "No cell of the table pays back sooner"
            : $"The one that pays back soonest is {Other(soonest)}";
        if (most == soonest)
        {
            return [$"{quickest}{Doubt(isPaybackClear)}."];
        }

        var richest = most == recommended ? "None gains more in a year" : $"The one that gains most in a year is {Other(most)}";
        return [MoneyWords.TwoLeads(quickest, isPaybackClear, richest, isGainClear) + (most == recommended ? "" : Extra(most))];
    }

    public string Basis()
    {
        var leftOut = economics.FixedPrice > 0 ? "interest and tax" : "interest, tax, the camera, the controller and the installation";
        var coal = recommended.Setup.Scenario.LosesCoal() ? "" : " No coal is taken to be lost.";
        coal += economics.Contract.IsGiven
            ? " Lost coal is in the sales."
            : " No sales contract was given, so less ash and fewer tonnes to sell are not priced.";
        return $"The payback is {Against(economics)}, and leaves out {leftOut}.{coal}{Certainty(recommended.Money)}{PresentValue(recommended.Money)}";
    }

    private string SalesRow()
    {
        var lot = new Lot(economics, recommended.Shown);
        return $"Sales: {Of(lot.Sales)}, against {Of(lot.SalesToday)}{(economics.DescribesToday ? " today" : "")}";

        static string Of(Sales sales) => Invariant($"{sales.TH:#,0.0} t/h at {sales.PricePerT:#,0.00}");
    }

    // Its whole payback says little of whether the dearer cell is worth its difference.
    private string Extra(ConfirmedCell cell) =>
        (cell.Money.Investment - recommended.Money.Investment, cell.Money.YearlyGain - recommended.Money.YearlyGain)
            is ( > 0 and var price, > 0 and var gain)
            ? $" What it costs over this cell comes back in {Years(price / gain)} years."
            : "";

    private string Other(ConfirmedCell cell) =>
        $"{(cell.Cell.Layout.Purchase == recommended.Cell.Layout.Purchase ? "the same arms, run another way" : verdict.PurchaseOf(cell))}"
        + $"{(cell.MeetsTarget ? "" : ", which misses the target")}: it {Earns(cell.Money)}";
}
