using System.Runtime.CompilerServices;
using CFoSR.Core.Flow;

namespace CFoSR.Core.Motion;

/// <summary>A scenario in the model's units (metres, seconds, ticks). It never changes, so every part of a run may read it.</summary>
internal sealed class CellModel
{
    /// <summary>A tick that no run reaches.</summary>
    public const long Never = 1L << 44;

    private readonly int[][] neighbours;
    private readonly Rail? allAtHome;

    /// <param name="scenario">The cell.</param>
    /// <param name="marginsS">For each arm, if any has one: an object is in reach only if a start so much later would also grip it.</param>
    public CellModel(Scenario scenario, IReadOnlyList<double>? marginsS = null)
    {
        Scenario = scenario;
        StepS = scenario.StepS;
        Arms = [.. scenario.Arms.Select((arm, index) => new ArmModel(arm, scenario, index, marginsS?[index] ?? 0))];
        TransitS = Arms.Select(arm => arm.ToM).DefaultIfEmpty().Max() / scenario.BeltSpeedMS;
        HasChutes = Arms.Any(arm => arm.HasChute);
        Grades = Grades.Of(scenario);
        Network = new(scenario);
        neighbours = [.. Arms.Select(NeighboursOnRail)];
        allAtHome = Rail.Of(this);
        LargestSundryLoadKg = scenario.Arms.Where(arm => arm.Type == ArmType.Sundry).Select(arm => arm.LoadKg).DefaultIfEmpty(-1).Max();
    }

    public Scenario Scenario { get; }

    public ArmModel[] Arms { get; }

    public double StepS { get; }

    public Grades Grades { get; }

    public NetworkModel Network { get; }

    /// <summary>Whether every move starts and ends when the controller expects it to.</summary>
    public bool IsPunctual => Network.IsInstant && !Scenario.HasOverruns();

    /// <summary>Whether any arm can rest away from its home.</summary>
    public bool HasChutes { get; }

    /// <summary>The time from the vision line to the end of the last zone.</summary>
    public double TransitS { get; }

    /// <summary>The most that any sundry arm can lift. It is below zero where there is no sundry arm.</summary>
    public double LargestSundryLoadKg { get; }

    /// <summary>A number for each arm, which is the same for arms that differ in nothing that times a pick.</summary>
    public int[] ArmKinds => field ??= NumberKinds();

    public double ClearanceM => Scenario.ClearanceMm / 1000;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static long Ticks(double seconds, double stepS) => double.ConvertToIntegerNative<long>(Math.Ceiling((seconds / stepS) - 1e-6));

    public long Ticks(double seconds) => Ticks(seconds, StepS);

    /// <summary>The tick at which the allocator learns of an object.</summary>
    public long SightingTick(in BeltObject item) => SightingTick(item.TimeS);

    public long SightingTick(double timeS) => Ticks(timeS + Scenario.VisionLatencyS);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int TaskClass(in BeltObject item) => OcBMtam.TaskClass(item, LargestSundryLoadKg);

    public Candidate CandidateFor(ArmModel arm, int index, in BeltObject item) =>
        new(
            index,
            arm.EntryTick(item.TimeS),
            arm.GeometryOf(item),
            item.Kind,
            Scenario.Limits.IncomeOf(item),
            OcBMtam.OptimalCapacity(arm.CanTake(item), arm.Spec.Type, TaskClass(item)),
            item.MassKg
        );

    /// <summary>The next arm on each side, where arms must keep a clearance.</summary>
    public int[] NeighboursOf(int arm) => neighbours[arm];

    /// <summary>
    /// Returns the ticks at which an arm at home could start on an object, with its neighbours that have no chute at home too.
    /// </summary>
    public (TickSpan Early, TickSpan Late) StartsFor(int arm, in BeltObject item)
    {
        var geometry = Arms[arm].GeometryOf(item);
        var (early, late) = Arms[arm].CanTake(item) ? Arms[arm].Reach(geometry) : default;

        // A rail needs tracking motion, which has only the late span.
        foreach (var other in neighbours[arm])
        {
            late = Arms[other].HasChute ? late : allAtHome!.ClearStarts(Arms[arm], geometry, late, other);
        }

        return (early, late);
    }

    /// <summary>Returns the period from the first object reaching a zone until the last has left all zones.</summary>
    public Period Window(ObjectList objects) =>
        objects.Count == 0
            ? default
            : new(objects.Arrivals.FromS + (Arms.Min(arm => arm.FromM) / Scenario.BeltSpeedMS), objects.Arrivals.ToS + TransitS);

    /// <summary>Returns the last tick at which anything may start.</summary>
    public long LastTick(ObjectList objects) => Ticks(Window(objects).ToS);

    private int[] NumberKinds()
    {
        var keys = Array.ConvertAll(Arms, arm => new SettingsKey(RunPart.Timing, arm.Spec));
        return Array.ConvertAll(keys, keys.Distinct().ToList().IndexOf);
    }

    private int[] NeighboursOnRail(ArmModel arm)
    {
        var alongRail = Enumerable.Range(0, ClearanceM > 0 ? Arms.Length : 0).OrderBy(other => Arms[other].Home.XM).ToList();
        var place = alongRail.FindIndex(other => Arms[other] == arm);
        return [.. alongRail.Where((_, at) => Math.Abs(at - place) == 1)];
    }
}
