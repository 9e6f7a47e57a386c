using System.Text.RegularExpressions;
using Npgsql;

namespace CFoSR.Actors.Stores;

/// <summary>The files that psql looks in without being told to.</summary>
internal static partial class LibpqFiles
{
    private const UnixFileMode GroupBits = UnixFileMode.GroupRead | UnixFileMode.GroupWrite | UnixFileMode.GroupExecute;
    private const UnixFileMode OtherBits = UnixFileMode.OtherRead | UnixFileMode.OtherWrite | UnixFileMode.OtherExecute;

    public static string Passwords => OperatingSystem.IsWindows() ? Named("pgpass.conf") : Path.Combine(Home, ".pgpass");

    private static string Home =>
        Environment.GetFolderPath(
            OperatingSystem.IsWindows() ? Environment.SpecialFolder.ApplicationData : Environment.SpecialFolder.UserProfile,
            Environment.SpecialFolderOption.DoNotVerify
        );

    public static string Named(string name) => Path.Combine(Home, OperatingSystem.IsWindows() ? "postgresql" : ".postgresql", name);

    /// <summary>Whether other users may read or change a secret. Root may let its group read a key.</summary>
    public static bool IsOpenToOthers(string path, bool isKey = false) =>
        !OperatingSystem.IsWindows()
        && File.Exists(path)
        && (File.GetUnixFileMode(path) & (GroupBits | OtherBits) & ~(isKey && Environment.IsPrivilegedProcess ? UnixFileMode.GroupRead : 0))
            != 0;

    /// <summary>Looks up the password under a host's name. Npgsql would look under the address that it connects to.</summary>
    public static string? PasswordOf(string path, string host, NpgsqlConnectionStringBuilder settings)
    {
        var user = settings.Username ?? Environment.UserName;
        string[] wanted = [host, Invariant($"{settings.Port}"), settings.Database ?? user, user];
        var entries = (File.Exists(path) ? File.ReadLines(path) : []).Select(line => Entry().Match(line).Groups["field"].Captures);
        var entry = entries.FirstOrDefault(fields =>
            fields.Count == 5
            && wanted.Index().All(key => fields[key.Index].Value == "*" || LibpqText.Unescaped(fields[key.Index].Value) == key.Item)
        );
        return entry is null ? null : LibpqText.Unescaped(entry[4].Value);
    }

    /// <summary>Returns a service's settings, from the user's file or else the system's.</summary>
    /// <exception cref="FormatException">It is in neither, or a line of it is not valid.</exception>
    public static List<(string Key, string Value)> Service(string name)
    {
        var usual = OperatingSystem.IsWindows() ? Named(".pg_service.conf") : Path.Combine(Home, ".pg_service.conf");
        var own = Environment.GetEnvironmentVariable("PGSERVICEFILE");
        var system = Path.Combine(Environment.GetEnvironmentVariable("PGSYSCONFDIR") ?? "/etc/postgresql-common", "pg_service.conf");
        string[] paths = own is not null && !File.Exists(own) ? [own] : [own ?? usual, system];
        foreach (var path in paths.Where(File.Exists))
        {
            var lines = File.ReadLines(path).Select(line => line.Trim()).Where(line => line is not ("" or ['#', ..]));
            if (lines.SkipWhile(line => !line.StartsWith($"[{name}]", StringComparison.Ordinal)).ToList() is [_, .. var rest])
            {
                return
                [
                    .. rest.TakeWhile(line => line[0] != '[').Select(line =>
                        line.Split('=', 2) is [var key and not "service", var value] && !key.Contains(' ')
                            ? (key, value)
                            : throw new FormatException($"a line of its service in {path} is not KEY=VALUE")
                    ),
                ];
            }
        }

        throw new FormatException($"its service is not defined in {string.Join(" or ", paths)}");
    }

    [GeneratedRegex(@"^(?!#)(?:(?<field>(?:\\.|[^\\:])*)(?::|$)){5}")]
    private static partial Regex Entry();
}
