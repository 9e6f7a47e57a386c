namespace CFoSR.Core;

/// <summary>How well a run went (Eq. 1–3, 33, 41–42). Shares are fractions from 0 to 1.</summary>
public sealed record Measures
{
    internal Measures() { }

    /// <summary>The share of all income that was picked.</summary>
    public double Tir { get; internal init; }

    /// <summary>The share of all objects that was picked.</summary>
    public double Tcsr { get; internal init; }

    /// <summary>The arms' mean busy share.</summary>
    public double RurMean { get; internal init; }

    /// <summary>The sample deviation of the arms' busy shares.</summary>
    public double RurSd { get; internal init; }

    /// <summary>The weighted sum of TIR, TCSR and mean RUR. It rewards wasted motion too.</summary>
    public double Fitness { get; internal init; }

    /// <summary>The weighted mean of TIR and TCSR alone.</summary>
    public double Yield { get; internal init; }

    /// <summary>How many objects came down the belt.</summary>
    public int Objects { get; internal init; }

    /// <summary>How many of them were picked.</summary>
    public int Picked { get; internal init; }

    /// <summary>How many stayed in the coal.</summary>
    public int Lost => Objects - Picked;

    /// <summary>The gangue that stayed in the coal.</summary>
    public double GangueLeftKg { get; internal init; }

    /// <summary>The sundries that stayed in the coal.</summary>
    public int SundriesLeft { get; internal init; }

    /// <summary>Each arm's part, in the scenario's order.</summary>
    public IReadOnlyList<ArmMeasures> Arms { get; internal init; } = [];
}

/// <summary>One arm's part in a run.</summary>
/// <param name="Picks">The objects that it brought home.</param>
/// <param name="Rur">The share of the run's window in which it was busy.</param>
public readonly record struct ArmMeasures(int Picks, double Rur);
