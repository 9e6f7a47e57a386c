using CFoSR.Core.Studies;

namespace CFoSR.Files.Scenarios;

/// <summary>What a scenario's keys are called in words.</summary>
internal static class KeyNames
{
    /// <summary>Every setting that is declared, in the model or as a shorthand of the file.</summary>
    public static IReadOnlyList<Setting> All { get; } =
    [.. new[] { typeof(Scenario), typeof(KeyNames) }.SelectMany(type => type.Assembly.GetTypes()).Where(IsRecord).SelectMany(Setting.Of)];

    /// <summary>Such as "Grip time of heavy" in s, for <c>arms.heavy.grip_s</c>.</summary>
    public static VariedSetting Of(string key)
    {
        var arm = key.Split('.') is ["arms", .. { Length: > 0 } name, _] ? string.Join('.', name) : null;
        var declared = DeclarationOf(key)?.Declared;
        var label = declared?.Label ?? key;
        if (arm is not (null or "*"))
        {
            label = declared?.Key == "arms.count" ? $"Number of {arm} arms" : $"{label} of {arm}";
        }

        return new(key, label, declared?.Unit ?? "");
    }

    /// <summary>Returns null for a key without a declaration, such as a formula's constant.</summary>
    public static Setting? DeclarationOf(string key)
    {
        var declaredKey = key.Split('.') is ["arms", _, .., var last] ? $"arms.{last}" : key;
        return All.FirstOrDefault(setting => setting.Declared.Key == declaredKey);
    }

    private static bool IsRecord(Type type) => type.GetMethod("<Clone>$") is not null;
}
