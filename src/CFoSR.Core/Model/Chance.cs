using System.Runtime.CompilerServices;

namespace CFoSR.Core.Model;

/// <summary>What a random draw is for. Each purpose has its own stream, so that turning one on moves no other.</summary>
/// <remarks>The values enter every draw, so changing one would change stored results.</remarks>
internal enum Purpose
{
    Roulette = 1,
    FlowRate = 2,
    GangueShare = 3,
    Gangue = 4,
    Sundries = 5,
    Vision = 6,
    Grip = 7,
    Breakdown = 8,
    Search = 9,
    Planner = 10,
    StartsDown = 11,
    Shifts = 12,
    Lateness = 13,
    Coal = 14,
    FalseAlarm = 15,
    FalseAlarmPlace = 16,
    Tuning = 17,
    Jitter = 18,
    Resends = 19,
    Overrun = 20,
}

/// <summary>All the chance in one run. A draw depends only on its key, never on the draws before it.</summary>
internal readonly record struct Chance(long Seed, int Replication)
{
    private readonly ulong root = RandomStream.Mix(RandomStream.Mix((ulong)Seed) + (ulong)Replication);

    public RandomStream Stream(Purpose purpose, long key = 0) => new(Draw(purpose, key));

    /// <summary>Which of so many ready arms chooses next (Eq. 30).</summary>
    public int Roulette(long tick, int picksThisTick, int readyArms) =>
        (int)(Unit(Purpose.Roulette, tick, picksThisTick) * readyArms);

    public bool VisionMisses(Scenario scenario, int objectIndex) => Happens(scenario.VisionMissShare, Purpose.Vision, objectIndex);

    /// <summary>A piece that is mistaken at one share is mistaken at every higher one.</summary>
    public bool VisionMistakes(Scenario scenario, long coalPiece) => Happens(scenario.FalseAlarmShare, Purpose.FalseAlarm, coalPiece);

    public bool GripFails(Arm arm, int objectIndex) => Happens(arm.GripFailureShare, Purpose.Grip, objectIndex);

    /// <summary>The time by which this arm's grip of this object runs over.</summary>
    /// <remarks>It is rounded to microseconds, because Log may differ between platforms in its last bit.</remarks>
    public double OverrunS(Arm arm, int objectIndex) =>
        Math.Round(-arm.OverrunS * Math.Log(1 - Unit(Purpose.Overrun, (long)RandomStream.KeyOf(arm.Name), objectIndex)), 6);

    /// <summary>A uniform draw from 0 up to 1, for the thing of this number under this key.</summary>
    public double Unit(Purpose purpose, long key, long number) => RandomStream.ToUnit(RandomStream.Mix(Draw(purpose, key) + (ulong)number));

    private bool Happens(double share, Purpose purpose, long key) => share > 0 && RandomStream.ToUnit(Draw(purpose, key)) < share;

    private ulong Draw(Purpose purpose, long key) => RandomStream.Mix(RandomStream.Mix(root + (ulong)purpose) + (ulong)key);
}

/// <summary>SplitMix64. <see cref="Random"/>'s own sequence may change with the runtime, and a stored study must not.</summary>
internal sealed class RandomStream(ulong state) : Random
{
    private const ulong Increment = 0x9E3779B97F4A7C15;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Mix(ulong value)
    {
        value += Increment;
        value = (value ^ (value >> 30)) * 0xBF58476D1CE4E5B9;
        value = (value ^ (value >> 27)) * 0x94D049BB133111EB;
        return value ^ (value >> 31);
    }

    public static ulong KeyOf(string name) => name.Aggregate(0UL, (key, letter) => Mix(key + letter));

    public static double ToUnit(ulong bits) => (long)(bits >> 11) * (1.0 / (1L << 53));

    public override double NextDouble() => ToUnit(Mix(state += Increment));

    public override int Next(int maxValue) => (int)(NextDouble() * maxValue);

    public override int Next(int minValue, int maxValue) => minValue + Next(maxValue - minValue);

    protected override double Sample() => NextDouble();
}
