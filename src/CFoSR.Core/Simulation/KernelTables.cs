using System.Runtime.CompilerServices;
using CFoSR.Core.Motion;

namespace CFoSR.Core.Simulation;

/// <summary>What is known of the objects for one kind of arm before any run. Objects are indexed in order of arrival.</summary>
/// <param name="Arms">The indices of the arms of the kind.</param>
/// <param name="Capable">The objects that they can take.</param>
/// <param name="Geometries">The fixed parts of each pick.</param>
/// <param name="EntryTicks">The tick before which no start is made on each object, and one more tick that never comes.</param>
internal sealed record KindTables(int[] Arms, ObjectSet Capable, GeometryTable Geometries, long[] EntryTicks);

/// <summary>
/// All that depends on arm and object alone. It never changes, so every run and every thread can share it.
/// An object's place is its rank in order of arrival, false alarms included.
/// </summary>
internal sealed class KernelTables
{
    private const long MostBytes = 400_000_000;

    private readonly CellModel cell;
    private readonly ObjectList objects;
    private readonly PartCache parts;
    private readonly int[]? indices;
    private readonly Dictionary<SettingsKey, GeometryTable> geometries = [];
    private readonly KindTables?[] kindOfArm;

    /// <param name="cell">The cell.</param>
    /// <param name="objects">Its objects.</param>
    /// <param name="parts">Where other cells on these objects keep their parts. Tables that share any serve one thread.</param>
    public KernelTables(CellModel cell, ObjectList objects, PartCache parts)
    {
        this.cell = cell;
        this.objects = objects;
        this.parts = parts;
        kindOfArm = new KindTables?[cell.Arms.Length];
        var limits = cell.Scenario.Limits;
        var hasFalseAlarms = objects.FalseAlarms.Length > 0;
        indices = hasFalseAlarms ? Part(nameof(indices), sizeof(int), () => objects.InOrder().ToArray()) : null;
        Items = indices is null
            ? objects.Items
            : Part(nameof(Items), Unsafe.SizeOf<BeltObject>(), () => Array.ConvertAll(indices, index => objects[index]));
        (Incomes, TotalsOfEach) = Part(
            limits,
            sizeof(double) + Unsafe.SizeOf<ObjectTotals>(),
            () => (ForEach(place => limits.IncomeOf(Items[place])), ForEach(place => ObjectTotals.Of(objects, IndexAt(place), limits)))
        );
        Tiers =
            cell.Scenario.Priority == Priority.Capacity
                ? Part(cell.LargestSundryLoadKg, 1, () => Array.ConvertAll([3, 2, 1], TierOf))
                : null;

        ObjectSet TierOf(int task) => ObjectSet.Of(Items.Length, place => cell.TaskClass(Items[place]) == task);
    }

    public BeltObject[] Items { get; }

    /// <summary>Each object's income, as the allocator sees it.</summary>
    public double[] Incomes { get; }

    /// <summary>What picking each object really takes off the belt, which for a false alarm is coal.</summary>
    public ObjectTotals[] TotalsOfEach { get; }

    /// <summary>Under capacity priority, the objects by falling task class. A rule chooses within the first that has a match.</summary>
    public ObjectSet[]? Tiers { get; }

    public static bool Fit(CellShape shape, int objects) => shape.SuitsTables && shape.BytesPerObject * objects <= MostBytes;

    /// <summary>Makes an arm's tables when they are first needed, because on a line its passes may be cached already.</summary>
    public KindTables KindOf(int arm)
    {
        lock (kindOfArm)
        {
            var arms = CellShape.Of(cell).ArmsOfKind[arm];
            return kindOfArm[arms[0]] ??= TablesOf(arms);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int IndexAt(int place) => indices is null ? place : indices[place];

    private KindTables TablesOf(int[] arms)
    {
        var arm = cell.Arms[arms[0]];
        var shape = CellShape.Of(cell);
        var key = shape.GeometryKeys[arm.Index];
        if (!geometries.TryGetValue(key, out var geometry))
        {
            geometries[key] = geometry = Part(key, GeometryTable.BytesPerObject(arm.Spec), () => new GeometryTable(arm, Items));
        }

        return new(
            arms,
            Part(shape.CapabilityKeys[arm.Index], 1, () => ObjectSet.Of(Items.Length, place => arm.CanTake(Items[place]))),
            geometry,
            Part((arm.EntryDelayS, cell.StepS), sizeof(long), () => EntryTicksOf(arm))
        );
    }

    private long[] EntryTicksOf(ArmModel arm)
    {
        var ticks = new long[Items.Length + 1];
        for (var place = 0; place < Items.Length; place++)
        {
            ticks[place] = arm.EntryTick(Items[place].TimeS);
        }

        ticks[^1] = CellModel.Never;
        return ticks;
    }

    private T Part<T>(object key, int bytesPerObject, Func<T> make)
        where T : notnull => parts.Get(objects, key, bytesPerObject, make);

    private T[] ForEach<T>(Func<int, T> valueAt) => [.. Enumerable.Range(0, Items.Length).Select(valueAt)];
}
