using CFoSR.Core.Design;
using CFoSR.Core.Simulation;
using CFoSR.Reports.Pages;
using static CFoSR.Reports.Pages.Words;

namespace CFoSR.Reports.Studies;

/// <summary>What a design's cell does when the plant turns out worse than it was described.</summary>
internal static class WhatIfWords
{
    public static TextTable Table(DesignStudy design)
    {
        var rows = design.WhatIfs;
        var asked = design.Brief.Target.Goals.Select(goal => goal.Measure).Except([Measure.ProductAsh, Measure.GangueRemoved]);
        var economics = design.Question.Basis.Scenario.Economics;
        var hasToday = !double.IsNaN(Measure.TodayAsh.MeanOf(design.Recommended.Shown));
        var table = TextTable.Of(
            rows,
            [
                new("What if", NameOf),
                new("Target holds", row => Verdict(design, row)),
                .. MassBalance.AshColumn(rows, (row, measure) => measure.MeanOf(row.Result.Shown)),
                .. hasToday
                    ? [new(Measure.TodayAsh.Label, row => Percent(Measure.TodayAsh.MeanOf(row.Result.Shown)))]
                    : Array.Empty<TextColumn<WhatIf>>(),
                .. asked
                    .Append(Measure.GangueRemoved)
                    .Select(share => new TextColumn<WhatIf>(share.Label, row => Percent(share.MeanOf(row.Result.Shown)))),
                .. MoneyWords.Columns<WhatIf>(economics, row => row.Result.Money).Reverse(),
            ]
        );
        var shifts = rows[0].Result.Shifts.Count;
        var length = design.Question.Shifts.FreshS;
        var first = shifts < design.Recommended.Shifts.Count ? "the first " : "";
        var finer = design.Question.Shifts.IsOnLog
            ? "each rock is split in two"
            : "every rock is a fifth smaller, so some fall under the sorting size";
        return table with
        {
            MarkedRow = 0,
            Terms =
            [
                new(
                    "Target holds",
                    $"judged on {first}{Shifts(shifts, length)}, of which {Count(design.Brief.Target.HitsNeeded(shifts))} must be good. "
                        + "The other figures are means. The cell and its belt speed are not changed"
                ),
                new("Finer rock", finer),
                .. If(economics.DescribesToday, MoneyWords.TodayKeepsUp).Select(meaning => new Term("Today", meaning)),
            ],
        };
    }

    /// <summary>Returns one sentence on which setbacks the target survives.</summary>
    public static string Summary(DesignStudy design)
    {
        var failing = design.WhatIfs.Where(row => row is { Setback: not null, MeetsTarget: false }).ToList();
        var worst = design.WhatIfs.Skip(1).MinBy(row => row.Result.Money.YearlyGain)!;
        var payback = worst.Result.Money switch
        {
            _ when !design.Recommended.Money.Earns => "",
            { Earns: false } => $" With {Lower(NameOf(worst))}, the cell never pays back.",
            var money => $" The longest payback is {MoneyWords.Years(money.PaybackYears)} years, with {Lower(NameOf(worst))}.",
        };
        var holds = failing.Count == 0 ? "holds in every what-if" : $"fails with {List(failing.Select(row => Lower(NameOf(row))), "or")}";
        return $"The target {holds}.{payback}";
    }

    private static string Verdict(DesignStudy design, WhatIf row)
    {
        // The first row may have only some of the shifts on which the cell was confirmed.
        var holds = row.Setback is null ? design.Recommended.MeetsTarget : row.MeetsTarget;
        return row.FitsBelt
            ? $"{(holds ? "yes" : "no")} ({Count(row.Result.Hits)} of {Count(row.Result.Shifts.Count)})"
            : "no: belt overfull";
    }

    private static string NameOf(WhatIf row) =>
        row.Setback switch
        {
            null => "As designed",
            Setback.MoreFeed => "A fifth more feed",
            Setback.MoreRock => "A quarter more rock",
            Setback.FinerRock => "Finer rock",
            Setback.SlowerArms => "Arms 15 % slower",
            Setback.SlowMessages => $"Messages that take {ControlWords.UsualDelay}",
            _ => $"One arm down ({row.DownArm})",
        };
}
