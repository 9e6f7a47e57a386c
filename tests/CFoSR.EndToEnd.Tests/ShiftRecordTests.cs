namespace CFoSR.EndToEnd.Tests;

/// <summary>A shift cannot be run again, so its record must outlive other commands, full disks, stalled consoles and kills.</summary>
public class ShiftRecordTests : Workbench
{
    private static readonly string Line = Example("gantry-line");

    private readonly string address = Tool.FreeAddress();
    private int picks;

    public ShiftRecordTests() => NeedsUnix();

    private string[] Serving => ["serve", Line, "--listen", address, "--out", "shift"];

    [SkippableFact]
    public void No_command_overwrites_a_shift_and_report_makes_its_page_after_a_kill()
    {
        var serve = Start(Serving).Says("Listening on");
        Pick(12);
        serve.Until(() => Rows("shift/outcomes.csv") == 12 && Rows("shift/objects.csv") == 12, "the picks' rows");
        var record = Read("shift/outcomes.csv") + Read("shift/objects.csv");
        Assert.Contains("real shift", Exits(2, "simulate", Line, "--out", "shift").Errors);
        serve.Kill();
        Assert.Contains("real shift", Exits(2, "optimize", Line, "--objects", "shift/objects.csv", "--out", "shift").Errors);
        Assert.Contains("real shift", Exits(2, "generate", Line, "--out", "shift/objects.csv").Errors);
        Assert.Equal(record, Read("shift/outcomes.csv") + Read("shift/objects.csv"));

        // A power cut leaves half a row.
        File.AppendAllText(Folder["shift/outcomes.csv"], "r99,pic");
        Assert.Contains("fitted to 12 picks", Run("report", "shift").Output);
        Assert.Equal("serve", (string?)JsonNode.Parse(Read("shift/run.json"))!["command"]);
        Assert.Contains("Pick times, measured and modelled", Read("shift/report.html"));
        string[] replay = ["simulate", "shift/measured.toml", "--objects", "shift/objects.csv"];
        Assert.Equal(12, (int)Json(replay)["objects"]!);
        Assert.DoesNotContain("count twice", Run(replay).Errors);
        Assert.Contains(
            "the misses count twice",
            Run([.. replay, "--set", "vision.miss_share=0.03", "--set", "vision.faults_in_log=false"]).Errors
        );
    }

    [SkippableFact]
    public void A_record_that_a_spreadsheet_has_saved_gives_the_same_report_and_is_still_spared()
    {
        var serve = StartHere(Serving).Says("Listening on");
        Pick(12);
        serve.Interrupt().Exits();
        File.Delete(Folder["shift/report.json"]);
        var before = Run("report", "shift", "--json").Output;
        foreach (var file in new[] { "shift/objects.csv", "shift/outcomes.csv", "shift/events.csv" })
        {
            var rows = File.ReadLines(Folder[file]).Select(line => string.Join(';', Enumerable.Reverse(line.Split(','))).Replace('.', ','));
            File.WriteAllText(Folder[file], $"Night shift\r\r{string.Join('\r', rows)}\r;;\r", System.Text.Encoding.Unicode);
        }

        File.Delete(Folder["shift/report.json"]);
        Assert.Equal(before, Run("report", "shift", "--json").Output);
        Assert.Contains("real shift", Exits(2, "simulate", Line, "--out", "shift").Errors);

        File.Delete(Folder["shift/report.json"]);
        File.WriteAllText(Folder["shift/objects.csv"], Read("shift/objects.csv").Replace("gangue", "rock", StringComparison.Ordinal));
        Assert.Contains("The first is objects.csv, line 4.", Run("report", "shift").Output);
        File.Delete(Folder["shift/report.json"]);
        File.WriteAllText(Folder["shift/objects.csv"], Read("shift/objects.csv").Replace("y_mm", "Y", StringComparison.Ordinal));
        Assert.Contains("objects.csv: the header is missing or was changed", Exits(2, "report", "shift").Errors);
    }

    [SkippableFact]
    public void An_empty_record_blocks_no_start_a_line_without_an_end_is_named_and_a_hangup_ends_the_shift()
    {
        Directory.CreateDirectory(Folder["shift"]);
        File.WriteAllText(Folder["shift/outcomes.csv"], "");
        File.WriteAllText(Folder["shift/objects.csv"], "kept");
        var serve = StartProgram("env", ["--default-signal=HUP", Tool.Cfosr, .. Serving, "--json"]).Says("Listening on");
        Pick(2);
        using var controller = LinkSocket.To(address);
        controller.Send("HELLO,1");
        serve.Says("has no line end, so it gets no reply: 'HELLO,1'");
        Assert.Equal(2, (int)JsonNode.Parse(serve.Signal("HUP").Exits().Output)!["picked"]!);
        Assert.Contains("has no line end", Read("shift/report.html"));
        Assert.Equal("kept", Read("shift/shift-1/objects.csv"));
    }

    [SkippableFact]
    [Trait(Soak.Category, Soak.Name)]
    public void A_disk_that_is_full_at_the_start_and_again_later_loses_no_pick_and_no_row()
    {
        var serve = ServeAfter("mkdir shift && mount -t tmpfs -o size=1m none shift && { cat /dev/zero >shift/filler; true; }");
        var shift = Invariant($"/proc/{serve.Process.Id}/cwd/shift");
        serve.Says("could not be saved");
        Pick(3);
        File.Delete($"{shift}/filler");
        serve.Says("Nothing was lost").Until(() => Rows($"{shift}/outcomes.csv") == 3, "the first rows");

        StartProgram("sh", "-c", $"cat /dev/zero >{shift}/filler").Exits(1);
        Pick(150);
        serve.Says("could not be saved", times: 2);
        File.Delete($"{shift}/filler");
        serve.Until(() => Rows($"{shift}/outcomes.csv") == 153 && Rows($"{shift}/objects.csv") == 153, "all rows");
        Assert.Equal(153, (int)JsonNode.Parse(serve.Signal("TERM").Exits().Output)!["picked"]!);
    }

    [SkippableFact]
    [Trait(Soak.Category, Soak.Name)]
    public void A_folder_that_never_takes_the_shift_leaves_it_in_a_temporary_one()
    {
        Variables = [("TMPDIR", Directory.CreateDirectory(Folder["temporary"]).FullName)];
        var serve = ServeAfter("mkdir shift && mount -t tmpfs -o ro none shift");
        Pick(3);
        serve.Signal("TERM").Exits();
        var saved = Assert.Single(Directory.GetDirectories(Folder["temporary"], "cfosr-shift-*"));
        Assert.Contains($"saved in {saved} instead", serve.Errors);
        Assert.Equal(3, Rows($"{saved}/outcomes.csv"));
        Assert.Contains("could not be saved", Read($"{saved}/report.html"));
    }

    // A mount point cannot be moved, just as a file that a spreadsheet has open on Windows cannot.
    [SkippableFact]
    [Trait(Soak.Category, Soak.Name)]
    public void An_earlier_shift_that_cannot_be_moved_stays_whole()
    {
        var serve = ServeAfter(
            "mkdir shift && cd shift && echo kept >objects.csv && : >outcomes.csv && mount --bind outcomes.csv outcomes.csv && cd .."
        );
        Pick(3);
        Assert.Contains("could not be moved", serve.Signal("TERM").Exits().Errors);
        Assert.Equal(("kept\n", 3), (Read("shift/objects.csv"), Rows("shift/shift-1/outcomes.csv")));
    }

    [SkippableFact]
    public void A_console_that_takes_nothing_holds_up_neither_replies_nor_the_record()
    {
        Needs(OperatingSystem.IsLinux(), "a second address on loopback");

        // The pipe is filled before the tool starts, and nobody reads it.
        const string Stalled =
            "mkfifo console && exec 3<>console && { dd if=/dev/zero of=console oflag=nonblock bs=1; exec \"$@\" >&3 2>&3; }";
        var serve = StartProgram("sh", ["-c", Stalled, "sh", Tool.Cfosr, .. Serving, "--allow", "127.0.0.1"]);
        serve.Until(() => File.Exists(Folder["shift/served.toml"]), "the start");
        using var stranger = LinkSocket.To(address, "127.0.0.3");
        Assert.StartsWith("ERR,9,", stranger.ReadLine());
        using var controller = LinkSocket.To(address);
        Assert.StartsWith("ERR,2,", controller.Ask("JUMP"));
        Pick(5);
        serve.Until(() => Rows("shift/outcomes.csv") == 5, "the picks' rows");
        serve.Signal("TERM").Until(() => File.Exists(Folder["shift/report.html"]), "the report");
    }

    [SkippableTheory]
    [InlineData("cp shift/objects.csv copy && mv copy shift/objects.csv")]
    [InlineData("head -n 2 shift/objects.csv >copy && cat copy >shift/objects.csv")]
    public void A_file_that_is_replaced_or_cut_short_during_the_shift_is_written_again_whole(string editor)
    {
        var serve = StartHere(Serving).Says("Listening on");
        Pick(5);
        serve.Until(() => Rows("shift/objects.csv") == 5, "the first rows");
        StartProgram("sh", "-c", editor).Exits();
        Pick(4);
        Assert.Contains("was removed, replaced or changed", serve.Interrupt().Exits().Errors);
        Assert.Equal((9, 9), (Rows("shift/objects.csv"), Rows("shift/outcomes.csv")));
        Assert.DoesNotContain('\0', Read("shift/objects.csv"));
    }

    [SkippableFact]
    public void A_paused_terminal_that_closes_after_the_stop_leaves_a_clean_exit()
    {
        Needs(Tool.OnPath("python3") is not null, "python3");
        const string Terminal = """
            import os, subprocess, sys, termios, time
            def wait(path):
                while not os.path.exists(path):
                    time.sleep(0.05)
            screen, line = os.openpty()
            serve = subprocess.Popen(sys.argv[1:], stdin=line, stdout=line, stderr=line)
            shown = b""
            while b"Listening" not in shown:
                shown += os.read(screen, 1000)
            termios.tcflow(line, termios.TCOOFF)
            serve.terminate()
            wait("shift/report.html")
            time.sleep(0.5)
            os.close(screen)
            sys.exit(serve.wait())
            """;
        StartProgram("python3", ["-c", Terminal, Tool.Cfosr, .. Serving]).Exits();
    }

    private int Rows(string path) => Read(path).Count(letter => letter == '\n') - 1;

    // The tool runs in a namespace of its own, where the script may mount what it likes.
    private Tool ServeAfter(string script)
    {
        Needs(Succeeds("unshare", "-rm", "true"), "user namespaces");
        return StartProgram("unshare", ["-rm", "sh", "-c", $"{script} && exec \"$@\"", "sh", Tool.Cfosr, .. Serving, "--json"])
            .Says("Listening on");
    }

    private void Pick(int count)
    {
        using var arm = LinkSocket.To(address);
        for (var last = picks + count; picks < last; picks++)
        {
            var mm = 3200 * picks;
            Assert.StartsWith("PICK,", arm.Ask($"BELT,{mm}", $"OBJ,r{picks},{mm},0,400,gangue,9", $"BELT,{mm + 2500}", "NEXT,heavy-1"));
            Assert.Equal("OK", arm.Ask($"BELT,{mm + 3200}", $"DONE,heavy-1,r{picks},picked"));
        }
    }
}
