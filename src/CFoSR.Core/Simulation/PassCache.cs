using System.Runtime.CompilerServices;
using CFoSR.Core.Model;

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

/// <summary>A key that is equal for arms that pick alike in any cell. Stops are held as text, because lists compare by reference.</summary>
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
    /// <summary>A placeholder for the flow's settings in a key. The objects already say all that matters about the flow.</summary>
    public static readonly FlowSettings AnyFlow = new();

    private const int BytesOfPass = 300;
    private const int BytesOfBelt = 2000;

    // The keys are weak, so that the cache keeps no flow in memory.
    private readonly ConditionalWeakTable<ObjectList, Dictionary<Belt, Pass>> roots = [];
    private long bytes;

    /// <summary>The number of cache misses. Sharing changes no result, so only this shows that it works.</summary>
    public long Made { get; set; }

    /// <summary>Returns the root of the tree, which holds the objects that come to the first arm.</summary>
    public Pass Root(ObjectList objects, Belt belt, Func<ObjectSet> reported)
    {
        if (bytes > mostBytes)
        {
            roots.Clear();
            bytes = 0;
        }

        var belts = roots.GetOrCreateValue(objects);
        if (!belts.TryGetValue(belt, out var root))
        {
            belts[belt] = root = new(default, reported());
            bytes += BytesOfBelt + root.Left.Bytes;
        }

        return root;
    }

    public Pass Add(Pass before, (ArmKey, IRule) arm, Pass pass)
    {
        before.Next[arm] = pass;
        bytes += BytesOfPass + pass.Left.Bytes;
        return pass;
    }

    /// <summary>All that a pass depends on, besides the objects and the arms.</summary>
    internal readonly record struct Belt(Hashed<Scenario> WithoutArms, double TaskLoadKg, Chance Chance);
}
