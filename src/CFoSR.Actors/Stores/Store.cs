using System.Data.Common;
using System.Runtime.Serialization;
using CFoSR.Core.Studies;
using Google.Protobuf;

namespace CFoSR.Actors.Stores;

/// <summary>A database that is open, checked, and locked for one study. Akka would notice a second writer only at its first write.</summary>
internal abstract class Store(string studyId) : IDisposable
{
    /// <summary>Raise this, and add a migration, when the tables or the records change in a way that older code cannot read.</summary>
    public const int Format = 1;

    public string StudyId => studyId;

    /// <summary>What messages call it. It never holds a password.</summary>
    public abstract string Name { get; }

    public abstract string ConnectionString { get; }

    public abstract string HoconFile { get; }

    /// <summary>Opens PostgreSQL for a URL or a connection string, and SQLite for a path.</summary>
    public static Store Open(string address, string studyId)
    {
        Store store = PostgresAddress.Names(address) ? new PostgresStore(new(address), studyId) : new SqliteStore(address, studyId);
        try
        {
            store.Connect();
            return store;
        }
        catch (Exception error)
        {
            store.Dispose();
            throw error is InputException or StudyException ? error : store.Explain(error, null);
        }
    }

    /// <summary>Whether this failure is worth waiting out.</summary>
    public abstract bool MayComeBack(Exception failure);

    /// <summary>Takes the lock again after an outage.</summary>
    public virtual void Reconnect() { }

    public Exception Explain(Exception failure, TimeSpan? waited)
    {
        var causes = CausesOf(failure).ToList();
        if (causes.OfType<StudyException>().FirstOrDefault() is { } explained)
        {
            return explained;
        }

        if (waited is { } patience && MayComeBack(failure))
        {
            return new StudyException(
                $"the store {Name} did not come back within {patience.TotalSeconds} s. What it holds is safe: run the command again to resume.",
                failure
            );
        }

        if (causes.Select(Diagnose).FirstOrDefault(diagnosis => diagnosis is not null) is { } diagnosed)
        {
            return diagnosed;
        }

        var isUnreadable = causes.Exists(cause =>
            cause is InvalidDataException or InvalidProtocolBufferException or SerializationException or InvalidCastException
        );
        return isUnreadable ? Damaged(causes[^1].Message) : new StudyException($"the store {Name} failed: {causes[^1].Message}", failure);
    }

    public abstract void Dispose();

    protected static object? Run(DbConnection connection, string sql)
    {
        using var command = connection.CreateCommand();
        command.CommandText = sql;
        return command.ExecuteScalar();
    }

    protected abstract void Connect();

    /// <summary>The message for a failure that this kind of database names; null for any other.</summary>
    protected abstract Exception? Diagnose(Exception cause);

    protected StudyException Damaged(string detail) =>
        new(
            $"the store {Name} is damaged ({detail.TrimEnd('.')}). It was left as it is. Restore a copy, or start afresh with another --out or --store."
        );

    protected StudyException Full() =>
        new($"the disk of the store {Name} is full. What it holds is safe: make room, and run the command again to resume.");

    protected void CheckFormat(object? found)
    {
        if (Convert.ToInt64(found, CultureInfo.InvariantCulture) is > Format and var format)
        {
            throw new StudyException(
                $"the store {Name} has format {format}, from a newer cfosr; this one reads up to format {Format}. It was left as it is. Upgrade cfosr."
            );
        }
    }
}
