using System.Diagnostics;
using System.Runtime.InteropServices;
using CFoSR.Cli.Commands;
using CFoSR.Cli.Python;
using CFoSR.Cli.Shell;
using CFoSR.Cli.Studies;
using CFoSR.Core.Live;
using CFoSR.Files.Results;
using CFoSR.Files.Text;
using Serilog;

namespace CFoSR.Cli;

/// <summary>Parses the command line, and turns whatever happens into a message and an exit code.</summary>
internal static class Program
{
    private const int Failed = 1;
    private const int BadInput = 2;
    private const int Interrupted = 130;

    private static readonly TimeSpan SameSignal = TimeSpan.FromSeconds(0.2);

    // There is one set, as each would add itself to the options that commands share, and slow the next command in this process.
    private static readonly Lazy<RootCommand> AllCommands = new(() =>
        Help.RootOf(
            "Simulates a robot cell that picks gangue and sundries from a coal belt, finds the best way to run it, and says which cell to buy.",
            [
                ("Describe a cell and its objects", [new InitCommand(), new GenerateCommand(), new TrackCommand()]),
                ("Run a cell well", [new SimulateCommand(), new OptimizeCommand(), new TuneCommand(), new CapacityCommand()]),
                ("Choose a cell", [new DesignCommand(), new SensitivityCommand(), new SweepCommand()]),
                ("Connect a real controller", [new ServeCommand(), new EmulateCommand()]),
                ("Manage long studies", [new StatusCommand(), new ReportCommand(), new WorkerCommand(), new CertsCommand()]),
                ("Check the paper, and compare policies", [new ReproduceCommand(), new BenchmarkCommand()]),
            ]
        )
    );

    static Program() =>
        AtomicFile.Displaced += (path, beside) =>
            Log.Warning("{Path} is out of date: it is in use, and could not be replaced. The new one is {Beside}.", path, beside);

    public static RootCommand Root => AllCommands.Value;

    /// <summary>Runs a command line. The token interrupts it as a signal does.</summary>
    public static int Run(string[] args, CancellationToken stop)
    {
        DiscreetWriter.Guard(args);

        // The Python package's commands are not for people, so the help leaves them out.
        var root =
            args is [var first, ..] && first.StartsWith("pipe-", StringComparison.Ordinal)
                ? [new PipeStudyCommand(), new PipeCellsCommand()]
                : Root;
        var parsed = root.Parse([.. ScenarioCommand.WithEachLogNamed(args)], new() { ResponseFileTokenReplacer = null });
        if (parsed.Errors.Count > 0 && args.Length > 0)
        {
            return Misused(parsed);
        }

        if (parsed is { Action: null, CommandResult.Command: ToolCommand command })
        {
            return Run(command, parsed, stop);
        }

        if (args.Length == 0)
        {
            Root.Parse("--help").Invoke();
            return BadInput;
        }

        return parsed.Invoke() == 0 ? 0 : BadInput;
    }

    private static int Main(string[] args)
    {
        // Windows would give a pipe the console's code page, which is not what Python or a JSON reader expects.
        if (OperatingSystem.IsWindows() && Console.IsOutputRedirected)
        {
            Console.SetOut(new StreamWriter(Console.OpenStandardOutput()) { AutoFlush = true });
        }

        if (OperatingSystem.IsWindows() && Console.IsErrorRedirected)
        {
            Console.SetError(new StreamWriter(Console.OpenStandardError()) { AutoFlush = true });
        }

        try
        {
            return Run(args, CancellationToken.None);
        }
        catch (IOException)
        {
            // The terminal is gone, so not even an error could be printed.
            return Failed;
        }
    }

    private static int Misused(ParseResult parsed)
    {
        var command = parsed.CommandResult.Command;
        var known = command.Options.Select(option => option.Name).Concat(command.Subcommands.Select(child => child.Name));
        var cause =
            parsed.UnmatchedTokens is [var stray, ..] && (stray.StartsWith('-') || command is RootCommand)
                ? $"{Spelling.Quote(stray.Split('=')[0])} is not known. The nearest is '{Spelling.Nearest(stray, known)}'."
                : parsed.Errors[0].Message;
        Console.Error.WriteLine($"error: {cause}\nSee `cfosr {(command is RootCommand ? "" : $"{command.Name} ")}--help`.");
        return BadInput;
    }

    private static string MessageOf(Exception error) =>
        error switch
        {
            OutOfMemoryException => "there is not enough memory for this input.",
            InputException or StudyException or LinkException or IOException or UnauthorizedAccessException => error.Message,
            _ => $"cfosr failed unexpectedly: {error.Message} (--verbose shows where.)",
        };

    private static int Run(ToolCommand command, ParseResult parsed, CancellationToken stop)
    {
        using var interruption = CancellationTokenSource.CreateLinkedTokenSource(stop);
        var sinceSignal = new Stopwatch();
        using var onInterrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Interrupt);
        using var onTerminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Interrupt);
        var call = new Invocation(parsed, interruption.Token);
        try
        {
            var running = Task.Factory.StartNew(() => command.RunAsync(call), TaskCreationOptions.LongRunning).Unwrap();
            WaitHandle.WaitAny([((IAsyncResult)running).AsyncWaitHandle, interruption.Token.WaitHandle]);
            running.WaitAsync(call.TimeToStop, CancellationToken.None).GetAwaiter().GetResult();
            return 0;
        }
        catch (FinishedElsewhereException finished)
        {
            call.Print(() => new() { ["finished"] = true }, terminal => terminal.Lines(finished.Message));
            return 0;
        }
        catch (Exception error) when (error is OperationCanceledException or TimeoutException && interruption.IsCancellationRequested)
        {
            Console.Error.WriteLine(call.Farewell);
            return Interrupted;
        }
        catch (Exception error)
        {
            Log.CloseAndFlush();
            Console.Error.WriteLine($"error: {MessageOf(error)}");
            if (call.IsVerbose && error is not InputException)
            {
                Console.Error.WriteLine(error);
            }

            return error is InputException ? BadInput : Failed;
        }

        // A second signal is left to end the process at once. One that comes with the first is only a wrapper passing it on.
        void Interrupt(PosixSignalContext signal)
        {
            sinceSignal.Start();
            signal.Cancel = sinceSignal.Elapsed < SameSignal;
            interruption.Cancel();
        }
    }
}
