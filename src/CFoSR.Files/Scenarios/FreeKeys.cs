using CFoSR.Core.Tuning;
using CFoSR.Files.Text;

namespace CFoSR.Files.Scenarios;

/// <summary>A setting that a tuning may move, between two numbers or two lists of numbers.</summary>
internal sealed record FreeRange(string Key, TomlNode Low, TomlNode High);

/// <summary>Turns the ranges of a tuning into its free numbers, and their values back into settings.</summary>
internal sealed class FreeKeys
{
    private const int MostNumbers = 200;

    private readonly ScenarioReader reader;
    private readonly IReadOnlyList<FreeRange> ranges;

    /// <param name="reader">The scenario.</param>
    /// <param name="path">Its file.</param>
    /// <param name="typed">The ranges as typed, <c>KEY=LOW:HIGH</c>. If there are any, they replace the file's.</param>
    public FreeKeys(ScenarioReader reader, string path, IReadOnlyList<string> typed)
    {
        this.reader = reader;
        ranges = typed.Count > 0 ? [.. typed.Select(Parse)] : reader.Basis.Free;
        Numbers = [.. ranges.SelectMany(NumbersOf)];
        if (Numbers.Count is 0 or > MostNumbers)
        {
            throw new InputException(
                $"{path}: tune needs 1 to {MostNumbers} numbers to move. Give --free KEY=LOW:HIGH, or [[tune.free]] tables."
            );
        }

        if (ranges.All(range => IdleFormulaOf(range) is not null))
        {
            var formula = IdleFormulas[0];
            throw new InputException(
                $"{ranges[0].Low.Origin}: no arm uses the formula {formula}, so it changes no run. Try --rules {formula}."
            );
        }
    }

    public IReadOnlyList<FreeNumber> Numbers { get; }

    /// <summary>The formulas that have a free number, and that no arm uses.</summary>
    public IReadOnlyList<string> IdleFormulas => [.. ranges.Select(IdleFormulaOf).OfType<string>().Distinct()];

    public static IReadOnlyList<FreeRange> Read(ScenarioTable tune) =>
        [
            .. tune.Tables("free")
                .Select(free =>
                {
                    var key = free.Text("setting") ?? free.Missing("setting", "", "Give a key such as \"belt.speed_m_s\".");
                    var range = free.List("range")
                        ?? free.Missing<IReadOnlyList<TomlNode>>("range", [new(0.0, ""), new(1.0, "")], "Give [low, high].");
                    return range is [var low, var high]
                        ? new FreeRange(key, low, high)
                        : throw free.Fault("range", free.Node("range"), "give [low, high].");
                }),
        ];

    /// <summary>Returns each free setting with its value, as <c>--set</c> would give it.</summary>
    public List<(string Key, TomlNode Value)> SettingsAt(double[] values)
    {
        var next = 0;
        return [.. ranges.Select(range => (range.Key, ValueOf(range)))];

        TomlNode ValueOf(FreeRange range)
        {
            var ends = Listed(range.Low).Zip(Listed(range.High));
            var nodes = ends.Select(end => range.Low with { Value = end.First == end.Second ? end.First : values[next++] }).ToList();
            return range.Low.Value is double ? nodes[0] : range.Low with { Value = nodes };
        }
    }

    private static FreeRange Parse(string text)
    {
        var origin = $"--free {text}";
        return
            text.Split('=', 2, StringSplitOptions.TrimEntries) is [var key, var range]
            && range.Split(':', StringSplitOptions.TrimEntries) is [var low, var high]
            ? new(key, TomlNode.ParseValue(low, origin, 0), TomlNode.ParseValue(high, origin, 0))
            : throw new InputException($"{origin}: write KEY=LOW:HIGH, such as belt.speed_m_s=0.4:1.2.");
    }

    private static double[] Listed(TomlNode end) =>
        [
            .. (end.Value as List<TomlNode> ?? [end]).Select(node =>
                node.Value is double number && double.IsFinite(number) && Math.Abs(number) < 1e100
                    ? number
                    : throw new InputException($"{end.Origin}: {TomlNode.NotNumber(node.ToString())}")
            ),
        ];

    private string? IdleFormulaOf(FreeRange range) =>
        range.Key.Split('.') is ["formulas", var name, _] && reader.Basis.Scenario.Arms.All(arm => arm.Rule.Name != name) ? name : null;

    private IEnumerable<FreeNumber> NumbersOf(FreeRange range)
    {
        var key = range.Key;
        var (lows, highs) = (Listed(range.Low), Listed(range.High));
        var isList = range.Low.Value is not double;
        var given = GivenValueOf(key);
        var declared = KeyNames.DeclarationOf(key);
        var cause = key switch
        {
            _ when !reader.Basis.Keys.KnownKeys.Contains(key) =>
                $"unknown key {Spelling.Quote(key)}. The nearest known key is '{Spelling.Nearest(key, reader.Basis.Keys.KnownKeys)}'.",
            _ when SharedSettings.Holds(key)
                    || key.StartsWith("search.", StringComparison.Ordinal)
                    || declared?.Declared.ChangesNoRun == true => $"{key} changes no run, so it cannot be tuned.",
            _ when given is null && declared?.IsNumber == false && !isList => $"{key} is not a number, so it cannot be tuned.",
            _ when ranges.Count(other => other.Key == key) > 1 => $"{key} is freed twice. Give it one range.",
            _ when lows.Length != highs.Length
                    || isList == (range.High.Value is double)
                    || (given is not null && given.Length != lows.Length) =>
                $"each end of the range needs the shape of {key}. For a list, write [2000,4000]:[2500,5000].",
            _ when lows.Zip(highs).Any(end => end.First > end.Second) || lows.SequenceEqual(highs) =>
                "the range is reversed or empty. Give the low end first.",
            _ => null,
        };
        if (cause is not null)
        {
            throw new InputException($"{range.Low.Origin}: {cause}");
        }

        return from place in Enumerable.Range(0, lows.Length)
               where lows[place] < highs[place]
               select new FreeNumber(KeyNames.Of(key), isList ? place : null, lows[place], highs[place], given?[place])
               {
                   IsWhole = declared?.Type == typeof(int),
               };
    }

    // A key that stands for several arms starts from the first one's value.
    private double[]? GivenValueOf(string key)
    {
        var settings = reader.Basis.Settings;
        var parts = key.Split('.');
        var value = parts switch
        {
            ["formulas", var name, var constant] when settings.Formulas.FirstOrDefault(formula => formula.Name == name) is { } formula =>
                constant == FormulaKeys.WaitBelow
                    ? formula.WaitBelow
                    : formula.Constants.FirstOrDefault(known => known.Name == constant).Value,
            ["arms", .., "count" or "pitch_mm"] or ["vision", "distance_mm"] => reader.Basis.Keys.WrittenValueOf(key),
            ["arms", .. var name, var last] => ValueIn(ArmNamed(string.Join('.', name)), $"arms.{last}"),
            _ => ValueIn(settings.Cell, key),
        };
        var node = TomlNode.ParseValue(ScenarioWriter.Toml(value) ?? "", key, 0);
        return (node.Value as List<TomlNode> ?? [node]).TrueForAll(item => item.Value is double) ? Listed(node) : null;

        Arm? ArmNamed(string name) =>
            settings.Cell.Arms.FirstOrDefault(arm => arm.Name == name)
            ?? settings.Cell.Arms.FirstOrDefault(arm => name == "*" || arm.Name == $"{name}-1");

        static object? ValueIn(object? owner, string declaredKey) =>
            owner is null ? null : Setting.ValuesIn(owner).FirstOrDefault(entry => entry.Setting.Declared.Key == declaredKey).Value;
    }
}
