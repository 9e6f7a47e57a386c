namespace CFoSR.Core.Experiments;

/// <summary>One run of the cell. It is deterministic, so it can be run on any node, and more than once.</summary>
/// <param name="Setup">The scenario, the objects and the seed.</param>
/// <param name="Replication">Which draw of all that is random.</param>
/// <param name="Rules">The arms' rules as <see cref="Core.Rules.KeyOf(IEnumerable{IRule})"/> gives them.</param>
/// <param name="Blocks">How many blocks of time the measures are also split into; 0 for none.</param>
internal sealed record Job(Setup Setup, int Replication, string Rules, int Blocks = 0)
{
    /// <summary>This is set where the job is for the run's ceiling, in which the rules play no part.</summary>
    public CeilingKind? Ceiling { get; init; }

    /// <summary>What it runs, as the store and the wire name it.</summary>
    public string Name => Ceiling?.Name ?? Rules;

    public JobKey Key => new(ModelPart.Stamp(this, ModelPart.All), Replication, Name, Blocks);

    public Chance Chance => new(Setup.Seed, Replication);

    public bool Uses(IRule rule) => Ceiling is null && Rules.Contains(rule.Name, StringComparison.Ordinal);

    public override string ToString() => $"rules {Name}, replication {Replication}";
}

/// <summary>A job's identity. Jobs with equal keys have equal results.</summary>
internal readonly record struct JobKey(UInt128 Setup, int Replication, string Rules, int Blocks);

/// <summary>A job's measures or its ceiling, or why there is neither.</summary>
internal sealed record JobResult(Measures? Whole, IReadOnlyList<Measures> Blocks, string? Error = null)
{
    public double? Ceiling { get; init; }

    public static JobResult OfCeiling(double ceiling) => new(null, []) { Ceiling = ceiling };

    public static JobResult Failed(string error) => new(null, [], error);

    public Measures OrThrow() => Whole ?? throw Failure();

    public double CeilingOrThrow() => Ceiling ?? throw Failure();

    private RunFailedException Failure() =>
        new($"a run kept failing ({Error}). The other results are stored; run the command again to retry it.");
}

/// <summary>A study cannot go on, through no fault of its input. The message is for the user.</summary>
internal class StudyException(string message, Exception? cause = null) : Exception(message, cause);

/// <summary>A result that a search needs could not be had.</summary>
internal sealed class RunFailedException(string message) : StudyException(message);
