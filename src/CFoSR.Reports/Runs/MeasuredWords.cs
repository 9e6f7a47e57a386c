using CFoSR.Core.Calibration;
using CFoSR.Reports.Pages;
using static CFoSR.Reports.Pages.Words;

namespace CFoSR.Reports.Runs;

/// <summary>What a shift's report says of the scenario that was fitted to it.</summary>
internal static class MeasuredWords
{
    // On fewer objects, one rock more or less moves a share by points.
    private const int LeastHeldOut = 100;
    private const double MostGap = 0.03;

    public static string[] Lede(MeasuredCell cell, Arm[] catalogue, bool isEmulated)
    {
        if (!IsFitted(cell))
        {
            return [$"No arm has {ArmFit.PicksPerValue} timed picks, so measured.toml keeps the scenario's times."];
        }

        var (what, share) = MainShare(cell);
        var judged =
            cell.HeldOut < LeastHeldOut
                ? $"The shift is too short to test that: it takes {3 * LeastHeldOut} objects."
                : $"Of the last {Count(cell.HeldOut)} objects, the shift removed {Percent(share.Shift)} {what}. The scenario as given predicts "
                    + $"{Percent(share.Before)}. With its arms fitted to the earlier picks alone, it predicts {Percent(share.After)}.";
        var fitted = $"whose arms are fitted to {Count(cell.Arms.Sum(arm => arm.Picks))} picks of this shift";
        var unfitted = catalogue.Where(model => cell.AsMeasured(model) is null).Select(model => model.Name).ToList();
        return
        [
            isEmulated
                ? $"This cell's clock ran faster than real time, so measured.toml, {fitted}, describes an emulator. {judged}"
                : $"Size a cell by measured.toml, {fitted}. {judged}",
            .. If(
                unfitted.Count > 0,
                $"A design uses the catalogue and not these arms. No arm of this shift was built like {List(unfitted, "or")}, so measured.toml has "
                    + $"{(unfitted.Count == 1 ? "that model" : "those models")} as the supplier gave {(unfitted.Count == 1 ? "it" : "them")}."
            ),
        ];
    }

    public static string[] Cautions(MeasuredCell cell)
    {
        var (_, share) = MainShare(cell);
        return
        [
            .. If(
                IsFitted(cell) && cell.Pace < 1,
                $"The belt ran at {Cover(cell.Pace)} of belt.speed_m_s, so the arms had more time than the scenario gives them. Check that key and link.mm_per_count."
            ),
            .. If(
                IsFitted(cell) && cell.HeldOut >= LeastHeldOut && Math.Abs(share.After - share.Shift) > MostGap + (2 * share.Sd),
                $"Even with fitted arms the model is {Lead(Math.Abs(share.After - share.Shift))} points off this shift, so measured.toml does not explain it. "
                    + "Look for belt stops, skipped picks, late reports, and arms that send DONE before they are free."
            ),
        ];
    }

    public static Section[] Sections(MeasuredCell cell)
    {
        var arms = new Section(
            "The arms in measured.toml",
            "The spread is the deviation of a pick's time from the fitted arm's, and overrun_s is fitted to it. "
                + "Any other value is changed only where that predicts other picks better. "
                + "Picks far off the rest are left out. The errors are root mean squares over the shift's last part, for a fit that did not use it.",
            TextTable.Of(
                cell.Arms,
                [
                    new("Arm", arm => arm.Given.Name),
                    new("Picks fitted", arm => Count(arm.Picks)),
                    new("Spread", arm => ServedPage.Seconds(arm.SpreadS)),
                    new("Fitted values", arm => arm.Picks == 0 ? "too few picks" : Changes(arm)),
                    new("Failed grips", arm => arm.Grips < ArmFit.PicksPerValue ? "–" : Percent(arm.Fitted.GripFailureShare)),
                    new("Error before", arm => ServedPage.Seconds(arm.ErrorS.Before)),
                    new("Error after", arm => ServedPage.Seconds(arm.ErrorS.After)),
                ]
            )
        );
        var shares = new Section(
            "The shift against the model",
            $"These are shares of the last {Count(cell.HeldOut)} objects, whose picks that fit did not use. The model's arms are down when the real ones were.",
            TextTable.Of(
                new (string Name, HeldOutShare Share)[] { ("Gangue removed", cell.GangueRemoved), ("Objects picked", cell.Picked) },
                [
                    new("", row => row.Name),
                    new("The shift", row => Percent(row.Share.Shift)),
                    new("Model as given", row => Percent(row.Share.Before)),
                    new("Model as fitted", row => Percent(row.Share.After)),
                ]
            )
        );
        return !IsFitted(cell) ? []
            : cell.HeldOut < LeastHeldOut ? [arms]
            : [arms, shares];
    }

    private static bool IsFitted(MeasuredCell cell) => cell.Arms.Any(arm => arm.Picks > 0);

    private static (string What, HeldOutShare Share) MainShare(MeasuredCell cell) =>
        double.IsNaN(cell.GangueRemoved.Shift) ? ("of them", cell.Picked) : ("of the gangue", cell.GangueRemoved);

    private static string Changes(MeasuredArm arm)
    {
        var changes =
            from pair in Setting.ValuesIn(arm.Given).Zip(Setting.ValuesIn(arm.Fitted))
            where !Equals(pair.First.Value, pair.Second.Value) && pair.First.Setting.Property.Name != nameof(Arm.GripFailureShare)
            where pair.First.Setting.Property.Name != nameof(Arm.AccelMS2) || arm.Given.AccelByLoad is null
            select pair.First.Value is LoadCurve
                ? Invariant($"{pair.First.Setting.Name} times {arm.Fitted.AccelAt(0) / arm.Given.AccelAt(0):0.##}")
                : Invariant($"{pair.First.Setting.Name} {pair.First.Value} → {pair.Second.Value}");
        return string.Join(", ", changes.DefaultIfEmpty("as given"));
    }
}
