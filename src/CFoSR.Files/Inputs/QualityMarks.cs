using CFoSR.Files.Tables;
using CFoSR.Files.Text;

namespace CFoSR.Files.Inputs;

/// <summary>Tells which of a scale's readings are marked as bad. Systems differ in whether 0 is good, so it asks where the file does not say.</summary>
internal sealed class QualityMarks
{
    // These OPC codes are good. Ignition's uncertain and bad ones lie above them.
    private const int OpcGood = 192;
    private const int LastOpcGood = 255;

    // A column of more numbers than this holds measurements, such as the coal's quality.
    private const int MostCodes = 8;

    private static readonly string[] BadWords = ["bad", "uncertain", "invalid", "error", "fault", "questionable", "坏"];

    // A status may also say only whether the belt runs.
    private static readonly string[] GoodWords =
    [
        "good", "ok", "valid", "normal", "yes", "run", "running", "stop", "stopped", "on", "off", "idle", "好", "良好", "正常", "运行", "停止",
    ];

    private readonly long leastGood = long.MinValue;
    private readonly long mostGood = long.MaxValue;

    public QualityMarks(Table table)
    {
        if (table[Field.Quality] is not { } column)
        {
            return;
        }

        var all = table.Rows().Where(row => !row.IsDamaged).Select(row => row[column]).Distinct().ToList();
        var marks = all.FindAll(mark => CodeOf(mark) is not null);
        var unknown = all.FindAll(IsUnknownWord);
        var isSettled = table.Options.IsAsWritten || table.Options.FiltersBy(column.Header);
        if (unknown.Count > 0 && !isSettled)
        {
            table.Notes.Doubt(table.Path, $"{Question(column, "marks", unknown.Take(MostCodes), "they were read as good")}");
        }

        var name = Spelling.Squeeze(column.Header);
        if (marks.Exists(mark => CodeOf(mark) == OpcGood))
        {
            (leastGood, mostGood) = (OpcGood, LastOpcGood);
        }
        else if (name.Contains("valid", StringComparison.Ordinal) && marks.Exists(mark => CodeOf(mark) == 1))
        {
            leastGood = 1;
        }
        else if (marks.Count is > 1 and <= MostCodes && !isSettled)
        {
            var question = Question(column, "codes", marks, "nothing says which mark a bad reading");

            // A status may only say whether the belt runs.
            table.Notes.Doubt(table.Path, $"{(name == "status" ? question : throw table.HeaderFault(question))}");
        }
    }

    public bool IsBad(string mark) => (CodeOf(mark) is { } code && (code < leastGood || code > mostGood)) || IsBadWord(mark);

    // A word may follow its code, as in "24 (Bad)".
    private static bool IsBadWord(string mark) =>
        BadWords.Any(word => WordsOf(mark).StartsWith(word, StringComparison.OrdinalIgnoreCase));

    private static bool IsUnknownWord(string mark) =>
        mark.Any(char.IsLetter)
        && CodeOf(mark) is null
        && !IsBadWord(mark)
        && !WordsOf(mark).StartsWith("good", StringComparison.OrdinalIgnoreCase)
        && !GoodWords.Contains(WordsOf(mark), StringComparer.OrdinalIgnoreCase);

    private static string WordsOf(string mark) => string.Concat(mark.SkipWhile(letter => !char.IsLetter(letter))).TrimEnd(')', ']', '}');

    private static string Question(Column column, string kind, IEnumerable<string> marks, string doubt) =>
        $"{Spelling.Quote(column.Header)} has the {kind} {Spelling.QuoteAll(marks)}, and {doubt}. "
        + $"Keep the good ones with {Spelling.Option("--where", $"{column.Header}=CODE")}, "
        + $"or all with {Spelling.Option("--ignore", column.Header)}.";

    private static long? CodeOf(string mark) =>
        long.TryParse(mark, NumberStyles.Integer | NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out var code) ? code
        : bool.TryParse(mark, out var isTrue) ? (isTrue ? 1 : 0)
        : null;
}
