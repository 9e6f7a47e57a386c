using System.Collections;

namespace CFoSR.Core.Model;

/// <summary>The values of all the settings that change one part of a run. Equal keys may share that part.</summary>
internal sealed record SettingsKey
{
    private readonly List<object?> values = [];
    private readonly int hash;

    /// <param name="part">What is to be shared.</param>
    /// <param name="owners">A scenario, which here is without its arms; an arm; or both.</param>
    public SettingsKey(RunPart part, params IEnumerable<object> owners)
    {
        // A list compares by reference, so its items stand in for it.
        values.Add(part);
        foreach (var (_, value) in owners.SelectMany(owner => Setting.ValuesIn(owner, part)))
        {
            values.Add(value is IList list ? list.Count : value);
            values.AddRange((value as IList)?.Cast<object>() ?? []);
        }

        hash = values.Aggregate(0, HashCode.Combine);
    }

    public bool Equals(SettingsKey? other) => ReferenceEquals(this, other) || (hash == other?.hash && values.SequenceEqual(other.values));

    public override int GetHashCode() => hash;
}
