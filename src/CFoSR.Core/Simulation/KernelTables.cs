using System.Runtime.CompilerServices;
using CFoSR.Core.Motion;

namespace CFoSR.Core.Simulation;

/// <summary>What is known of the objects for one kind of arm before any run. All arrays are by object.</summary>
/// <param name="Arm">One arm of the kind.</param>
/// <param name="Arms">The indices of all of them.</param>
/// <param name="Capable">The objects that they can take.</param>
/// <param name="Targets">The fixed parts of each pick.</param>
/// <param name="EntryTicks">When each object is in the zone, and one more tick that never comes.</param>
internal sealed record KindTables(ArmModel Arm, int[] Arms, ObjectSet Capable, Target[] Targets, long[] EntryTicks);

/// <summary>All that depends on arm and object alone. It never changes, so every run and every thread can share it.</summary>
internal sealed class KernelTables
{
    private const long MostBytes = 400_000_000;

    public KernelTables(CellModel cell, BeltObject[] items)
    {
        Hauls = Array.ConvertAll(items, item => Haul.Of(item, cell.Scenario.Limits));
        Tiers =
            cell.Scenario.Priority == Priority.Capacity
                ? [.. Enumerable.Range(1, 3).Reverse().Select(taskClass => ObjectSet.Of(items, item => cell.TaskClass(item) == taskClass))]
                : null;
        var targets = cell.Arms.DistinctBy(TargetKey).ToDictionary(TargetKey, arm => Array.ConvertAll(items, item => arm.TargetOf(item)));
        var entries = cell
            .Arms.DistinctBy(arm => arm.FromM)
            .ToDictionary(arm => arm.FromM, long[] (arm) => [.. items.Select(item => arm.EntryTick(item.TimeS)).Append(CellModel.Never)]);
        Kinds =
        [
            .. cell.ArmKinds()
                .Index()
                .GroupBy(arm => arm.Item, arm => arm.Index)
                .Select(arms =>
                {
                    var arm = cell.Arms[arms.First()];
                    return new KindTables(
                        arm,
                        [.. arms],
                        ObjectSet.Of(items, item => arm.CanTake(item)),
                        targets[TargetKey(arm)],
                        entries[arm.FromM]
                    );
                }),
        ];
    }

    public Haul[] Hauls { get; }

    /// <summary>Under capacity priority, the objects by falling task class. A rule chooses within the first that has a match.</summary>
    public ObjectSet[]? Tiers { get; }

    public KindTables[] Kinds { get; }

    public static bool Fit(CellModel cell, int objects)
    {
        long bytesPerObject =
            (Unsafe.SizeOf<Target>() * cell.Arms.DistinctBy(TargetKey).Count())
            + ((sizeof(long) + sizeof(int)) * cell.ArmKinds().Distinct().Count());
        return bytesPerObject * objects <= MostBytes;
    }

    // Arms that differ only in where they stand along the belt have the same targets.
    private static object TargetKey(ArmModel arm)
    {
        var spec = arm.Spec;
        return (spec.Home with { XMm = 0 }, spec.SpeedMS, spec.AccelMS2, spec.TurnDegS, spec.AccelByLoad, spec.Reach?.YMm, spec.Reach?.RadiusMm);
    }
}
