using Microsoft.Data.Sqlite;

namespace CFoSR.EndToEnd.Tests;

public class SqliteStoreTests : StoreContract
{
    protected override string Store => Folder["store.db"];

    /// <summary>Every run in this store has breakdowns of their first version, in which no arm started down.</summary>
    [Fact]
    [Trait(Soak.Category, Soak.Name)]
    public void Results_of_a_part_that_has_changed_stay_in_the_store_and_are_not_used()
    {
        File.Copy(Repository.Case("store-v1/study.db"), Store);
        const string OldRecords = "SELECT group_concat(hex(message)) FROM journal WHERE ordering <= ";
        var last = Execute("SELECT max(ordering) FROM journal");
        var before = Execute(OldRecords + last);
        string[] sweep = ["sweep", Repository.Case("store-v1/study.toml"), "--out"];
        Assert.Equal(0, Reused(RunOnStore([.. sweep, "out"])));
        Assert.Equal(4, Reused(RunOnStore([.. sweep, "out"])));
        Assert.Equal(before, Execute(OldRecords + last));
        Run([.. sweep, "fresh"]);
        Assert.Equal(Read("fresh/results.csv"), Read("out/results.csv"));
    }

    [Fact]
    public void A_file_that_is_no_store_is_left_as_it_is()
    {
        var text = string.Concat(Enumerable.Repeat("not a database\n", 500));
        File.WriteAllText(Store, text);
        Assert.Contains("is damaged", RunOnStore(ShortSweep, exit: 1).Errors);
        Assert.Equal(text, File.ReadAllText(Store));
    }

    [Fact]
    [Trait(Soak.Category, Soak.Name)]
    public void After_a_kill_the_one_file_is_the_whole_store()
    {
        var study = OnStore([.. KnownStudy.LongSweep.Arguments, "--workers", "1"]);
        var done = Passes(study, 0);

        // A reader's lock keeps the kill out of the moment in which a commit is written.
        using (Reading())
        {
            study.Kill();
        }

        File.Copy(Store, Folder["copy.db"]);
        Assert.InRange(Reused(Run([.. KnownStudy.LongSweep.Arguments, "--store", "copy.db"])), done, 319);
        KnownStudy.LongSweep.AssertUnbrokenResultsIn(Folder);
    }

    [SkippableFact]
    [Trait(Soak.Category, Soak.Name)]
    public void A_full_disk_is_named_and_the_study_resumes_elsewhere()
    {
        Needs(Succeeds("unshare", "--map-root-user", "--mount", "true"), "a mount namespace");
        Directory.CreateDirectory(Folder["small"]);
        string[] sweep = [.. ShortSweep[..^1], "1500"];
        var full = StartProgram(
            "unshare",
            [
                "--map-root-user",
                "--mount",
                "sh",
                "-c",
                "mount -t tmpfs -o size=300k none small; \"$@\"; code=$?; cp small/store.db* .; exit $code",
                "sh",
                Tool.Cfosr,
                .. sweep,
                "--store",
                "small/store.db",
            ]
        );
        Assert.Contains("is full", full.Exits(1).Errors);
        Assert.InRange(Reused(RunOnStore(sweep)), 1, 7499);
    }

    [SkippableTheory]
    [InlineData(true)]
    [InlineData(false)]
    [Trait(Soak.Category, Soak.Name)]
    public void A_link_gets_no_second_lock_and_a_store_that_goes_in_mid_study_is_named(bool isDeleted)
    {
        NeedsUnix();
        var study = OnStore([.. KnownStudy.LongSweep.Arguments, "--workers", "1"]);
        Passes(study, 0);
        using (Reading())
        {
            study.Signal("STOP");
        }

        File.CreateSymbolicLink(Folder["link.db"], Store);
        Assert.Contains("already running", Exits(1, "sweep", Example("paper-cell"), "--out", "other", "--store", "link.db").Errors);
        StartProgram("sh", "-c", isDeleted ? "rm \"$0\"" : ": >\"$0\"", Store).Exits();
        Assert.Contains("was deleted or emptied", study.Signal("CONT").Exits(1).Errors);
    }

    [SkippableFact]
    public void A_read_only_folder_is_called_that()
    {
        Needs(Succeeds("unshare", "--map-root-user", "--mount", "true"), "a mount namespace");
        Directory.CreateDirectory(Folder["out"]);
        string[] mounting = ["--map-root-user", "--mount", "sh", "-c", "mount -t tmpfs -o ro none out; \"$@\"", "sh", Tool.Cfosr];
        Assert.Contains("the folder out cannot be written", StartProgram("unshare", [.. mounting, .. ShortSweep]).Exits(1).Errors);
    }

    [Theory]
    [InlineData("status", "postgres://ann:s3cret@127.0.0.1/db")]
    [InlineData("report", "postgres://ann@127.0.0.1/db;password=s3cret")]
    [InlineData("simulate", "Host=127.0.0.1;Password=my s3cret;Database=db")]
    [InlineData("postgres://ann:s3cret@127.0.0.1/db", "--quiet")]
    public void An_address_in_the_wrong_place_is_echoed_without_its_password(string first, string second)
    {
        var errors = Exits(2, first, second).Errors;
        Assert.Contains("127.0.0.1", errors);
        Assert.DoesNotContain("s3c", errors);
    }

    private protected override void Restore(Release release) => File.Copy(release["store.db"], Store);

    protected override void FlipStoredByte() =>
        Execute(
            "UPDATE journal SET message = CAST(substr(message, 1, 70) || x'5A5A' || substr(message, 73) AS BLOB) WHERE length(message) > 100"
        );

    protected override void DamagePacks() => Execute("UPDATE packs SET pack = zeroblob(length(pack))");

    private protected override void KillInMigration(string[] study)
    {
        // As the migration's first step leaves it. A reader then holds up the commit of the second.
        Execute("PRAGMA journal_mode = DELETE");
        using (Reading())
        {
            OnStore(study).Until(() => File.Exists($"{Store}-journal"), "its transaction").Kill();
        }

        Assert.Equal(1L, Execute("PRAGMA user_version"));
    }

    protected override void SetFormat(int format) => Execute($"PRAGMA user_version = {format}");

    private SqliteConnection Reading()
    {
        var connection = new SqliteConnection($"Data Source={Store};Pooling=false");
        connection.Open();
        using var command = new SqliteCommand("BEGIN; SELECT count(*) FROM journal", connection);
        command.ExecuteScalar();
        return connection;
    }

    private object? Execute(string sql)
    {
        using var connection = new SqliteConnection($"Data Source={Store};Pooling=false");
        connection.Open();
        using var command = new SqliteCommand(sql, connection);
        return command.ExecuteScalar();
    }
}
