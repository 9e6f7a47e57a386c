using Microsoft.Data.Sqlite;

namespace CFoSR.EndToEnd.Tests;

public class SqliteStoreTests : StoreContract
{
    protected override string Store => Folder["store.db"];

    [Fact]
    public void A_store_of_format_1_resumes_without_running_a_job()
    {
        File.Copy(Repository.Case("store-v1/study.db"), Store);
        Assert.Equal(4, Reused(OnStore(["sweep", Repository.Case("store-v1/study.toml"), "--out", "out"]).Exits()));
        Assert.Equal(File.ReadAllText(Repository.Case("store-v1/results.csv")), Read("out/results.csv"));
        var search = OnStore(["optimize", Repository.Case("store-v1/study.toml"), "--objects", Repository.Case("two-arms.csv")]).Exits();
        Assert.Contains($"{Reused(search)}/{Reused(search)} runs done", search.Errors);
        File.Copy(Repository.Case("store-v1/report.json"), Folder["report.json"]);
        Run("report", ".");
        Assert.Contains("replay-data", Read("report.html"));
    }

    [Fact]
    public void The_same_jobs_computed_afresh_give_the_results_that_format_1_stored()
    {
        Run("sweep", Repository.Case("store-v1/study.toml"), "--out", "out");
        Assert.Equal(File.ReadAllText(Repository.Case("store-v1/results.csv")), Read("out/results.csv"));
    }

    [Fact]
    public void A_file_that_is_no_store_is_left_as_it_is()
    {
        var text = string.Concat(Enumerable.Repeat("not a database\n", 500));
        File.WriteAllText(Store, text);
        Assert.Contains("is damaged", OnStore(ShortSweep).Exits(1).Errors);
        Assert.Equal(text, File.ReadAllText(Store));
    }

    [SkippableFact]
    public void A_full_disk_is_named_and_the_study_resumes_elsewhere()
    {
        Needs(
            Tool.OnPath("unshare") is not null
                && StartProgram("unshare", "--map-root-user", "--mount", "true") is var probe
                && probe.Process.WaitForExit(60_000)
                && probe.Process.ExitCode == 0,
            "a mount namespace"
        );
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
        Assert.InRange(Reused(OnStore(sweep).Exits()), 1, 7499);
    }

    private protected override void Restore(Release release) => File.Copy(release["store.db"], Store);

    protected override void FlipStoredByte() =>
        Execute(
            "UPDATE journal SET message = CAST(substr(message, 1, 70) || x'5A5A' || substr(message, 73) AS BLOB) WHERE length(message) > 100"
        );

    protected override void SetFormat(int format) => Execute($"PRAGMA user_version = {format}");

    private void Execute(string sql)
    {
        using var connection = new SqliteConnection($"Data Source={Store};Pooling=false");
        connection.Open();
        using var command = new SqliteCommand(sql, connection);
        command.ExecuteNonQuery();
    }
}
