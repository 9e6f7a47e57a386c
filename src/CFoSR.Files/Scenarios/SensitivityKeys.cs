using CFoSR.Core.Search;
using CFoSR.Core.Sensitivity;

namespace CFoSR.Files.Scenarios;

/// <summary>Finds the keys that describe a cell and its feed, and moves each as a sweep would.</summary>
/// <param name="basis">The cell as it is.</param>
/// <param name="knownKeys">Every key that its scenario could have.</param>
/// <param name="setupWith">The cell with one key changed. It throws where that is not valid.</param>
internal sealed class SensitivityKeys(Setup basis, HashSet<string> knownKeys, Func<string, string, Setup> setupWith)
{
    private const int KeptDigits = 10;

    private readonly Scenario scenario = basis.Scenario;

    // A cell that sets none of these keys keeps the list of keys at zero that released versions gave. Its page names them instead.
    private bool IsPunctual => !scenario.HasNetwork() && !scenario.HasOverruns();

    public SensitivityPlan Plan(double by, SearchSettings search, int replications)
    {
        var distanceMm = scenario.Arms.Min(arm => arm.Zone.FromMm);
        List<MovableKey> movables =
        [
            .. NumbersOf(scenario)
                .Where(entry => Applies(entry.Setting.Key))
                .Select(entry => KeyOf(entry.Setting.Key, entry.Value, entry.Setting)),
            .. NumbersOf(new CellShorthand(DistanceMm: distanceMm)).Select(entry => KeyOf(entry.Setting.Key, entry.Value, entry.Setting)),
            .. scenario.Arms.GroupBy(GroupOf).SelectMany(KeysOfGroup),
        ];
        var moves = movables
            .Where(movable => !movable.IsZero)
            .Select(movable => MoveBothWays(movable, by))
            .ToLookup(moved => moved.Low.Value != moved.High.Value);
        var atZero = movables.Where(movable => movable.IsZero).Select(movable => KeyNames.Of(movable.Key));
        return new(basis, by, [.. moves[true]], [.. atZero], [.. moves[false].Select(moved => moved.Setting)], search, replications);
    }

    private static IEnumerable<(SettingAttribute Setting, double Value)> NumbersOf(object owner) =>
        from entry in Setting.ValuesIn(owner)
        where entry.Value is double && !entry.Setting.Declared.ChangesNoRun
        select (entry.Setting.Declared, (double)entry.Value!);

    private static MovableKey KeyOf(string key, double value, SettingAttribute range) =>
        new(key, value == 0, factor => ScenarioWriter.Toml(Digits.Round(Math.Clamp(value * factor, range.Min, range.Max), KeptDigits))!);

    private IEnumerable<MovableKey> KeysOf(Arm arm, string name)
    {
        foreach (var (setting, value) in NumbersOf(arm))
        {
            var key = setting.Key.Replace("arms.", $"arms.{name}.", StringComparison.Ordinal);
            if (setting.Key == "arms.accel_m_s2" && arm.AccelByLoad is { } curve)
            {
                yield return new($"arms.{name}.accel_by_load", IsZero: false, factor => ScenarioWriter.Toml(Rounded(curve.Times(factor)))!);
            }
            else if (Applies(setting, arm))
            {
                yield return KeyOf(key, value, setting);
            }
        }

        static LoadCurve Rounded(LoadCurve curve) =>
            new([.. curve.Points.Select(point => point with { AccelMS2 = Digits.Round(point.AccelMS2, KeptDigits) })]);
    }

    // The copies of one table are moved together, unless one of them was given a value of its own.
    private IEnumerable<MovableKey> KeysOfGroup(IGrouping<string, Arm> group)
    {
        var areAlike = group.DistinctBy(arm => string.Join(' ', KeysOf(arm, "").Select(movable => movable.ValueAt(1)))).Count() == 1;
        return areAlike ? KeysOf(group.First(), group.Key) : group.SelectMany(arm => KeysOf(arm, arm.Name));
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
            ["flow", "max_kg_s" or "swing_kg_s"] => basis.Objects is null && scenario.Flow is { ScaleLog: null, MeanTH: null },
            ["flow", "swing_share"] => basis.Objects is null && scenario.Flow is { ScaleLog: null, MeanTH: not null },
            ["flow", "gangue_share"] => basis.Objects is null && !scenario.Flow.HasGangueByClass,
            ["flow", "gangue_factor"] => basis.Objects is null && scenario.Flow.HasGangueByClass,
            ["flow", "bulk_density_kg_m3"] => false,
            ["flow", _] or ["belt", "width_mm"] => basis.Objects is null,
            ["network", "resend_s"] => scenario.LossShare > 0,
            ["network", _] => !IsPunctual,
            ["belt" or "vision" or "rail", _] => true,
            _ => false,
        };

    // A paddle changes no pick. It changes the coal that is lost, which the page says.
    private bool Applies(SettingAttribute setting, Arm arm) =>
        setting.Key switch
        {
            "arms.mttr_s" => arm.MtbfS > 0,
            "arms.overrun_s" => !IsPunctual,
            "arms.chute_gap_mm" => arm.HasChute,
            "arms.turn_deg_s" => !arm.Pushes,
            "arms.paddle_mm" => false,
            _ => !setting.NeedsTracking || scenario.Motion == MotionModel.Tracking,
        };

    private MovedSetting MoveBothWays(MovableKey movable, double by)
    {
        var low = Move(movable, 1 - by);
        var high = Move(movable, 1 + by);
        return new(KeyNames.Of(movable.Key), low, high, IsOneSided: low.Value == movable.ValueAt(1) || high.Value == movable.ValueAt(1));
    }

    private TriedValue Move(MovableKey movable, double factor)
    {
        try
        {
            return new(movable.ValueAt(factor), setupWith(movable.Key, movable.ValueAt(factor)));
        }
        catch (InputException)
        {
            return new(movable.ValueAt(1), basis);
        }
    }

    /// <summary>A key, and its value as TOML at some multiple of the scenario's.</summary>
    private sealed record MovableKey(string Key, bool IsZero, Func<double, string> ValueAt);
}
