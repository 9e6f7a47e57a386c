using System.Collections.Concurrent;
using System.Reflection;

namespace CFoSR.Core.Model;

/// <summary>A property that is declared with <see cref="SettingAttribute"/>. Its owner is an immutable record.</summary>
internal sealed class Setting
{
    private static readonly ConcurrentDictionary<(Type, RunPart), Members> MembersByOwner = [];

    private Setting(PropertyInfo property, SettingAttribute declared)
    {
        Property = property;
        Declared = declared;
        Type = Nullable.GetUnderlyingType(property.PropertyType) ?? property.PropertyType;
        var dot = declared.Key.LastIndexOf('.');
        Table = dot < 0 ? "" : declared.Key[..dot];
        Name = declared.Key[(dot + 1)..];
    }

    public PropertyInfo Property { get; }

    public SettingAttribute Declared { get; }

    public Type Type { get; }

    /// <summary>The key up to its last dot; empty at the top of the file.</summary>
    public string Table { get; }

    public string Name { get; }

    public bool IsNumber => Type == typeof(double) || Type == typeof(int);

    /// <summary>Whether the declaration alone says how to read and write it.</summary>
    public bool IsPlain => IsNumber || Type.IsEnum || Type == typeof(bool);

    /// <summary>A type's own settings, in the order of their declarations.</summary>
    public static IReadOnlyList<Setting> Of(Type owner) => MembersOf(owner).Settings;

    /// <summary>The settings of a type and of the records that it holds.</summary>
    public static IEnumerable<Setting> AllOf(Type owner) =>
        Of(owner).Concat(MembersOf(owner).Groups.SelectMany(group => AllOf(group.PropertyType)));

    /// <summary>The settings of an owner and of the records that it holds, with their values: all, or those that change a part.</summary>
    public static IEnumerable<(Setting Setting, object? Value)> ValuesIn(object owner, RunPart part = RunPart.Nothing)
    {
        var members = MembersOf(owner.GetType(), part);
        var values = members.Settings.ConvertAll(setting => (setting, setting.Property.GetValue(owner)));
        members.Groups.ForEach(group => values.AddRange(group.GetValue(owner) is { } held ? ValuesIn(held, part) : []));
        return values;
    }

    /// <summary>Returns a scenario, or one of the records that it holds, with every setting at its default.</summary>
    public static object UsualFor(object owner) =>
        owner switch
        {
            Arm arm => new Arm(arm.Name, arm.Type),
            Scenario => new Scenario { Arms = [] },
            IncomeLimits => new IncomeLimits(),
            FitnessWeights => new FitnessWeights(),
            _ => Activator.CreateInstance(owner.GetType())!,
        };

    /// <summary>A copy of the owner, in which each plain setting has the value given for it, if any is.</summary>
    public static T Apply<T>(T owner, Func<Setting, object?> valueOf)
        where T : class
    {
        var members = MembersOf(owner.GetType());
        var copy = (T)members.Copy!.Invoke(owner, null)!;
        foreach (var setting in members.Settings)
        {
            if (setting.IsPlain && valueOf(setting) is { } value)
            {
                setting.Property.SetValue(copy, value);
            }
        }

        foreach (var group in members.Groups)
        {
            group.SetValue(copy, Apply(group.GetValue(owner)!, valueOf));
        }

        return copy;
    }

    /// <summary>Refuses a number that is out of its range.</summary>
    /// <param name="owner">Whose settings to check.</param>
    /// <param name="table">What errors call their table, where it has a name of its own, as an arm's does.</param>
    public static void CheckRanges(object owner, string? table = null)
    {
        foreach (var (setting, value) in ValuesIn(owner))
        {
            if (setting.IsNumber && value is not null)
            {
                var key = table is null ? setting.Declared.Key : $"{table}.{setting.Name}";
                Bounds.Require(key, Convert.ToDouble(value, CultureInfo.InvariantCulture), setting.Declared.Min, setting.Declared.Max);
            }
        }
    }

    private static Members MembersOf(Type owner, RunPart part = RunPart.Nothing) =>
        MembersByOwner.GetOrAdd((owner, part), key => Find(key.Item1, key.Item2));

    private static Members Find(Type owner, RunPart part)
    {
        var settings = new List<Setting>();
        var groups = new List<PropertyInfo>();
        foreach (var property in PropertiesOf(owner))
        {
            if (property.GetCustomAttribute<SettingAttribute>() is { } declared)
            {
                settings.Add(new(property, declared));
            }
            else if (property.CanWrite && IsGroup(property.PropertyType))
            {
                groups.Add(property);
            }
        }

        settings.RemoveAll(setting => !setting.Declared.Changes.HasFlag(part));
        groups.RemoveAll(group => MembersOf(group.PropertyType, part) is { Settings: [], Groups: [] });
        return new(settings, groups, owner.GetMethod("<Clone>$"));
    }

    // An arm has a table of its own, so it is never read or checked as a part of its holder.
    private static bool IsGroup(Type type) =>
        type != typeof(Arm)
        && type.Namespace?.StartsWith("CFoSR", StringComparison.Ordinal) == true
        && PropertiesOf(type).Any(property => property.IsDefined(typeof(SettingAttribute)));

    private static IEnumerable<PropertyInfo> PropertiesOf(Type type) =>
        type.GetProperties(BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic)
            .OrderBy(property => property.MetadataToken);

    // The method that copies is the one behind a record's `with`.
    private sealed record Members(List<Setting> Settings, List<PropertyInfo> Groups, MethodInfo? Copy);
}
