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
        var rows = RowsOf(design);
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
        var length = design.Question.Shifts.FreshS;
        var isSampled = rows.Exists(row => row.Result.Shifts.Count < design.Recommended.Shifts.Count);
        var sample = isSampled ? $" A row with fewer has only the first {Shift(length)}s" : "";
        sample += isSampled && design.Question.Shifts.CanBeSampled ? ", as many as made its verdict plain" : "";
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
                    $"in so many {Shift(length)}s of {Duration(length)}, of which {Exactly(design.Brief.Target.ShareOfShifts)} must be good."
                        + $"{sample}{(isSampled ? "." : "")} The other figures are means, and the cell is not changed"
                ),
                new("Finer rock", finer),
                .. If(economics.DescribesToday, MoneyWords.TodayKeepsUp).Select(meaning => new Term("Today", meaning)),
            ],
        };
    }

    /// <summary>Returns a sentence on which setbacks the target survives, and one on the setback that costs most.</summary>
    public static string[] Summary(DesignStudy design)
    {
        var rows = RowsOf(design)[1..];
        var holding = rows.FindAll(row => row.MeetsTarget);
        var target =
            holding.Count == rows.Count ? "The target holds in every what-if."
            : holding.Count == 0 ? $"The target fails in every what-if: with {Names(rows)}."
            : $"The target fails with {Names(rows.Except(holding))}. It holds with {Names(holding)}.";
        var fewest = holding.Select(row => row.Result.Shifts.Count).DefaultIfEmpty(int.MaxValue).Min();
        if (fewest < design.Recommended.Shifts.Count)
        {
            target += $" What holds was seen in as few as {Shifts(fewest, design.Question.Shifts.FreshS)}.";
        }

        var worst = rows.MinBy(row => row.Result.Money.YearlyGain)!;
        var losing = rows.FindAll(row => !row.Result.Money.Earns);
        var payback = losing.Count > 0
            ? $"With {Names(losing)}, it never pays back."
            : $"With {Names([worst])}, the payback is {MoneyWords.Years(worst.Result.Money.PaybackYears)} years.";
        return [target, .. If(design.Recommended.Money.Earns, payback)];
    }

    public static string Names(IEnumerable<WhatIf> rows) => List(rows.Select(row => Lower(NameOf(row))), "or");

    /// <summary>Such as ", also with a fifth more feed", or nothing where the target has no margin.</summary>
    public static string Margin(DesignStudy design)
    {
        var held = RowsOf(design).Where(row => row.Setback is { } setback && design.Brief.Target.HoldsWith.Contains(setback));
        var names = List(held.Select(row => row.DownArm is null ? Lower(NameOf(row)) : "any one arm down"), "or");
        return names.Length > 0 ? $", also with {names}" : "";
    }

    /// <summary>Says what another belt speed would save while an arm is down.</summary>
    public static string[] OtherSpeed(DesignStudy design)
    {
        var down = design.WhatIfs.First(row => row.Setback == Setback.ArmDown);
        if (down.AtBestSpeed is not { } other)
        {
            return If(design.Brief.BeltSpeedsMS.Count > 1, $"With {down.DownArm} down, no other allowed belt speed does better.");
        }

        var share = design.Brief.Target.Main.Share;
        var (whole, without, saved) = (
            share.MeanOf(design.WhatIfs[0].Result.Shown),
            share.MeanOf(down.Result.Shown),
            share.MeanOf(other.Shown)
        );
        return
        [
            Invariant(
                $"With {down.DownArm} down, a belt speed of {other.Setup.Scenario.BeltSpeedMS} m/s would save {100 * (saved - without):0.0} "
            )
                + Invariant($"of the {100 * (whole - without):0.0} points of {Lower(share.Label)} that are lost")
                + (other.MeetsTarget && !down.MeetsTarget ? ", and meet the target." : "."),
        ];
    }

    // Twice no errors is no setback.
    private static List<WhatIf> RowsOf(DesignStudy design) =>
        [.. design.WhatIfs.Where(row => row.Setback != Setback.CameraErrors || design.HasCameraErrors)];

    private static string Verdict(DesignStudy design, WhatIf row)
    {
        // The first row may have only some of the shifts on which the cell was confirmed.
        var holds = row.Setback is not null ? row.MeetsTarget : design.Recommended is { MeetsTarget: true } or { Margins: [_, ..] };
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
            Setback.CameraErrors => "Twice the camera's errors",
            Setback.SlowMessages => $"Messages that take {ControlWords.UsualDelay}",
            _ => $"One arm down ({row.DownArm})",
        };
}
