using System.Runtime.CompilerServices;

namespace CFoSR.Core.Simulation;

/// <summary>Parts of tables that several cells on the same objects have in common. When it outgrows its budget it starts afresh.</summary>
internal sealed class PartCache(long mostBytes = 24_000_000)
{
    /// <summary>A cache that keeps nothing, and so may serve any number of threads.</summary>
    public static readonly PartCache None = new(mostBytes: 0);

    private const int BytesOfEntry = 300;

    // The keys are weak, so that the cache keeps no flow in memory.
    private readonly ConditionalWeakTable<ObjectList, Dictionary<object, object>> parts = [];
    private long bytes;

    public T Get<T>(ObjectList objects, object key, int bytesPerObject, Func<T> make)
        where T : notnull
    {
        if (mostBytes == 0)
        {
            return make();
        }

        if (parts.GetOrCreateValue(objects).TryGetValue(key, out var known))
        {
            return (T)known;
        }

        if (bytes > mostBytes)
        {
            parts.Clear();
            bytes = 0;
        }

        var part = make();
        parts.GetOrCreateValue(objects)[key] = part;
        bytes += BytesOfEntry + ((long)bytesPerObject * objects.CountWithFalseAlarms);
        return part;
    }
}
