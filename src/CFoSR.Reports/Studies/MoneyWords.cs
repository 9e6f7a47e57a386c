using CFoSR.Core.Design;
using CFoSR.Core.Model;
using CFoSR.Core.Studies;
using CFoSR.Reports.Pages;
using static CFoSR.Reports.Pages.Words;

namespace CFoSR.Reports.Studies;

/// <summary>What the pages say of money. They say nothing of it unless the scenario gives its economics.</summary>
internal static class MoneyWords
{
    public static IEnumerable<TextColumn<ConfirmedCell>> Columns(DesignMoney? money) =>
        money is null
            ? []
            : [new("Gain a year", cell => Sum(money.Of(cell).YearlyGain)), new("Payback (years)", cell => Years(money.Of(cell)))];

    public static IEnumerable<string> Of(DesignStudy design, DesignVerdict verdict)
    {
        if (design.Money is not { } money)
        {
            yield break;
        }

        if (money is { PaysBest: { } soonest, GainsMost: { } most })
        {
            var proposal = design.Planned;
            var sentences = new List<string> { $"This cell {Earns(money.Of(proposal))}." };
            sentences.Add(
                soonest == proposal ? "No cell of the table pays back sooner." : $"The one that pays back soonest is {Other(soonest)}."
            );
            if (most != soonest)
            {
                sentences.Add(
                    most == proposal ? "None gains more in a year." : $"The one that gains most in a year is {Other(most)}.{Extra(most)}"
                );
            }

            yield return string.Join(' ', sentences);
        }
        else
        {
            yield return "At the values in [economics], no cell of the table pays for its own running.";
        }

        var economics = money.Economics;
        var coal = design.Question.Basis.Scenario.FalseAlarmShare == 0 ? " No coal is taken to be picked by mistake." : "";
        yield return $"The money is at the values in [economics], for {Count(economics.HoursPerYear)} h a year of this feed, against no cell at all. "
            + $"It leaves out interest, and all costs but the arms' price and {Exactly(economics.RunningShare)} of it each year.{coal}";

        // Its whole payback says little of whether the dearer cell is worth its difference.
        string Extra(ConfirmedCell cell)
        {
            var own = money.Of(design.Planned);
            var extra = new Payback(cell.Cell.Price - own.Price, money.Of(cell).YearlyGain - own.YearlyGain);
            return extra is { Price: > 0, YearlyGain: > 0 } ? $" What it costs over this cell comes back in {Years(extra)} years." : "";
        }

        string Other(ConfirmedCell cell) =>
            $"{verdict.PurchaseOf(cell)}{(cell.MeetsTarget ? "" : ", which misses the target")}: it {Earns(money.Of(cell))}";
    }

    public static string? Of(Optimization result)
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

        var interval = worth.HasInterval ? $" ({Sum(worth.Low)} to {Sum(worth.High)}, 95 % interval)" : "";
        var doubt = worth.HasInterval ? "" : " These runs give it no interval, so even its sign may be chance.";
        return $"Against the scenario's own rules ({Describe(scenario.ArmRules(), scenario)}), the recommendation is worth "
            + $"{Sum(worth.Mean)} a year{interval}, at the values in [economics]. That leaves out the cost of the change.{doubt}";
    }

    public static IEnumerable<string> Cautions(Optimization result)
    {
        if (result.Worth is { Mean: < 0 } worth && !(worth.High >= 0))
        {
            var coal = result.Compared.Scenario.FalseAlarmShare > 0 ? ", and does not count the coal that is picked by mistake" : "";
            var earns = worth.HasInterval ? "earns" : "may earn";
            yield return $"At the values in [economics], this {earns} less than the scenario's own rules. The objective weighs gangue and sundries in its own way{coal}.";
        }
    }

    private static string Earns(Payback payback) =>
        payback.YearlyGain > 0
            ? $"gains {Sum(payback.YearlyGain)} a year and pays back in {Years(payback)} years"
            : $"loses {Sum(-payback.YearlyGain)} a year and never pays back";

    // To three digits: the values that it comes from are no surer than that.
    private static string Sum(double money) => Count(Digits.Round(money, 3));

    private static string Years(Payback payback) => double.IsNaN(payback.Years) ? "never" : Rate(payback.Years);
}
