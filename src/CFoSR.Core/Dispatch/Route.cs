using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using CFoSR.Core.Motion;

namespace CFoSR.Core.Dispatch;

/// <summary>
/// The picks that one arm might make, in order, each as soon as it can. Many plans share a route, so it caches its results.
/// </summary>
internal sealed class Route(RoutePool pool)
{
    private readonly List<(TickSpan During, RailSpan Span)> holds = [];
    private PlannedArm arm = null!;
    private Step[] steps = new Step[8];
    private int count;
    private int timedIn;
    private StartWindow? offered;
    private Route? longer;

    /// <summary>The value of the picks, less the price of their time.</summary>
    public double Worth { get; private set; }

    /// <summary>
    /// When the arm could be at work at its zone's start after these picks. An arm that starts early also needs the way there.
    /// </summary>
    public long Due { get; private set; }

    /// <summary>Whether the last retiming dropped a pick that could still be made, perhaps by another arm.</summary>
    public bool HasLostPick { get; private set; }

    /// <summary>Set on the routes that are still in use, while <see cref="RoutePool"/> takes back the rest.</summary>
    public bool IsMarked { get; set; }

    public int NextObject => steps[0].Window.Plannable.Object;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Reset(PlannedArm owner)
    {
        arm = owner;
        count = 0;
        Worth = 0;
        Due = arm.IdleDue;
        holds.Clear();
        ForgetOffer();
    }

    public void ForgetOffer() => offered = null;

    public bool Has(int index)
    {
        foreach (var (window, _) in steps.AsSpan(0, count))
        {
            if (window.Plannable.Object == index)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>The tick at which to start the first pick, if the arm is free now.</summary>
    public long NextStart(long tick)
    {
        var first = count > 0 ? steps[0].Window : null;
        return tick <= first?.LastStart ? StartOf(0, tick) : CellModel.Never;
    }

    /// <summary>Times the picks afresh, once in each round, and drops those that no longer fit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Retime(int round)
    {
        if (timedIn != round)
        {
            timedIn = round;
            Retime();
        }
    }

    /// <summary>Returns this route with the object added where it ends soonest; null if that pushes a pick out or gains nothing.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Route? With(StartWindow window)
    {
        if (offered != window)
        {
            offered = window;
            longer = Extend(window);
        }

        return longer;
    }

    /// <summary>For how many ticks this route and a neighbour's would need the same stretch of the rail.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public long ClashWith(Route other, Rail rail)
    {
        var ticks = 0L;
        var ours = Holds();
        var theirs = other.Holds();

        // Both are in order of time, so the hold that ends first can meet no later one of the other's.
        for (int own = 0, their = 0; own < ours.Length && their < theirs.Length;)
        {
            var (first, second) = (ours[own].During, theirs[their].During);
            var overlap = Math.Min(first.To, second.To) - Math.Max(first.From, second.From);
            ticks += overlap > 0 && !rail.AreApart(ours[own].Span, theirs[their].Span) ? overlap : 0;
            (own, their) = first.To < second.To ? (own + 1, their) : (own, their + 1);
        }

        return ticks;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Retime()
    {
        var planned = steps.AsSpan(0, count);
        Reset(arm);
        HasLostPick = false;
        var last = Before(0);
        foreach (var (window, _) in planned)
        {
            var leg = window.Plannable.IsGone ? Leg.None : arm.LegTo(window, last.Finish, last.Place);
            if (!leg.IsPossible)
            {
                HasLostPick |= !window.Plannable.IsGone;
                continue;
            }

            Worth += ValueOf(window) - (arm.BusyPrice * (leg.Finish - leg.Start));
            steps[count++] = new(window, leg);
            last = leg;
        }

        Due = arm.DueTick(last.Finish, last.Place);
    }

    private double ValueOf(StartWindow window) => window.Plannable.Value * arm.GripShare;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Leg Before(int place) => place == 0 ? new(0, arm.Ready, arm.Dispatched.Place) : steps[place - 1].Leg;

    private long StartOf(int place, long free) =>
        arm.IsTimedByPlace ? Math.Max(free, steps[place].Leg.Start) : steps[place].Window.StartFrom(free);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Route? Extend(StartWindow window)
    {
        var best = (Place: -1, Gain: 0.0, Finish: CellModel.Never);
        for (var place = count; place >= 0; place--)
        {
            var (gain, finish) = TryAt(place, window);
            if (gain > 0 && (finish < best.Finish || (finish == best.Finish && gain > best.Gain)))
            {
                best = (place, gain, finish);
            }

            // The earlier picks end before this one can start, so putting it ahead of them would only delay them.
            if (Before(place).Finish <= window.FirstStart)
            {
                break;
            }
        }

        return best.Place < 0 ? null : CopyWith(best.Place, window, best.Gain);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (double Gain, long Finish) TryAt(int place, StartWindow window)
    {
        var leg = Before(place);
        leg = arm.LegTo(window, leg.Finish, leg.Place);
        var busier = leg.Finish - leg.Start;
        for (var at = place; at < count && leg.IsPossible; at++)
        {
            ref readonly var next = ref steps[at];
            leg = arm.LegTo(next.Window, leg.Finish, leg.Place);
            busier += leg.Finish - leg.Start - (next.Leg.Finish - next.Leg.Start);
        }

        return leg.IsPossible ? (ValueOf(window) - (arm.BusyPrice * busier), leg.Finish) : default;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Route CopyWith(int place, StartWindow added, double gain)
    {
        var copy = pool.Take(arm);
        copy.steps = copy.steps.Length > count ? copy.steps : new Step[2 * count];
        copy.count = count + 1;
        copy.Worth = Worth + gain;
        var leg = Before(place);
        steps.AsSpan(0, place).CopyTo(copy.steps);
        copy.holds.AddRange(CollectionsMarshal.AsSpan(holds)[..Math.Min(place, holds.Count)]);
        for (var at = place; at <= count; at++)
        {
            var window = at == place ? added : steps[at - 1].Window;
            leg = arm.LegTo(window, leg.Finish, leg.Place);
            copy.steps[at] = new(window, leg);
        }

        copy.Due = arm.DueTick(leg.Finish, leg.Place);
        return copy;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Span<(TickSpan During, RailSpan Span)> Holds()
    {
        for (var place = holds.Count; place < count; place++)
        {
            var (window, leg) = steps[place];
            var before = Before(place);
            var start = StartOf(place, before.Finish);
            holds.Add((new(start, leg.Finish), arm.Dispatched.Model.SpanOf(before.Place, window.Table.Geometry, start)));
        }

        return CollectionsMarshal.AsSpan(holds);
    }

    private readonly record struct Step(StartWindow Window, Leg Leg);
}
