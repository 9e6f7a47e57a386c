using System.Text.RegularExpressions;
using CFoSR.Files.Text;

namespace CFoSR.Files.Scenarios;

/// <summary>Reads a formula's text into postfix order, with each constant replaced by its value.</summary>
/// <remarks>The libraries for expressions accept far more than arithmetic, and recurse without a limit.</remarks>
internal sealed partial class FormulaParser
{
    public const int MostLetters = 2000;
    public const int MostDepth = 32;

    // The operators, from those that bind least.
    private static readonly string[][] Levels = [["<", "<=", ">", ">=", "==", "!="], ["+", "-"], ["*", "/"]];

    private readonly IReadOnlyDictionary<string, double> constants;
    private readonly Queue<(string Text, int Column)> tokens;
    private int depth;

    /// <exception cref="InputException">The text is not a formula. The message gives the column.</exception>
    public FormulaParser(string text, IReadOnlyDictionary<string, double> constants)
    {
        if (text.Length > MostLetters)
        {
            throw new InputException(Invariant($"the formula has {text.Length:N0} characters, and the limit is {MostLetters:N0}."));
        }

        this.constants = constants;
        tokens = new(Token().Matches(text).Select(token => (AsTyped(token.Value), token.Index + 1)).Append(("", text.Length + 1)));
        ReadLevel(0);
        Expect("", "an operator");
        if (Postfix.Count > FormulaCompiler.MostWords)
        {
            throw new InputException(Invariant($"the formula has over {FormulaCompiler.MostWords:N0} names, numbers and operators."));
        }
    }

    public List<string> Postfix { get; } = [];

    public HashSet<string> ConstantsUsed { get; } = [];

    private string Next => tokens.Peek().Text;

    [GeneratedRegex(@"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?|\w+|[<>=!]=|[^\s\p{Cf}]")]
    private static partial Regex Token();

    // A formula that is pasted from a paper has its signs, and may have spaces of no width.
    private static string AsTyped(string token) =>
        token switch
        {
            "−" or "–" => "-",
            "×" or "·" or "⋅" or "∗" => "*",
            "÷" => "/",
            "≤" => "<=",
            "≥" => ">=",
            "≠" => "!=",
            _ => token,
        };

    private void ReadLevel(int level)
    {
        if (level == Levels.Length)
        {
            ReadValue();
            return;
        }

        ReadLevel(level + 1);
        for (var count = 0; Levels[level].Contains(Next); count++)
        {
            // In arithmetic a < b < c compares a 1 or 0 with c, which nobody means.
            var operation =
                level == 0 && count > 0 ? throw Fault("comparisons cannot be chained. Write (a < b) * (b < c).") : tokens.Dequeue().Text;
            ReadLevel(level + 1);
            Postfix.Add(operation);
        }
    }

    private void ReadValue()
    {
        if (depth++ > MostDepth)
        {
            throw Fault($"brackets, signs and functions are nested more than {MostDepth} deep.");
        }

        var token = Next;
        if (token is "-" or "+")
        {
            tokens.Dequeue();
            ReadValue();
            Postfix.AddRange(token == "-" ? [FormulaCompiler.Negate] : []);
        }
        else if (token == "(")
        {
            tokens.Dequeue();
            ReadLevel(0);
            Expect(")", "an operator or ')'");
        }
        else if (FormulaCompiler.Functions.Contains(token))
        {
            ReadCall(tokens.Dequeue().Text);
        }
        else
        {
            Postfix.Add(WordOf(token));
            tokens.Dequeue();
        }

        depth--;
    }

    private void ReadCall(string function)
    {
        var arity = FormulaCompiler.ArityOf(function);
        var shape = $"{function}({string.Join(", ", "abc"[..arity].ToCharArray())})";
        for (var argument = 0; argument < arity; argument++)
        {
            Expect(argument == 0 ? "(" : ",", $"'{(argument == 0 ? '(' : ',')}', as in {shape},");
            ReadLevel(0);
        }

        while (function is "min" or "max" && Next == ",")
        {
            Postfix.Add(function);
            tokens.Dequeue();
            ReadLevel(0);
        }

        Expect(")", $"')', as in {shape},");
        Postfix.Add(function);
    }

    private string WordOf(string token)
    {
        if (token is [>= '0' and <= '9', ..] or ['.', _, ..])
        {
            var number = double.Parse(token, CultureInfo.InvariantCulture);
            return double.IsFinite(number) ? Invariant($"{number}") : throw Fault($"{Spelling.Quote(token)} is too large a number.");
        }

        if (constants.TryGetValue(token, out var value))
        {
            ConstantsUsed.Add(token);
            return Invariant($"{value}");
        }

        if (token.Length == 0 || !(char.IsLetterOrDigit(token[0]) || token[0] == '_'))
        {
            throw Unexpected("a number, a name or '('");
        }

        var known = constants.Keys.Concat(Feature.All.Select(feature => feature.Name)).Concat(FormulaCompiler.Functions);
        return Feature.Named(token)?.Name
            ?? throw Fault($"unknown name {Spelling.Quote(token)}. The nearest known name is '{Spelling.Nearest(token, known)}'.");
    }

    private void Expect(string token, string wanted) => _ = Next == token ? tokens.Dequeue() : throw Unexpected(wanted);

    private InputException Unexpected(string wanted)
    {
        var hint = Next switch
        {
            "^" or "*" => " There is no power: write x * x, or sqrt(x).",
            "=" => " To compare, write ==.",
            "," => " Write numbers with a decimal point.",
            _ => "",
        };
        return Fault($"{wanted} was expected, but {(Next.Length == 0 ? "the formula ends" : $"there is {Spelling.Quote(Next)}")}.{hint}");
    }

    private InputException Fault(string cause) => new(Invariant($"at character {tokens.Peek().Column}: {cause}"));
}
