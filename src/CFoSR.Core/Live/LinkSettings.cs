namespace CFoSR.Core.Live;

internal enum LinkClock
{
    Encoder,
    Wall,
}

/// <summary>What both ends of the live link must agree on.</summary>
internal sealed record LinkSettings
{
    [Setting("link.mm_per_count", "Belt travel for each count of the encoder", "mm", Min = -100, Max = 100)]
    public double MmPerCount { get; init; } = 1;

    [Setting("link.count_bits", "Bits of the encoder", Min = 8, Max = 64)]
    public int CountBits { get; init; } = 32;

    [Setting("link.count_modulus", "Count at which the encoder wraps", Min = 2, Max = 1e15)]
    public double? CountModulus { get; init; }

    [Setting("link.margin_s", "Time that a pick must have to spare", "s", Max = 60)]
    public double MarginS { get; init; }

    [Setting("link.clock", "The dispatcher's clock")]
    public LinkClock Clock { get; init; }

    [Setting("link.silence_s", "Silence after which an arm counts as down", "s", Min = 0.1, Max = 86_400)]
    public double SilenceS { get; init; } = 10;

    /// <summary>The travel of one count, whichever way the encoder turns.</summary>
    public double CountMm => Math.Abs(MmPerCount);

    /// <summary>The furthest that the belt may go between two readings.</summary>
    public double HalfRangeMm => CountMm * (double)Modulus / 2;

    private Int128 Modulus => CountModulus is { } modulus ? (long)modulus : Int128.One << CountBits;

    public void Check(Scenario scenario)
    {
        Bounds.Require(
            "link.mm_per_count",
            CountMm >= 0.0001,
            $"{MmPerCount} is out of range. Give a number from 0.0001 to 100, with a minus sign if the encoder counts down."
        );
        Bounds.Require("link.count_modulus", double.IsInteger(CountModulus ?? 0), $"give a whole number: one more than the highest count.");
        Bounds.Require(
            CountModulus is null ? "link.count_bits" : "link.count_modulus",
            Clock == LinkClock.Wall || HalfRangeMm >= 4 * 1000 * scenario.BeltSpeedMS * scenario.StepS,
            $"this encoder wraps after {2 * HalfRangeMm:G3} mm, too soon to follow the belt. Check this key and link.mm_per_count."
        );
    }

    /// <summary>How far the count rose between two readings. A change of over half the range is a wrap.</summary>
    public double CountsBetween(Int128 from, Int128 to)
    {
        var rise = Wrapped(to - from);
        return (double)(2 * rise > Modulus ? rise - Modulus : rise);
    }

    /// <summary>What an unsigned encoder reads after so many counts.</summary>
    public Int128 Wrapped(Int128 counts) => counts % Modulus is var rest && rest < 0 ? rest + Modulus : rest;
}
