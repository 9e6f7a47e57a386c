using CFoSR.Core.Model;

namespace CFoSR.Core.Live;

internal enum LinkClock
{
    Encoder,
    Wall,
}

/// <summary>What both ends of the live link must agree on.</summary>
internal sealed record LinkSettings
{
    [Setting("link.mm_per_count", "Belt travel for each count of the encoder", "mm", Min = 0.0001, Max = 100)]
    public double MmPerCount { get; init; } = 1;

    [Setting("link.count_bits", "Bits of the encoder", Min = 8, Max = 64)]
    public int CountBits { get; init; } = 32;

    [Setting("link.margin_s", "Time that a pick must have to spare", "s", Max = 60)]
    public double MarginS { get; init; }

    [Setting("link.clock", "The dispatcher's clock")]
    public LinkClock Clock { get; init; }

    [Setting("link.silence_s", "Silence after which an arm counts as down", "s", Min = 0.1, Max = 86_400)]
    public double SilenceS { get; init; } = 10;

    /// <summary>The furthest that the belt may go between two readings.</summary>
    public double HalfRangeMm => Math.ScaleB(MmPerCount, CountBits - 1);

    public void Check(Scenario scenario) =>
        Bounds.Require(
            "link.count_bits",
            Clock == LinkClock.Wall || HalfRangeMm >= 4 * 1000 * scenario.BeltSpeedMS * scenario.StepS,
            $"this encoder wraps after {2 * HalfRangeMm:G3} mm, too soon to follow the belt. Check link.mm_per_count, or give more bits."
        );

    /// <summary>How far the belt went between two readings. A change of over half the range is a wrap.</summary>
    public double CountsBetween(Int128 from, Int128 to)
    {
        var unused = 64 - CountBits;
        return -(double)((long)((ulong)(from - to) << unused) >> unused);
    }

    /// <summary>What an unsigned encoder reads after so many counts.</summary>
    public Int128 Wrapped(long counts) => counts & ((Int128.One << CountBits) - 1);
}
