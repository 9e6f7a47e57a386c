using CFoSR.Core.Motion;

namespace CFoSR.Core.Live;

/// <summary>A dispatcher's <c>PICK</c>, with its position brought forward by the belt's travel since the order was given.</summary>
internal readonly record struct Order(string Id, double XMm, double YMm);

/// <summary>Checks a dispatcher's orders against the model, so that no dispatcher gains by a pick that no arm could make.</summary>
/// <param name="cell">The cell as it really is.</param>
/// <param name="objects">All the objects of the run.</param>
/// <param name="chance">Draws the overruns.</param>
/// <param name="toleranceMm">How far from an object an order may point.</param>
internal sealed class OrderValidator(CellModel cell, ObjectList objects, Chance chance, double toleranceMm)
{
    private readonly Dictionary<string, int> reported = [];
    private readonly bool[] isTaken = new bool[objects.CountWithFalseAlarms];
    private readonly Rail? rail = Rail.Of(cell);
    private readonly ArmPlace[] places = Array.ConvertAll(cell.Arms, arm => arm.Home);
    private readonly Dictionary<int, LossCause> skipped = [];

    public SortedDictionary<SkipReason, int> Skips { get; } = [];

    /// <summary>The objects that an arm skipped and no arm picked afterwards.</summary>
    public IReadOnlyDictionary<int, LossCause> Skipped => skipped;

    public void Reported(string id, int index) => reported[id] = index;

    /// <summary>The arm has ended its move, or has broken down and so counts as at home.</summary>
    public void ArmRests(int arm, bool isDown)
    {
        places[arm] = isDown ? cell.Arms[arm].Home : places[arm];
        rail?.Rest(arm, places[arm]);
    }

    /// <summary>Returns the arm's way home from this tick. It is null if the arm is there already, or another is in its way.</summary>
    public HomeTrip? SendHome(int arm, long tick)
    {
        var model = cell.Arms[arm];
        var trip = model.TryGoHome(places[arm], tick, rail);
        if (trip is not null)
        {
            rail?.Hold(arm, model.SpanHome(places[arm]));
            places[arm] = model.Home;
        }

        return trip;
    }

    /// <summary>The tick of the belt's travel from which this arm may start on the object; null for an id that is not known.</summary>
    public long? EntryTick(int arm, string id) =>
        reported.TryGetValue(id, out var index)
            ? cell.Arms[arm].FirstStartTick(places[arm], cell.Arms[arm].GeometryOf(objects[index]))
            : null;

    /// <summary>Starts the ordered pick at this tick of the belt's travel. Returns null if the arm must skip it.</summary>
    public Pick? Judge(int arm, Order order, long tick)
    {
        if (!reported.TryGetValue(order.Id, out var index))
        {
            return Skip(SkipReason.UnknownId);
        }

        if (isTaken[index])
        {
            return Skip(SkipReason.Taken);
        }

        var model = cell.Arms[arm];
        var item = objects[index];
        var candidate = cell.CandidateFor(model, index, item);
        var started = model.TryStart(places[arm], candidate, tick, rail, out var why);
        var offMm = double.Hypot(order.XMm - (1000 * model.PositionAt(item.TimeS, tick)), order.YMm - item.YMm);
        why = offMm <= toleranceMm || why == SkipReason.CannotTake ? why : SkipReason.WrongPlace;
        if (why is { } reason)
        {
            skipped[index] = LossCause.Skipped;
            return Skip(reason);
        }

        var pick = started!.Value.WithOverrun(model, candidate.Geometry, chance, rail?.LimitOf(arm, tick) ?? double.PositiveInfinity);
        isTaken[index] = true;
        skipped.Remove(index);
        rail?.Hold(arm, model.SpanOf(places[arm], candidate.Geometry, pick));
        places[arm] = pick.EndPlace;
        return pick;
    }

    private Pick? Skip(SkipReason reason)
    {
        Skips[reason] = Skips.GetValueOrDefault(reason) + 1;
        return null;
    }
}
