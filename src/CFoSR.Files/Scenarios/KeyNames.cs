using CFoSR.Core.Capacity;
using CFoSR.Core.Design;
using CFoSR.Core.Live;
using CFoSR.Core.Model;
using CFoSR.Core.Search;
using CFoSR.Core.Studies;
using CFoSR.Core.Tracking;

namespace CFoSR.Files.Scenarios;

/// <summary>What a scenario's keys are called in words.</summary>
internal static class KeyNames
{
    private static readonly SettingAttribute[] WithoutProperty =
    [
        new("rules", "Rules"),
        new("objects.file", "Log"),
        new(CellKeys.CameraDistance, "Camera to first zone", "mm"),
        new("arms.cycle_s", "Cycle times", "kg and s"),
        new("arms.cycle_path_mm", "Path of the cycle", "mm"),
    ];

    /// <summary>One of everything that has settings, at its defaults.</summary>
    public static IReadOnlyList<object> Owners { get; } =
    [
        new Scenario { Arms = [] },
        new ArmGroup(),
        new Arm("", ArmType.Gangue),
        new SearchSettings(),
        new SweepSettings(),
        new CapacitySettings(),
        new DesignBrief(),
        new CameraSettings(),
        new LinkSettings(),
        new Economics(),
    ];

    /// <summary>Such as "Grip time of heavy" in s, for <c>arms.heavy.grip_s</c>.</summary>
    public static VariedSetting Of(string key)
    {
        var arm = key.Split('.') is ["arms", .. { Length: > 0 } name, _] ? string.Join('.', name) : null;
        var declaredKey = arm is null ? key : $"arms{key[key.LastIndexOf('.')..]}";
        var declared = Owners
            .SelectMany(Setting.ValuesIn)
            .Select(entry => entry.Setting.Declared)
            .Concat(WithoutProperty)
            .FirstOrDefault(known => known.Key == declaredKey);
        var label = declared?.Label ?? key;
        if (arm is not (null or "*"))
        {
            label = declaredKey == "arms.count" ? $"Number of {arm} arms" : $"{label} of {arm}";
        }

        return new(key, label, declared?.Unit ?? "");
    }
}
