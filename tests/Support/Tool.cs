using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Text;

namespace CFoSR.Tests;

/// <summary>A real process: the built tool, or another program. Disposing of it ends it.</summary>
internal sealed class Tool : IDisposable
{
    public static readonly TimeSpan Patience = TimeSpan.FromMinutes(3);

    private static int lastPort = 25_000 + (Environment.ProcessId % 60 * 100);

    private readonly Process process;
    private readonly Task<string> output;
    private readonly StringBuilder errors = new();
    private readonly Thread errorReader;

    public Tool(string program, IEnumerable<string> arguments, string folder, params (string Name, string? Value)[] environment)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            WorkingDirectory = folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        Array.ForEach(environment, variable => start.Environment[variable.Name] = variable.Value);
        process = Process.Start(start)!;

        // Threads of their own, as tests block those of the pool.
        output = Task.Factory.StartNew(process.StandardOutput.ReadToEnd, TaskCreationOptions.LongRunning);
        (
            errorReader = new(() =>
            {
                while (process.StandardError.ReadLine() is { } line)
                {
                    lock (errors)
                    {
                        errors.AppendLine(line);
                    }
                }
            })
        ).Start();
    }

    public static string Cfosr { get; } =
        Environment.GetEnvironmentVariable("CFOSR_TEST_TOOL")
        ?? Path.Combine(AppContext.BaseDirectory, OperatingSystem.IsWindows() ? "cfosr.exe" : "cfosr");

    public Process Process => process;

    /// <summary>Standard output, once the process has ended.</summary>
    public string Output => output.Result;

    /// <summary>Standard error so far.</summary>
    public string Errors
    {
        get
        {
            lock (errors)
            {
                return errors.ToString();
            }
        }
    }

    public static string? OnPath(params string[] names) =>
        names
            .SelectMany(name =>
                (Environment.GetEnvironmentVariable("PATH") ?? "")
                    .Split(Path.PathSeparator)
                    .Select(folder => Path.Combine(folder, OperatingSystem.IsWindows() ? $"{name}.exe" : name))
            )
            .FirstOrDefault(File.Exists);

    /// <summary>A free port on loopback, from below the range that the system hands out, so that it stays free.</summary>
    public static string FreeAddress()
    {
        while (true)
        {
            try
            {
                using var listener = new TcpListener(IPAddress.Loopback, Interlocked.Increment(ref lastPort));
                listener.Start();
                return listener.LocalEndpoint.ToString()!;
            }
            catch (SocketException) { }
        }
    }

    /// <summary>Waits for the end, which must have this exit code.</summary>
    public Tool Exits(int code = 0)
    {
        if (!process.WaitForExit(Patience) || !errorReader.Join(Patience) || process.ExitCode != code)
        {
            throw new InvalidOperationException(
                $"{string.Join(' ', process.StartInfo.ArgumentList)}: expected exit {code}, but {(process.HasExited ? $"got {process.ExitCode}" : "it still runs")}.\n{Errors}"
            );
        }

        return this;
    }

    /// <summary>Waits for the end, and gives the exit code.</summary>
    public int Ends() => Exits(process.WaitForExit(Patience) ? process.ExitCode : 0).Process.ExitCode;

    /// <summary>Waits for something that must happen while the process runs.</summary>
    public Tool Until(Func<bool> condition, string what)
    {
        for (var watch = Stopwatch.StartNew(); !condition(); Thread.Sleep(20))
        {
            if (watch.Elapsed > Patience || (process.HasExited && errorReader.Join(Patience) && !condition()))
            {
                throw new InvalidOperationException($"Waited in vain for {what}.\n{Errors}");
            }
        }

        return this;
    }

    public Tool Says(string text, int times = 1) => Until(() => Errors.Split(text).Length > times, $"'{text}'");

    public Tool Signal(string name)
    {
        using var kill = new Tool("sh", ["-c", Invariant($"kill -{name} {process.Id}")], ".");
        kill.Exits();
        return this;
    }

    /// <summary>As kill -9.</summary>
    public void Kill()
    {
        process.Kill(entireProcessTree: true);
        process.WaitForExit();
    }

    public void Dispose()
    {
        Kill();
        errorReader.Join();
    }
}
