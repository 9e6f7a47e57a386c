using System.Text.RegularExpressions;

namespace CFoSR.EndToEnd.Tests;

/// <summary>The cluster on networks that are not loopback.</summary>
[Trait(Soak.Category, Soak.Name)]
public class NetworkTests : Lab
{
    private static readonly string[] Listen = ["--listen", "10.77.0.1:7400", "--insecure"];
    private static readonly string[] Join = ["worker", "--join", "10.77.0.1:7400", "--insecure", "--workers"];
    private static readonly string[] ShortSweep = ["sweep", Example("paper-cell"), "--out", "out"];

    [SkippableFact]
    public void Workers_that_nobody_can_reach_stay_while_another_loses_its_link_and_comes_back()
    {
        const string Firewall = """
            nft 'add table inet f; add chain inet f in { type filter hook input priority 0; }'
            nft 'add rule inet f in iif eth0 ip saddr != 10.77.0.1 counter drop; add rule inet f in iif eth0 tcp flags syn / syn,ack drop'
            """;
        Array.ForEach([2, 3, 4], host => Shell(host, Firewall));
        var study = Cfosr(1, [.. KnownStudy.LongSweep.Arguments, .. Listen]);
        var unlucky = Cfosr(4, [.. Join, "1"]);
        Passes(study, 0);
        Cut(4);
        Tool[] others = [Cfosr(2, [.. Join, "1"]), Cfosr(3, [.. Join, "1"])];

        // No worker so much as tries to reach another.
        Passes(study, Passes(study.Says("joined.", times: 3), 60));
        Assert.All([2, 3], host => Assert.Contains("counter packets 0 ", Shell(host, "nft list ruleset")));
        Assert.All(others, worker => Assert.DoesNotContain("Lost", worker.Exits().Errors));
        Assert.Matches(@"10\.77\.0\.4:\d+ is lost", Assert.Single(study.Exits().Errors.Split('\n'), line => line.Contains("is lost")));
        KnownStudy.LongSweep.AssertUnbrokenResultsIn(Folder);

        Mend(4);
        Cfosr(1, [.. ShortSweep, .. Listen]).Exits();
        unlucky.Says("Joined the study", times: 2).Exits();
    }

    [SkippableFact]
    public void A_slow_link_carries_a_log_once_however_many_workers_wait_for_it()
    {
        var objects = (int)Json("generate", Example("paper-cell"), "--set", "flow.duration_s=36000", "--out", "log.csv")["objects"]!;
        Shell(1, "tc qdisc add dev eth0 root tbf rate 10mbit burst 32k latency 400ms");
        var worker = Cfosr(2, [.. Join, "16"]);
        var loads = $"arms.R1.load_kg={string.Join(',', Enumerable.Range(30, 16))}";
        Cfosr(1, [.. ShortSweep, "--objects", "log.csv", "--replications", "1", "--vary", loads, .. Listen]).Exits();
        Assert.DoesNotContain("Lost", worker.Exits().Errors);
        var received = (double)JsonNode.Parse(Shell(2, "ip -json -stats link show eth0"))![0]!["stats64"]!["rx"]!["bytes"]!;
        Assert.InRange(received / (64.0 * objects), 1, 1.15);
    }

    [SkippableFact]
    public void A_study_can_be_joined_by_the_name_that_its_own_machine_takes_for_loopback()
    {
        var study = WithHosts(1, "127.0.1.1 first", [.. ShortSweep, "--listen", "first:7400", "--insecure"]);
        WithHosts(2, "10.77.0.1 first", PrintedBy(study)).Exits();
        study.Exits();
    }

    [SkippableTheory]
    [InlineData("[fd77::1]:7400")]
    [InlineData("[::]:7400", "--advertise", "FD77:0::1")]
    [InlineData("six:7400")]
    public void The_line_that_a_study_prints_joins_it_over_ipv6(params string[] listen)
    {
        var study = WithHosts(1, "fd77::1 six", [.. ShortSweep, "--insecure", "--listen", .. listen]);
        WithHosts(2, "fd77::1 six", PrintedBy(study)).Exits();
        study.Exits();
    }

    private static string[] PrintedBy(Tool study) =>
        Regex.Match(study.Says("--insecure").Errors, "cfosr (worker .*)").Groups[1].Value.Split(' ');

    private Tool WithHosts(int host, string entry, string[] arguments)
    {
        var hosts = Folder.Write($"hosts-{host}", $"127.0.0.1 localhost\n{entry}\n");
        return On(
            host,
            ["unshare", "--mount", "sh", "-ec", "mount --bind \"$0\" /etc/hosts; exec \"$@\"", hosts, Tool.Cfosr, .. arguments]
        );
    }
}
