using CFoSR.Core.Design;
using CFoSR.Core.Flow;
using CFoSR.Core.Simulation;
using CFoSR.Reports.Pages;
using static CFoSR.Reports.Pages.Words;

namespace CFoSR.Reports.Studies;

/// <summary>What a design takes as given, and why its answer may be less than it seems.</summary>
internal sealed class DesignAssumptions(DesignStudy design)
{
    public const string Unproven = "All this is simulated, and the model has met no real cell.";

    private const double LeastTooHeavy = 0.01;

    private readonly ShiftPlan shifts = design.Question.Shifts;
    private readonly Scenario scenario = design.Recommended.Setup.Scenario;

    private Setup Whole => design.Whole;

    public bool HidesBreakdowns => shifts.FreshS < ShiftPlan.LeastRealS && Whole.BreaksDownAtRandom;

    public string Assumed()
    {
        var flow = scenario.Flow;
        var runs = $"{Shift(shifts.FreshS)}s of {Duration(shifts.FreshS)}";
        var scaled = flow.MeanTH is { } meanTH ? $", but scaled to {Rate(meanTH)} t/h" : "";
        var feed = (shifts.IsOnLog, flow.ScaleLog) switch
        {
            (true, _) =>
                $"the log, cut into {Shifts(shifts.PartsOfLog, shifts.FreshS)} of {Duration(shifts.FreshS)} (the figures above are for all of it)",
            (_, null) =>
                $"{runs}, at {Rate(Measure.FeedTH.MeanOf(design.Recommended.Shown))} t/h with {Percent(flow.MeanGangueShare)} rock",
            _ when shifts.PartsOfScaleLog > 0 =>
                $"the belt scale's log{scaled}, cut into {Count(shifts.PartsOfScaleLog)} {runs} (the figures above are for all of it)",
            _ => $"{runs}, fed as in the belt scale's log{scaled}",
        };
        var today = scenario.Economics.TodayGangueRemoved;
        var ofToday = scenario.Economics.TodaySortingSizeMm is { } sizeMm ? Invariant($"rock of {sizeMm} mm and up") : "sortable rock";
        (bool IsOn, string Name, string AsSet)[] faults =
        [
            (
                scenario.Arms.Any(arm => arm.GripFailureShare > 0),
                "failed grips",
                $"up to {Exactly(scenario.Arms.Max(arm => arm.GripFailureShare))} of grips fail"
            ),
            (scenario.VisionMissShare > 0, "camera misses", $"the camera misses {Exactly(scenario.VisionMissShare)}"),
            (
                scenario.FalseAlarmShare > 0 && Plausibility.KnowsCoal(Whole),
                "false alarms",
                $"{Exactly(scenario.FalseAlarmShare)} of the coal lumps are taken for rock"
            ),
            (scenario.Arms.Any(arm => arm.BreaksDown()), "breakdowns", "breakdowns as set"),
            (
                scenario.HasOverruns(),
                "grips that run over",
                Invariant($"grips run over by up to {scenario.Arms.Max(arm => arm.OverrunS)} s on average")
            ),
            (scenario.HasNetwork(), "delay in messages", $"messages take {ControlWords.Delay(scenario)}"),
        ];
        string[] parts =
        [
            feed,
            .. If(Plausibility.ScreenedTH(Whole) > 0, Caveats.Screen(Whole)),
            .. If(today is not null, $"{Exactly(today ?? 0)} of the {ofToday} is removed today"),
            .. If(flow.HeaviestKg is not null && !shifts.IsOnLog, Invariant($"no piece weighs over {flow.HeaviestKg} kg")),
            string.Join(", ", faults.Select(fault => fault.IsOn ? fault.AsSet : $"no {fault.Name}")),
            .. If(design.GivesGain, scenario.Economics.Contract.IsGiven ? "sales under the contract" : "no sales contract"),
            .. If(scenario.Economics.FixedPrice == 0, "prices for the arms alone"),
        ];
        return $"Assumed: {string.Join("; ", parts)}.";
    }

    public List<string> Cautions()
    {
        List<string> cautions =
        [
            .. design.Question.Warnings(),
            .. Caveats.OfSizes(Whole),
            .. TooHeavy(),
            .. If(
                design.Brief.Target.HoldsWith.Contains(Setback.CameraErrors) && !design.HasCameraErrors,
                "The margin for the camera's errors was not tested, as these runs draw none that could be doubled."
            ),
            .. ControlWords.NotLocal(scenario, scenario.ArmRules()),
            .. MoneyWords.Cautions(scenario, design.Recommended.Shown),
        ];
        cautions.AddRange(ShortLog());
        cautions.AddRange(Caveats.NeedsNoCell(design.Brief.Target.Main, Whole));

        if (HidesBreakdowns)
        {
            const string RealShifts = "--set design.shift_s=28800";
            var remedy = (shifts.IsOnLog, scenario.Flow.ScaleLog) switch
            {
                (true, _) when Whole.DurationS < 2 * 28_800 => $"give a log of at least 16 h, and {RealShifts}",
                (false, not null) => "give a scale log of a whole shift",
                _ => $"give {RealShifts}",
            };
            cautions.Add(
                $"These runs last {Duration(shifts.FreshS)}, which is not a real shift. A real one meets more breakdowns, "
                    + $"so its share of good shifts may be far lower. To judge 8 h shifts, {remedy}."
            );
        }

        if (Plausibility.IsTooShort(scenario, shifts.FreshS))
        {
            cautions.Add(Caveats.TooShort(shifts.FreshS));
        }

        if (design.Brief.BeltSpeedsMS.Count > 1 && !Plausibility.KnowsCoal(Whole))
        {
            cautions.Add(Caveats.CoalUnknown);
        }

        return cautions;
    }

    private string[] ShortLog() =>
        If(
            (shifts.IsOnLog || scenario.Flow.ScaleLog is not null) && Whole.DurationS < ShiftPlan.LeastRealS,
            $"This answer rests on {Duration(Whole.DurationS)} of a log. The feed of other hours may be heavier, and no interval here "
                + "allows for that. Before you order, give a log of several shifts."
        );

    private string[] TooHeavy()
    {
        var (forCatalogue, forCell) = design.TooHeavy;
        var share = forCatalogue < LeastTooHeavy ? $"{Cover(forCell)} of the sortable rock is too heavy for this cell's arms"
            : Cover(forCatalogue) == Cover(forCell) ? $"{Cover(forCatalogue)} of the sortable rock is too heavy for every arm on offer"
            : $"{Cover(forCatalogue)} of the sortable rock is too heavy for every arm on offer, and {Cover(forCell)} for this cell's";
        var guess = shifts.IsOnLog || scenario.Flow.HeaviestKg is not null
            ? ""
            : $" Its pieces are taken to be lumps of up to {Rate(PieceSizes.OfGangue(scenario.Flow).HeaviestKg)} kg, and slabs weigh less. "
                + "Weigh the largest, and give flow.heaviest_kg.";
        return If(forCell >= LeastTooHeavy, $"{share}.{guess}");
    }
}
