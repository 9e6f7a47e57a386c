using CFoSR.Core.Model;
using CFoSR.Files.Text;

namespace CFoSR.Files.Tables;

/// <summary>Collects a table's times, in whatever form its first row has, and turns them into seconds.</summary>
internal sealed class TimeColumn(Table table)
{
    private const decimal DayS = 86_400;
    private const decimal EarliestUnixS = 1e8m;
    private const decimal LatestUnixS = 1e10m;

    private readonly Column column = table.Require(Field.Time);
    private readonly Column? dateColumn = table[Field.Date];
    private readonly List<double> seconds = [];
    private readonly List<decimal> moments = [];
    private readonly Dictionary<string, int> dayNumbers = [];
    private Form? form;
    private DateOrder? dateOrder = table.Options.DateOrder;
    private decimal unixFactor = 1;
    private bool? hasZones;
    private Row? longJump;
    private string? lastDate;

    private enum Form
    {
        Seconds,
        Unix,
        TimeOfDay,
        DateAndTime,
    }

    public void Add(Row row)
    {
        switch (form ??= FormOf(row))
        {
            case Form.Seconds:
                seconds.Add(table.Number(row, column) ?? throw table.Missing(row, column));
                if (seconds[^1] is < 0 or > Bounds.BeltTimeS)
                {
                    throw OutOfRange(row);
                }

                CheckAgainstDate(row);
                break;
            case Form.Unix:
                var unixS = (table.Exact(row, column) ?? throw table.Missing(row, column)) * unixFactor;
                moments.Add(unixS is >= EarliestUnixS and < LatestUnixS ? unixS : throw OutOfRange(row));
                break;
            default:
                moments.Add(ClockMoment(row));
                break;
        }
    }

    /// <summary>The times in the order of their rows. Seconds stay as they are; all else counts from the earliest, subtracted exactly.</summary>
    public IReadOnlyList<double> Finish()
    {
        if (form is null or Form.Seconds)
        {
            // As seconds they would be too dense for a belt, and as days they fall in this century.
            if (
                column.Factor is null
                && seconds.Count > 1
                && seconds.Min() is > 36_526 and < 73_050
                && seconds.Max() - seconds.Min() < Math.Max(2, seconds.Count / 200)
            )
            {
                throw new InputException(
                    $"{table.Path}, column {Spelling.Quote(column.Header)}: these look like a spreadsheet's day numbers. Format them as dates, or if they are seconds give --column \"time_s={column.Header}\"."
                );
            }

            table.AssumeUnits(Field.Time);
            return seconds;
        }

        var earliest = moments.Min();
        var latest = moments.Max();
        if (longJump is { } jump && (latest - earliest > DayS / 2 || earliest < 0 || latest >= DayS))
        {
            throw table.Fault(
                jump,
                column,
                "the time of day jumps by more than six hours, so the day is not clear. Add a date column, or give dates with the times."
            );
        }

        if (latest - earliest > (decimal)Bounds.BeltTimeS)
        {
            throw new InputException(
                Invariant(
                    $"{table.Path}, column {Spelling.Quote(column.Header)}: the times span {(latest - earliest) / DayS:N0} days, more than the limit of {Bounds.BeltTimeS / 86_400}. Check the dates, or split the file."
                )
            );
        }

        var description = form switch
        {
            Form.Unix => unixFactor == 1 ? "Unix times" : Invariant($"Unix times in units of {unixFactor} s"),
            Form.DateAndTime => "dates and times",
            _ => earliest < 0 || latest >= DayS ? "times of day that run past midnight" : "times of day",
        };
        table.Notes.Tell(table.Path, $"the times are {description}, counted from the earliest.");
        return moments.ConvertAll(moment => (double)Math.Round(moment - earliest, 9));
    }

    private Form FormOf(Row row)
    {
        if (row[column].Contains(':'))
        {
            if (row[column].Count(letter => letter == ':') == 1)
            {
                table.Notes.Warn(table.Path, $"times such as {Spelling.Quote(row[column])} were read as hours and minutes.");
            }

            return dateColumn is not null || ClockText.Parse(row[column])?.Date.Length > 0 ? Form.DateAndTime : Form.TimeOfDay;
        }

        if (Spelling.Squeeze(column.Header).Contains("hhmm", StringComparison.Ordinal))
        {
            throw table.Fault(row, column, $"{Spelling.Quote(row[column])} has no colons. Write times of day as 13:59:59.");
        }

        // With no unit given, only one of seconds, milliseconds … makes a Unix time fall in these centuries.
        var value = table.Exact(row, column) ?? throw table.Missing(row, column);
        while (column.Factor is null && value * unixFactor >= LatestUnixS)
        {
            unixFactor /= 1000;
        }

        return value >= EarliestUnixS ? Form.Unix : Form.Seconds;
    }

    // Seconds that start again with each date would lay the days over one another.
    private void CheckAgainstDate(Row row)
    {
        if (lastDate is not null && row[dateColumn] != lastDate && seconds[^1] < seconds[^2])
        {
            throw table.Fault(
                row,
                column,
                "the date changes and the seconds go back. Give times of day as 13:59:59, or seconds that run on across days and no date column."
            );
        }

        lastDate = row[dateColumn];
    }

    private InputException OutOfRange(Row row) =>
        table.Fault(
            row,
            column,
            Invariant(
                $"{Spelling.Quote(row[column])} is out of range. Give seconds from 0 to {Bounds.BeltTimeS:0} ({Bounds.BeltTimeS / 86_400} days), or a Unix time or a date in every row."
            )
        );

    private string DateOf(Row row, ClockText clock) =>
        clock.Date.Length > 0 ? clock.Date
        : ClockText.Parse(row[dateColumn]) is { } dated ? dated.Date
        : row[dateColumn];

    private decimal ClockMoment(Row row)
    {
        // Spreadsheets write midnight as a bare date.
        var clock = ClockText.Parse(row[column])
            ?? (form == Form.DateAndTime ? ClockText.Parse($"{row[column]} 0:00") : null)
            ?? throw table.Fault(
                row,
                column,
                $"{Spelling.Quote(row[column])} is not a time. Write it as 2026-03-04 14:05:09.250 or 14:05:09.250, in the same form in every row."
            );
        if ((hasZones ??= clock.OffsetS is not null) != (clock.OffsetS is not null) || (form == Form.TimeOfDay && clock.Date.Length > 0))
        {
            throw table.Fault(row, column, "some rows give a date or a time zone and others do not. Use one form in every row.");
        }

        var moment = clock.Seconds - (clock.OffsetS ?? 0);
        if (form == Form.DateAndTime)
        {
            return (DayNumber(row, DateOf(row, clock)) * DayS) + moment;
        }

        // The day that puts it nearest to the row before, which is right for sorted rows and for any log under twelve hours.
        moment += moments.Count == 0 ? 0 : Math.Round((moments[^1] - moment) / DayS) * DayS;
        longJump ??= moments.Count > 0 && Math.Abs(moment - moments[^1]) > DayS / 4 ? row : null;
        return moment;
    }

    private int DayNumber(Row row, string date)
    {
        if (dayNumbers.TryGetValue(date, out var known))
        {
            return known;
        }

        var (dmy, mdy) = ClockText.DaysOf(date);
        var day = dmy == mdy || (dateOrder ??= SettleDateOrder(row)) == DateOrder.Dmy ? dmy : mdy;
        return dayNumbers[date] = day?.DayNumber
            ?? throw table.Fault(
                row,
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

        // Within one day, the order changes nothing.
        return days.Count <= 1
            ? DateOrder.Dmy
            : throw table.Fault(
                asking,
                column,
                $"{Spelling.Quote(asking[column])} could have the day or the month first, and no other date settles it. Give --date-order dmy or --date-order mdy."
            );
    }
}
