using CFoSR.Core.Model;
using CFoSR.Core.Motion;

namespace CFoSR.Core.Simulation;

/// <summary>One arm's run over a belt that it has to itself, after the arms upstream have had theirs.</summary>
/// <param name="work">What it did.</param>
/// <param name="left">What it left for those downstream.</param>
internal sealed class Pass(ArmWork work, ObjectSet left)
{
    public ArmWork Work => work;

    public ObjectSet Left => left;

    /// <summary>The passes that have followed this one, by arm and rule.</summary>
    public Dictionary<(ArmKey Arm, IRule Rule), Pass> Next { get; } = [];
}

/// <summary>Equal for arms that pick alike from the same objects, in whatever cell they stand. Lists compare by reference, so stops are text.</summary>
internal sealed record ArmKey(Arm Shape, string Stops)
{
    private readonly int hash = HashCode.Combine(Shape, Stops);

    public static ArmKey Of(Arm arm) =>
        new(
            arm with
            {
                Rule = Rules.Spt,
                Downtime = [],
            },
            string.Concat(arm.Downtime.Select(stop => Invariant($"{stop.FromS} {stop.ToS} ")))
        );

    public override int GetHashCode() => hash;
}

/// <summary>
/// On a line, an arm's picks depend only on the arms upstream. So runs that begin alike share those passes, as a tree.
/// When it outgrows its budget it starts afresh, which costs a search little: it works through one branch at a time.
/// </summary>
internal sealed class PassCache(long mostBytes = 24_000_000)
{
    /// <summary>Stands in for the flow in a key, as the objects say all that matters of it.</summary>
    public static readonly FlowSettings AnyFlow = new();

    private const int BytesOfPass = 300;
    private const int BytesOfObject = 80;

    private readonly Dictionary<Belt, Pass> roots = [];
    private long bytes;

    /// <summary>The passes that were made, and not found here.</summary>
    public long Made { get; set; }

    /// <summary>The arms from upstream down if no two share a stretch of belt or a rail; otherwise null.</summary>
    public static int[]? LineOf(CellModel cell)
    {
        int[] line = [.. Enumerable.Range(0, cell.Arms.Length).OrderBy(arm => cell.Arms[arm].FromM)];
        return cell.ClearanceM == 0 && line.Zip(line.Skip(1)).All(pair => EndsBefore(cell.Arms[pair.First], cell.Arms[pair.Second]))
            ? line
            : null;

        // Under paper motion a pick at home can take no time, and so start as the object enters the next zone.
        bool EndsBefore(ArmModel first, ArmModel second) =>
            first.ToM <= second.FromM && (cell.Scenario.Motion == MotionModel.Tracking || first.HomeXM < second.FromM - 0.001);
    }

    /// <summary>What comes to the first arm.</summary>
    public Pass Root(Belt belt, Func<ObjectSet> reported)
    {
        if (bytes > mostBytes)
        {
            roots.Clear();
            bytes = 0;
        }

        if (!roots.TryGetValue(belt, out var root))
        {
            // The key keeps the objects alive. A long log is alive anyway.
            roots[belt] = root = new(default, reported());
            bytes += BytesOfPass + root.Left.Bytes + Math.Min(mostBytes / 100, (long)BytesOfObject * belt.Objects.Count);
        }

        return root;
    }

    public Pass Add(Pass before, (ArmKey, IRule) arm, Pass pass)
    {
        before.Next[arm] = pass;
        bytes += BytesOfPass + pass.Left.Bytes;
        return pass;
    }

    /// <summary>All that a pass depends on, besides the arms.</summary>
    internal readonly record struct Belt(ObjectList Objects, Scenario WithoutArms, double LargestSundryLoadKg, Chance Chance);
}
