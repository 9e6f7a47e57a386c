using CFoSR.Core.Flow;

namespace CFoSR.Core.Design;

/// <summary>The shifts that a design is searched on, and the others that judge it.</summary>
/// <param name="Searched">What every candidate is scored on.</param>
/// <param name="Fresh">What the best cells are confirmed on, and the answer is chosen by.</param>
/// <param name="AfterChoice">What the answer's share of good shifts is estimated from. A short log leaves none.</param>
/// <param name="SearchedS">The length of each searched shift.</param>
/// <param name="FreshS">The length of each fresh shift.</param>
/// <param name="PartsOfLog">Into how many shifts with objects a log was cut; 0 on generated flows.</param>
internal sealed record ShiftPlan(Workload Searched, Workload Fresh, Workload AfterChoice, double SearchedS, double FreshS, int PartsOfLog)
{
    /// <summary>A shift that is shorter than this does not count as a real one.</summary>
    public const double LeastRealS = 4 * 3600;

    private const double UsualS = 8 * 3600;
    private const int LeastPartsOfLog = 4;
    private const int PartsOfShortLog = 10;

    public bool IsOnLog => PartsOfLog > 0;

    /// <summary>
    /// Whether fresh shifts are longer than searched ones. They then vary less, and lie near the searched shifts' median.
    /// </summary>
    public bool AreFreshLonger => FreshS > SearchedS;

    public static ShiftPlan For(Setup basis, DesignBrief brief) =>
        basis.Objects is { } log ? CutFrom(log.List, basis.Scenario.Flow, brief, basis.Seed) : Generated(basis.Scenario.Flow, brief);

    /// <summary>Returns a cell of the search with its duration set to that of the fresh shifts.</summary>
    public Setup ForFresh(Setup cell) =>
        FreshS == SearchedS ? cell : cell.With(cell.Scenario with { Flow = cell.Scenario.Flow with { DurationS = FreshS } });

    private static ShiftPlan Generated(FlowSettings flow, DesignBrief brief)
    {
        var models = brief.Catalogue.Select(model => model.Arm).ToList();
        var freshS = brief.ShiftS ?? flow.DurationS;

        // Most short shifts miss a rare breakdown that a real one meets. A scale log and a scheduled stop have times of their own.
        var canLengthen = flow.ScaleLog is null && models.TrueForAll(arm => arm.Downtime.Count == 0) && Holds(UsualS);
        if (brief.ShiftS is null && freshS < LeastRealS && canLengthen && models.Exists(arm => arm.MtbfS > 0))
        {
            freshS = UsualS;
        }

        const string Key = "design.shift_s";
        Bounds.Require(Key, flow.ScaleLog is null || freshS == flow.DurationS, $"with a scale log, a shift is that log. Leave this out.");
        Bounds.Require(Key, Holds(freshS), $"such a shift holds more than the limit of {Bounds.Objects:N0} objects. Shorten it.");
        return new(
            Workload.First(brief.Shifts),
            Workload.Fresh(brief.FreshShifts),
            Workload.AfterChoice(brief.FreshShifts),
            flow.DurationS,
            freshS,
            PartsOfLog: 0
        );

        bool Holds(double durationS) => FlowGenerator.ExpectedObjects(flow with { DurationS = durationS }) <= Bounds.Objects;
    }

    private static ShiftPlan CutFrom(ObjectList log, FlowSettings flow, DesignBrief brief, long seed)
    {
        // A log's span ends at its last object, so it is a little shorter than the time that was logged.
        var count = (int)Math.Min(Bounds.Objects, (log.SpanS / (brief.ShiftS ?? flow.DurationS)) + 0.05);
        if (brief.ShiftS is null && count < LeastPartsOfLog)
        {
            count = PartsOfShortLog;
        }

        var parts = count < 2 || log.SpanS == 0 ? [] : Logs.Cut(log, count, flow).ToList();
        Bounds.Require(
            "design.shift_s",
            parts.Count >= 2,
            $"the log spans {log.SpanS:N0} s, and design needs two shifts of it: one to search on and one to confirm on. Give shorter shifts or a longer log."
        );

        // Shifts are split at random, because taking every second one could take all the nights.
        var random = new Chance(seed, 0).Stream(Purpose.Shifts);
        RunInput[] shifts = [.. parts.Select((part, index) => new RunInput(index + 1, new(part)))];
        var drawn = shifts
            .Select(shift => (Shift: shift, Lot: random.NextDouble()))
            .OrderBy(entry => entry.Lot)
            .Select(entry => entry.Shift)
            .ToArray();
        var searched = Math.Min(brief.Shifts, shifts.Length / 2);
        var lengthS = parts[0].Feed.DurationS;
        var unseen = new Workload(drawn[searched..]).Chunk(brief.FreshShifts).Append(new([])).ToList();
        return new(new(drawn[..searched]), unseen[0], unseen[1], lengthS, lengthS, shifts.Length);
    }
}
