using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography.X509Certificates;

namespace CFoSR.EndToEnd.Tests;

public class ClusterTests : Workbench
{
    private readonly string address = Tool.FreeAddress();

    [Fact]
    public void A_study_outlives_one_killed_worker_then_all_and_a_late_joiner_finishes_it()
    {
        var study = Start([.. KnownStudy.Short.Arguments, "--listen", address]).Says("Listening");
        using var holder = new GatedWorker(address);
        var done = Passes(study.Until(() => holder.IsHolding, "a lease that is held"), 0);
        var killed = Join();
        Passes(study, done);
        killed.Kill();
        holder.Crash();
        study.Says("is lost", times: 2);
        Assert.InRange((int)Json("status", "out")["done"]!, 2, 39);
        Assert.Equal("", Run("worker", "--join", address, "--workers", "2").Output);
        study.Exits();
        KnownStudy.Short.AssertUnbrokenResultsIn(Folder);
    }

    [SkippableFact]
    [Trait(Soak.Category, Soak.Name)]
    public void The_jobs_of_a_frozen_worker_go_to_another_and_it_rejoins_when_woken()
    {
        NeedsUnix();
        var (study, sleeper) = (Listen(), Join());
        Passes(study, 0);
        sleeper.Signal("STOP");
        var done = Passes(study.Says("is lost"), 0);
        var standIn = Join().Says("Joined the study");
        Passes(study, done + 20);
        standIn.Signal("TERM").Exits(130);
        sleeper.Signal("CONT").Says("Joined the study", times: 2).Exits();
        study.Exits();
        KnownStudy.LongSweep.AssertUnbrokenResultsIn(Folder);
    }

    [Fact]
    [Trait(Soak.Category, Soak.Name)]
    public void A_worker_waits_for_its_coordinator_and_rejoins_one_that_was_killed()
    {
        var worker = Join("--listen", Tool.FreeAddress()).Says("Waiting for a study");
        var study = Listen();
        Passes(study, 0);
        study.Kill();
        Listen().Exits();
        worker.Says("Joined the study", times: 2).Exits();
        KnownStudy.LongSweep.AssertUnbrokenResultsIn(Folder);
    }

    [Fact]
    [Trait(Soak.Category, Soak.Name)]
    public void Over_tls_strangers_are_refused_and_the_study_goes_on()
    {
        Run("certs");
        Run("certs", "--out", "other");
        var study = Listen("--tls", "certs/coordinator.pem");
        var strangers = new[] { Join(), Join("--tls", "other/worker.pem") };
        study.Says("Listening");
        Assert.False(IsServed(certificate: null));
        Assert.False(IsServed("other/worker.pem"));
        Assert.True(IsServed("certs/worker.pem"));
        strangers[1].Says("Refused a node");
        Assert.Equal(0, (int)Json("status", "out")["done"]!);
        Join("--tls", "certs/worker.pem", "--workers", "2").Exits();
        Assert.Single(study.Exits().Errors.Split('\n'), line => line.EndsWith("joined.", StringComparison.Ordinal));
        Assert.All(strangers, stranger => Assert.DoesNotContain("Joined", stranger.Errors));
        KnownStudy.LongSweep.AssertUnbrokenResultsIn(Folder);
    }

    [Fact]
    [Trait(Soak.Category, Soak.Name)]
    public void A_million_objects_reach_a_worker_that_has_no_files()
    {
        Run("generate", Example("paper-cell"), "--set", "flow.duration_s=630000", "--out", "log.csv");
        string[] sweep = ["sweep", Example("paper-cell"), "--objects", "log.csv", "--replications", "1", "--vary", "rules=fifo,spt"];
        using var elsewhere = new TempFolder();
        using var worker = new Tool(Tool.Cfosr, ["worker", "--join", address], elsewhere.Path);
        Run([.. sweep, "--out", "local"]);
        Run([.. sweep, "--out", "out", "--listen", address]);
        Assert.Equal(Read("local/results.csv"), Read("out/results.csv"));
        Assert.Matches(@",10\d{5},", Read("out/results.csv"));
        Assert.Empty(Directory.GetFileSystemEntries(elsewhere.Path));
    }

    [Fact]
    [Trait(Soak.Category, Soak.Name)]
    public void A_ceiling_from_another_node_or_from_the_store_has_the_same_bytes()
    {
        string[] optimize = ["optimize", Example("faults"), "--set", "flow.duration_s=100", "--set", "search.fresh_flows=3"];
        Join();
        var remote = Json([.. optimize, "--out", "out", "--listen", address]);
        Assert.InRange((double)remote["ceiling"]!, (double)remote["recommended"]!["yield"]!, 1);

        // Without a worker, all that it gives comes from the store.
        Assert.Equal(remote.ToJsonString(), Json([.. optimize, "--out", "out", "--listen", Tool.FreeAddress()]).ToJsonString());
        Variables = [("LC_ALL", "de_DE.UTF-8"), ("DOTNET_EnableHWIntrinsic", "0")];
        Assert.Equal(remote.ToJsonString(), Json([.. optimize, "--out", "local"]).ToJsonString());
    }

    [SkippableFact]
    [Trait(Soak.Category, Soak.Name)]
    public void A_worker_that_loses_its_study_gives_up_the_job_and_its_thread()
    {
        Needs(OperatingSystem.IsLinux(), "/proc");
        string[] endless = ["sweep", Example("faults"), "--set", "flow.duration_s=50000", "--set", "lookahead.effort=30000"];
        var worker = Join();
        var threads = new List<string>();
        for (var round = 0; round < 2; round++)
        {
            var study = Start([.. endless, "--vary", "belt.speed_m_s=0.6", "--listen", address]);
            worker
                .Says("Joined the study", times: round + 1)
                .Until(() => Busy() is [var only] && !threads.Contains(only), "one new thread at work");
            threads.AddRange(Busy());
            study.Kill();
        }

        Assert.False(Directory.Exists(threads[0]));

        // Those that have had a second of processor time. Linux counts it in hundredths.
        List<string> Busy() =>
            [
                .. from thread in Directory.GetDirectories($"/proc/{worker.Process.Id}/task")
                let stat = StatOf(thread)
                where stat.Contains("(cfosr.compute") && int.Parse(stat.Split(") ")[1].Split(' ')[11], CultureInfo.InvariantCulture) > 100
                select thread,
            ];

        static string StatOf(string thread)
        {
            try
            {
                return File.ReadAllText($"{thread}/stat");
            }
            catch (IOException)
            {
                return "";
            }
        }
    }

    [Fact]
    public void A_port_that_is_in_use_is_refused()
    {
        using var taken = new TcpListener(IPEndPoint.Parse(address));
        taken.Start();
        Assert.Contains($"cannot listen on {address}", Exits(1, "sweep", Example("paper-cell"), "--listen", address).Errors);
    }

    private Tool Listen(params string[] more) => Start([.. KnownStudy.LongSweep.Arguments, "--listen", address, .. more]);

    private Tool Join(params string[] more) =>
        Start([
            "worker",
            "--join",
            address.Replace("127.0.0.1", "localhost"),
            .. more.Contains("--workers") ? more : [.. more, "--workers", "1"],
        ]);

    // A client that accepts the coordinator's certificate, so that any refusal is the coordinator's own.
    private bool IsServed(string? certificate)
    {
        using var client = new TcpClient();
        client.Connect(IPEndPoint.Parse(address));
        using var own = certificate is null ? null : X509Certificate2.CreateFromPemFile(Folder[certificate]);
        using var expected = X509Certificate2.CreateFromPem(Read("certs/coordinator.pem"));
        using var tls = new SslStream(client.GetStream(), false, (_, shown, _, _) => expected.Equals(shown), (_, _, _, _, _) => own!);
        try
        {
            tls.AuthenticateAsClient("coordinator");

            // Akka speaks only to a peer that it has let in, if only to say goodbye.
            return tls.ReadByte() >= 0;
        }
        catch (Exception error) when (error is IOException or AuthenticationException)
        {
            return false;
        }
    }
}
