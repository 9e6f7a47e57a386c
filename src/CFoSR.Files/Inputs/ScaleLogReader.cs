using CFoSR.Core.Flow;
using CFoSR.Files.Tables;
using CFoSR.Files.Text;
using CFoSR.Files.Times;

namespace CFoSR.Files.Inputs;

/// <summary>Reads a belt scale's log as a flow.</summary>
internal sealed class ScaleLogReader
{
    private readonly Table table;
    private readonly TimeColumn times;
    private readonly Timeline line;
    private readonly ClockChecks clock;
    private readonly List<ScaleRow> rows;
    private readonly bool hasOverlaps;

    private ScaleLogReader(Table table)
    {
        this.table = table;
        times = new(table);
        rows = new ScaleRows(table, times).Read();
        if (rows.Count < 2)
        {
            throw new InputException($"{table.Path}: a scale log needs at least two rows under its header.");
        }

        line = times.Finish();
        clock = new(table, times, line);
        var count = rows.Count;
        rows = WithoutRepeats([.. rows.OrderBy(TimeOf)]);
        hasOverlaps = rows.Count < count;
        if (rows.Count < 2)
        {
            throw new InputException($"{table.Path}: a scale log needs readings at two times or more.");
        }
    }

    /// <summary>Returns the readings, timed from 0, and the log's duration. The last reading holds as long as the one before it.</summary>
    public static (ScaleLog Log, double DurationS) Read(string path, TableOptions options, ReadingNotes notes)
    {
        var table = new Table([path], Field.OfScaleLog, options, notes);
        if (!options.IsAsWritten)
        {
            SignalTags.RefuseSeveral(table);
        }

        table.RequireAll(Field.Time, table[Field.Total]?.Field ?? Field.Rate);
        return new ScaleLogReader(table).Read();
    }

    private double TimeOf(ScaleRow row) => line.Seconds[row.Index];

    private ScaleReading ReadingOf(ScaleRow row) => new(Math.Round(TimeOf(row) - TimeOf(rows[0]), 6), row.KgS, row.GangueShare);

    private (ScaleLog Log, double DurationS) Read()
    {
        if (!table.Options.IsAsWritten)
        {
            clock.CheckRestarts(hasOverlaps ? [] : line.Restarts());
        }

        var isTotal = table[Field.Total] is not null;
        var skippedHour = table.Options.IsAsWritten ? null : clock.CheckSkippedHour();
        var (readings, durationS) = isTotal
            ? Totaliser.Flow(table, rows.ConvertAll(ReadingOf), at => times.Places[rows[at].Index])
            : Flows(skippedHour);
        var log = new ScaleLog(readings);
        var tonnes = FlowProfile.Expected(new() { ScaleLog = log, DurationS = durationS }).MassKg / 1000;
        var how = isTotal ? "The flow is the total's rise between them." : "Each holds until the next.";
        table.Notes.Tell(table.Path, $"read {rows.Count:N0} readings over {durationS:N0} s: {tonnes:N2} t. {how}");
        if (rows.Count(row => row.GangueShare is null) is > 0 and var without)
        {
            table.Notes.Tell(table.Path, $"{without:N0} readings give no gangue share, so the sieve analysis's, or else flow.gangue_share, stands in.");
        }

        return (log, durationS);
    }

    private (List<ScaleReading> Readings, double DurationS) Flows(int? skippedHour)
    {
        var stepsS = rows.Zip(rows.Skip(1), (before, after) => TimeOf(after) - TimeOf(before)).ToArray();
        var usualS = stepsS.Order().ElementAt((stepsS.Length - 1) / 2);
        var gaps = Gaps(stepsS, usualS);
        var readings = WithSkippedHeld(gaps, usualS).Select(ReadingOf).ToList();
        var durationS = Math.Round((2 * readings[^1].TimeS) - readings[^2].TimeS, 6);
        if (table.Options.GapsAreStops && gaps.Count > 0)
        {
            durationS = gaps[^1] == stepsS.Length - 1 ? Math.Round(readings[^1].TimeS + usualS, 6) : durationS;
            var stops = gaps.Select(gap => ReadingOf(rows[gap]))
                .Select(last => last with { TimeS = Math.Round(last.TimeS + usualS, 6), KgS = 0 });
            readings = [.. readings.Concat(stops).OrderBy(reading => reading.TimeS)];
            table.Notes.Tell(
                table.Path,
                $"the belt was taken to be empty in {Spelling.Count(gaps.Count, "gap")}, from {Spelling.Duration(usualS)} after the last reading."
            );
        }

        if (table.Options is { IsAsWritten: false, GapsAreStops: false })
        {
            WarnOfGaps(gaps.FindAll(gap => Math.Max(rows[gap].Index, rows[gap + 1].Index) != skippedHour), stepsS);
        }

        return (readings, durationS);
    }

    // A skipped reading repeats the one before it, unless the scale was out for so long that it is a gap.
    private IEnumerable<ScaleRow> WithSkippedHeld(List<int> gaps, double usualS)
    {
        var timesS = rows.Select(TimeOf).ToArray();
        var held =
            from index in Enumerable.Range(0, line.Seconds.Length).Except(rows.Select(row => row.Index))
            let before = ~Array.BinarySearch(timesS, line.Seconds[index]) - 1
            where before >= 0 && gaps.BinarySearch(before) < 0 && line.Seconds[index] <= timesS[^1] + (2 * usualS)
            select rows[before] with
            {
                Index = index,
            };
        return rows.Concat(held.DistinctBy(TimeOf)).OrderBy(TimeOf);
    }

    // Finds the rows after which the log is silent for too long.
    // A log with uneven steps may be silent for longer, because a historian that writes only changes often is.
    private List<int> Gaps(double[] stepsS, double usualS)
    {
        var isRegular = stepsS.Count(stepS => Math.Abs(stepS - usualS) <= 0.2 * usualS) >= 0.5 * stepsS.Length;
        var longestS = isRegular ? Math.Max(60, 5 * usualS) : Math.Max(600, 30 * usualS);
        return [.. Enumerable.Range(0, stepsS.Length).Where(row => stepsS[row] > longestS && rows[row].KgS > 0)];
    }

    private void WarnOfGaps(List<int> gaps, double[] stepsS)
    {
        if (gaps.Count > 0)
        {
            var longest = gaps.MaxBy(gap => stepsS[gap]);
            var tonnes = gaps.Sum(gap => stepsS[gap] * rows[gap].KgS) / 1000;
            var others = gaps.Count > 1 ? $", the longest of {gaps.Count}" : "";
            table.Doubt(
                times.Places[rows[longest + 1].Index],
                $"there is a gap of {Spelling.Duration(stepsS[longest])} before this reading{others}. Holding the last flow adds {tonnes:N0} t that nobody weighed. If the belt stood still, give --gaps-are-stops."
            );
        }
    }

    private List<ScaleRow> WithoutRepeats(List<ScaleRow> sorted)
    {
        var repeats = sorted.Zip(sorted.Skip(1)).Where(pair => TimeOf(pair.First) == TimeOf(pair.Second)).ToList();
        if (repeats.Count == 0)
        {
            return sorted;
        }

        var restarts = line.Restarts();
        var stepBack = Enumerable.Range(1, line.Seconds.Length - 1).FirstOrDefault(row => line.StepTo(row) < 0);
        var isChangeOfClocks = stepBack > 0 && times.ZoneThatRepeatsAt(stepBack) is not null;
        var unlike = repeats.FindAll(pair => pair.First with { Index = 0 } != pair.Second with { Index = 0 });

        // A steady flow gives equal rows when its clock starts again, too.
        var mayBeSteady = times.IsPlain && restarts.Count > 0 && repeats.DistinctBy(pair => pair.First.KgS).Count() == 1;
        if (unlike.Count == 0 && !isChangeOfClocks && !mayBeSteady)
        {
            table.Notes.Tell(table.Path, $"left out {Spelling.Count(repeats.Count, "reading")} that came twice, as where exports overlap.");
            return [.. sorted.DistinctBy(TimeOf)];
        }

        var advice =
            isChangeOfClocks ? clock.AdviceOnStepBack(stepBack)
            : restarts.Count > 0 ? clock.AdviceOnStepBack(restarts[0].Start)
            : "Give one reading for each time, or keep one signal's rows with --where.";
        var (first, second) = unlike.Concat(repeats).First();
        var place = times.Places[second.Index];
        throw table.Fault(place, null, $"the time repeats that of {table.NameOf(times.Places[first.Index], place)}. {advice}");
    }
}
