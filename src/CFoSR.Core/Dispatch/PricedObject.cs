using System.Runtime.CompilerServices;

namespace CFoSR.Core.Dispatch;

/// <summary>An object that some planned arm may still pick, with each arm's bid for it. Instances are reused.</summary>
internal sealed class PricedObject(int arms) : KnownObject
{
    /// <summary>For each arm, the odds that it would take the object if no other arm wanted it.</summary>
    public double[] Bids { get; } = new double[arms];

    public RoughPicks[] Picks { get; } = new RoughPicks[arms];
}

/// <summary>One arm's picks of one object, on a coarse grid of time.</summary>
internal struct RoughPicks
{
    /// <summary>The steps from an object's entry until the arm has surely dropped it.</summary>
    public const int Steps = 64;

    /// <summary>The step of the object's entry, from which the other steps are counted.</summary>
    public long Entry;

    /// <summary>The last tick at which the arm could start; below zero where it cannot.</summary>
    public long LastStart;

    /// <summary>From how many steps the arm could still make the pick.</summary>
    public int Starts;

    /// <summary>For each of those steps, the soonest at which the pick can end.</summary>
    public StepRow Ends;

    [InlineArray(Steps)]
    internal struct StepRow
    {
        private byte first;
    }
}
