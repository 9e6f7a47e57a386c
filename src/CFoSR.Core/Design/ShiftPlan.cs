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

    public const double UsualS = 8 * 3600;

    // A scale's log is searched on stretches of this length where its shifts are far longer.
    private const double StretchS = 900;
    private const double LongestSearchedS = 2 * 3600;
    private const int LeastPartsOfLog = 4;
    private const int PartsOfShortLog = 10;

    public bool IsOnLog => PartsOfLog > 0;

    /// <summary>Into how many shifts with feed a scale's log was cut; 0 where it was not.</summary>
    public int PartsOfScaleLog { get; private init; }

    /// <summary>Whether the shifts are parts of something, so that a cell's figures come from one more run over the whole.</summary>
    public bool IsInParts => IsOnLog || PartsOfScaleLog > 0;

    /// <summary>Whether the fresh shifts are long and much alike, so that a few of them can tell how a cell does.</summary>
    public bool CanBeSampled { get; private init; }

    /// <summary>
    /// Whether fresh shifts are longer than searched ones. They then vary less, and lie near the searched shifts' median.
    /// </summary>
    public bool AreFreshLonger => FreshS > SearchedS;

    /// <summary>Whether a fresh shift takes so long that only a few are run at a time.</summary>
    public bool AreFreshCostly => CanBeSampled || (AreFreshLonger && PartsOfScaleLog > 0);

    public static ShiftPlan For(Setup basis, DesignBrief brief) =>
        basis.Objects is { } log ? CutFrom(log.List, basis.Scenario.Flow, brief, basis.Seed)
        : basis.Scenario.Flow.ScaleLog is null ? Generated(basis.Scenario.Flow, brief)
        : OfScaleLog(basis.Scenario.Flow, brief, basis.Seed);

    /// <summary>Whether a flow can be run for so long. A scale log and a scheduled stop have times of their own.</summary>
    public static bool CanLast(FlowSettings flow, DesignBrief brief, double durationS) =>
        flow.ScaleLog is null && !HasStops(brief) && Holds(flow, durationS);

    /// <summary>Returns the parts of a log as runs, in an order that is drawn by lot.</summary>
    public static RunInput[] PartsOf(IEnumerable<ObjectList> parts, long seed) =>
        ByLot(parts.Select((part, index) => new RunInput(index + 1, new(part))), seed);

    /// <summary>Returns a cell of the search with its duration set to that of the fresh shifts.</summary>
    public Setup ForFresh(Setup cell) =>
        FreshS == SearchedS || cell.Scenario.Flow.ScaleLog is not null
            ? cell
            : cell.With(cell.Scenario with { Flow = cell.Scenario.Flow with { DurationS = FreshS } });

    private static bool HasStops(DesignBrief brief) => brief.Catalogue.Any(model => model.Arm.Downtime.Count > 0);

    private static bool BreaksDown(DesignBrief brief) => brief.Catalogue.Any(model => model.Arm.MtbfS > 0);

    private static bool Holds(FlowSettings flow, double durationS) =>
        FlowGenerator.ExpectedObjects(flow with { DurationS = durationS }) <= Bounds.Objects;

    private static ShiftPlan Generated(FlowSettings flow, DesignBrief brief)
    {
        // Most short shifts miss a rare breakdown that a real one meets.
        var needsRealShifts = flow.DurationS < LeastRealS && BreaksDown(brief) && CanLast(flow, brief, UsualS);
        var freshS = brief.ShiftS ?? (needsRealShifts ? UsualS : flow.DurationS);
        Bounds.Require(
            "design.shift_s",
            Holds(flow, freshS),
            $"such a shift holds more than the limit of {Bounds.Objects:N0} objects. Shorten it."
        );
        var (fresh, later) = (Workload.Fresh(brief.FreshShifts), Workload.AfterChoice(brief.FreshShifts));
        return new(Workload.First(brief.Shifts), fresh, later, flow.DurationS, freshS, PartsOfLog: 0)
        {
            CanBeSampled = freshS > flow.DurationS && freshS >= LeastRealS && !BreaksDown(brief),
        };
    }

    private static ShiftPlan OfScaleLog(FlowSettings flow, DesignBrief brief, long seed)
    {
        var whole = Generated(flow, brief with { ShiftS = null });
        if (brief.ShiftS is null && (flow.DurationS <= LongestSearchedS || HasStops(brief)))
        {
            return whole;
        }

        var fitting = brief.ShiftS is { } shiftS ? (flow.DurationS / shiftS) + 0.05 : Math.Max(1, Math.Round(flow.DurationS / UsualS));
        var count = (int)Math.Min(Bounds.Objects, fitting);
        Bounds.Require(
            "design.shift_s",
            count > 0,
            $"the scale's log lasts only {flow.DurationS:N0} s. Give shorter shifts or a longer log."
        );
        var shifts = ByLot(FlowProfile.Cut(flow, count), seed);
        var isLong = shifts[0].DurationS > LongestSearchedS;
        var stretches = isLong ? [.. FlowProfile.Cut(flow, (int)(flow.DurationS / StretchS))] : shifts;
        var searched = Over(whole.Searched, FromQuietToBusy(stretches, brief.Shifts, byTonnes: isLong));
        var (fresh, later) =
            count == 1
                ? (whole.Fresh, whole.AfterChoice)
                : (Over(whole.Fresh, shifts), Over(whole.AfterChoice, shifts, first: brief.FreshShifts));
        return brief.ShiftS is not null && count == 1 && !isLong
            ? whole
            : new(searched, fresh, later, stretches[0].DurationS, shifts[0].DurationS, PartsOfLog: 0)
            {
                PartsOfScaleLog = count == 1 ? 0 : shifts.Length,
            };

        static Workload Over(Workload draws, FlowSettings[] parts, int first = 0) =>
            new([.. draws.Inputs.Select((input, index) => input with { Flow = parts[(first + index) % parts.Length] })]);
    }

    // A few stretches drawn by lot could all be quiet. For a long shift each counts by its tonnes, as it does in the shift's shares.
    private static FlowSettings[] FromQuietToBusy(FlowSettings[] stretches, int count, bool byTonnes)
    {
        var sum = 0.0;
        var ranked = stretches
            .Select(flow => (Flow: flow, FlowProfile.Expected(flow).GangueKg, FlowProfile.Expected(flow).MassKg))
            .OrderBy(stretch => (stretch.GangueKg, stretch.MassKg))
            .Select(stretch => (stretch.Flow, UpTo: sum += byTonnes ? stretch.MassKg : 1))
            .ToList();
        return [.. Enumerable.Range(0, count).Select(place => ranked.Find(stretch => stretch.UpTo >= sum * (place + 0.5) / count).Flow)];
    }

    // Shifts are split at random, because taking every second one could take all the nights.
    private static T[] ByLot<T>(IEnumerable<T> shifts, long seed)
    {
        var random = new Chance(seed, 0).Stream(Purpose.Shifts);
        return
        [
            .. shifts.Select(shift => (Shift: shift, Lot: random.NextDouble())).OrderBy(entry => entry.Lot).Select(entry => entry.Shift),
        ];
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

        var drawn = PartsOf(parts, seed);
        var searched = Math.Min(brief.Shifts, drawn.Length / 2);
        var lengthS = parts[0].Feed.DurationS;
        var unseen = new Workload(drawn[searched..]).Chunk(brief.FreshShifts).Append(new([])).ToList();
        return new(new(drawn[..searched]), unseen[0], unseen[1], lengthS, lengthS, drawn.Length);
    }
}
