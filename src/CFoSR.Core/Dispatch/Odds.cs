using System.Runtime.CompilerServices;

namespace CFoSR.Core.Dispatch;

/// <summary>
/// Turns worth into odds and back. Bids weigh all chains of picks by their odds, as like arms that each went by the one best chain
/// would all swing to the same objects.
/// </summary>
/// <remarks>The bits of a double give a power of two that is straight between whole numbers, and the same on every machine.</remarks>
internal static class Odds
{
    /// <summary>Any more worth counts as this much, so that products of odds stay in range.</summary>
    public const double MostWorth = 100 * WorthOfDoubling;

    private const double WorthOfDoubling = 0.04;
    private const double BitsPerWorth = (1L << 52) / WorthOfDoubling;
    private const long BitsOfOne = 1023L << 52;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Of(double worth) =>
        BitConverter.Int64BitsToDouble(BitsOfOne + (long)(Math.Clamp(worth, -MostWorth, MostWorth) * BitsPerWorth));

    public static double WorthOf(double odds) => (BitConverter.DoubleToInt64Bits(odds) - BitsOfOne) / BitsPerWorth;
}
