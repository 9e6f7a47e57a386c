using CFoSR.Core.Motion;

namespace CFoSR.Core.Live;

/// <summary>
/// An emulated cell's end of the link. At each tick it reads the encoder, passes on its news, and asks for each free arm.
/// </summary>
internal sealed class CellController
{
    // An order may point this far from its object, besides what the clock cannot resolve.
    private const double ToleranceMm = 20;
    private const double WallToleranceS = 0.2;
    private const double LongestPauseS = 60;

    private readonly CellModel cell;
    private readonly ObjectList objects;
    private readonly LinkSettings link;
    private readonly BeltStops stops;
    private readonly long mostLateTicks;
    private readonly Random lateness;
    private readonly long lastTravel;
    private readonly double speedMmS;
    private readonly int[]? numbers;
    private readonly ArmClient[] arms;
    private readonly PriorityQueue<int, (long Tick, int Arrival)> unreported = new();
    private long emptyFromTravel = -1;

    public CellController(CellModel cell, ObjectList objects, LinkSettings link, Imperfections imperfections, Chance chance)
    {
        this.cell = cell;
        this.objects = objects;
        this.link = link;
        stops = imperfections.StopsOf(cell);
        mostLateTicks = (long)((imperfections.LateS / cell.StepS) + 1e-6);
        lateness = chance.Stream(Purpose.Lateness);
        lastTravel = cell.LastTick(objects);
        speedMmS = 1000 * cell.Scenario.BeltSpeedMS;
        numbers = NumbersFor(objects);
        arms = [.. LinkText.NamesOf(cell.Scenario.Arms).Select(name => new ArmClient(name))];
        Validator = new(cell, objects, chance, ToleranceMm + (link.Clock == LinkClock.Wall ? WallToleranceS * speedMmS : link.CountMm));
    }

    public OrderValidator Validator { get; }

    public Refusals Refused { get; } = new();

    /// <summary>Whether there is news that the dispatcher has yet to hear.</summary>
    public bool HasNews => unreported.Count > 0 || Array.Exists(arms, arm => arm.News.Count > 0);

    /// <summary>Returns the next tick at which to talk. An empty belt is read just often enough to miss no wrap of the encoder.</summary>
    public long TickAfter(long tick) =>
        tick
        + (HasNews || stops.TravelAt(tick) <= emptyFromTravel ? 1 : cell.Ticks(Math.Min(LongestPauseS, link.HalfRangeMm / 2 / speedMmS)));

    public void ObjectSighted(int index, long tick)
    {
        unreported.Enqueue(index, (Late(tick), numbers?[index] ?? index));
        emptyFromTravel = cell.Ticks(objects[index].TimeS + cell.TransitS);
    }

    public void PickEnded(int arm, int index, PickEnd end) =>
        Report(arm, IdOf(index), end == PickEnd.Delivered ? PickReport.Picked : PickReport.Failed);

    public void ArmChanged(int index, bool isDown, long tick)
    {
        var arm = arms[index];
        if (isDown != arm.IsDown)
        {
            arm.News.Add(LinkText.Of(isDown ? "DOWN" : "UP", arm.Name));
        }

        arm.IsDown = isDown;
        arm.Early = null;
        arm.SpeaksAt = Late(tick);
        Validator.ArmRests(index, isDown);
    }

    /// <summary>Returns the picks and the trips home that start at this tick.</summary>
    /// <param name="tick">The clock's tick, which runs on while the belt stands.</param>
    /// <param name="exchange">Sends requests and gives their replies, or throws.</param>
    public (List<Pick> Picks, List<HomeTrip> Trips) Talk(long tick, Func<IReadOnlyList<string>, IReadOnlyList<string>> exchange)
    {
        var travel = stops.TravelAt(tick);
        var counts = Math.Sign(link.MmPerCount) * (long)((travel * cell.StepS * speedMmS / link.CountMm) + 1e-6);
        List<string> requests = [LinkText.Of("BELT", link.Wrapped(counts))];
        while (unreported.TryPeek(out var index, out var due) && due.Tick <= tick)
        {
            requests.Add(Sighting(unreported.Dequeue(), counts));
            Validator.Reported(IdOf(index), index);
        }

        List<int> asking = [];
        foreach (var (index, arm) in arms.Index().Where(arm => arm.Item.SpeaksAt <= tick))
        {
            requests.AddRange(arm.News);
            arm.News.Clear();
            arm.SpeaksAt = arm.IsDown ? CellModel.Never : Late(tick + 1);

            // Arms stop asking when the run is over, or a dispatcher could keep one skipping for ever.
            if (!arm.IsDown && travel <= lastTravel)
            {
                asking.Add(index);
            }
        }

        var firstAsked = requests.Count;
        requests.AddRange(asking.Select(arm => arms[arm].Next));
        var replies = exchange(requests);
        List<Pick> picks = [];
        foreach (var (index, arm) in arms.Index())
        {
            if (arm.Early is var (order, dueTick) && dueTick <= tick)
            {
                arm.Early = null;
                arm.SpeaksAt = tick + 1;
                picks.AddRange(Start(index, order, tick) is { } pick ? [pick] : []);
            }
        }

        foreach (var (at, request) in requests.Index())
        {
            if (
                OrderIn(request, replies[at], at >= firstAsked, counts) is { } order
                && Start(asking[at - firstAsked], order, tick) is { } pick
            )
            {
                picks.Add(pick);
            }
        }

        List<HomeTrip> trips = [];
        foreach (var arm in asking.Where((_, at) => cell.HasChutes && LinkText.FieldsOf(replies[firstAsked + at]) is [LinkText.Home]))
        {
            if (Validator.SendHome(arm, tick) is { } trip)
            {
                arms[arm].SpeaksAt = CellModel.Never;
                trips.Add(trip);
            }
        }

        return (picks, trips);
    }

    // Objects go by their order of arrival where an id could not stand in a line, or would give a false alarm away.
    private static int[]? NumbersFor(ObjectList objects)
    {
        if (objects.FalseAlarms.Length == 0 && objects.Items.All(item => item.Id is null || LinkText.IsId(item.Id)))
        {
            return null;
        }

        var numbers = new int[objects.CountWithFalseAlarms];
        foreach (var (place, index) in objects.InOrder().Index())
        {
            numbers[index] = place + 1;
        }

        return numbers;
    }

    private static bool FeelsMass(Arm arm, double massKg) =>
        massKg > arm.LoadKg || arm.AccelAt(massKg) != arm.AccelAt(0) || (massKg > 0 && arm.Rule is Formula);

    private Pick? Start(int arm, Order order, long tick)
    {
        // Two wall clocks never quite agree, so an arm waits a moment for an object that is about to enter its zone.
        var earlyTicks = link.Clock == LinkClock.Wall ? (Validator.EntryTick(arm, order.Id) - tick ?? 0) : 0;
        if (earlyTicks > 0 && earlyTicks <= cell.Ticks(WallToleranceS))
        {
            arms[arm].Early = (order with { XMm = order.XMm + (earlyTicks * cell.StepS * speedMmS) }, tick + earlyTicks);
            arms[arm].SpeaksAt = CellModel.Never;
            return null;
        }

        if (Validator.Judge(arm, order, stops.TravelAt(tick)) is not { } pick)
        {
            Report(arm, order.Id, PickReport.Skipped);
            return null;
        }

        arms[arm].SpeaksAt = CellModel.Never;
        return pick with { StartTick = tick, EndTick = tick + pick.EndTick - pick.StartTick };
    }

    private Order? OrderIn(string request, string reply, bool isNext, long counts)
    {
        switch (LinkText.FieldsOf(reply))
        {
            case [LinkText.Ok] when !isNext:
            case [LinkText.Wait or LinkText.Home] when isNext:
                return null;
            case ["ERR", ..]:
                Refused.Add(request, reply);
                return null;
            case ["PICK", var id, var count, var x, var y, _, _, _]
                when isNext
                    && LinkText.IsId(id)
                    && LinkText.CountOf(count) is { } then
                    && LinkText.NumberOf(x) is { } xMm
                    && LinkText.NumberOf(y) is { } yMm:
                var sinceMm = link.Clock == LinkClock.Wall ? 0 : link.CountsBetween(then, counts) * link.MmPerCount;
                return new(id, xMm + sinceMm, yMm);
            default:
                var expected = isNext ? "WAIT, HOME or PICK,id,count,x_mm,y_mm,z_mm,angle_deg,kind" : LinkText.Ok;
                throw new LinkException($"the dispatcher answered {Refusals.Quote(reply)} to '{request}'. That takes {expected}.");
        }
    }

    private string Sighting(int index, long counts)
    {
        var item = objects[index];
        var xMm = (counts * link.MmPerCount) - (item.TimeS * speedMmS);
        var isHeavySundry = item.IsSundry && cell.Arms.Any(arm => arm.Spec.Type == ArmType.Sundry && FeelsMass(arm.Spec, item.MassKg));
        object[] fields =
        [
            "OBJ",
            IdOf(index),
            link.Wrapped(counts),
            xMm,
            item.YMm,
            Names.Of(item.Kind),
            LinkText.SizeOf(item),
            item.AngleDeg,
            item.ZMm,
        ];
        return LinkText.Of(isHeavySundry ? [.. fields, item.MassKg] : fields);
    }

    private void Report(int arm, string id, PickReport report) =>
        arms[arm].News.Add(LinkText.Of("DONE", arms[arm].Name, id, Names.Of(report)));

    private string IdOf(int index) => numbers is null ? objects.IdOf(index) : Invariant($"{numbers[index]}");

    private long Late(long tick) => mostLateTicks == 0 ? tick : tick + (long)(lateness.NextDouble() * (mostLateTicks + 1));

    private sealed class ArmClient(string name)
    {
        public string Name => name;

        public string Next { get; } = LinkText.Of("NEXT", name);

        public List<string> News { get; } = [LinkText.Of("UP", name)];

        public bool IsDown { get; set; }

        public long SpeaksAt { get; set; }

        public (Order Order, long DueTick)? Early { get; set; }
    }
}
