using CFoSR.Core.Parts;

namespace CFoSR.Core;

/// <summary>Your own controller for one arm. It starts its arm without delay, and reaches the others only over the network.</summary>
public abstract class ArmController : Controller
{
    /// <summary>Its arm's index in the scenario, which is also its address.</summary>
    protected int Arm => Body.Model.Index;

    /// <summary>Whether its arm is up and at rest.</summary>
    protected bool IsFree => Body.State == ArmState.Idle;

    private Manipulator Body => (Manipulator)Host;

    /// <summary>
    /// Returns the pick that the free arm could start after this time. It is null if there is none, or the arm is not free.
    /// </summary>
    protected Match? MatchOf(Sighting sighting, double afterS = 0) => IsFree ? MatchFrom(Arm, Body.Place, sighting, afterS) : null;

    /// <summary>
    /// Returns the time until this object is no longer too far upstream for the free arm. It is 0 while the arm is not free.
    /// </summary>
    protected double WaitS(Sighting sighting) => IsFree ? WaitFromS(Arm, Body.Place, sighting) : 0;

    /// <summary>Starts the arm on an object, if it is free and matches it. If another arm gets there first, the pick is wasted.</summary>
    protected bool TryStart(Sighting sighting) => Body.TryStart(sighting.Index);

    /// <summary>Sends the arm home, if it is free and elsewhere.</summary>
    protected bool TryGoHome() => Body.TryGoHome();
}
