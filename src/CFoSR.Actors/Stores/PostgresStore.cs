using System.Net.Sockets;
using System.Text;
using CFoSR.Core.Model;
using CFoSR.Core.Studies;
using Npgsql;

namespace CFoSR.Actors.Stores;

/// <summary>A store on a server. Many studies can share it; an advisory lock keeps each to one coordinator.</summary>
internal sealed class PostgresStore(PostgresAddress address, string studyId) : Store(studyId)
{
    private NpgsqlConnection? lockHolder;

    public override string Name => address.ToString();

    public override string ConnectionString => address.ConnectionString;

    public override string HoconFile => "postgresql.conf";

    // A duplicate key means that a write went through after its answer was lost. Reading the journal again mends that.
    public override bool MayComeBack(Exception failure) =>
        !CausesOf(failure).Any(cause => cause is StudyException or PostgresException { SqlState: PostgresErrorCodes.DiskFull })
        && CausesOf(failure)
            .Any(cause =>
                cause
                    is NpgsqlException { IsTransient: true }
                        or PostgresException { SqlState: PostgresErrorCodes.UniqueViolation }
                        or SocketException
                        or TimeoutException
                        or OperationCanceledException
            );

    public override void Reconnect()
    {
        NpgsqlConnection.ClearAllPools();
        Lock(patience: "10s");
    }

    public override void Dispose() => lockHolder?.Dispose();

    protected override void Connect()
    {
        // Long enough for the server to notice that a killed coordinator's connection has closed.
        var connection = Lock(patience: "300ms");

        // Under a lock of its own, as two new studies may arrive together.
        using var transaction = connection.BeginTransaction();
        Run(
            connection,
            $"""
            SELECT pg_advisory_xact_lock(7401);
            CREATE TABLE IF NOT EXISTS cfosr_store (format integer NOT NULL);
            INSERT INTO cfosr_store SELECT {Format} WHERE NOT EXISTS (SELECT FROM cfosr_store)
            """
        );
        CheckFormat(Run(connection, "SELECT max(format) FROM cfosr_store"));
        Run(
            connection,
            """
            CREATE TABLE IF NOT EXISTS cfosr_journal (
                ordering bigserial PRIMARY KEY, created bigint NOT NULL, deleted boolean NOT NULL, persistence_id varchar(255) NOT NULL,
                sequence_number bigint NOT NULL, message bytea NOT NULL, tags varchar(100), manifest varchar(500), identifier integer, writer_uuid varchar(128),
                UNIQUE (persistence_id, sequence_number))
            """
        );
        transaction.Commit();
    }

    protected override Exception? Diagnose(Exception cause) =>
        cause switch
        {
            PostgresException { SqlState: PostgresErrorCodes.DiskFull } => Full(),
            PostgresException { SqlState: PostgresErrorCodes.DataCorrupted or PostgresErrorCodes.IndexCorrupted } refusal => Damaged(
                refusal.MessageText
            ),
            PostgresException { SqlState: ['2', '8', ..] } or NpgsqlException { InnerException: null } and not PostgresException =>
                new InputException(
                    $"--store: {Name} refused the login ({cause.Message.TrimEnd('.')}). Check the user, and give the password in {PostgresAddress.PasswordVariable} or PGPASSWORD."
                ),
            PostgresException { SqlState: PostgresErrorCodes.InvalidCatalogName or PostgresErrorCodes.InsufficientPrivilege } refusal =>
                new InputException(
                    $"--store: {Name} cannot be used: {refusal.MessageText}. The database must exist, and the user must be allowed to create tables in it."
                ),
            SocketException or TimeoutException => new StudyException(
                $"the store {Name} cannot be reached ({cause.Message.TrimEnd('.')}). Check the host and the port in --store, and that the server is running.",
                cause
            ),
            _ => null,
        };

    private NpgsqlConnection Lock(string patience)
    {
        lockHolder?.Dispose();

        // Outside the pool, so that closing it really ends the session that holds the lock.
        lockHolder = new(new NpgsqlConnectionStringBuilder(ConnectionString) { Pooling = false, KeepAlive = 30 }.ConnectionString);
        lockHolder.Open();
        try
        {
            // The keep-alives let the server free the lock of a coordinator whose machine has died.
            Run(
                lockHolder,
                Invariant(
                    $"""
                    SET tcp_keepalives_idle = 20; SET tcp_keepalives_interval = 5; SET tcp_keepalives_count = 4; SET lock_timeout = '{patience}';
                    SELECT pg_advisory_lock({(long)(Digests.Of(Encoding.UTF8.GetBytes(StudyId)) & long.MaxValue)}); RESET lock_timeout
                    """
                )
            );
            return lockHolder;
        }
        catch (PostgresException refusal) when (refusal.SqlState == PostgresErrorCodes.LockNotAvailable)
        {
            throw new StudyException(
                $"another cfosr is already running this command with this scenario and seed on {Name}. Wait for it, or stop it."
            );
        }
    }
}
