using System.Net;
using System.Net.Sockets;
using System.Text;
using CFoSR.Actors.Live;

namespace CFoSR.EndToEnd.Tests;

/// <summary><c>serve</c> and <c>emulate</c> as real processes, on loopback.</summary>
public class LiveLinkTests : Workbench
{
    private static readonly string Line = Example("gantry-line");

    private readonly string address = Tool.FreeAddress();

    public LiveLinkTests() => NeedsUnix();

    public static IEnumerable<object[]> Cases =>
        from name in new[] { "two-arms", "series-tracking", "uneven-a", "uneven-b", "capacity" }
        from isPlanned in new[] { false, true }
        select new object[] { name, isPlanned };

    private string Port => address.Split(':')[1];

    [SkippableTheory]
    [MemberData(nameof(Cases))]
    [Trait(Soak.Category, Soak.Name)]
    public void Emulate_against_serve_gives_the_picks_of_simulate(string name, bool isPlanned)
    {
        var scenario = Repository.Case($"{name}.toml");
        var log = Repository.Case($"{name}.csv");
        var serve = Serve([scenario, "--json", .. isPlanned ? new[] { "--rules", "lookahead" } : []]);
        var emulated = Json("emulate", scenario, "--objects", log, "--join", address, "--drop-every", "3", "--out", "cell");
        var served = JsonNode.Parse(serve.Signal("TERM").Exits().Output)!;
        var setup = Repository.Load(scenario, log, isPlanned ? ["rules=lookahead"] : []);
        var simulated = new Core.Simulation.Kernel(new(setup.Scenario), setup.ObjectsFor(1)).Run(setup.Scenario.ArmRules(), new(1, 1));
        Files.Results.ResultTables.WriteOutcomes(Folder["simulated.csv"], simulated);
        Assert.Equal(Columns("simulated.csv"), Columns("cell/outcomes.csv"));
        Assert.Equal(Columns("simulated.csv"), Columns("shift/outcomes.csv"));
        Assert.All([emulated, served], json => Assert.Equal(simulated.Measures.Yield, (double)json["yield"]!, 1e-12));
        Assert.Contains("Pick times, measured and modelled", Read("shift/report.html"));

        // All but sort_s, which serve measures in whole ticks.
        IEnumerable<string> Columns(string path) =>
            File.ReadLines(Folder[path])
                .Select(row => row.Split(','))
                .Select(cells => string.Join(',', [.. cells[..4], .. cells[5..7]]))
                .Order();
    }

    [SkippableFact]
    [Trait(Soak.Category, Soak.Name)]
    public void A_rough_cell_is_served_and_its_log_runs_through_optimize_without_a_warning()
    {
        string[] link = ["--set", "link.count_bits=16", "--set", "flow.duration_s=150"];
        var serve = Serve([Line, "--rules", "lookahead", .. link]);
        var cell = Json(["emulate", Line, "--join", address, "--slower", "0.1", "--late", "0.05", "--stop-every", "40", .. link]);
        Assert.Matches(@"did not take the model's time: heavy-1 1\d % longer", serve.Signal("TERM").Exits().Output);
        var optimize = Run("optimize", Line, "--objects", "shift/objects.csv", "--no-baselines", "--json");
        Assert.Equal((int)cell["objects"]!, (int)JsonNode.Parse(optimize.Output)!["best"]!["objects"]!);
        Assert.DoesNotContain("warning", optimize.Errors);
    }

    [SkippableFact]
    public void A_frozen_client_garbage_and_a_killed_cell_hold_up_no_other()
    {
        var serve = ServeHere(Line);
        var cell = Start("emulate", Line, "--join", address, "--pace", "5");
        serve.Until(() => File.ReadLines(Folder["shift/objects.csv"]).Count() > 1, "an object");
        cell.Kill();

        using var frozen = LinkSocket.To(address);
        frozen.Socket.SendTimeout = 1000;
        var flood = string.Concat(Enumerable.Repeat("?\n", 10_000));
        Assert.Throws<SocketException>(() => Enumerable.Range(0, 10_000).ToList().ForEach(_ => frozen.Send(flood)));

        using var noisy = LinkSocket.To(address);
        var garbage = new byte[20_000];
        new Random(1).NextBytes(garbage);
        var noise = Encoding.Latin1.GetString(garbage);
        noisy.Send($"{noise}\nHELLO,1\n");
        noisy.Socket.Shutdown(SocketShutdown.Send);
        Assert.All(noise.Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries), _ => Assert.StartsWith("ERR,", noisy.ReadLine()));
        Assert.StartsWith("OK,1,", noisy.ReadLine());
        Assert.Null(noisy.ReadLine());

        using var arm = LinkSocket.To(address);
        arm.Send("BELT,900000\rOBJ,a,900000,2500,400,gangue,9\nNE");
        Assert.Equal(("OK", "OK"), (arm.ReadLine(), arm.ReadLine()));
        Assert.Equal("PICK,a,900000,2500,400,0,0,gangue", arm.Ask("XT,heavy-1"));
        Assert.Contains("Caution: The dispatcher refused", serve.Interrupt().Exits().Output);
    }

    [SkippableFact]
    [Trait(Soak.Category, Soak.Name)]
    public void A_killed_serve_has_its_shift_on_disk_and_the_next_starts_afresh_beside_it()
    {
        var serve = Serve(Line);
        using var arm = LinkSocket.To(address);
        var run = arm.Ask("HELLO,1");
        arm.Ask("BELT,0", "OBJ,a,0,0,400,gangue,9", "BELT,2500", "NEXT,heavy-1", "BELT,3200", "DONE,heavy-1,a,picked");
        serve.Until(() => Read("shift/outcomes.csv").Contains("\na,picked,heavy-1,5,1.4,2500,,"), "the pick's row");
        Assert.Contains("cannot listen on", Start("serve", Line, "--listen", address, "--out", "shift").Exits(1).Errors);
        Assert.Contains("another cfosr serve is recording", Start("serve", Line, "--listen", "0", "--out", "shift").Exits(2).Errors);

        var cell = Start("emulate", Line, "--join", address, "--pace", "5");
        serve.Until(() => File.ReadLines(Folder["shift/objects.csv"]).Count() > 2, "the cell's first object").Kill();
        Assert.Matches("error: the dispatcher at .* (closed the connection|is gone)", cell.Exits(1).Errors);

        serve = Serve(Line);
        using var again = LinkSocket.To(address);
        Assert.NotEqual(run, again.Ask("HELLO,1"));
        Assert.Equal("WAIT", again.Ask("BELT,2500", "NEXT,heavy-1"));

        // A wrapper such as timeout sends its signal twice.
        StartProgram("sh", "-c", Invariant($"kill {serve.Process.Id}; sleep 0.01; kill {serve.Process.Id}"));
        Assert.StartsWith("No object passed the arms", serve.Exits().Output);
        Assert.Contains("\na,0,gangue,400,0,0,9,,\n", Read("shift/shift-1/objects.csv"));
    }

    [SkippableFact]
    public void Peers_that_are_not_allowed_and_connections_past_the_limit_get_an_error()
    {
        Needs(OperatingSystem.IsLinux(), "a second address on loopback");
        Assert.Contains("needs --allow", Exits(2, "serve", Line, "--listen", "0.0.0.0:0").Errors);
        Assert.Contains("not an IP address", Exits(2, "serve", Line, "--allow", "10.7").Errors);
        var serve = ServeHere(Line, "--allow", "127.0.0.2/31");
        using var stranger = LinkSocket.To(address);
        Assert.StartsWith("ERR,9,", stranger.ReadLine());
        Assert.Null(stranger.ReadLine());
        var known = Enumerable.Range(0, Listener.MostConnections).Select(_ => LinkSocket.To(address, "127.0.0.3")).ToList();
        Assert.All(known, peer => Assert.Equal("OK", peer.Ask("BELT,0")));
        using var extra = LinkSocket.To(address, "127.0.0.3");
        Assert.StartsWith("ERR,8,", extra.ReadLine());
        known.ForEach(peer => peer.Dispose());
        serve.Until(IsAdmitted, "room for a connection");

        bool IsAdmitted()
        {
            using var next = LinkSocket.To(address, "127.0.0.3");
            return !next.Socket.Poll(200_000, SelectMode.SelectRead) && next.Ask("BELT,0") == "OK";
        }
    }

    [SkippableTheory]
    [InlineData("", "has not answered for 1 s")]
    [InlineData("\u00ff\u001b garbage\n", "answered '?? garbage' to 'HELLO,1'")]
    [InlineData("OK,1,x\r\nOK\r\n", "sent 'OK' unasked")]
    [InlineData(null, "cannot be reached")]
    public void A_dispatcher_that_is_frozen_garbled_or_absent_ends_emulate_with_the_cause(string? greeting, string cause)
    {
        using var listener = new TcpListener(IPEndPoint.Parse(address));
        if (greeting is not null)
        {
            listener.Start();
        }

        var cell = StartHere("emulate", Line, "--join", address, "--set", "link.silence_s=1");
        using var dispatcher = greeting is null ? null : new LinkSocket(listener.AcceptSocket());
        dispatcher?.Send(greeting);
        Assert.Contains($"error: the dispatcher at {address} {cause}", cell.Exits(1).Errors);
    }

    [SkippableFact]
    public void The_python_dispatcher_runs_the_emulated_cell_below_its_ceiling()
    {
        Needs(Tool.OnPath("python3") is not null, "Python");
        var dispatcher = StartProgram("python3", Repository.At("examples/link/dispatcher.py"), Port);
        var cell = Json("emulate", Line, "--join", address, "--set", "flow.duration_s=100", "--ceiling");
        dispatcher.Exits();
        Assert.Equal((0, 0), ((int)cell["skipped"]!, (int)cell["refused"]!));
        Assert.InRange((double)cell["yield"]!, 0.7, (double)cell["ceiling"]! - 0.01);
    }

    [SkippableFact]
    public void The_python_cell_is_served()
    {
        Needs(Tool.OnPath("python3") is not null, "Python");
        var serve = ServeHere(Line, "--rules", "lookahead", "--json");
        var cell = StartProgram("python3", Repository.At("examples/link/cell.py"), Port).Exits();
        var served = JsonNode.Parse(serve.Interrupt().Exits().Output)!;
        Assert.Equal($"{served["picked"]} picked\n", cell.Output);
        Assert.InRange((int)served["picked"]!, 80, 130);
        Assert.Equal(1.8, (double)served["arms"]![0]!["measured_sort_s"]!, 1e-9);
    }

    private InProcess ServeHere(params string[] arguments) =>
        StartHere(["serve", .. arguments, "--listen", address, "--out", "shift"]).Says("Listening on");

    private Tool Serve(params string[] arguments) =>
        Start(["serve", .. arguments, "--listen", address, "--out", "shift"]).Says("Listening on");
}
