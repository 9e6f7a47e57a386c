using CFoSR.Core.Simulation;

namespace CFoSR.Core.Experiments;

/// <summary>Which <see cref="Ceilings.Ceiling"/> of a run a job asks for.</summary>
/// <param name="Measure">The share.</param>
/// <param name="IsAnywhere">Whether it must also hold with the zones moved along the belt.</param>
/// <param name="StopBelow">A looser ceiling will do if it is under this, which is found far sooner.</param>
internal sealed record CeilingKind(Measure Measure, bool IsAnywhere = false, double StopBelow = 0)
{
    /// <summary>Its name in the store and on the wire, such as "ceiling:yield:anywhere".</summary>
    public string Name => $"ceiling:{Measure.Name}" + (IsAnywhere ? ":anywhere" : "") + (StopBelow > 0 ? Invariant($":<{StopBelow}") : "");

    /// <summary>Returns null for a name that is not a ceiling's.</summary>
    public static CeilingKind? Parse(string name) =>
        name.Split(':') is ["ceiling", var measure, .. var rest]
            ? new(
                Measure.Named(measure),
                rest.Contains("anywhere"),
                rest is [.., ['<', .. var limit]] ? double.Parse(limit, CultureInfo.InvariantCulture) : 0
            )
            : null;
}
