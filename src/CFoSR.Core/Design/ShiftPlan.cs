using CFoSR.Core.Flow;
using CFoSR.Core.Model;
using CFoSR.Core.Studies;

namespace CFoSR.Core.Design;

/// <summary>A generated flow, or a part of a log. The replication also draws its faults.</summary>
internal sealed record Shift(PackedObjects? Objects, int Replication);

/// <summary>The shifts that a design is searched on, and the others that judge it.</summary>
/// <param name="Searched">What every candidate is scored on.</param>
/// <param name="Fresh">What a proposal is confirmed on.</param>
/// <param name="SearchedS">The length of each searched shift.</param>
/// <param name="FreshS">The length of each fresh shift.</param>
/// <param name="PartsOfLog">Into how many shifts with objects a log was cut; 0 on generated flows.</param>
internal sealed record ShiftPlan(IReadOnlyList<Shift> Searched, IReadOnlyList<Shift> Fresh, double SearchedS, double FreshS, int PartsOfLog)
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

    public static async Task<Measures[]> MeasureAsync(IJobRunner runner, Setup cell, IEnumerable<Shift> shifts) =>
        (await MeasureAsync(runner, [cell], shifts))[0];

    /// <summary>Returns each cell's measures. The cells take each shift in turn, so that they share its objects and its tables.</summary>
    public static async Task<Measures[][]> MeasureAsync(IJobRunner runner, IReadOnlyList<Setup> cells, IEnumerable<Shift> shifts)
    {
        var ruled = cells.Select(cell => (Setup: cell, Rules: Rules.KeyOf(cell.Scenario.ArmRules()))).ToList();
        var jobs = from shift in shifts from cell in ruled select new Job(SetupFor(cell.Setup, shift), shift.Replication, cell.Rules);
        var byShift = (await runner.RunAsync([.. jobs])).Chunk(cells.Count).ToList();
        return [.. cells.Select((_, cell) => byShift.Select(results => results[cell].OrThrow()).ToArray())];
    }

    public static Setup SetupFor(Setup cell, Shift shift) => shift.Objects is null ? cell : new(cell.Scenario, shift.Objects, cell.Seed);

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
            [.. Replications.First(brief.Shifts).Select(flow => new Shift(null, flow))],
            [.. Replications.Fresh(brief.FreshShifts).Select(flow => new Shift(null, flow))],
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
        Shift[] shifts = [.. parts.Select((part, index) => new Shift(new(part), index + 1))];
        var drawn = shifts
            .Select(shift => (Shift: shift, Lot: random.NextDouble()))
            .OrderBy(entry => entry.Lot)
            .Select(entry => entry.Shift)
            .ToArray();
        var searched = Math.Min(brief.Shifts, shifts.Length / 2);
        var lengthS = parts[0].Feed.DurationS;
        return new(drawn[..searched], [.. drawn.Skip(searched).Take(brief.FreshShifts)], lengthS, lengthS, shifts.Length);
    }
}
