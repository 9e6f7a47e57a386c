using CFoSR.Core.Model;
using CFoSR.Core.Simulation;
using CFoSR.Core.Studies;

namespace CFoSR.Core.Design;

/// <summary>A cell with its results on shifts that the search never saw.</summary>
internal sealed record ConfirmedCell(ScoredCell Cell, IReadOnlyList<Measures> Shifts, DesignTarget Target)
{
    public int Hits => Target.Hits(Shifts);

    public double Level => Target.LevelOf(Shifts);

    public bool MeetsTarget => Level >= Target.AtLeast;

    public Estimate Estimate(Measure measure) => Studies.Estimate.Of(Shifts.Select(measure.Of));
}

/// <summary>Which cell to buy.</summary>
/// <param name="Brief">The question.</param>
/// <param name="Proposal">The cheapest cell that meets the target, or else the nearest.</param>
/// <param name="Front">The cells that no other beats on both price and yield, cheapest first.</param>
/// <param name="Rejected">Cheaper cells that met the target in the search and missed it on fresh shifts.</param>
/// <param name="Tried">Every cell that was scored.</param>
internal sealed record DesignStudy(
    DesignBrief Brief,
    ConfirmedCell Proposal,
    IReadOnlyList<ConfirmedCell> Front,
    IReadOnlyList<ConfirmedCell> Rejected,
    IReadOnlyList<ScoredCell> Tried
)
{
    private const double NearMiss = 0.01;

    public static void Check(Setup basis, DesignBrief brief)
    {
        var most = Bounds.Jobs / brief.Shifts;
        Bounds.Require(
            "design.method",
            brief.Method != DesignMethod.Exhaustive || !DesignSearch.AllLayouts(brief, basis.Scenario).Skip(most).Any(),
            $"there are more than {most:N0} cells, which at {brief.Shifts} shifts each is past the limit of {Bounds.Jobs:N0} runs. Use method = \"search\"."
        );
    }

    public static async Task<DesignStudy> RunAsync(IJobRunner runner, Setup basis, DesignBrief brief)
    {
        // Ordered without regard to how they were found, so that a search and an enumeration break ties alike.
        var tried = (await new DesignSearch(runner, basis, brief).RunAsync())
            .OrderBy(cell => cell.Price)
            .ThenByDescending(cell => cell.Yield)
            .ThenBy(cell => cell.Layout.Key, StringComparer.Ordinal)
            .ToList();
        var front = await Task.WhenAll(RisingInYield(tried).Select(ConfirmAsync));

        // One try for each purchase, as more would let a cell pass by luck. Near misses get theirs too: a few shifts judge a tail poorly.
        var contenders = tried.GroupBy(cell => cell.Layout.Purchase).Select(purchase => purchase.MaxBy(cell => cell.Level)!).ToList();
        var confirmed = new List<ConfirmedCell>();
        foreach (
            var cell in contenders
                .Where(cell => cell.Level >= brief.Target.AtLeast - NearMiss)
                .OrderBy(cell => cell.Price)
                .ThenByDescending(cell => cell.Level)
        )
        {
            confirmed.Add(await ConfirmAsync(cell));
            if (confirmed[^1].MeetsTarget)
            {
                break;
            }
        }

        ConfirmedCell[] all = [.. confirmed, .. front, await ConfirmAsync(tried.MaxBy(cell => cell.Level)!)];
        var proposal = all.Where(cell => cell.MeetsTarget).MinBy(cell => cell.Cell.Price) ?? all.MaxBy(cell => cell.Level)!;
        return new(
            brief,
            proposal,
            front,
            [
                .. confirmed.Where(cell =>
                    !cell.MeetsTarget && cell.Cell.Level >= brief.Target.AtLeast && cell.Cell.Price < proposal.Cell.Price
                ),
            ],
            tried
        );

        async Task<ConfirmedCell> ConfirmAsync(ScoredCell cell) =>
            new(
                cell,
                (
                    await SearchStudy.MeasureAsync(
                        runner,
                        cell.Setup,
                        [cell.Setup.Scenario.ArmRules()],
                        Replications.Fresh(brief.FreshShifts)
                    )
                )[0],
                brief.Target
            );
    }

    private static IEnumerable<ScoredCell> RisingInYield(IEnumerable<ScoredCell> cheapestFirst)
    {
        var best = double.NegativeInfinity;
        foreach (var cell in cheapestFirst.Where(cell => cell.Yield > best))
        {
            best = cell.Yield;
            yield return cell;
        }
    }
}
