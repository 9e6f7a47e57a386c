using CFoSR.Core.Motion;
using CFoSR.Core.Parts;

namespace CFoSR.Core;

/// <summary>Your own allocator. Its orders go over the network, and each gets one <see cref="ArmReport"/> as its answer.</summary>
public abstract class Allocator : Controller
{
    private KnownArm[] Arms => field ??= Array.ConvertAll(Cell.Arms, arm => new KnownArm(arm.Home, IsUp: true, Unanswered: 0));

    private long ArrivalTick => Host.Tick + Cell.Network.DelayTicks;

    internal void Note(int arm, in Message report) =>
        Arms[arm] = new(report.Place, report.State != ArmState.Down, Math.Max(0, Arms[arm].Unanswered - (report.Answer is null ? 0 : 1)));

    /// <summary>Whether the arm is known to be up, and has answered every order.</summary>
    protected bool IsFree(int arm) => Arms[arm] is { IsUp: true, Unanswered: 0 };

    /// <summary>
    /// Returns the pick that this arm could start after this time, from where it last said that it was. It is null if there is none.
    /// </summary>
    protected Match? MatchOf(int arm, Sighting sighting, double afterS) => MatchFrom(arm, Arms[arm].Place, sighting, afterS);

    /// <summary>Returns the time until this object is no longer too far upstream for this arm.</summary>
    protected double WaitS(int arm, Sighting sighting) => WaitFromS(arm, Arms[arm].Place, sighting);

    /// <summary>Asks an arm to pick an object. It starts when the order arrives, if it is free and matches the object then.</summary>
    protected void Order(int arm, Sighting sighting)
    {
        var (model, place) = (Cell.Arms[arm], Arms[arm].Place);
        var geometry = model.GeometryOf(sighting.Item);
        var timing = model.TimingOf(place, geometry, ArrivalTick);
        var pick = model.PickOf(sighting.Index, ArrivalTick, timing, model.PlaceAfter(geometry, ArrivalTick, timing));
        Give(arm, new(MessageKind.StartPick, sighting.Index) { Body = new ExpectedPick(pick) });
    }

    /// <summary>Asks an arm with a chute to go home.</summary>
    protected void OrderHome(int arm) =>
        Give(arm, new(MessageKind.GoHome) { Body = Cell.Arms[arm].TryGoHome(Arms[arm].Place, ArrivalTick, rail: null) });

    private void Give(int arm, in Message order)
    {
        Transmit(arm, order);
        Arms[arm] = Arms[arm] with { Unanswered = Arms[arm].Unanswered + 1 };
    }

    private readonly record struct KnownArm(ArmPlace Place, bool IsUp, int Unanswered);
}
