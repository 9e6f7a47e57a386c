using CFoSR.Core.Simulation;
using CFoSR.Core.Studies;

namespace CFoSR.Reports.Pages;

/// <summary>Numbers and rules as a plant engineer says them.</summary>
internal static class Words
{
    public static string Percent(double share) => double.IsNaN(share) ? "–" : Invariant($"{100 * share:0.0} %");

    public static string Score(double value) => double.IsNaN(value) ? "–" : Invariant($"{value:0.0000}");

    public static string Count(double value) => double.IsNaN(value) ? "–" : Invariant($"{value:#,0.#}");

    public static string Count(double value, string one, string many) => $"{Count(value)} {(value == 1 ? one : many)}";

    public static string Tonnes(double kg) => double.IsNaN(kg) ? "–" : Invariant($"{kg / 1000:#,0.000} t");

    public static string Duration(double seconds) =>
        seconds < 7200 ? Invariant($"{seconds:#,0} s") : Invariant($"{seconds / 3600:#,0.0} h");

    /// <summary>A difference of shares in percentage points.</summary>
    public static string Points(double difference) => Invariant($"{100 * difference:+0.00;-0.00;0.00}");

    public static string Points(Estimate difference) =>
        difference.HasInterval
            ? $"{Points(difference.Mean)} ({Points(difference.Low)} to {Points(difference.High)})"
            : Points(difference.Mean);

    public static string Percent(Estimate share) =>
        share.HasInterval ? Invariant($"{100 * share.Mean:0.0} ± {100 * share.Margin:0.0} %") : Percent(share.Mean);

    /// <summary>Such as "spt on R1 and R3, fifo on R2".</summary>
    public static string Describe(IReadOnlyList<IRule> rules, Scenario scenario) =>
        rules.Distinct().Count() == 1
            ? $"{rules[0].Name} on {(rules.Count == 1 ? scenario.Arms[0].Name : "every arm")}"
            : string.Join(
                "; ",
                rules
                    .Zip(scenario.Arms)
                    .GroupBy(pair => pair.First.Name)
                    .Select(group =>
                        $"{group.Key} on {(group.Count() > 6 ? $"{group.Count()} arms" : List(group.Select(pair => pair.Second.Name)))}"
                    )
            );

    public static string Brief(IReadOnlyList<IRule> rules) =>
        rules.Count > 1 && rules.Distinct().Count() == 1 ? $"all {rules[0].Name}" : Rules.Join(rules, ", ");

    public static string List(IEnumerable<string> items) =>
        items.ToArray() switch
        {
            [.. { Length: > 0 } most, var last] => $"{string.Join(", ", most)} and {last}",
            var one => string.Concat(one),
        };

    public static string LeftInCoal(IEnumerable<Measures> runs) =>
        $"{Tonnes(runs.Average(run => run.GangueLeftKg))} of gangue and {Count(runs.Average(run => run.SundriesLeft), "sundry", "sundries")}";

    public static IReadOnlyList<KeyFigure> KeyFigures(IReadOnlyList<Measures> runs) =>
        [
            new(
                "Yield",
                Percent(Measure.Yield.MeanOf(runs)),
                $"TIR {Percent(Measure.Tir.MeanOf(runs))}, TCSR {Percent(Measure.Tcsr.MeanOf(runs))}"
            ),
            new(
                "Gangue left in the coal",
                Tonnes(runs.Average(run => run.GangueLeftKg)),
                runs.Count > 1 ? "mean per flow" : "over the run"
            ),
            new("Sundries left in the coal", Count(Measure.SundriesLeft.MeanOf(runs)), "bags, wire and wood"),
            new("Fitness", Score(Measure.Fitness.MeanOf(runs)), $"arms busy {Percent(Measure.RurMean.MeanOf(runs))} of the time"),
        ];
}
