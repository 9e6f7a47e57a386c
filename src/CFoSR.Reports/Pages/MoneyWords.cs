using CFoSR.Core.Simulation;
using static CFoSR.Reports.Pages.Words;

namespace CFoSR.Reports.Pages;

/// <summary>What the pages say of money. They say nothing of it unless the cell has a price.</summary>
internal static class MoneyWords
{
    public const string TodayKeepsUp = "today's picking is taken to remove the same share for the same cost, whatever the feed";

    /// <summary>Returns a price to the last digit, with its currency.</summary>
    public static string Price(double price, Economics economics) => $"{Count(price)} {economics.Currency}".TrimEnd();

    /// <summary>Returns a sum to three digits, since the values that it comes from are no surer than that.</summary>
    public static string Sum(double sum, Economics economics) => Price(Digits.Round(sum, 3), economics);

    /// <summary>Returns the title of a column or an axis of sums.</summary>
    public static string Title(string label, Economics economics) => economics.Currency is { } currency ? $"{label} ({currency})" : label;

    public static string Years(double years) => double.IsNaN(years) ? "never" : Rate(years);

    public static string Against(Economics economics) => economics.DescribesToday ? "over today's picking" : "against no picking at all";

    /// <summary>Returns the columns for the gain and the payback, where the scenario gives what they need.</summary>
    public static TextColumn<T>[] Columns<T>(Economics economics, Func<T, Money?> moneyOf) =>
        economics.GivesGain
            ?
            [
                new(Title("Gain a year", economics), row => moneyOf(row) is { } money ? Count(Digits.Round(money.YearlyGain, 3)) : "–"),
                new("Payback (years)", row => moneyOf(row) is { } money ? Years(money.PaybackYears) : "–"),
            ]
            : [];

    /// <summary>Such as "gains 5,100 EUR a year and pays back in 1.8 years".</summary>
    public static string Earns(Money money) =>
        money.Earns
            ? $"gains {Sum(money.YearlyGain, money.Economics)} a year and pays back in {Years(money.PaybackYears)} years"
            : $"loses {Sum(-money.YearlyGain, money.Economics)} a year and never pays back";

    /// <summary>Returns what follows a claim that a cell earns best.</summary>
    public static string Doubt(bool isClear) => isClear ? "" : ". That lead may be chance";

    /// <summary>Returns two claims that cells earn best, with the doubt said once if both have it.</summary>
    public static string TwoLeads(string first, bool isFirstClear, string second, bool isSecondClear) =>
        isFirstClear || isSecondClear
            ? $"{first}{Doubt(isFirstClear)}. {second}{Doubt(isSecondClear)}."
            : $"{first}. {second}. Both leads may be chance.";

    /// <summary>Returns a paragraph on what a cell costs and gains, or none.</summary>
    /// <param name="money">The cell's money, if it has a price.</param>
    /// <param name="when">What the rates are from, such as "At this run's rates".</param>
    public static string[] Of(Money? money, string when)
    {
        if (money is null)
        {
            return [];
        }

        var economics = money.Economics;
        var costs = $"The cell costs {Price(money.Investment, economics)}{(economics.FixedPrice > 0 ? " in all" : " for its arms alone")}.";
        if (double.IsNaN(money.YearlyGain))
        {
            return [economics.GivesGain ? costs : $"{costs} For its payback, give [economics]."];
        }

        return
        [
            $"{costs} {when}, for {Count(economics.HoursPerYear!.Value)} h a year and {Against(economics)}, it {Earns(money)}.{Certainty(money)}{PresentValue(money)}"
                + (money.IsMostlyWages ? $" {Wages(money)}" : ""),
        ];
    }

    /// <summary>Says what is left of a gain that is mostly the cost of today's picking.</summary>
    public static string Wages(Money money) =>
        $"The gain is mostly wages: if today's pickers stay, it {(money.GainWithoutWages > 0 ? "gains" : "loses")} "
        + $"{Sum(Math.Abs(money.GainWithoutWages), money.Economics)} a year.";

    /// <summary>Returns a sentence with a space before it, or nothing where the gain has no interval.</summary>
    public static string Certainty(Money money) =>
        money.Gain?.Interval is var (low, high, _)
            ? $" The gain's 95 % interval is {Count(Digits.Round(low, 3))} to {Sum(high, money.Economics)}"
                + $"{(money.Payback == Payback.InDoubt ? ", so it may never pay back" : "")}."
            : "";

    /// <summary>Returns a sentence with a space before it, or nothing where the scenario gives no years.</summary>
    public static string PresentValue(Money money) =>
        money.Economics is { Years: { } years } economics
            ? $" Over {Count(years, "year", "years")} at {Exactly(economics.DiscountRate)}, its net present value is {Sum(money.Npv, economics)}."
            : "";

    /// <summary>Says what makes a cell's money look better than it is, and where the cell does less than the plant does today.</summary>
    public static IEnumerable<string> Cautions(Scenario cell, IReadOnlyList<Measures> runs)
    {
        var economics = cell.Economics;
        if (cell.HasPrice() && cell.Arms.Where(arm => arm.Price is null).Select(arm => arm.Name).ToList() is [_, ..] free)
        {
            yield return $"The investment has no price for {List(free)}. Give each arm a price, or 0 if economics.fixed_price covers it.";
        }

        if (cell.HasPrice() && economics is { GivesGain: true, CoalPerT: 0, Contract.IsGiven: false } && cell.LosesCoal())
        {
            yield return "The money counts the lost coal as worth nothing. Give economics.coal_per_t.";
        }

        if (cell.HasPrice() && economics.GivesGain && double.IsNaN(Measure.CoalLostT.MeanOf(runs)))
        {
            yield return "The money leaves out the coal that is lost, since the log does not list its coal. So the real payback is longer.";
        }

        if (cell.HasPrice() && economics.Contract.IsGiven && runs is [{ UndersizeGangueT: double.NaN }, ..])
        {
            yield return "A log does not show the fines, so the contract prices its lumps as if they were the whole product.";
        }

        if (economics is { TodayCostPerYear: > 0, TodayGangueRemoved: null, TodaySundriesRemoved: 0 })
        {
            yield return "The money saves the cost of today's picking, and takes that picking to remove nothing. Give economics.today_gangue_removed.";
        }

        // Shares of rock of different sizes cannot be compared, so there the tonnes are.
        var hasOwnSize = runs.Any(run => run.Product.SortableTodayT != run.GangueFedT);
        if (hasOwnSize && (RemovedTH(run => run.Product), RemovedTH(run => run.Product.Today)) is var (cellTH, todayTH) && cellTH < todayTH)
        {
            yield return $"The cell removes less rock than is removed today: {Rate(cellTH)} t/h against {Rate(todayTH)}.";
        }

        (Measure Share, double? Today, string Name)[] shares =
        [
            (Measure.GangueRemoved, hasOwnSize ? null : economics.TodayGangueRemoved, "sortable gangue"),
            (Measure.SundriesRemoved, economics.TodaySundriesRemoved, "sundries"),
        ];
        foreach (var (share, today, name) in shares.Where(part => part.Share.MeanOf(runs) < part.Today - Estimate.Material))
        {
            yield return $"The cell removes less of the {name} than is removed today: {Percent(share.MeanOf(runs))} against {Exactly(today!.Value)}.";
        }

        double RemovedTH(Func<Measures, Product> productOf) => runs.Average(run => run.PerHour(productOf(run).RemovedT));
    }
}
