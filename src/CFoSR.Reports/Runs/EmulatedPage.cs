using CFoSR.Core.Live;
using CFoSR.Core.Motion;
using CFoSR.Core.Studies;
using CFoSR.Reports.Pages;
using static CFoSR.Reports.Pages.Words;

namespace CFoSR.Reports.Runs;

/// <summary>The report of a run under another dispatcher.</summary>
internal static class EmulatedPage
{
    public static Page Of(EmulatedShift shift, Setup setup, LossSplit? losses, ReplayChoice replay, Provenance provenance)
    {
        var run = shift.Run;
        var balance = new MassBalance(setup, [run.Measures]);
        var skips = shift.SkipCount;
        var reasons = List(shift.Skips.Select(skip => $"{Count(skip.Value)} {Why(skip.Key)}"));
        return new(
            provenance.Title,
            balance.Qualify($"With this dispatcher, in this run the cell {balance.RemovesAndLeaves}"),
            [
                RunPage.Account(run.Measures, setup.DurationS),
                skips == 0
                    ? "The arms could make every pick that they were given."
                    : $"The arms skipped {Count(skips, "pick", "picks")}: {reasons}.",
                .. Roughened(shift.Imperfections),
                "This is one run. Compare dispatchers on the same --seed, over several values of --replication.",
                .. LossAdvice.SummaryOf(losses),
            ],
            balance.Figures(),
            [.. LossAdvice.SectionsOf(losses), .. RunPage.Evidence(run, replay, provenance)],
            [
                .. Caveats.Of(setup),
                .. If(
                    setup.Scenario.HasNetwork() || setup.Scenario.Control == Control.Local,
                    "The link takes the place of the scenario's network and control, so this run leaves those out. To delay the link, give --late."
                ),
                .. Caveats.FewBreakdowns(new([setup], Runs: 1), option: null),
                .. Refused(shift.Refused),
            ]
        );
    }

    private static string[] Roughened(Imperfections rough)
    {
        string[] ways =
        [
            .. If(rough.Slower > 0, $"its arms take {Exactly(rough.Slower)} longer"),
            .. If(rough.LateS > 0, Invariant($"its reports and requests are up to {rough.LateS} s late")),
            .. If(rough.DropEveryS > 0, Invariant($"its connection drops every {rough.DropEveryS} s")),
            .. If(
                rough.StopEveryS > 0,
                Invariant($"its belt stands for {rough.StopForS} s after every {rough.StopEveryS} s, which times and rates leave out")
            ),
        ];
        return If(ways.Length > 0, $"The cell is rougher than its scenario: {List(ways)}.");
    }

    private static string Why(SkipReason reason) =>
        reason switch
        {
            SkipReason.UnknownId => "for an id that vision had not reported",
            SkipReason.Taken => "for an object that was taken already",
            SkipReason.CannotTake => "beyond the arm's gripper or load",
            SkipReason.WrongPlace => "with a place where the object was not",
            SkipReason.TooEarly => "too early for the zone",
            SkipReason.OutOfReach => "out of reach",
            _ => "too close to another arm",
        };

    private static string[] Refused(Refusals refused) =>
        If(refused.Count > 0, $"The dispatcher refused {Count(refused.Count, "request", "requests")}. The first: {refused.First}.");
}
