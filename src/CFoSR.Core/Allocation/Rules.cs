using System.Runtime.CompilerServices;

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

    internal static IRule[] ParseList(string names) => [.. names.Split(',').Select(Parse)];

    internal static string Join(IEnumerable<IRule> rules, string separator = ",") =>
        string.Join(separator, rules.Select(rule => rule.Name));
}

internal enum RuleKind
{
    Fifo,
    Bf,
    Spt,
    Weighted,
    IncomeRate,
    Hungarian,
    Lookahead,
}

/// <summary>Eq. 29 and its relatives. The weight is k1 of Eq. 20.</summary>
internal sealed record BuiltInRule(string Name, RuleKind Kind, double Weight = 0) : IRule
{
    public const double Tie = 1e-12;

    // Most rules are weighted sums, which spares the kernel a branch that it could not predict.
    private readonly double incomeWeight = Kind is RuleKind.Fifo or RuleKind.Spt ? 0 : 1 - Weight;
    private readonly double sortWeight = Kind == RuleKind.Spt ? 1 : 0;

    public double Score(in Match match) => Score(match.Income, match.SortS, match.Quickness);

    /// <summary>FIFO scores all alike, and a tie goes to the earlier arrival.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Score(double income, double sortS, double quickness) =>
        Kind switch
        {
            RuleKind.IncomeRate => income / Math.Max(sortS, 1e-9),
            _ => (Weight * quickness) + (incomeWeight * income) - (sortWeight * sortS),
        };

    public override string ToString() => Name;
}
