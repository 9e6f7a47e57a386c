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
        return FlowGenerator.Generate(scenario, new(seed, replication)).Items;
    }

    /// <summary>Runs the cell on these objects, which may come in any order.</summary>
    /// <exception cref="InputException">The scenario or an object is not valid.</exception>
    public static RunResult Run(Scenario scenario, IEnumerable<BeltObject> objects, long seed = 1, int replication = 1)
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

        return new Kernel(new(scenario), new(rows)).Run(scenario.ArmRules(), new(seed, replication));
    }
}
