using System.Runtime.CompilerServices;
using CFoSR.Core.Motion;

namespace CFoSR.Core.Dispatch;

/// <summary>
/// A beam search over the objects in order of arrival. It keeps a few plans, each a route for every lane. An object is tried on
/// each lane of each plan, or left, and the most promising results are kept. They are kept from one decision to the next.
/// </summary>
internal sealed class PlanSearch
{
    // Plans are taken for the same where they differ by less than so much arm time is worth.
    private const double GrainS = 0.08;
    private const double CostsPerWorth = 10_000;

    private readonly RoutePool pool = new();
    private readonly CellModel cell;
    private readonly Lane[] lanes;
    private readonly int[][] neighbours;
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
    private Prospect? newest;

    public PlanSearch(CellModel cell, Lane[] lanes, int width)
    {
        this.cell = cell;
        this.lanes = lanes;
        this.width = width;
        int[] arms = [.. lanes.Select(lane => lane.Station.Index)];
        neighbours = Array.ConvertAll(
            arms,
            arm => cell.NeighboursOf(arm).Select(other => arms.IndexOf(other)).Where(lane => lane >= 0).ToArray()
        );
        frontier = new(lanes.Length + 1, width);
        entries = new long[lanes.Length];
        costs = new int[lanes.Length + 1];
        branches = new(width * (lanes.Length + 1));
        plans = new Route[width * lanes.Length];
        grown = new Route[plans.Length];
        Clear();
        Followed = plans[..lanes.Length];
    }

    /// <summary>The best plan, as of the last <see cref="Choose"/>.</summary>
    public Route[] Followed { get; }

    /// <summary>Forgets all objects.</summary>
    public void Clear()
    {
        count = 1;
        newest = null;
        for (var lane = 0; lane < lanes.Length; lane++)
        {
            plans[lane] = pool.Take(lanes[lane]);
        }
    }

    /// <summary>Brings all plans up to date. Returns whether the one that was followed has lost a pick.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Retime()
    {
        round++;
        newest = newest is { IsGone: false } ? newest : null;
        foreach (var route in plans.AsSpan(0, count * lanes.Length))
        {
            route.Retime(round);
        }

        var hasLostPick = false;
        foreach (var route in Followed)
        {
            route.Retime(round);
            hasLostPick |= route.HasLostPick;
        }

        return hasLostPick;
    }

    /// <summary>Objects come in order of arrival.</summary>
    public void Add(Prospect prospect)
    {
        if (newest is not null)
        {
            Tidy();
            for (var lane = 0; lane < lanes.Length; lane++)
            {
                entries[lane] = Math.Max(lanes[lane].Station.Arm.EntryTick(prospect.TimeS), lanes[lane].Ready);
            }

            Keep(newest, Branch(newest));
        }

        newest = prospect;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Choose()
    {
        var best = (Plan: 0, Taker: -1, Worth: double.NegativeInfinity);
        var openings = newest?.Openings ?? [];
        Tidy();
        for (var plan = 0; plan < count; plan++)
        {
            var routes = RoutesOf(plan);
            var worth = -Clashes(routes);
            for (var lane = 0; lane < lanes.Length; lane++)
            {
                worth += routes[lane].Worth - lanes[lane].Overrun(routes[lane].Finish);
            }

            best = worth > best.Worth + 1e-9 ? (plan, -1, worth) : best;
            for (var lane = 0; lane < openings.Length; lane++)
            {
                if (routes[lane].With(openings[lane]) is { } longer)
                {
                    var overrun = lanes[lane].Overrun(longer.Finish) - lanes[lane].Overrun(routes[lane].Finish);
                    var worthWith = worth + Gain(routes, lane, longer) - overrun;
                    best = worthWith > best.Worth + 1e-9 ? (plan, lane, worthWith) : best;
                }
            }
        }

        RoutesOf(best.Plan).CopyTo(Followed);
        if (best.Taker >= 0)
        {
            Followed[best.Taker] = Followed[best.Taker].With(openings[best.Taker])!;
        }
    }

    private void Tidy()
    {
        if (pool.Lent > 2 * plans.Length)
        {
            pool.KeepOnly(plans.AsSpan(0, count * lanes.Length));
        }
    }

    // Lists what each plan can do with the object, most promising first. An item stands for a plan and the lane that takes it.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ReadOnlySpan<(int Cost, int Item)> Branch(Prospect prospect)
    {
        for (var plan = 0; plan < count; plan++)
        {
            var routes = RoutesOf(plan);
            var promise = -Clashes(routes);
            for (var lane = 0; lane < lanes.Length; lane++)
            {
                promise += routes[lane].Worth - Backlog(lane, routes[lane]);
            }

            for (var lane = 0; lane < lanes.Length; lane++)
            {
                if (routes[lane].With(prospect.Openings[lane]) is { } longer)
                {
                    List(promise + Gain(routes, lane, longer) + Backlog(lane, routes[lane]) - Backlog(lane, longer), plan, lane);
                }
            }

            List(promise, plan, lanes.Length);
        }

        return branches.TakeAll();

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        void List(double promise, int plan, int lane) => branches.Add(CostOf(-promise), (plan * (lanes.Length + 1)) + lane);
    }

    // Keeps the first branches, less those that an earlier one matches in worth and in every lane's backlog.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Keep(Prospect prospect, ReadOnlySpan<(int Cost, int Item)> ranked)
    {
        var slack = 0.0;
        foreach (var lane in lanes)
        {
            slack += lane.BacklogPrice * GrainS / cell.StepS / lanes.Length;
        }

        frontier.Clear();
        for (var at = 0; at < ranked.Length && frontier.Rows < width; at++)
        {
            var (plan, taker) = Math.DivRem(ranked[at].Item, lanes.Length + 1);
            var routes = RoutesOf(plan);
            var branch = new Span<Route>(grown, frontier.Rows * lanes.Length, lanes.Length);
            routes.CopyTo(branch);
            if (taker < lanes.Length)
            {
                branch[taker] = routes[taker].With(prospect.Openings[taker])!;
            }

            // The rank is the backlogs less the worth.
            costs[^1] = ranked[at].Cost;
            for (var lane = 0; lane < lanes.Length; lane++)
            {
                costs[lane] = CostOf(Backlog(lane, branch[lane]));
                costs[^1] -= costs[lane];
            }

            frontier.Offer(costs, CostOf(slack));
        }

        (plans, grown) = (grown, plans);
        count = frontier.Rows;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<Route> RoutesOf(int plan) => new(plans, plan * lanes.Length, lanes.Length);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Gain(ReadOnlySpan<Route> routes, int lane, Route longer)
    {
        var gain = longer.Worth - routes[lane].Worth;
        return neighbours[lane].Length == 0 ? gain : gain - Clash(routes, lane, longer) + Clash(routes, lane, routes[lane]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Clashes(ReadOnlySpan<Route> routes)
    {
        var price = 0.0;
        for (var lane = 0; cell.ClearanceM > 0 && lane < lanes.Length; lane++)
        {
            price += Clash(routes, lane, routes[lane]) / 2;
        }

        return price;
    }

    // Where two arms need the same stretch of rail, one of them must wait.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Clash(ReadOnlySpan<Route> routes, int lane, Route route)
    {
        var price = 0.0;
        foreach (var other in neighbours[lane])
        {
            price += (lanes[lane].BacklogPrice + lanes[other].BacklogPrice) * route.ClashWith(routes[other], cell.ClearanceM);
        }

        return price / 2;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Backlog(int lane, Route route) => lanes[lane].BacklogPrice * double.MaxNative(0, route.Finish - entries[lane]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int CostOf(double worth) => double.ConvertToIntegerNative<int>(double.ClampNative(worth * CostsPerWorth, -1e9, 1e9));
}
