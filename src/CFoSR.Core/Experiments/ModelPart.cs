using System.Text;

namespace CFoSR.Core.Experiments;

/// <summary>
/// A part of the model with a version of its own. Raise the version when the part's results change: stored results that
/// used the part are then passed over, and all others stay in use.
/// </summary>
internal sealed class ModelPart(string name, int version, Func<Job, bool> isUsedBy)
{
    /// <summary>Motion, matching, the simple rules, the measures, and all else that has no part of its own.</summary>
    public static readonly ModelPart Cell = new("cell", 1, _ => true);

    public static readonly ModelPart Flow = new("flow", 1, job => job.Setup.Objects is null);
    public static readonly ModelPart Breakdowns = new("breakdowns", 2, job => job.Setup.BreaksDownAtRandom);
    public static readonly ModelPart Hungarian = new("hungarian", 1, job => job.Uses(Rules.Hungarian));
    public static readonly ModelPart Planner = new("planner", 3, job => job.Uses(Rules.Lookahead));
    public static readonly ModelPart Ceiling = new("ceiling", 2, job => job.Ceiling is not null);

    private static readonly ModelPart[] Parts = [Cell, Flow, Breakdowns, Hungarian, Planner, Ceiling];

    private readonly UInt128 stamp = Digests.Of(Encoding.UTF8.GetBytes(Invariant($"{name} {version}")));

    public static ReadOnlySpan<ModelPart> All => Parts;

    /// <summary>Every part with its version, such as "cell 1, flow 1, planner 2".</summary>
    public static string Versions => string.Join(", ", Parts.AsEnumerable());

    public int Version => version;

    /// <summary>The digest under which a job's result is stored. A first version leaves no mark, as stores of format 1 have none.</summary>
    public static UInt128 Stamp(Job job, ReadOnlySpan<ModelPart> parts)
    {
        var digest = job.Setup.Digest;
        foreach (var part in parts)
        {
            if (part.Version > 1 && part.IsUsedBy(job))
            {
                digest ^= part.stamp;
            }
        }

        return digest;
    }

    public bool IsUsedBy(Job job) => isUsedBy(job);

    public override string ToString() => Invariant($"{name} {version}");
}
