using System.Text.RegularExpressions;
using Npgsql;
using Serilog;

namespace CFoSR.Actors.Stores;

/// <summary>A PostgreSQL server as the user names it: by URL or by connection string. No message repeats what was typed.</summary>
internal sealed partial class PostgresAddress
{
    public const string PasswordVariable = "CFOSR_STORE_PASSWORD";

    private readonly NpgsqlConnectionStringBuilder settings = new()
    {
        Timeout = 5,
        GssEncryptionMode = GssEncryptionMode.Disable,
        ApplicationName = "cfosr",
    };

    public PostgresAddress(string address)
    {
        try
        {
            foreach (var (key, value) in Parts(address).Where(part => part.Value.Length > 0))
            {
                settings[key] = value;
            }
        }
        catch (Exception error)
            when (error is ArgumentException or FormatException or KeyNotFoundException or OverflowException or InvalidCastException)
        {
            settings.Host = null;
        }

        if (string.IsNullOrEmpty(settings.Host))
        {
            throw new InputException(
                "--store: this is not a valid connection string. Write postgres://USER@HOST:PORT/DATABASE, or Host=…;Port=…;Username=…;Database=…."
            );
        }

        if (settings.Password is not null)
        {
            Log.Warning(
                "--store holds a password, which other users of this machine can see. Put it in {Variable} instead.",
                PasswordVariable
            );
        }

        // Npgsql reads PGPASSWORD and .pgpass by itself.
        settings.Password ??= Environment.GetEnvironmentVariable(PasswordVariable);
    }

    public string ConnectionString => settings.ConnectionString;

    public static bool Names(string address) =>
        address.StartsWith("postgres", StringComparison.OrdinalIgnoreCase) && address.Contains(':') || Keyword().IsMatch(address);

    /// <summary>The text without a password, wherever one may stand in an address.</summary>
    public static string WithoutPassword(string text) => PasswordInText().Replace(text, "");

    public override string ToString() =>
        $"postgres://{settings.Username}{(settings.Username is null ? "" : "@")}{settings.Host}:{settings.Port}/{settings.Database}";

    private static IEnumerable<(string Key, string Value)> Parts(string address)
    {
        if (!address.Contains("://", StringComparison.Ordinal))
        {
            var given = new NpgsqlConnectionStringBuilder(address);
            return given.Keys.Select(key => (key, Convert.ToString(given[key], CultureInfo.InvariantCulture) ?? ""));
        }

        var url = new Uri(address);
        var user = url.UserInfo.Split(':', 2);
        IEnumerable<(string Key, string Value)> parts =
        [
            ("Host", url.IdnHost),
            ("Port", url.Port > 0 ? Invariant($"{url.Port}") : ""),
            ("Database", url.AbsolutePath.Trim('/')),
            ("Username", user[0]),
            ("Password", user.ElementAtOrDefault(1) ?? ""),
            .. url
                .Query.TrimStart('?')
                .Split('&', StringSplitOptions.RemoveEmptyEntries)
                .Select(pair => pair.Split('=', 2))
                .Select(pair =>
                    (
                        pair[0] == "user" ? "Username" : pair[0].Replace("_", "", StringComparison.Ordinal),
                        pair[0] == "sslmode" ? pair[^1].Replace("-", "", StringComparison.Ordinal) : pair[^1]
                    )
                ),
        ];
        return parts.Select(part => (part.Key, Uri.UnescapeDataString(part.Value)));
    }

    [GeneratedRegex(@"(^|;)\s*(host|server|database|username|user id|password)\s*=", RegexOptions.IgnoreCase)]
    private static partial Regex Keyword();

    [GeneratedRegex("""(?<=://[^:/@]*):.*(?=@)|\b(password|pwd|psw)\s*=\s*("[^"]*"|'[^']*'|[^;]*);?""", RegexOptions.IgnoreCase)]
    private static partial Regex PasswordInText();
}
