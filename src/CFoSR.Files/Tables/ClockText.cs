using System.Text.RegularExpressions;

namespace CFoSR.Files.Tables;

/// <summary>A time of day with what may stand around it. Seconds are exact.</summary>
internal readonly partial record struct ClockText(string Date, decimal Seconds, int? OffsetS)
{
    public static ClockText? Parse(string text)
    {
        if (Pattern().Match(text) is not { Success: true, Groups: var parts })
        {
            return null;
        }

        var hours = Whole(parts["h"]);
        var minutes = Whole(parts["m"]);
        var half = parts["half"].Value.ToUpperInvariant();
        var seconds = parts["s"].Success ? decimal.Parse(parts["s"].Value.Replace(',', '.'), CultureInfo.InvariantCulture) : 0;
        if (minutes > 59 || seconds >= 61 || (half.Length > 0 && hours is < 1 or > 12) || (parts["date"].Length > 0 && hours > 24))
        {
            return null;
        }

        hours = half.Length == 0 ? hours : (hours % 12) + (half == "P" ? 12 : 0);
        int? offsetS = parts["zone"].Success
            ? (parts["sign"].Value == "-" ? -1 : 1) * ((Whole(parts["zh"]) * 3600) + (Whole(parts["zm"]) * 60))
            : null;
        return new(parts["date"].Value, (hours * 3600) + (minutes * 60) + seconds, offsetS);
    }

    /// <summary>The day that a date stands for, under each order of day and month.</summary>
    public static (DateOnly? Dmy, DateOnly? Mdy) DaysOf(string date)
    {
        if (NumericDate().Match(date) is not { Success: true, Groups: var parts })
        {
            DateOnly? named =
                date.Any(char.IsAsciiLetter)
                && date.Count(char.IsAsciiDigit) >= 3
                && DateOnly.TryParse(date, CultureInfo.InvariantCulture, out var day)
                    ? day
                    : null;
            return (named, named);
        }

        var first = Whole(parts[1]);
        var second = Whole(parts[3]);
        var third = Whole(parts[4]);
        var year = third < 100 ? 2000 + third : third;

        // Nobody puts the month first between dots.
        return parts[1].Length == 4
            ? (Day(first, second, third), Day(first, second, third))
            : (Day(year, second, first), parts[2].Value == "." ? Day(year, second, first) : Day(year, first, second));

        static DateOnly? Day(int year, int month, int day) =>
            year > 0 && month is >= 1 and <= 12 && day >= 1 && day <= DateTime.DaysInMonth(year, month) ? new(year, month, day) : null;
    }

    private static int Whole(Group digits) => digits.Success ? int.Parse(digits.ValueSpan, CultureInfo.InvariantCulture) : 0;

    [GeneratedRegex(
        @"^(?:(?<date>.{6,30}?)(?:T|,?\s+))?(?<h>[0-9]{1,3}):(?<m>[0-9]{2})(?::(?<s>[0-9]{2}(?:[.,][0-9]{1,12})?))?\s*(?:(?<half>[AP])\.?M\.?)?\s*(?<zone>Z|UTC|GMT|(?<sign>[+-])(?<zh>[0-9]{2})(?::?(?<zm>[0-9]{2}))?)?$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Pattern();

    [GeneratedRegex(@"^([0-9]{1,4})([-/.年])([0-9]{1,2})[-/.月]([0-9]{1,4})日?$")]
    private static partial Regex NumericDate();
}
