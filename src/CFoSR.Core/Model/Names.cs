using System.Reflection;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace CFoSR.Core.Model;

/// <summary>Enum values as files, options and results spell them: <c>in-order</c>, <c>arms-busy</c>.</summary>
internal static class Names
{
    public static string Of<T>(T value)
        where T : struct, Enum => Spelled<T>.ByValue[value];

    public static IEnumerable<string> All<T>()
        where T : struct, Enum => Spelled<T>.ByValue.Values;

    public static T? Parse<T>(string name)
        where T : struct, Enum =>
        Spelled<T>
            .ByValue.Where(entry => entry.Value.Equals(name.Trim(), StringComparison.OrdinalIgnoreCase))
            .Select(entry => (T?)entry.Key)
            .FirstOrDefault();

    public static string Of(Enum value) =>
        value.GetType().GetField(value.ToString())?.GetCustomAttribute<JsonStringEnumMemberNameAttribute>()?.Name
        ?? JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString());

    private static class Spelled<T>
        where T : struct, Enum
    {
        public static readonly Dictionary<T, string> ByValue = Enum.GetValues<T>()
            .ToDictionary(value => value, value => Of((Enum)value));
    }
}
