namespace CFoSR.Core.Model;

/// <summary>
/// Declares a property as a key of the scenario file; its initial value is the default. For a number, a flag or an enum, that is all
/// that reading, checking, writing, <c>--set</c>, the store and chart labels need. Any other type is read by hand.
/// </summary>
/// <param name="key">Such as <c>belt.speed_m_s</c>. An arm's starts with <c>arms.</c>.</param>
/// <param name="label">What a plant engineer calls it.</param>
/// <param name="unit">As a chart's axis gives it.</param>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class SettingAttribute(string key, string label, string unit = "") : Attribute
{
    public string Key => key;

    public string Label => label;

    public string Unit => unit;

    public double Min { get; init; }

    public double Max { get; init; }

    /// <summary>For a key without a default: what to tell a user who left it out.</summary>
    public string? IfMissing { get; init; }

    /// <summary>For a key of the cell. Leaving this out costs speed, and never gives a wrong result.</summary>
    public RunPart Changes { get; init; } = RunPart.Unknown;

    public bool ChangesNoRun => Changes == RunPart.Nothing;

    /// <summary>Set where paper motion refuses any value but the default.</summary>
    public bool NeedsTracking { get; init; }

    /// <summary>Set where a written scenario leaves the key out at its default, so that earlier releases can read a cell that they could run.</summary>
    public bool IsWrittenOnlyIfSet
    {
        get => field || NeedsTracking;
        init;
    }
}
