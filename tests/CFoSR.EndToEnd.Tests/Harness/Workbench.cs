namespace CFoSR.EndToEnd.Tests;

/// <summary>A test's own folder, and the processes that it starts there.</summary>
public abstract class Workbench : IDisposable
{
    private readonly List<IDisposable> started = [];

    private protected TempFolder Folder { get; } = new();

    private protected (string Name, string? Value)[] Variables { get; set; } = [];

    public void Dispose()
    {
        started.ForEach(tool => tool.Dispose());
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    /// <summary>Skips the test where something that it needs is missing. In CI nothing may be.</summary>
    protected static void Needs(bool isThere, string what)
    {
        Assert.True(isThere || Environment.GetEnvironmentVariable("CFOSR_TEST_REQUIRE_ALL") is null, $"This needs {what}.");
        Skip.IfNot(isThere, $"This needs {what}.");
    }

    protected static void NeedsUnix() => Needs(!OperatingSystem.IsWindows(), "POSIX signals and a shell");

    protected static string Example(string name) => Repository.At($"examples/{name}.toml");

    private protected Tool StartProgram(string program, params string[] arguments)
    {
        var tool = new Tool(program, arguments, Folder.Path, Variables);
        started.Add(tool);
        return tool;
    }

    private protected bool Succeeds(string program, params string[] arguments) =>
        Tool.OnPath(program) is not null
        && StartProgram(program, arguments).Process is var probe
        && probe.WaitForExit(60_000)
        && probe.ExitCode == 0;

    private protected Tool Start(params string[] arguments) => StartProgram(Tool.Cfosr, arguments);

    private protected InProcess StartHere(params string[] arguments)
    {
        var command = new InProcess(arguments, Folder.Path);
        started.Add(command);
        return command;
    }

    private protected Printed Run(params string[] arguments) => Exits(0, arguments);

    /// <summary>Runs a command to its end, which must have this exit code. It gets a process only if it has variables of its own.</summary>
    private protected Printed Exits(int code, params string[] arguments)
    {
        if (Variables.Length > 0)
        {
            var tool = Start(arguments).Exits(code);
            return new(tool.Output, tool.Errors);
        }

        return StartHere(arguments).Exits(code);
    }

    private protected JsonNode Json(params string[] arguments) => JsonNode.Parse(Run([.. arguments, "--json"]).Output)!;

    private protected string Read(string path) => File.ReadAllText(Folder[path]);

    /// <summary>Waits until the study in <c>out</c> has stored more than so many runs, and returns how many it has.</summary>
    private protected int Passes(Tool study, int done)
    {
        var now = 0;
        study.Until(
            () =>
                File.Exists(Folder["out/status.json"])
                && JsonNode.Parse(Read("out/status.json"))! is var status
                && (string?)status["state"] == "running"
                && (now = (int)status["done"]!) > done,
            $"more than {done} runs"
        );
        return now;
    }
}
