using CFoSR.Files.Tables;
using CFoSR.Files.Text;

namespace CFoSR.Files.Times;

/// <summary>Reads times that are written as a clock shows them, with or without a date. The first row sets the form for all.</summary>
internal sealed class ClockReader
{
    private const decimal DayS = 86_400;

    private readonly Table table;
    private readonly Column column;
    private readonly Column? dateColumn;
    private readonly Dictionary<string, int> dayNumbers = [];
    private readonly bool isMinutes;
    private DateOrder? dateOrder;
    private decimal? last;
    private RowPlace? longJump;

    private ClockReader(Table table, Column column, Row first)
    {
        this.table = table;
        this.column = column;
        dateColumn = table[Field.Date];
        dateOrder = table.Options.DateOrder;
        isMinutes = ClockText.ParseMinutes(first[column]) is not null;
        var clock = isMinutes ? default : Parse(first[column]) ?? throw NotATime(first);
        HasDates = !isMinutes && (dateColumn is not null || clock.Date.Length > 0);
        Zone = clock.Zone;
        if (!isMinutes && first[column].Count(letter => letter == ':') == 1)
        {
            table.Notes.Warn(table.Path, $"times such as {Spelling.Quote(first[column])} were read as hours and minutes.");
        }
    }

    public bool HasDates { get; }

    public string? Zone { get; }

    /// <summary>The time after which a clock without a date wraps round: an hour for minutes and seconds, or else a day.</summary>
    private decimal PeriodS => isMinutes ? 3600 : DayS;

    /// <summary>Makes a reader for the first row's form of time, or returns null if that time is a plain number.</summary>
    public static ClockReader? For(Table table, Column column, Row first) =>
        first[column].Contains(':') || (column.Factor is null && ClockText.ParseCompact(first[column]) is not null)
            ? new(table, column, first)
            : null;

    /// <summary>A row's time in seconds. It counts from the year 1 if there are dates, or else from the first row's day or hour.</summary>
    public decimal MomentOf(Row row)
    {
        var text = table.Text(row, column);
        if (isMinutes)
        {
            return NearestToLast(row, ClockText.ParseMinutes(text) ?? throw NotATime(row));
        }

        // Spreadsheets write midnight as a bare date.
        var clock = Parse(text) ?? (HasDates ? Parse($"{text} 0:00") : null) ?? throw NotATime(row);
        if (clock.Zone != Zone || (!HasDates && clock.Date.Length > 0))
        {
            throw table.Fault(
                row.Place,
                column,
                "the rows differ in whether they give a date, or in their time zone. Use one form in every row."
            );
        }

        var moment = clock.Seconds - clock.OffsetS;
        return HasDates ? (DayNumber(row, DateOf(row, clock)) * DayS) + moment : NearestToLast(row, moment);
    }

    /// <summary>Describes the form of the times for a note. It throws if a long jump leaves their day or hour unclear.</summary>
    public string Describe(decimal earliest, decimal latest)
    {
        var wraps = !HasDates && (earliest < 0 || latest >= PeriodS);
        if (longJump is { } jump && (latest - earliest > PeriodS / 2 || wraps))
        {
            var cause = isMinutes
                ? "these are minutes and seconds, and they jump by over 15 minutes, so the hour is not clear. Export the times with their hours."
                : "the time of day jumps by more than six hours, so the day is not clear. Add a date column, or give dates with the times.";
            throw table.Fault(jump, column, cause);
        }

        return (HasDates, isMinutes, wraps) switch
        {
            (true, _, _) => "dates and times",
            (_, true, true) => "minutes and seconds that run past the hour",
            (_, true, _) => "minutes and seconds",
            (_, _, true) => "times of day that run past midnight",
            _ => "times of day",
        };
    }

    private static ClockText? Parse(string text) => ClockText.Parse(text) ?? ClockText.ParseCompact(text);

    private BadRowException NotATime(Row row) =>
        Table.Bad(
            row.Place,
            column,
            $"{Spelling.Quote(row[column])} is not a time. Write it as 2026-03-04 14:05:09.250 or 14:05:09.250, in the same form in every row."
        );

    // A time without a date is put in the day (or hour) that brings it nearest to the row before.
    // That is right for sorted rows, and for any log shorter than half a period.
    private decimal NearestToLast(Row row, decimal moment)
    {
        if (last is { } before)
        {
            moment += Math.Round((before - moment) / PeriodS) * PeriodS;
            longJump ??= Math.Abs(moment - before) > PeriodS / 4 ? row.Place : null;
        }

        last = moment;
        return moment;
    }

    private string DateOf(Row row, ClockText clock) =>
        clock.Date.Length > 0 ? clock.Date
        : ClockText.Parse(row[dateColumn]) is { } dated ? dated.Date
        : row[dateColumn];

    private int DayNumber(Row row, string date)
    {
        if (dayNumbers.TryGetValue(date, out var known))
        {
            return known;
        }

        var (dmy, mdy) = ClockText.DaysOf(date);
        var day = dmy == mdy || (dateOrder ??= SettleDateOrder(row)) == DateOrder.Dmy ? dmy : mdy;
        return dayNumbers[date] =
            day?.DayNumber
            ?? throw Table.Bad(
                row.Place,
                column,
                $"{Spelling.Quote(date)} is not a date{(dmy == mdy ? "" : $" in the order {Names.Of(dateOrder!.Value)}")}. Write it as 2026-03-04."
            );
    }

    private DateOrder SettleDateOrder(Row asking)
    {
        var dates = table
            .Rows()
            .Select(row => ClockText.Parse(row[column]) is { } clock ? DateOf(row, clock) : null)
            .OfType<string>()
            .Distinct()
            .ToList();
        var days = dates.Select(ClockText.DaysOf).Where(day => day != (null, null)).Distinct().ToList();
        if (days.Exists(day => day.Dmy is null || day.Mdy is null))
        {
            var order = days.Find(day => day.Dmy is null || day.Mdy is null).Mdy is null ? DateOrder.Dmy : DateOrder.Mdy;
            table.Notes.Tell(table.Path, $"the dates put the {(order == DateOrder.Dmy ? "day" : "month")} first.");
            return order;
        }

        // If all rows have the same date, the order of day and month changes nothing.
        return days.Count <= 1
            ? DateOrder.Dmy
            : throw table.Fault(
                asking.Place,
                column,
                $"{Spelling.Quote(asking[column])} could have the day or the month first, and no other date settles it. Give --date-order dmy or --date-order mdy."
            );
    }
}
