using System.Runtime.CompilerServices;

namespace CFoSR.Core.Simulation;

/// <summary>One arm's run over a belt that it has to itself, after the arms upstream have had theirs.</summary>
/// <param name="work">What it did.</param>
/// <param name="left">What it left for those downstream.</param>
internal sealed class Pass(ArmWork work, ObjectSet left)
{
    public ArmWork Work => work;

    public ObjectSet Left => left;

    /// <summary>The passes that have followed this one, by arm and rule.</summary>
    public Dictionary<(SettingsKey Arm, IRule Rule), Pass> Next { get; } = [];
}

/// <summary>
/// On a line, an arm's picks depend only on the arms upstream. So runs that begin alike share those passes, as a tree.
/// When it outgrows its budget it starts afresh, which costs a search little: it works through one branch at a time.
/// </summary>
internal sealed class PassCache(long mostBytes = 24_000_000)
{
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

    public Pass Add(Pass before, (SettingsKey, IRule) arm, Pass pass)
    {
        before.Next[arm] = pass;
        bytes += BytesOfPass + pass.Left.Bytes;
        return pass;
    }

    /// <summary>All that a pass depends on, besides the objects and the arms.</summary>
    internal readonly record struct Belt(SettingsKey WithoutArms, double TaskLoadKg, Chance Chance);
}
