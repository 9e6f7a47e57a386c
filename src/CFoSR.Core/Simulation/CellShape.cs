using System.Runtime.CompilerServices;
using CFoSR.Core.Motion;

namespace CFoSR.Core.Simulation;

/// <summary>What the kernels need to know of a cell, whatever its objects. A design runs each cell on many flows.</summary>
internal sealed class CellShape
{
    private static readonly ConditionalWeakTable<CellModel, CellShape> Known = [];

    private CellShape(CellModel cell)
    {
        Line = LineKernel.LineOf(cell);
        SuitsTables = !cell.Scenario.Sets(RunPart.BeyondTables);
        HasFaults = cell.Scenario.Sets(RunPart.Faults);
        WithoutArms = new(RunPart.Picks, cell.Scenario);
        ArmKeys = KeysOf(arm => new(RunPart.Picks, arm));
        CapabilityKeys = KeysOf(arm => new(RunPart.Capability, cell.Scenario, arm));
        GeometryKeys = KeysOf(arm => new(RunPart.Geometry, cell.Scenario, arm.MovedBy(-arm.Home.XMm)));
        var kinds = cell.ArmKinds;
        ArmsOfKind = Array.ConvertAll(kinds, kind => Enumerable.Range(0, kinds.Length).Where(arm => kinds[arm] == kind).ToArray());
        BytesPerObject =
            cell.Arms.DistinctBy(arm => GeometryKeys[arm.Index]).Sum(arm => GeometryTable.BytesPerObject(arm.Spec))
            + ((sizeof(long) + sizeof(int)) * kinds.Distinct().Count());

        SettingsKey[] KeysOf(Func<Arm, SettingsKey> keyOf) => [.. cell.Scenario.Arms.Select(keyOf)];
    }

    /// <summary>The arms from upstream down, if they form a line whose passes can be shared.</summary>
    public int[]? Line { get; }

    /// <summary>Whether the table kernel knows every setting that is set.</summary>
    public bool SuitsTables { get; }

    public bool HasFaults { get; }

    public SettingsKey WithoutArms { get; }

    /// <summary>For each arm, a key that is equal for arms of any cell that pick alike.</summary>
    public SettingsKey[] ArmKeys { get; }

    public SettingsKey[] CapabilityKeys { get; }

    /// <summary>For each arm, a key that is equal for arms of any cell that have the same geometries.</summary>
    public SettingsKey[] GeometryKeys { get; }

    /// <summary>For each arm, all that differ from it in nothing that times a pick.</summary>
    public int[][] ArmsOfKind { get; }

    /// <summary>The memory that its tables take.</summary>
    public long BytesPerObject { get; }

    public static CellShape Of(CellModel cell) => Known.GetValue(cell, model => new(model));
}
