using CFoSR.Core.Motion;

namespace CFoSR.Core.Simulation;

/// <summary>Runs a line one arm after another, and only those passes that no earlier run has made.</summary>
/// <param name="cell">The cell.</param>
/// <param name="objects">Its objects.</param>
/// <param name="line">Its arms, from upstream down.</param>
/// <param name="tables">The tables of that cell and those objects.</param>
/// <param name="passes">The passes that earlier runs have made, of this cell or of others.</param>
internal sealed class LineKernel(CellModel cell, ObjectList objects, int[] line, KernelTables tables, PassCache passes)
{
    private readonly TableArm?[] arms = new TableArm?[line.Length];
    private readonly CellShape shape = CellShape.Of(cell);

    /// <summary>The arms from upstream down if no two share a stretch of belt or a rail; otherwise null.</summary>
    public static int[]? LineOf(CellModel cell)
    {
        int[] line = [.. Enumerable.Range(0, cell.Arms.Length).OrderBy(arm => cell.Arms[arm].FromM)];

        // An early start may claim an object that an arm upstream would have taken.
        return
            cell.ClearanceM == 0
            && !cell.Arms.Any(arm => arm.StartsEarly)
            && line.Zip(line.Skip(1)).All(pair => EndsBefore(cell.Arms[pair.First], cell.Arms[pair.Second]))
            ? line
            : null;

        // Under paper motion a pick at home can take no time, and so start as the object enters the next zone. With only its start
        // held to the zone, any pick can.
        bool EndsBefore(ArmModel first, ArmModel second) =>
            first.ToM <= second.FromM
            && (
                cell.Scenario.Motion == MotionModel.Tracking
                || (cell.Scenario.Deadline == Deadline.Start ? first.ToM : first.Home.XM) < second.FromM - 0.001
            );
    }

    public void Run(IReadOnlyList<IRule> rules, Chance chance, Func<ObjectSet> reported, MeasureSums sums)
    {
        var usesTasks = cell.Scenario.Priority == Priority.Capacity || rules.Any(rule => rule is Formula formula && formula.Uses("task"));
        var pass = passes.Root(
            objects,
            new(shape.WithoutArms, usesTasks ? cell.LargestSundryLoadKg : 0, shape.HasFaults ? chance : default),
            reported
        );
        foreach (var index in line)
        {
            var key = (shape.ArmKeys[index], rules[index]);
            if (pass.Next.TryGetValue(key, out var known))
            {
                pass = known;
                sums.Add(index, known.Work);
                continue;
            }

            var arm = arms[index] ??= new(
                cell,
                index,
                new(cell, tables, [index], rail: null),
                tables,
                cell.LastTick(objects)
            );

            // The last arm's passes are not cached: they are the most numerous, and a search for rules never meets one again.
            var left = index == line[^1] ? (ObjectSet?)null : pass.Left.Clone();
            arm.Start(rules[index], chance, kept: null);
            arm.RunAlone(pass.Left, left);
            sums.Add(index, arm.Work);
            passes.Made++;
            pass = left is { } forNext ? passes.Add(pass, key, new(arm.Work, forNext)) : pass;
        }
    }
}
