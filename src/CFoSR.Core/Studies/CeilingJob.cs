using CFoSR.Core.Ceilings;
using CFoSR.Core.Simulation;

namespace CFoSR.Core.Studies;

/// <summary>A job that gives a run's <see cref="Ceiling"/>. Its name goes in the job's field for rules.</summary>
/// <param name="Measure">The share.</param>
/// <param name="IsAnywhere">Whether it must also hold with the zones moved along the belt.</param>
/// <param name="StopBelow">A looser ceiling will do if it is under this, which is found far sooner.</param>
internal sealed record CeilingJob(Measure Measure, bool IsAnywhere = false, double StopBelow = 0)
{
    private const string Prefix = "ceiling:";
    private const string Anywhere = "anywhere";

    public static bool Is(Job job) => job.Rules.StartsWith(Prefix, StringComparison.Ordinal);

    public static double Evaluate(Job job, Kernel kernel)
    {
        var words = job.Rules.Split(':');
        return Ceiling.Of(
            kernel.Cell,
            kernel.Objects,
            job.Chance,
            Measure.Named(words[1]),
            isAnywhere: words.Contains(Anywhere),
            stopBelow: words[^1] is ['<', .. var stopBelow] ? double.Parse(stopBelow, CultureInfo.InvariantCulture) : 0,
            kernel.Cancellation
        );
    }

    public Job On(Setup setup, int replication) =>
        new(setup, replication, Prefix + Measure.Name + (IsAnywhere ? $":{Anywhere}" : "") + (StopBelow > 0 ? Invariant($":<{StopBelow}") : ""));
}
