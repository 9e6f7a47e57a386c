using CFoSR.Core.Live;
using CFoSR.Core.Studies;
using CFoSR.Reports.Pages;
using static CFoSR.Reports.Pages.Words;

namespace CFoSR.Reports.Runs;

/// <summary>The reports of the two ends of the live link.</summary>
internal static class LivePages
{
    // Measured and modelled times that differ by less are taken to agree.
    private const double Agreement = 0.05;
    private const int LeastTimed = 5;

    public static Page Of(ServedShift shift, ReplayChoice replay, Provenance provenance)
    {
        var run = shift.Run;
        var setup = new Setup(run.Cell.Scenario, new(run.Objects), seed: 0);
        var balance = new Balance(setup, [run.Measures]);
        var unknown = run.Outcomes.Count(outcome => outcome.Cause == LossCause.Unknown);
        string[] cautions =
        [
            .. If(unknown > 0, $"What became of {Objects(unknown)} is not known. They count as lost."),
            .. If(shift.HasRunFast, ShiftNotes.RanFast),
            .. If(shift.Notes.EncoderJumps > 0, ShiftNotes.EncoderJumped),
            .. Refused(shift.Notes.Refused),
        ];
        string[] lede =
        [
            Glossary.Runs(run.ArmRules, run.Cell.Scenario),
            RunPage.Account(run.Measures, setup.DurationS),
            "That is what vision and the arms reported. Rock that the camera missed is not counted, and times and rates are of the belt's running, at its set speed.",
            .. If(shift.Open > 0, $"At the stop, {Objects(shift.Open)} could still have been picked, and these are left out."),
            .. If(shift.Notes.Skips > 0, $"The arms skipped {Count(shift.Notes.Skips, "pick", "picks")}."),
            .. If(Array.Exists(shift.Times, times => times.Picks >= LeastTimed), Verdict(shift)),
        ];
        if (run.Objects.Count == 0)
        {
            return new(provenance.Title, "No object passed the arms in this shift", [], [], [provenance.ToSection()], cautions);
        }

        var clock = shift.IsRealTime ? "by the wall clock" : "by the belt's travel, as the cell ran faster than life";
        var times = new Section(
            "Pick times, measured and modelled",
            $"Medians of the picks that were brought home, from PICK to DONE, {clock}.",
            Times(shift)
        );
        var headline = $"By its own account, in this shift the cell {balance.RemovesAndLeaves}";
        return new(provenance.Title, headline, lede, balance.Figures(), [times, .. RunPage.Evidence(run, replay, provenance)], cautions);
    }

    public static Page Of(EmulatedShift shift, Setup setup, LossSplit? losses, ReplayChoice replay, Provenance provenance)
    {
        var run = shift.Run;
        var balance = new Balance(setup, [run.Measures]);
        var skips = shift.Skips.Values.Sum();
        var reasons = List(shift.Skips.Select(skip => $"{Count(skip.Value)} {Why(skip.Key)}"));
        return new(
            provenance.Title,
            balance.Qualify($"With this dispatcher, in this run the cell {balance.RemovesAndLeaves}"),
            [
                RunPage.Account(run.Measures, setup.DurationS),
                skips == 0
                    ? "The arms could make every pick that they were given."
                    : $"The arms skipped {Count(skips, "pick", "picks")}: {reasons}.",
                .. Roughened(shift.Roughness),
                "This is one run. Compare dispatchers on the same --seed, over several values of --replication.",
                .. LossAdvice.SummaryOf(losses),
            ],
            balance.Figures(),
            [.. LossAdvice.SectionsOf(losses), .. RunPage.Evidence(run, replay, provenance)],
            [.. Plausibility.Warnings(setup), .. Balance.FewBreakdowns(setup, 1, option: null), .. Refused(shift.Refused)]
        );
    }

    public static TextTable Times(ServedShift shift) =>
        TextTable.Of(
            shift.Times.Zip(shift.Run.Cell.Scenario.Arms),
            [
                new("Arm", arm => arm.Second.Name),
                new("Picks timed", arm => Count(arm.First.Picks)),
                new("Model", arm => Seconds(arm.First.ModelS)),
                new("Measured", arm => Seconds(arm.First.MeasuredS)),
                new("Difference", arm => double.IsNaN(arm.First.Ratio) ? "–" : Invariant($"{100 * (arm.First.Ratio - 1):+0.0;-0.0;0.0} %")),
            ]
        );

    private static string Verdict(ServedShift shift)
    {
        var off = shift
            .Times.Zip(shift.Run.Cell.Scenario.Arms)
            .Where(arm => arm.First.Picks >= LeastTimed && Math.Abs(arm.First.Ratio - 1) > Agreement)
            .Select(arm => $"{arm.Second.Name} {Cover(Math.Abs(arm.First.Ratio - 1))} {(arm.First.Ratio > 1 ? "longer" : "less")}")
            .ToList();
        return off.Count == 0
            ? $"Each arm with {LeastTimed} picks or more took the model's time, to within {Exactly(Agreement)}."
            : $"Picks did not take the model's time: {List(off)}. Correct the scenario's speeds and grip times before you size a cell by it.";
    }

    private static string[] Roughened(Roughness rough)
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
            SkipReason.TooEarly => "before the object was in the zone",
            SkipReason.OutOfReach => "out of reach",
            _ => "too close to another arm",
        };

    private static string[] Refused(Refusals refused) =>
        If(refused.Count > 0, $"The dispatcher refused {Count(refused.Count, "request", "requests")}. The first: {refused.First}.");

    private static string Objects(int count) => Count(count, "object", "objects");

    private static string Seconds(double value) => double.IsNaN(value) ? "–" : Invariant($"{value:0.000} s");

    private static string[] If(bool holds, string text) => holds ? [text] : [];
}
