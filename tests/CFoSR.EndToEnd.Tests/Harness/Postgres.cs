using CFoSR.Actors.Stores;
using Npgsql;

namespace CFoSR.EndToEnd.Tests;

/// <summary>The throwaway server that .ci/postgres runs.</summary>
internal static class Postgres
{
    /// <summary>Tests stop the server, so all that use it run one at a time.</summary>
    public const string Collection = "PostgreSQL";

    public const string What = "PostgreSQL: see docs/contributing.md";

    public static string? Server { get; } = Environment.GetEnvironmentVariable("CFOSR_TEST_POSTGRES");

    public static string? Password { get; } = Environment.GetEnvironmentVariable("CFOSR_TEST_POSTGRES_PASSWORD");

    public static string NewDatabase()
    {
        var name = $"test_{Guid.NewGuid():N}";
        Execute($"{Server}/postgres", $"CREATE DATABASE {name}");
        return $"{Server}/{name}";
    }

    public static NpgsqlConnection Open(string url)
    {
        var settings = new NpgsqlConnectionStringBuilder(new PostgresAddress(url).ConnectionString)
        {
            Password = Password,
            Pooling = false,
        };
        var connection = new NpgsqlConnection(settings.ConnectionString);
        connection.Open();
        return connection;
    }

    public static object? Execute(string url, string sql)
    {
        using var connection = Open(url);
        return Execute(connection, sql);
    }

    public static object? Execute(NpgsqlConnection connection, string sql)
    {
        using var command = new NpgsqlCommand(sql, connection);
        return command.ExecuteScalar();
    }

    public static void WhileStopped(Action meanwhile)
    {
        Control("stop");
        try
        {
            meanwhile();
        }
        finally
        {
            Control("start");
        }
    }

    private static void Control(string verb)
    {
        using var script = new Tool("bash", [Repository.At(".ci/postgres"), verb], ".");
        script.Exits();
    }
}
