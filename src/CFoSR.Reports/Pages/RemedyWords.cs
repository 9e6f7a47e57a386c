using CFoSR.Core.Studies;
using static CFoSR.Reports.Pages.Words;

namespace CFoSR.Reports.Pages;

/// <summary>The cheap changes to a cell's arms, in words.</summary>
internal static class RemedyWords
{
    private const int MostArmsNamed = 4;

    /// <summary>Returns a sentence on all that were tried, or none.</summary>
    public static string[] Summary(IReadOnlyList<RemedyGain> gains) =>
        If(
            gains.Count > 0,
            $"Cheap changes were tried with the same rules, one at a time: {string.Join("; ", gains.Select(gain => $"{Name(gain.Remedy)} {Effect(gain.Gain)}{Option(gain)}"))}."
        );

    /// <summary>Returns a phrase such as "an early start".</summary>
    public static string Name(Remedy remedy) =>
        remedy.Kind switch
        {
            RemedyKind.EarlyStart => $"an early start{ForSome(remedy)}",
            RemedyKind.OtherSide => $"a drop on the other side for {Arms(remedy)}",
            _ => $"a chute on each side{ForSome(remedy)}",
        };

    /// <summary>Returns a phrase such as "would gain about 3.2 points".</summary>
    public static string Effect(double gain) =>
        gain < 0.0005 ? "would gain nothing" : Invariant($"would gain about {100 * gain:0.0} points");

    /// <summary>Returns the keys that make the change, as a scenario has them.</summary>
    public static string Keys(Remedy remedy) =>
        remedy.Kind switch
        {
            RemedyKind.EarlyStart => "early_start = true",
            RemedyKind.OtherSide => $"a y of {List(remedy.Changed.Select(arm => Invariant($"{arm.Home.YMm}")).Distinct())} in home_mm",
            _ => "drop = \"both\" and early_start = true",
        };

    // One option can make the change only where it is the same for all arms.
    private static string Option(RemedyGain gain) =>
        gain.Remedy switch
        {
            _ when gain.Gain < Estimate.Material => "",
            { Kind: RemedyKind.EarlyStart } => " (--set \"arms.*.early_start=true\")",
            { Kind: RemedyKind.Chutes } remedy when remedy.Cell.Arms.All(arm => arm.HasChute) =>
                " (--set \"arms.*.drop=both\" --set \"arms.*.early_start=true\")",
            var remedy => $" ({Keys(remedy)})",
        };

    /// <summary>Returns a phrase such as " for heavy-1", which is empty where the change is to all arms.</summary>
    public static string ForSome(Remedy remedy) => remedy.Changed.Count == remedy.Cell.Arms.Count ? "" : $" for {Arms(remedy)}";

    private static string Arms(Remedy remedy) =>
        remedy.Changed.Count <= MostArmsNamed ? List(remedy.Changed.Select(arm => arm.Name)) : $"{remedy.Changed.Count} of the arms";
}
