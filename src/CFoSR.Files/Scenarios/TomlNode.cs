using System.Text.RegularExpressions;
using CFoSR.Files.Text;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace CFoSR.Files.Scenarios;

/// <summary>A value from a scenario or the command line, and where it was written.</summary>
/// <param name="Value">A string, a double, a bool, a list of nodes or a <see cref="TomlTable"/>.</param>
/// <param name="Origin">Such as <c>cell.toml, line 7</c>.</param>
/// <param name="Precedence">0 in the file, and higher for each later override.</param>
internal sealed partial record TomlNode(object Value, string Origin, int Precedence = 0)
{
    public const string PathAdvice = "Write a path with forward slashes, or in 'single quotes'.";

    private const int Deepest = 32;

    /// <summary>The number as it was written, where its point could part thousands, as in 320.000.</summary>
    public string? AsThousands { get; private init; }

    /// <summary>The line of the file on which it was written. It is 1 for a value of the command line.</summary>
    public int Line => int.TryParse(Origin[(Origin.LastIndexOf(' ') + 1)..], CultureInfo.InvariantCulture, out var line) ? line : 1;

    public static TomlTable ParseDocument(string text, string path)
    {
        CheckDepth(text, path);
        var document = SyntaxParser.Parse(text, path, validate: true);
        if (document.HasErrors && document.Diagnostics.First(diagnostic => diagnostic.Kind == DiagnosticMessageKind.Error) is var error)
        {
            var line = text.Split('\n').ElementAtOrDefault(error.Span.Start.Line)?.Trim() ?? "";
            var hint =
                line.AsSpan().ContainsAny("“”‘’") ? " Use straight quotes."
                : line.Contains('\\') ? $" {PathAdvice}"
                : line.Contains('[') ? ""
                : ThousandsAdvice(line) is { } advice ? $" {advice}"
                : line.Contains(',') ? " Write numbers with a decimal point."
                : "";
            throw new InputException(
                $"{path}, line {error.Span.Start.Line + 1}: {Spelling.Quote(line)} is not valid TOML. {error.Message.TrimEnd('.')}.{hint}"
            );
        }

        var root = new TomlTable();
        AddAll(root, document.KeyValues, path);
        foreach (var table in document.Tables)
        {
            var keys = KeysOf(table.Name!);
            var origin = OriginOf(table, path);
            var child = new TomlTable();
            var parent = Descend(root, keys[..^1], origin);
            if (table is TableArraySyntax)
            {
                parent.TryAdd(keys[^1], new(new List<TomlNode>(), origin));
                (parent[keys[^1]].Value as List<TomlNode> ?? throw Clash(keys[^1], origin)).Add(new(child, origin));
            }
            else
            {
                child = Descend(parent, keys[^1..], origin);
            }

            AddAll(child, table.Items, path);
        }

        return root;
    }

    /// <summary>A value as typed after <c>--set key=</c>. What is not TOML is text, so that names need no quotes.</summary>
    public static TomlNode ParseValue(string text, string origin, int precedence)
    {
        try
        {
            // Tomlyn wants a digit before the point, and people leave it out.
            var zero = text.StartsWith('.') && text.Skip(1).All(char.IsAsciiDigit) ? "0" : "";
            return ParseDocument($"value = {zero}{text}", origin)["value"].From(origin, precedence);
        }
        catch (InputException)
        {
            return new(text, origin, precedence);
        }
    }

    /// <summary>Says why this text is refused as a number, in a file or in an option.</summary>
    public static string NotNumber(string text) =>
        $"{Spelling.Quote(text)} is not a finite number. "
        + (ThousandsAdvice(text) ?? "Write one like 0.5, with a decimal point and no quotes or unit.");

    public TomlNode From(string origin, int precedence) =>
        new(Value is List<TomlNode> items ? items.ConvertAll(item => item.From(origin, precedence)) : Value, origin, precedence)
        {
            AsThousands = AsThousands,
        };

    /// <summary>As it stands in a result file.</summary>
    public override string ToString() =>
        Value switch
        {
            List<TomlNode> items => items.TrueForAll(item => item.Value is string)
                ? string.Join(',', items)
                : $"[{string.Join(", ", items)}]",
            TomlTable => "a table",
            bool flag => flag ? "true" : "false",
            _ => Convert.ToString(Value, CultureInfo.InvariantCulture) ?? "",
        };

    [GeneratedRegex(@"(?<![\d.,_])[1-9]\d{0,2}([.,]\d{3})+(?!\d)")]
    private static partial Regex Thousands();

    // Advice to write a point would turn 320,000 into 320.
    private static string? ThousandsAdvice(string text) =>
        Thousands().Match(text) is { Success: true, Value: var number } && number.Split('.').Length != 2
            ? $"For thousands, write {Parted(number, "")} or {Parted(number, "_")}. A point makes a fraction."
            : null;

    private static string Parted(string number, string mark) => string.Join(mark, number.Split(',', '.'));

    // The parser recurses, and a stack overflow cannot be caught.
    private static void CheckDepth(string text, string path)
    {
        var depth = 0;
        foreach (var letter in text)
        {
            if (letter is '[' or '{')
            {
                depth++;
            }
            else if (letter is ']' or '}' && depth > 0)
            {
                depth--;
            }

            if (depth > Deepest)
            {
                throw new InputException($"{path}: brackets are nested more than {Deepest} deep. Check that each is closed.");
            }
        }
    }

    private static string OriginOf(SyntaxNode node, string path) => $"{path}, line {node.Span.Start.Line + 1}";

    private static InputException Clash(string key, string origin) =>
        new($"{origin}: {Spelling.Quote(key)} is already defined. Define it once.");

    private static string[] KeysOf(KeySyntax key) =>
        [
            .. key
                .DotKeys.Select(item => item.Key)
                .Prepend(key.Key)
                .Select(part => (part is BareKeySyntax bare ? bare.Key?.Text : (part as StringValueSyntax)?.Value) ?? ""),
        ];

    private static TomlTable Descend(TomlTable table, string[] keys, string origin)
    {
        foreach (var key in keys)
        {
            table.TryAdd(key, new(new TomlTable(), origin));
            table =
                (table[key].Value is List<TomlNode> and [.., var last] ? last : table[key]).Value as TomlTable ?? throw Clash(key, origin);
        }

        return table;
    }

    private static TomlTable AddAll(TomlTable table, IEnumerable<KeyValueSyntax> pairs, string path)
    {
        foreach (var pair in pairs)
        {
            var keys = KeysOf(pair.Key!);
            var origin = OriginOf(pair.Key!, path);
            var written = (pair.Value as FloatValueSyntax)?.Token?.Text ?? "";
            var node = new TomlNode(ValueOf(pair.Value!, path), origin) { AsThousands = Thousands().IsMatch(written) ? written : null };
            if (!Descend(table, keys[..^1], origin).TryAdd(keys[^1], node))
            {
                throw Clash(keys[^1], origin);
            }
        }

        return table;
    }

    private static object ValueOf(ValueSyntax value, string path) =>
        value switch
        {
            StringValueSyntax text => text.Value ?? "",
            IntegerValueSyntax whole => (double)whole.Value,
            FloatValueSyntax number => number.Value + 0.0,
            BooleanValueSyntax flag => flag.Value,
            ArraySyntax array => array.Items.Select(item => new TomlNode(ValueOf(item.Value!, path), OriginOf(item.Value!, path))).ToList(),
            InlineTableSyntax table => AddAll([], table.Items.Select(item => item.KeyValue!), path),
            _ => value.ToString().Trim(),
        };
}

internal sealed class TomlTable : OrderedDictionary<string, TomlNode>;
