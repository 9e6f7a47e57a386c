using CFoSR.Files.Tables;
using CFoSR.Files.Text;

namespace CFoSR.Files.Times;

/// <summary>Collects a table's times, in whatever form its first row has, and turns them into seconds.</summary>
internal sealed class TimeColumn(Table table)
{
    private const decimal DayS = 86_400;
    private const decimal LatestUnixS = 1e10m;

    private readonly Column? dateColumn = table[Field.Date];
    private readonly List<RowPlace> places = [];
    private readonly List<double> seconds = [];
    private readonly List<decimal> moments = [];
    private ClockReader? clock;
    private bool isCounter;
    private string? lastDate;
    private decimal earliest;

    public Column Column { get; } = table.Require(Field.Time);

    /// <summary>The row that each time came from.</summary>
    public IReadOnlyList<RowPlace> Places => places;

    /// <summary>The first row's time, as the file has it.</summary>
    public string FirstText { get; private set; } = "";

    /// <summary>Whether the times are numbers that count from the log's own start.</summary>
    public bool IsPlain => clock is null && !isCounter;

    /// <summary>The unit that was guessed for large counts whose header gives none. It is null if nothing was guessed.</summary>
    public CounterUnit? GuessedUnit { get; private set; }

    private bool IsLocal => clock is { HasDates: true, Zone: null } && table.Options.TimeZone is null;

    /// <summary>Adds a row's time. If the time is refused, nothing is added, so the row can be skipped.</summary>
    public void Add(Row row)
    {
        if (places.Count == 0)
        {
            ChooseForm(row);
        }

        if (clock is not null)
        {
            moments.Add(clock.MomentOf(row));
        }
        else if (isCounter)
        {
            var count = table.Exact(row, Column);
            moments.Add(count >= 0 && (Column.Factor is null || count < LatestUnixS) ? count : throw OutOfRange(row));
        }
        else
        {
            var timeS = table.Needed(row, Column) is >= 0 and <= Bounds.BeltTimeS and var inRange ? inRange : throw OutOfRange(row);
            CheckAgainstDate(row, timeS);
            seconds.Add(timeS);
        }

        places.Add(row.Place);
    }

    /// <summary>Returns the times in row order. Plain seconds stay as they are, and other forms count exactly from the earliest.</summary>
    public Timeline Finish()
    {
        var line = new Timeline(IsPlain ? PlainSeconds() : SinceEarliest());
        SecondClock.Check(table, this, line);
        if (table.Options.TimeZone is not null && clock is not { HasDates: true } && !isCounter)
        {
            table.Notes.Warn(table.Path, $"its times have no dates, so --time-zone changes nothing.");
        }

        if (!table.Options.JoinsRestarts || line.Restarts() is not { Count: > 0 } restarts)
        {
            return line;
        }

        var joined = line.Joined(restarts);
        table.Notes.Tell(
            table.Path,
            $"joined {Spelling.Count(restarts.Count, "restart")} of the clock, each one usual step after the row before."
        );
        return joined.Seconds.Max() <= Bounds.BeltTimeS
            ? joined
            : throw Fault(restarts[0].Start, $"joined, the times span more than the limit of {Bounds.BeltTimeS / 86_400} days.");
    }

    /// <summary>A zone in which daylight saving would explain the step back to this row.</summary>
    public string? ZoneThatRepeatsAt(int row) => IsLocal ? LocalTimes.ZoneThatRepeats(moments[row - 1], moments[row]) : null;

    /// <summary>A zone in which daylight saving would explain the gap before this row.</summary>
    public string? ZoneThatSkipsAt(int row) => IsLocal ? LocalTimes.ZoneThatSkips(moments[row - 1], moments[row]) : null;

    public InputException Fault(int row, FormattableString cause) => table.Fault(places[row], Column, Invariant(cause));

    /// <summary>The option that gives this column a unit.</summary>
    public string Advice(string unit) => Spelling.Option("--column", $"time_{unit}={Column.Header}");

    /// <summary>Suggests the <c>--column</c> option for the unit that makes the usual step between rows nearest to a second.</summary>
    public string LikelyUnitAdvice()
    {
        var step = Math.Max(1e-9, new Timeline([.. moments.Select(count => (double)(count - earliest))]).UsualStepS);
        string[] units = ["s", "ms", "us", "ns"];
        var thousands = Math.Clamp((int)Math.Round(Math.Log(step, 1000)), 0, units.Length - 1);
        var usual = Spelling.Duration(step / Math.Pow(1000, thousands));
        return $"If they count {units[thousands]}, which puts the rows about {usual} apart, give {Advice(units[thousands])}.";
    }

    private void ChooseForm(Row row)
    {
        FirstText = table.Text(row, Column);
        clock = ClockReader.For(table, Column, row);
        if (clock is null && Spelling.Squeeze(Column.Header).Contains("hhmm", StringComparison.Ordinal))
        {
            throw table.Fault(row.Place, Column, $"{Spelling.Quote(FirstText)} has no colons. Write times of day as 13:59:59.");
        }

        // A count of days, or a count larger than any run's length, starts from some epoch and not from the start of the log.
        isCounter = clock is null && (table.Exact(row, Column) > (decimal)Bounds.BeltTimeS || Column.Factor == DayS);
    }

    private double[] PlainSeconds()
    {
        // A spreadsheet's day numbers or fractions of a day, if read as seconds, would put the rows too close together for a belt.
        if (Column.Factor is null && seconds.Count > 1 && !table.Options.IsAsWritten)
        {
            var spanS = seconds.Max() - seconds.Min();
            var areDates = seconds.Min() is > 36_526 and < 73_050 && spanS < Math.Max(2, seconds.Count / 200);
            var areTimesOfDay = seconds.Max() < 2 && spanS > 0 && seconds.Count > 1 + (100 * spanS);
            if (areDates || areTimesOfDay)
            {
                var what = areDates ? "day numbers" : "times of day, as fractions of a day";
                throw Fault(
                    0,
                    $"as seconds, all {seconds.Count:N0} rows fall within {spanS:G2} s. They are probably a spreadsheet's {what}. If so, give {Advice("days")}."
                );
            }
        }

        table.AssumeUnits(Field.Time);
        return [.. seconds];
    }

    private double[] SinceEarliest()
    {
        if (clock is { HasDates: true, Zone: null } && table.Options.TimeZone is { } zone)
        {
            LocalTimes.ToUniversal(moments, LocalTimes.Zone(zone), (row, cause) => Fault(row, $"{cause}"));
        }

        earliest = moments.Min();
        var latest = moments.Max();
        var description = clock?.Describe(earliest, latest) ?? "counts of a clock";
        if (isCounter && Column.Factor is null)
        {
            GuessedUnit = GuessUnit();
            description = GuessedUnit.Description;
        }

        var factorS = GuessedUnit?.FactorS ?? 1;
        if ((latest - earliest) * factorS > (decimal)Bounds.BeltTimeS)
        {
            var median = Median();
            var stray = median - earliest > latest - median ? earliest : latest;
            throw Fault(
                moments.IndexOf(stray),
                $"this time is {Math.Abs(stray - median) * factorS / DayS:N0} days from the middle of the log, which may span {Bounds.BeltTimeS / 86_400}. If the clock was not set, remove such rows; otherwise split the file."
            );
        }

        table.Notes.Tell(table.Path, $"the times are {description}, counted from the earliest.");

        // A spreadsheet's day number is precise only to the millisecond.
        var digits = Column.Factor is DayS or Field.MicrodayS ? 3 : 9;
        return [.. moments.Select(moment => (double)Math.Round((moment - earliest) * factorS, digits))];
    }

    private decimal Median() => moments.Order().ElementAt(moments.Count / 2);

    private CounterUnit GuessUnit() =>
        CounterUnit.Of(moments[0])
        ?? throw Fault(
            0,
            $"as a Unix time, {Spelling.Quote(FirstText)} would be {CounterUnit.ImpliedDate(moments[0])}, so these count from something else. {LikelyUnitAdvice()}"
        );

    // Seconds that start again with each date would make the days overlap.
    private void CheckAgainstDate(Row row, double timeS)
    {
        if (lastDate is not null && row[dateColumn] != lastDate && timeS < seconds[^1] && !table.Options.JoinsRestarts)
        {
            throw table.Fault(
                row.Place,
                Column,
                "the date changes and the seconds go back. Give times of day as 13:59:59, or lay the days end to end with --join-restarts."
            );
        }

        lastDate = row[dateColumn];
    }

    private BadRowException OutOfRange(Row row) =>
        Table.Bad(
            row.Place,
            Column,
            Invariant(
                $"{Spelling.Quote(row[Column])} is out of range. Give seconds from 0 to {Bounds.BeltTimeS:0} ({Bounds.BeltTimeS / 86_400} days), or a Unix time or a date in every row."
            )
        );
}
