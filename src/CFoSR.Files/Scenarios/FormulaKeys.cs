using CFoSR.Files.Text;

namespace CFoSR.Files.Scenarios;

/// <summary>Reads the <c>[formulas.NAME]</c> tables, whose other keys are the user's own constants.</summary>
internal static class FormulaKeys
{
    public const string Score = "score";
    public const string WaitBelow = "wait_below";

    private const int LongestName = 40;

    public static Formula[] Read(ScenarioTable formulas) =>
        [.. formulas.Keys.Select(key => key.Split('.')[0]).Distinct().ToList().Select(name => Read(name, formulas.Table(name)))];

    /// <summary>Returns the rule of this name: a formula of the scenario, or else a built-in rule.</summary>
    public static IRule RuleNamed(string name, IReadOnlyList<Formula> formulas)
    {
        try
        {
            return formulas.FirstOrDefault(formula => formula.Name == name.Trim()) ?? Rules.Parse(name);
        }
        catch (InputException error) when (formulas.Count > 0)
        {
            throw new InputException($"{error.Message} The scenario's formulas are {Rules.Join(formulas, ", ")}.");
        }
    }

    public static IRule[] RulesNamed(TomlNode names, IReadOnlyList<Formula> formulas) =>
        At(names, () => Array.ConvertAll(names.ToString().Split(','), name => RuleNamed(name, formulas)));

    public static IReadOnlyList<IRule> RulesFor(Scenario cell, TomlNode names, IReadOnlyList<Formula> formulas)
    {
        var rules = RulesNamed(names, formulas);
        return At(names, () => cell.WithRules(rules).ArmRules());
    }

    private static T At<T>(TomlNode names, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (InputException error)
        {
            throw new InputException($"{names.Origin}: {error.Message}");
        }
    }

    private static Formula Read(string name, ScenarioTable keys)
    {
        var text = keys.Text(Score);
        var node = keys.Node(Score);
        if (name.Length is 0 or > LongestName || !name.All(letter => char.IsAsciiLetterOrDigit(letter) || letter is '-' or '_'))
        {
            throw keys.Fault(Score, node, $"a formula's name needs 1 to {LongestName} letters, digits, hyphens or underscores.");
        }

        if (Rules.Reserved.Contains(name, StringComparer.OrdinalIgnoreCase))
        {
            throw keys.Fault(Score, node, $"{name} is a built-in rule. Give the formula another name.");
        }

        if (text is null)
        {
            throw keys.Fault(
                Score,
                keys.Keys.Select(keys.Node).FirstOrDefault(),
                "there is no such formula, or it has no score. Give one such as \"income / sort_s\"."
            );
        }

        if (keys.Keys.FirstOrDefault(key => keys.Node(key)!.Value is not double && IsOfTop(key)) is { } misplaced)
        {
            throw keys.Fault(misplaced, keys.Node(misplaced), $"'{misplaced}' belongs at the top, above the first table.");
        }

        var constants = keys.Keys.Except([Score, WaitBelow]).ToList().ToDictionary(key => key, key => keys.Number(key)!.Value);
        if (constants.Keys.FirstOrDefault(key => Feature.Named(key) is not null || FormulaCompiler.Functions.Contains(key)) is { } taken)
        {
            throw keys.Fault(taken, keys.Node(taken), "a feature or a function has this name. Give the constant another.");
        }

        var parsed = Parse(text, constants, keys);
        if (constants.Keys.Except(parsed.ConstantsUsed).FirstOrDefault() is { } unused)
        {
            var nearest = Spelling.Nearest(unused, parsed.ConstantsUsed.Order(StringComparer.Ordinal).Append(WaitBelow));
            throw keys.Fault(unused, keys.Node(unused), $"the score does not use this constant. The nearest known key is '{nearest}'.");
        }

        return new(name, parsed.Postfix, keys.Number(WaitBelow))
        {
            Text = text,
            Constants = [.. constants.Select(constant => (constant.Key, constant.Value))],
        };
    }

    private static bool IsOfTop(string key) => key == "rules" || KeyNames.DeclarationOf(key) is not null;

    private static FormulaParser Parse(string text, Dictionary<string, double> constants, ScenarioTable keys)
    {
        try
        {
            return new(text, constants);
        }
        catch (InputException error)
        {
            throw keys.Fault(Score, keys.Node(Score), error.Message);
        }
    }
}
