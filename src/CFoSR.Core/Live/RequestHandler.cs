using CFoSR.Core.Dispatch;
using CFoSR.Core.Motion;
using CFoSR.Core.Simulation;

namespace CFoSR.Core.Live;

/// <summary>The dispatcher's end of the link: one reply to each request. A request that is refused changes nothing.</summary>
internal sealed class RequestHandler
{
    private const double FurthestUpstreamMm = 100_000;

    private readonly CellModel cell;
    private readonly LinkSettings link;
    private readonly string run;
    private readonly BeltClock belt;
    private readonly LiveAllocator allocator;
    private readonly ArmNames names;

    /// <param name="scenario">The cell, with its rules.</param>
    /// <param name="link">The link's settings, such as the encoder's.</param>
    /// <param name="seed">The seed of the roulette, which draws as in a simulation's first replication.</param>
    /// <param name="run">What <c>HELLO</c> calls this start of the dispatcher.</param>
    /// <param name="log">Where the shift is recorded.</param>
    public RequestHandler(Scenario scenario, LinkSettings link, long seed, string run, IShiftLog log)
    {
        // The real link is the network, and the arms' real pace is measured, overruns included.
        var planned = new CellModel(scenario.WithoutNetwork());
        double[] marginsS = [.. planned.Arms.Select(arm => Math.Max(link.MarginS, Margins.Of(planned, arm, arm.Spec.Rule)))];
        cell = new(planned.Scenario with { Arms = [.. scenario.Arms.Select(arm => arm with { OverrunS = 0 })] }, marginsS);
        this.link = link;
        this.run = run;
        Events = new(log);
        belt = new(cell, link, Events);
        allocator = new(cell, new(seed, 1), log, Events);
        names = new(cell, Events);
    }

    public EventCounter Events { get; }

    public string Answer(string request, double wallS)
    {
        belt.Pass(wallS, isRequest: true);
        Watch(wallS);
        var reply = LinkText.FieldsOf(request) is { } fields
            ? Answer(fields)
            : LinkText.Error(LinkError.BadLine, "a line is at most 80 characters of printable ASCII");
        if (reply.StartsWith("ERR", StringComparison.Ordinal))
        {
            Events.Count(ShiftEventKind.Refused, $"The dispatcher refused a request: {Refusals.Describe(request, reply)}.");
        }

        return reply;
    }

    /// <summary>Does what is due by the wall clock, such as taking a silent arm out of service.</summary>
    public void Watch(double wallS)
    {
        allocator.WallS = wallS;
        belt.Pass(wallS, isRequest: false);
        allocator.MoveTo(belt.Tick);
        Events.LogCounts(wallS);
        foreach (var arm in allocator.Arms)
        {
            if (arm.State != LiveArmState.OutOfService && wallS - arm.HeardWallS > link.SilenceS)
            {
                allocator.TakeOutOfService(arm);
                Events.Log(
                    ShiftEventKind.Silent,
                    Invariant($"{cell.Arms[arm.Index].Spec.Name} has said nothing for {link.SilenceS} s. It is down until it speaks.")
                );
            }
        }
    }

    /// <summary>Ends the shift, and logs all that is still open.</summary>
    public void Close()
    {
        allocator.Close();
        Events.Close();
    }

    private static string Bad(string words) => LinkText.Error(LinkError.BadValue, words);

    private string Answer(string[] fields) =>
        (fields[0].ToUpperInvariant(), fields.Length) switch
        {
            ("HELLO", 2) when LinkText.CountOf(fields[1]) == LinkText.CountOf(LinkText.Version) => LinkText.Of(
                LinkText.Ok,
                LinkText.Version,
                run
            ),
            ("HELLO", 2) => LinkText.Error(LinkError.Version, $"only version {LinkText.Version} is spoken here"),
            ("BELT", 2) => Belt(fields[1]),
            ("OBJ", >= 7 and <= 9) => Object(fields),
            ("OBJ", 10) when Names.Parse<ObjectKind>(fields[5]) != ObjectKind.Gangue => Object(fields),
            ("NEXT", 2) => ForArm(fields[1], arm => Next(Hear(arm))),
            ("DONE", 4) => ForArm(fields[1], arm => Done(arm, fields)),
            ("DOWN", 2) => ForArm(fields[1], arm => Service(arm, isDown: true)),
            ("UP", 2) => ForArm(fields[1], arm => Service(arm, isDown: false)),
            ("HELLO" or "BELT" or "NEXT" or "DOWN" or "UP", _) => LinkText.Error(LinkError.FieldCount, "this request takes one field"),
            ("OBJ", _) => LinkText.Error(LinkError.FieldCount, "OBJ takes id count x y kind size and perhaps angle and z"),
            ("DONE", _) => LinkText.Error(LinkError.FieldCount, "DONE takes an arm and an id and how it went"),
            _ => LinkText.Error(LinkError.UnknownRequest, "the requests are HELLO BELT OBJ NEXT DONE DOWN and UP"),
        };

    private string ForArm(string name, Func<LiveArm, string> answer)
    {
        var (arm, refusal) = names.Find(name);
        return refusal is null ? answer(allocator.Arms[arm]) : LinkText.Error(LinkError.UnknownArm, refusal);
    }

    private Int128? CountOf(string text) => LinkText.CountOf(text) ?? (link.Clock == LinkClock.Wall ? 0 : null);

    private string Belt(string text)
    {
        if (CountOf(text) is not { } count)
        {
            return Bad("count must be a whole number");
        }

        if (!belt.Read(count, allocator.WallS, allocator.HasObjectsInView))
        {
            allocator.LoseTrack();
        }

        allocator.MoveTo(belt.Tick);
        return LinkText.Ok;
    }

    private string Object(string[] fields)
    {
        if (!LinkText.IsId(fields[1]))
        {
            return Bad("an id is 1 to 16 letters or digits or - or _");
        }

        if (CountOf(fields[2]) is not { } count)
        {
            return Bad("count must be a whole number");
        }

        if (Names.Parse<ObjectKind>(fields[5]) is not { } kind)
        {
            return Bad("kind must be gangue or bag or wire or wood");
        }

        double?[] numbers =
        [
            LinkText.NumberOf(fields[3]),
            LinkText.NumberOf(fields[4]),
            LinkText.NumberOf(fields[6]),
            Optional(7),
            Optional(8),
            Optional(9),
        ];
        if (numbers is not [{ } xMm, { } yMm, { } size, { } angleDeg, { } zMm, { } massKg])
        {
            return Bad("a number is missing or is not written like 12.5");
        }

        var report = new ObjectReport(fields[1], belt.TravelAt(count) - xMm, yMm, zMm, angleDeg) { Seen = (count, xMm) };
        if (belt.TravelMm - report.CrossedMm is < -FurthestUpstreamMm or > Bounds.LengthMm)
        {
            return Bad("count and x put the object far from the cell");
        }

        var widthMm = cell.Scenario.BeltWidthMm;
        var item = new BeltObject(0, kind, Validation.WithoutNoise(yMm, widthMm, widthMm))
        {
            MassKg = massKg,
            ZMm = Validation.WithoutNoise(zMm, double.MaxValue, widthMm),
            AngleDeg = Math.Abs(angleDeg) <= Validation.MostAngleDeg ? Validation.Folded(angleDeg) : angleDeg,
        };
        item = LinkText.WithSize(item, size);
        if (Validation.FaultOf(item, widthMm) is var (field, _))
        {
            return Bad($"{field} is out of range");
        }

        belt.StartAt(count);
        return allocator.Sight(item with { TimeS = belt.SecondsOf(report.CrossedMm) }, report, belt)
            ? LinkText.Ok
            : LinkText.Error(LinkError.TooManyObjects, Invariant($"{ObjectsInView.Most} objects are in view already"));

        double? Optional(int at) => at < fields.Length && fields[at].Length > 0 ? LinkText.NumberOf(fields[at]) : 0;
    }

    private string Next(LiveArm arm)
    {
        if (!allocator.Next(arm, belt.PresentTick))
        {
            return arm.State == LiveArmState.GoingHome ? LinkText.Home : LinkText.Wait;
        }

        var (id, crossedMm, yMm, zMm, angleDeg) = arm.Held!.Report;
        var kind = Names.Of(arm.Held.Item.Kind);
        return arm.Reply ??= LinkText.Of("PICK", id, belt.Reading!.Value, belt.TravelMm - crossedMm, yMm, zMm, angleDeg, kind);
    }

    private string Done(LiveArm arm, string[] fields)
    {
        if (!LinkText.IsId(fields[2]) || Names.Parse<PickReport>(fields[3]) is not { } report)
        {
            return Bad("DONE needs an id and then picked or failed or skipped");
        }

        allocator.Done(Hear(arm), fields[2], report);
        return LinkText.Ok;
    }

    private string Service(LiveArm arm, bool isDown)
    {
        arm.IsDown = isDown;
        Hear(arm);
        return LinkText.Ok;
    }

    private LiveArm Hear(LiveArm arm)
    {
        arm.HeardWallS = allocator.WallS;
        if (arm.IsDown)
        {
            allocator.TakeOutOfService(arm);
        }
        else
        {
            allocator.PutInService(arm);
        }

        return arm;
    }
}
