using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace CFoSR.Core.Ceilings;

/// <summary>
/// The large arrays of a ceiling. A thread uses them again for its next one, if the collector has left them: a design asks for thousands.
/// </summary>
internal sealed class Scratch
{
    [ThreadStatic]
    private static WeakReference<Scratch?>? last;

    private readonly List<Array> arrays = [];
    private long[] table = [];
    private int lent;

    public List<PickOption> Options { get; } = [];

    public static Scratch OfThread()
    {
        last ??= new(null);
        var scratch = last.TryGetTarget(out var kept) ? kept : new();
        last.SetTarget(scratch);
        return scratch;
    }

    /// <summary>Returns room for one pass over an arm's chains, with whatever it last held.</summary>
    public Span<T> Table<T>(int length)
        where T : unmanaged
    {
        var words = 1 + (int)((long)length * Unsafe.SizeOf<T>() / sizeof(long));
        table = table.Length < words ? new long[words + (words / 8)] : table;
        return MemoryMarshal.Cast<long, T>(table.AsSpan(0, words));
    }

    /// <summary>Lends an array of this length or more, with whatever it last held.</summary>
    public T[] Lend<T>(int length)
    {
        if (lent == arrays.Count)
        {
            arrays.Add(Array.Empty<T>());
        }

        var array = arrays[lent] is T[] kept && kept.Length >= length ? kept : new T[length + (length / 8)];
        arrays[lent++] = array;
        return array;
    }

    /// <summary>Takes back what was lent. No chains that were made before may be used again.</summary>
    public void TakeBack() => lent = 0;
}
