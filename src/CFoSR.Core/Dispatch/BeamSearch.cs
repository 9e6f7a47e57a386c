using System.Runtime.CompilerServices;
using CFoSR.Core.Motion;

namespace CFoSR.Core.Dispatch;

/// <summary>
/// A beam search over the objects in order of arrival. It keeps a few plans, each a route for every arm. An object is tried on
/// each arm of each plan, or left, and the most promising results are kept. They are kept from one decision to the next.
/// </summary>
internal sealed class BeamSearch
{
    // Two plans count as equal if they differ by less than the worth of this much arm time.
    private const double GrainS = 0.08;
    private const double CostsPerWorth = 10_000;

    private readonly RoutePool pool = new();
    private readonly CellModel cell;
    private readonly PlannedArm[] arms;
    private readonly Rail? rail;
    private readonly int[][] neighbours;
    private readonly PlannedArm[][] outsiders;
    private readonly int width;
    private readonly Frontier frontier;
    private readonly long[] entries;
    private readonly int[] costs;
    private readonly Ranking branches;
    private Route[] plans;
    private Route[] grown;
    private int count;
    private int round;

    // The newest object is only tried, not branched on: which plans to keep depends on when the next one comes.
    private PlannableObject? newest;

    /// <param name="cell">The cell.</param>
    /// <param name="arms">The arms to plan for.</param>
    /// <param name="allArms">All planned arms. Under a clearance, plans avoid the routes that the others follow.</param>
    /// <param name="rail">What the arms hold, where they must keep a clearance.</param>
    /// <param name="width">How many plans to keep.</param>
    public BeamSearch(CellModel cell, PlannedArm[] arms, PlannedArm[] allArms, Rail? rail, int width)
    {
        this.cell = cell;
        this.rail = rail;
        this.arms = arms;
        this.width = width;
        int[] indices = [.. arms.Select(arm => arm.Dispatched.Index)];
        neighbours = Array.ConvertAll(
            indices,
            index => cell.NeighboursOf(index).Select(other => indices.IndexOf(other)).Where(arm => arm >= 0).ToArray()
        );
        outsiders = Array.ConvertAll(
            indices,
            index => allArms.Except(arms).Where(other => cell.NeighboursOf(index).Contains(other.Dispatched.Index)).ToArray()
        );
        frontier = new(arms.Length + 1, width);
        entries = new long[arms.Length];
        costs = new int[arms.Length + 1];
        branches = new(width * (arms.Length + 1));
        plans = new Route[width * arms.Length];
        grown = new Route[plans.Length];
        Clear();
        Follow(RoutesOf(0));
    }

    /// <summary>How many routes have been tried with an object, or timed afresh.</summary>
    public long Work { get; private set; }

    /// <summary>Forgets all objects.</summary>
    public void Clear()
    {
        count = 1;
        newest = null;
        for (var arm = 0; arm < arms.Length; arm++)
        {
            plans[arm] = pool.Take(arms[arm]);
        }
    }

    /// <summary>Brings all plans up to date. Returns whether the one that was followed has lost a pick.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Retime()
    {
        round++;
        Work += count * arms.Length;
        newest = newest is { IsGone: false } ? newest : null;
        foreach (var route in plans.AsSpan(0, count * arms.Length))
        {
            route.Retime(round);
        }

        var hasLostPick = false;
        foreach (var arm in arms)
        {
            arm.Followed.Retime(round);
            hasLostPick |= arm.Followed.HasLostPick;
        }

        return hasLostPick;
    }

    /// <summary>Adds an object to the search. Objects must come in order of arrival.</summary>
    public void Add(PlannableObject plannable)
    {
        if (newest is not null)
        {
            Tidy();
            for (var arm = 0; arm < arms.Length; arm++)
            {
                entries[arm] = Math.Max(arms[arm].Dispatched.Model.ZoneTick(plannable.TimeS), arms[arm].IdleDue);
            }

            Work += count * arms.Length;
            Keep(newest, Branch(newest));
        }

        newest = plannable;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Choose()
    {
        var best = (Plan: 0, Taker: -1, Worth: double.NegativeInfinity);
        var windows = newest?.Windows ?? [];
        Tidy();
        for (var plan = 0; plan < count; plan++)
        {
            var routes = RoutesOf(plan);
            var worth = -Clashes(routes);
            for (var arm = 0; arm < arms.Length; arm++)
            {
                worth += routes[arm].Worth - arms[arm].Overrun.CostOf(routes[arm].Due);
            }

            best = worth > best.Worth + 1e-9 ? (plan, -1, worth) : best;
            for (var arm = 0; arm < windows.Length; arm++)
            {
                if (routes[arm].With(windows[arm]) is { } longer)
                {
                    var overrun = arms[arm].Overrun.CostOf(longer.Due) - arms[arm].Overrun.CostOf(routes[arm].Due);
                    var worthWith = worth + Gain(routes, arm, longer) - overrun;
                    best = worthWith > best.Worth + 1e-9 ? (plan, arm, worthWith) : best;
                }
            }
        }

        Follow(RoutesOf(best.Plan));
        if (best.Taker >= 0)
        {
            arms[best.Taker].Followed = arms[best.Taker].Followed.With(windows[best.Taker])!;
        }
    }

    private void Follow(ReadOnlySpan<Route> routes)
    {
        for (var arm = 0; arm < arms.Length; arm++)
        {
            arms[arm].Followed = routes[arm];
        }
    }

    private void Tidy()
    {
        if (pool.Lent > 2 * plans.Length)
        {
            pool.KeepOnly(plans.AsSpan(0, count * arms.Length));
        }
    }

    // Lists what each plan can do with the object, most promising first. An item stands for a plan and the arm that takes it.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ReadOnlySpan<(int Cost, int Item)> Branch(PlannableObject plannable)
    {
        for (var plan = 0; plan < count; plan++)
        {
            var routes = RoutesOf(plan);
            var promise = -Clashes(routes);
            for (var arm = 0; arm < arms.Length; arm++)
            {
                promise += routes[arm].Worth - Backlog(arm, routes[arm]);
            }

            for (var arm = 0; arm < arms.Length; arm++)
            {
                if (routes[arm].With(plannable.Windows[arm]) is { } longer)
                {
                    List(promise + Gain(routes, arm, longer) + Backlog(arm, routes[arm]) - Backlog(arm, longer), plan, arm);
                }
            }

            List(promise, plan, arms.Length);
        }

        return branches.TakeAll();

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        void List(double promise, int plan, int arm) => branches.Add(CostOf(-promise), (plan * (arms.Length + 1)) + arm);
    }

    // Keeps the best branches, but drops any that a better one dominates in worth and in every arm's backlog.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Keep(PlannableObject plannable, ReadOnlySpan<(int Cost, int Item)> ranked)
    {
        var slack = 0.0;
        foreach (var arm in arms)
        {
            slack += arm.BacklogPrice * GrainS / cell.StepS / arms.Length;
        }

        frontier.Clear();
        for (var at = 0; at < ranked.Length && frontier.Rows < width; at++)
        {
            var (plan, taker) = Math.DivRem(ranked[at].Item, arms.Length + 1);
            var routes = RoutesOf(plan);
            var branch = new Span<Route>(grown, frontier.Rows * arms.Length, arms.Length);
            routes.CopyTo(branch);
            if (taker < arms.Length)
            {
                branch[taker] = routes[taker].With(plannable.Windows[taker])!;
            }

            // A branch's cost is its backlogs less its worth, so taking the backlogs off leaves the column for worth.
            costs[^1] = ranked[at].Cost;
            for (var arm = 0; arm < arms.Length; arm++)
            {
                costs[arm] = CostOf(Backlog(arm, branch[arm]));
                costs[^1] -= costs[arm];
            }

            frontier.Offer(costs, CostOf(slack));
        }

        (plans, grown) = (grown, plans);
        count = frontier.Rows;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<Route> RoutesOf(int plan) => new(plans, plan * arms.Length, arms.Length);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Gain(ReadOnlySpan<Route> routes, int arm, Route longer)
    {
        var gain = longer.Worth - routes[arm].Worth;
        return rail is null ? gain : gain - Clash(routes, arm, longer) + Clash(routes, arm, routes[arm]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Clashes(ReadOnlySpan<Route> routes)
    {
        var price = 0.0;
        for (var arm = 0; rail is not null && arm < arms.Length; arm++)
        {
            price += Clash(routes, arm, routes[arm], insideShare: 0.5);
        }

        return price;
    }

    // Where two arms need the same stretch of rail, one of them must wait. A sum over the arms meets each inside pair twice.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Clash(ReadOnlySpan<Route> routes, int arm, Route route, double insideShare = 1)
    {
        var price = 0.0;
        foreach (var other in neighbours[arm])
        {
            price += insideShare * (arms[arm].BacklogPrice + arms[other].BacklogPrice) * route.ClashWith(routes[other], rail!);
        }

        foreach (var other in outsiders[arm])
        {
            price += arms[arm].BacklogPrice * route.ClashWith(other.Followed, rail!);
        }

        return price / 2;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Backlog(int arm, Route route) => arms[arm].BacklogPrice * double.MaxNative(0, route.Due - entries[arm]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int CostOf(double worth) => double.ConvertToIntegerNative<int>(double.ClampNative(worth * CostsPerWorth, -1e9, 1e9));
}
