namespace CFoSR.Core;

/// <summary>The built-in rules.</summary>
public static class Rules
{
    /// <summary>The earliest arrival.</summary>
    public static IRule Fifo { get; } = new BuiltInRule("fifo", RuleKind.Fifo);

    /// <summary>The highest income.</summary>
    public static IRule Bf { get; } = new BuiltInRule("bf", RuleKind.Bf);

    /// <summary>The shortest sort time.</summary>
    public static IRule Spt { get; } = new BuiltInRule("spt", RuleKind.Spt);

    /// <summary>The highest income per second of arm time.</summary>
    public static IRule IncomeRate { get; } = new BuiltInRule("income-rate", RuleKind.IncomeRate);

    /// <summary>The free arms with this rule share out their matches: as many picks as possible, then the highest total benefit at k1 = 0.5.</summary>
    public static IRule Hungarian { get; } = new BuiltInRule("hungarian", RuleKind.Hungarian, 0.5);

    /// <summary>The arms with this rule are planned together over all that vision has reported, for the highest yield.</summary>
    public static IRule Lookahead { get; } = new BuiltInRule("lookahead", RuleKind.Lookahead);

    private static IRule[] Named { get; } = [Fifo, Bf, Spt, IncomeRate, Hungarian, Lookahead];

    /// <summary>All the rules, for help and errors.</summary>
    internal static string Listing => $"{Join(Named, ", ")} and weighted:K, with K from 0 to 1";

    /// <summary>The highest benefit (Eq. 20).</summary>
    /// <param name="k1">The weight of quickness, from 0 to 1; income has the rest.</param>
    public static IRule Weighted(double k1) =>
        k1 is >= 0 and <= 1
            ? new BuiltInRule(Invariant($"weighted:{k1}"), RuleKind.Weighted, k1)
            : throw new InputException(Invariant($"the weight in 'weighted:{k1}' is out of range. Give a number from 0 to 1."));

    /// <summary>The built-in rule of this name, such as <c>spt</c> or <c>weighted:0.25</c>.</summary>
    /// <exception cref="InputException">There is none.</exception>
    public static IRule Parse(string name)
    {
        var wanted = name.Trim().ToLowerInvariant();
        if (
            wanted.Split(':') is ["weighted", var weight]
            && double.TryParse(weight, NumberStyles.Float, CultureInfo.InvariantCulture, out var k1)
        )
        {
            return Weighted(k1);
        }

        return Array.Find(Named, rule => rule.Name == wanted)
            ?? throw new InputException($"unknown rule '{name}'. The rules are {Listing}.");
    }

    /// <summary>The rules that a check for a better one tries.</summary>
    internal static IRule[] Simple { get; } = [Fifo, Bf, Spt, IncomeRate, Weighted(0.5)];

    /// <summary>Whether each arm chooses by itself, among what it can reach now.</summary>
    internal static bool AreSimple(IEnumerable<IRule> rules) => !rules.Any(rule => rule.Equals(Lookahead) || rule.Equals(Hungarian));

    /// <summary>The names that no formula may have.</summary>
    internal static IEnumerable<string> Reserved => Named.Select(rule => rule.Name).Append("weighted");

    internal static IRule[] ParseList(string names) => [.. names.Split(',').Select(Parse)];

    internal static string Join(IEnumerable<IRule> rules, string separator = ",") =>
        string.Join(separator, rules.Select(rule => rule.Name));

    /// <summary>Returns the text that stands for these rules in a job. A built-in rule's is its name.</summary>
    internal static string KeyOf(IEnumerable<IRule> rules) => string.Join(',', rules.Select(KeyOf));

    internal static string KeyOf(IRule rule) => rule is Formula formula ? formula.Key : rule.Name;

    internal static IRule FromKey(string key) => Formula.FromKey(key) ?? Parse(key);
}
