using CFoSR.Core.Flow;
using CFoSR.Core.Simulation;

namespace CFoSR.Core;

/// <summary>Runs the cell. The same arguments always give the same result.</summary>
public static class Simulator
{
    /// <summary>The objects of one replication of the scenario's flow, in order of arrival.</summary>
    /// <exception cref="InputException">The scenario is not valid.</exception>
    public static IReadOnlyList<BeltObject> Generate(Scenario scenario, long seed = 1, int replication = 1)
    {
        Validation.CheckSettings(scenario);
        return new ObjectsWithCoal(FlowGenerator.Generate(scenario, new(seed, replication)), scenario.FalseAlarmShare);
    }

    /// <summary>Runs the cell on these objects, which may come in any order.</summary>
    /// <remarks>
    /// The objects of the scenario's flow, or of an experiment's log, bring their coal and so their false alarms.
    /// Any others are a log that lists no coal.
    /// </remarks>
    /// <exception cref="InputException">The scenario or an object is not valid.</exception>
    public static RunResult Run(Scenario scenario, IEnumerable<BeltObject> objects, long seed = 1, int replication = 1)
    {
        var chance = new Chance(seed, replication);
        var list = Checked(scenario, objects, chance);
        return new Kernel(new(scenario), list).Run(scenario.ArmRules(), chance);
    }

    /// <summary>Checks a library user's cell and objects, and returns the objects as a run takes them.</summary>
    internal static ObjectList Checked(Scenario scenario, IEnumerable<BeltObject> objects, Chance chance)
    {
        Validation.Check(scenario);
        var rows = objects.ToArray();
        for (var row = 0; row < rows.Length; row++)
        {
            if (Validation.FaultOf(rows[row], scenario.BeltWidthMm) is var (field, cause))
            {
                throw new InputException($"object {row + 1}, {field}: {cause}");
            }
        }

        return (objects as ObjectsWithCoal)?.For(scenario) ?? FlowCopiedIn(rows, scenario, chance) ?? new(rows);
    }

    // A copy of the flow's objects has lost its coal, which changes picks only through false alarms.
    private static ObjectList? FlowCopiedIn(BeltObject[] rows, Scenario scenario, Chance chance) =>
        scenario.FalseAlarmShare > 0 && FlowGenerator.Generate(scenario, chance) is var flow && flow.Items.SequenceEqual(rows)
            ? flow
            : null;
}
