using System.Numerics;
using System.Runtime.CompilerServices;

namespace CFoSR.Core.Simulation;

/// <summary>A set of objects, as one bit each. The bit past the last is always set, as a sentinel that ends a search.</summary>
internal readonly struct ObjectSet
{
    public const int Window = 64;

    private readonly ulong[] words;

    private ObjectSet(ulong[] words) => this.words = words;

    public int Bytes => sizeof(ulong) * words.Length;

    public static ObjectSet Of(int count, Func<int, bool> holds)
    {
        var words = new ulong[(count / Window) + 2];
        for (var index = 0; index <= count; index++)
        {
            words[index / Window] |= index == count || holds(index) ? 1UL << index : 0;
        }

        return new(words);
    }

    public ObjectSet Clone() => new([.. words]);

    public void BecomeOverlapOf(ObjectSet first, ObjectSet second)
    {
        for (var word = 0; word < words.Length; word++)
        {
            words[word] = first.words[word] & second.words[word];
        }
    }

    /// <summary>The 64 bits from this object on. Shift counts wrap at 64, which does the remainders here and below.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong From(int index)
    {
        var all = words;
        var word = index >> 6;
        return (all[word + 1] << 1 << ~index) | (all[word] >> index);
    }

    /// <summary>Returns the first window from this object on that is not empty.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (int Start, ulong Bits) WindowFrom(int index)
    {
        ulong bits;
        while ((bits = From(index)) == 0)
        {
            index += Window;
        }

        return (index, bits);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Next(int index)
    {
        var (start, bits) = WindowFrom(index);
        return start + BitOperations.TrailingZeroCount(bits);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Remove(int index) => words[index >> 6] &= ~(1UL << index);

    /// <summary>Removes the objects of these bits, counted from this object on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Remove(int index, ulong bits)
    {
        words[index >> 6] &= ~(bits << index);
        words[(index >> 6) + 1] &= ~(bits >> 1 >> ~index);
    }
}
