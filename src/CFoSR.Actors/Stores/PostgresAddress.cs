using System.Data.Common;
using System.Net;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Text.RegularExpressions;
using Npgsql;
using Serilog;

namespace CFoSR.Actors.Stores;

/// <summary>A PostgreSQL server's address, in psql's form or Npgsql's. Errors never quote a value, as it may be a password.</summary>
internal sealed partial class PostgresAddress
{
    public const string PasswordVariable = "CFOSR_STORE_PASSWORD";

    private readonly NpgsqlConnectionStringBuilder settings = new()
    {
        Timeout = 5,
        GssEncryptionMode = GssEncryptionMode.Disable,
        ApplicationName = "cfosr",
    };

    private readonly PostgresTls tls = new();
    private readonly Dictionary<string, string> place = [];
    private readonly HashSet<string> given = [];
    private readonly SslMode[] modes;
    private bool hasOwnPassword;

    public PostgresAddress(string address)
    {
        try
        {
            Read(address);
        }
        catch (FormatException error)
        {
            throw new InputException(
                $"--store: this is not a valid connection string: {error.Message}. Write postgres://USER@HOST:PORT/DATABASE, or \"host=… port=… user=… dbname=…\"."
            );
        }

        if (hasOwnPassword)
        {
            Log.Warning(
                "--store holds a password, which other users of this machine can see. Put it in {Variable} instead.",
                PasswordVariable
            );
        }

        modes = tls.Modes(
            settings,
            isOfPsql: address.Contains("://", StringComparison.Ordinal) || IsOfPsql(address),
            place.ContainsKey("host")
        );
        settings.SslMode = modes[0];

        // Npgsql asks for channel binding only if the server asks for SCRAM, so a false server could just leave that out.
        settings.RequireAuth = settings.ChannelBinding == ChannelBinding.Require ? "ScramSHA256" : settings.RequireAuth;
        FindPassword();
    }

    /// <summary>The settings of the last connection that was tried.</summary>
    public string ConnectionString => settings.ConnectionString;

    private bool HasSeveralHosts => settings.Host!.Contains(',');

    public static bool Names(string address) =>
        (address.StartsWith("postgres", StringComparison.OrdinalIgnoreCase) && address.Contains(':')) || Keyword().IsMatch(address);

    /// <summary>Tells psql's form, with spaces between its pairs, from Npgsql's, with semicolons.</summary>
    public static bool IsOfPsql(string address) => !address.Contains(';') || SpaceBeforeKey().IsMatch(address);

    /// <summary>Gives a connection what a connection string cannot say.</summary>
    public void Prepare(NpgsqlConnection connection) => connection.SslClientAuthenticationOptionsCallback = tls.Apply;

    /// <summary>Opens a connection that is not pooled, so that closing it really ends its session.</summary>
    public NpgsqlConnection Open()
    {
        List<NpgsqlException> failures = [];
        foreach (var mode in modes)
        {
            settings.SslMode = mode;
            var connection = new NpgsqlConnection(
                new NpgsqlConnectionStringBuilder(ConnectionString) { Pooling = false, KeepAlive = 30 }.ConnectionString
            );
            Prepare(connection);
            try
            {
                connection.Open();
                return connection;
            }
            catch (NpgsqlException failure) when (modes.Length > 1 && failure.InnerException is not (SocketException or TimeoutException))
            {
                connection.Dispose();
                failures.Add(failure);
            }
        }

        throw failures.Find(failure => failure.InnerException is AuthenticationException) ?? failures[^1];
    }

    public override string ToString()
    {
        var hosts = HasSeveralHosts ? settings.Host : WithPort(settings.Host!, Invariant($"{settings.Port}"));
        return $"postgres://{settings.Username}{(settings.Username is null ? "" : "@")}{hosts}/{settings.Database}";
    }

    private static string WithPort(string host, string port) =>
        (host.Contains(':') ? $"[{host}]" : host) + (port.Length > 0 ? $":{port}" : "");

    private static IEnumerable<(string Key, string Value)> PairsOfNpgsql(string address)
    {
        try
        {
            var given = new DbConnectionStringBuilder { ConnectionString = address };
            return [.. given.Keys.Cast<string>().Select(key => (key, (string)given[key]))];
        }
        catch (ArgumentException)
        {
            throw new FormatException("a part of it is not KEY=VALUE");
        }
    }

    private void Read(string address)
    {
        var pairs =
            address.Contains("://", StringComparison.Ordinal) ? LibpqText.PairsOfUrl(address)
            : IsOfPsql(address) ? LibpqText.Pairs(address)
            : PairsOfNpgsql(address);
        var isAfterPassword = false;
        foreach (var (key, value) in pairs.Where(pair => pair.Value.Length > 0))
        {
            var name = key.ToLowerInvariant();
            if (name is "dbname" or "user" or "host" && Passwords.HideIn(value) != value)
            {
                throw new FormatException($"{name} runs on into a password. In a URL, settings follow a question mark");
            }

            // The rest of a password with a space or a semicolon in it looks like one more key, so an error must not quote that key.
            Set(name, value, isAfterPassword && !PsqlKey().IsMatch(key) ? "the part after the password" : key);
            isAfterPassword = LibpqKeys.NameOf(name) is "password" or "pwd" or "psw" or "sslpassword";
        }

        hasOwnPassword = settings.Password is not null;
        var hadDatabase = settings.Database is not null;
        var hadAddress = place.ContainsKey("hostaddr");

        // The address comes before its service, and that before the variables.
        var service = place.GetValueOrDefault("service") ?? Environment.GetEnvironmentVariable("PGSERVICE");
        var ofService = string.IsNullOrEmpty(service) ? [] : LibpqFiles.Service(service);
        foreach (var (key, value) in ofService.Where(setting => IsNotGiven(setting.Key) && setting.Value.Length > 0))
        {
            Set(key, value, $"{key} in its service");
        }

        var hasPlaceOfService = !hadAddress && place.ContainsKey("hostaddr");
        var hasDatabaseOfService = !hadDatabase && settings.Database is not null;
        foreach (var (key, value, variable) in LibpqKeys.InEnvironment().Where(setting => IsNotGiven(setting.Key)).ToList())
        {
            Set(key, value, variable);
        }

        SetHosts(
            (place.GetValueOrDefault("hostaddr") ?? place.GetValueOrDefault("host"))?.Split(',')
                ?? throw new FormatException("it names no host"),
            place.GetValueOrDefault("port", "").Split(',')
        );
        var user = settings.Username ?? Environment.UserName;
        if (!hadDatabase && (settings.Database ?? user) != user)
        {
            SayWhereOldResultsAre(hasDatabaseOfService ? "The service" : "PGDATABASE", $"in the database {user}");
        }

        if (!hadAddress && place.ContainsKey("hostaddr") && place.TryGetValue("host", out var host))
        {
            SayWhereOldResultsAre(hasPlaceOfService ? "The service" : "PGHOSTADDR", $"on the host {host}");
        }
    }

    private bool IsNotGiven(string key) => !given.Contains(LibpqKeys.NameOf(key));

    private void SayWhereOldResultsAre(string variable, string where) =>
        Log.Warning(
            "{Variable} makes the store {Store}. Version 0.2.0 ignored it, so any results of that version are {Where}. Name the one that you mean in --store.",
            variable,
            ToString(),
            where
        );

    // Npgsql reads PGPASSWORD and the file by itself, but minds neither the file's permissions nor hostaddr.
    private void FindPassword()
    {
        settings.Password ??= Environment.GetEnvironmentVariable(PasswordVariable);
        if (settings.Password is not null || !string.IsNullOrEmpty(Environment.GetEnvironmentVariable("PGPASSWORD")))
        {
            return;
        }

        var path = settings.Passfile ?? LibpqFiles.Passwords;
        var isOpen = LibpqFiles.IsOpenToOthers(path);
        if (isOpen)
        {
            Log.Warning("{Path} was not used, as other users can read it. Run chmod 600 on it.", path);
        }

        if (isOpen || tls.HostNames.Count > 0)
        {
            settings.Password = isOpen
                ? null
                : tls
                    .HostNames.Values.Select(host => LibpqFiles.PasswordOf(path, host, settings))
                    .FirstOrDefault(found => found is not null);
            settings.Passfile = OperatingSystem.IsWindows() ? path : "/dev/null";
        }
    }

    private void SetHosts(string[] hosts, string[] ports)
    {
        if (
            !Array.TrueForAll(
                ports,
                port => port.Length == 0 || (ushort.TryParse(port, CultureInfo.InvariantCulture, out var number) && number > 0)
            )
        )
        {
            throw new FormatException("port has a value that is not allowed");
        }

        if (ports.Length > 1 && ports.Length != hosts.Length)
        {
            throw new FormatException("port must be one number, or one for each host");
        }

        if (ports is [{ Length: > 0 } only])
        {
            settings.Port = ushort.Parse(only, CultureInfo.InvariantCulture);
        }

        settings.Host = string.Join(',', ports.Length > 1 ? hosts.Zip(ports, WithPort) : hosts);

        if (place.ContainsKey("hostaddr") && place.GetValueOrDefault("host")?.Split(',') is { } names)
        {
            if (names.Length != hosts.Length)
            {
                throw new FormatException("hostaddr must have one address for each host");
            }

            foreach (var (address, name) in hosts.Zip(names))
            {
                tls.HostNames[address] = name;
            }
        }

        if (place.ContainsKey("hostaddr") && !Array.TrueForAll(hosts, host => IPAddress.TryParse(host, out _)))
        {
            throw new FormatException("hostaddr has a value that is not allowed");
        }

        // The lock and the results must be on one server, and it must take writes.
        settings.TargetSessionAttributes = HasSeveralHosts ? "read-write" : "any";
    }

    private void Set(string key, string value, string shownAs)
    {
        var name = LibpqKeys.NameOf(key);
        given.Add(name);
        if (name is "host" or "hostaddr" or "port" or "service")
        {
            place[name] = value;
            return;
        }

        if (LibpqKeys.ChangesNothing(key, value) || tls.TrySet(key, value))
        {
            return;
        }

        if (key == "target_session_attrs" || !settings.ContainsKey(name))
        {
            throw new FormatException(
                key == "target_session_attrs"
                    ? $"{shownAs} must allow a server that takes writes"
                    : $"{shownAs} is not a setting that cfosr takes"
            );
        }

        try
        {
            settings[name] = LibpqKeys.NpgsqlValueOf(key, value);
        }
        catch (Exception error) when (error is ArgumentException or FormatException or OverflowException or InvalidCastException)
        {
            throw new FormatException($"{shownAs} has a value that is not allowed");
        }
    }

    [GeneratedRegex($@"(^|[;\s])({LibpqKeys.Pattern}|server|database|username|user id)\s*=", RegexOptions.IgnoreCase)]
    private static partial Regex Keyword();

    [GeneratedRegex($"^({LibpqKeys.Pattern})$")]
    private static partial Regex PsqlKey();

    [GeneratedRegex($@"[^;\s]\s+({LibpqKeys.Pattern})\s*=")]
    private static partial Regex SpaceBeforeKey();
}
