using CFoSR.Core.Model;
using CFoSR.Core.Search;
using CFoSR.Core.Sensitivity;
using CFoSR.Core.Studies;

namespace CFoSR.Files.Scenarios;

/// <summary>Finds the keys that describe a cell and its feed, and moves each as a sweep would.</summary>
/// <param name="basis">The cell as it is.</param>
/// <param name="knownKeys">Every key that its scenario could have.</param>
/// <param name="setupWith">The cell with one key changed. It throws where that is not valid.</param>
internal sealed class SensitivityKeys(Setup basis, HashSet<string> knownKeys, Func<string, string, Setup> setupWith)
{
    private const int KeptDigits = 10;

    private readonly Scenario scenario = basis.Scenario;

    public SensitivityPlan Plan(double by, SearchSettings search, int replications)
    {
        var distanceMm = scenario.Arms.Min(arm => arm.Zone.FromMm);
        List<Knob> knobs =
        [
            .. NumbersOf(scenario)
                .Where(entry => Applies(entry.Setting.Key))
                .Select(entry => KnobOf(entry.Setting.Key, entry.Value, entry.Setting)),
            KnobOf(CellKeys.CameraDistance, distanceMm, new("", "") { Max = Bounds.LengthMm }),
            .. scenario.Arms.GroupBy(GroupOf).SelectMany(KnobsOfGroup),
        ];
        var moves = knobs.Where(knob => !knob.IsZero).Select(knob => DialOf(knob, by)).ToLookup(dial => dial.Low.Value != dial.High.Value);
        var atZero = knobs.Where(knob => knob.IsZero).Select(knob => KeyNames.Of(knob.Key));
        return new(basis, by, [.. moves[true]], [.. atZero], [.. moves[false].Select(dial => dial.Setting)], search, replications);
    }

    private static IEnumerable<(SettingAttribute Setting, double Value)> NumbersOf(object owner) =>
        from entry in Setting.ValuesIn(owner)
        where entry.Value is double && !entry.Setting.Declared.ChangesNoRun
        select (entry.Setting.Declared, (double)entry.Value!);

    private static Knob KnobOf(string key, double value, SettingAttribute range) =>
        new(key, value == 0, factor => ScenarioWriter.Toml(Digits.Round(Math.Clamp(value * factor, range.Min, range.Max), KeptDigits))!);

    private static IEnumerable<Knob> KnobsOf(Arm arm, string name)
    {
        foreach (var (setting, value) in NumbersOf(arm))
        {
            var key = setting.Key.Replace("arms.", $"arms.{name}.", StringComparison.Ordinal);
            if (setting.Key == "arms.accel_m_s2" && arm.AccelByLoad is { } curve)
            {
                yield return new($"arms.{name}.accel_by_load", IsZero: false, factor => ScenarioWriter.Toml(Rounded(curve.Times(factor)))!);
            }
            else if (setting.Key != "arms.mttr_s" || arm.MtbfS > 0)
            {
                yield return KnobOf(key, value, setting);
            }
        }

        static LoadCurve Rounded(LoadCurve curve) =>
            new([.. curve.Points.Select(point => point with { AccelMS2 = Digits.Round(point.AccelMS2, KeptDigits) })]);
    }

    // The copies of one table are moved together, unless one of them was given a value of its own.
    private static IEnumerable<Knob> KnobsOfGroup(IGrouping<string, Arm> group)
    {
        var areAlike = group.DistinctBy(arm => string.Join(' ', KnobsOf(arm, "").Select(knob => knob.ValueAt(1)))).Count() == 1;
        return areAlike ? KnobsOf(group.First(), group.Key) : group.SelectMany(arm => KnobsOf(arm, arm.Name));
    }

    private string GroupOf(Arm arm)
    {
        var stem = arm.Name[..Math.Max(0, arm.Name.LastIndexOf('-'))];
        var isCopy = knownKeys.Contains($"arms.{stem}.count") && !knownKeys.Contains($"arms.{arm.Name}.count");
        return isCopy ? stem : arm.Name;
    }

    // The clock, the weights and the planner's settings are choices and not guesses. A log takes the flow's place, and fixes y.
    private bool Applies(string key) =>
        key.Split('.') switch
        {
            ["flow", "duration_s"] => false,
            ["flow", "max_kg_s" or "swing_kg_s"] => basis.Objects is null && scenario.Flow.ScaleLog is null,
            ["flow", _] or ["belt", "width_mm"] => basis.Objects is null,
            ["belt" or "vision" or "rail", _] => true,
            _ => false,
        };

    private Dial DialOf(Knob knob, double by)
    {
        var low = Move(knob, 1 - by);
        var high = Move(knob, 1 + by);
        return new(KeyNames.Of(knob.Key), low, high, IsOneSided: low.Value == knob.ValueAt(1) || high.Value == knob.ValueAt(1));
    }

    private Nudge Move(Knob knob, double factor)
    {
        try
        {
            return new(knob.ValueAt(factor), setupWith(knob.Key, knob.ValueAt(factor)));
        }
        catch (InputException)
        {
            return new(knob.ValueAt(1), basis);
        }
    }

    /// <summary>A key, and its value as TOML at some multiple of the scenario's.</summary>
    private sealed record Knob(string Key, bool IsZero, Func<double, string> ValueAt);
}
