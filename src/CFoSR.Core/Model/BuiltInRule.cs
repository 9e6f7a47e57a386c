using System.Runtime.CompilerServices;

namespace CFoSR.Core.Model;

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
            _ => OcBMtam.Benefit(Weight, quickness, incomeWeight, income) - (sortWeight * sortS),
        };

    public override string ToString() => Name;
}
