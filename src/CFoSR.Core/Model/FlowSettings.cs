using CFoSR.Core.Model;

namespace CFoSR.Core;

/// <summary>A time-varying raw coal flow (Eq. 4–6). The defaults are the paper's Experiment 1.</summary>
public sealed record FlowSettings
{
    /// <summary>The flow's upper limit.</summary>
    public double MaxKgS { get; init; } = 80;

    /// <summary>How long it runs.</summary>
    public double DurationS { get; init; } = 300;

    /// <summary>Gangue's mean share of the mass.</summary>
    public double GangueShare { get; init; } = 0.23;

    /// <summary>The sundries' share of the count of all pieces, coal included.</summary>
    public double SundryShare { get; init; } = 0.02;

    /// <summary>How far below its limit the flow wanders. At most half the limit is used.</summary>
    public double SwingKgS { get; init; } = 14;

    /// <summary>How far the gangue share wanders either way, as a share of its mean.</summary>
    public double GangueSwing { get; init; } = 0.25;

    /// <summary>The time between two draws of the flow and of the gangue share.</summary>
    public double WanderS { get; init; } = 10;

    /// <summary>Pieces below this size are not tasks.</summary>
    public double SortingSizeMm { get; init; } = 50;

    /// <summary>The density of gangue.</summary>
    public double GangueDensityKgM3 { get; init; } = 2600;

    /// <summary>The density of coal.</summary>
    public double CoalDensityKgM3 { get; init; } = 1400;

    /// <summary>A belt scale's readings. They replace the wandering flow.</summary>
    internal ScaleLog? ScaleLog { get; init; }

    /// <summary>A sieve analysis. It replaces the uniform sizes.</summary>
    [System.Text.Json.Serialization.JsonInclude]
    internal IReadOnlyList<SizeClass>? Sieve { get; init; }
}
