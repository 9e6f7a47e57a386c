using System.Collections.Concurrent;
using System.Text;
using CFoSR.Cli;

namespace CFoSR.EndToEnd.Tests;

/// <summary>What a command printed.</summary>
internal sealed record Printed(string Output, string Errors);

/// <summary>Runs the tool's entry point in the test's process, where it is compiled only once.</summary>
internal sealed class InProcess : IDisposable
{
    // The working folder, the console and the log are the process's, so commands take turns.
    private static readonly Lock Turn = new();

    private readonly CancellationTokenSource stop = new();
    private readonly Capture output = new();
    private readonly Capture errors;
    private readonly string[] arguments;
    private readonly Task<int> running;

    /// <summary>Starts a command as soon as no other runs. A test must end it before it starts another.</summary>
    public InProcess(string[] arguments, string folder, bool hearsActors = false)
    {
        errors = new() { HearsAll = hearsActors };
        this.arguments = arguments;
        running = Task.Factory.StartNew(() => Run(folder), TaskCreationOptions.LongRunning);
    }

    public Printed Exits(int code = 0)
    {
        Assert.True(running.Wait(Tool.Patience), $"{string.Join(' ', arguments)}: it still runs.\n{errors}");
        Assert.True(running.Result == code, $"{string.Join(' ', arguments)}: expected exit {code}, but got {running.Result}.\n{errors}");
        return new(output.ToString(), errors.ToString());
    }

    public InProcess Until(Func<bool> condition, string what)
    {
        SpinWait.SpinUntil(() => running.Wait(20) || condition(), Tool.Patience);
        Assert.True(condition(), $"Waited in vain for {what}.\n{errors}");
        return this;
    }

    public InProcess Says(string text, int times = 1) => Until(() => errors.ToString().Split(text).Length > times, $"'{text}'");

    /// <summary>As Ctrl+C.</summary>
    public InProcess Interrupt()
    {
        stop.Cancel();
        return this;
    }

    public void Dispose() => Interrupt().running.Wait(Tool.Patience);

    private int Run(string folder)
    {
        lock (Turn)
        {
            var before = Environment.CurrentDirectory;
            Environment.CurrentDirectory = folder;
            Console.SetOut(output.Claim());
            Console.SetError(errors.Claim());
            try
            {
                return Program.Run(arguments, stop.Token);
            }
            finally
            {
                Environment.CurrentDirectory = before;
            }
        }
    }

    /// <summary>Keeps what one command's tasks write. To hear its actors too is to hear those of other tests.</summary>
    private sealed class Capture : TextWriter
    {
        private readonly AsyncLocal<bool> isOwn = new();
        private readonly ConcurrentQueue<char> text = new();

        public bool HearsAll { get; init; }

        public override Encoding Encoding => Encoding.UTF8;

        public Capture Claim()
        {
            isOwn.Value = true;
            return this;
        }

        public override void Write(char value)
        {
            if (HearsAll || isOwn.Value)
            {
                text.Enqueue(value);
            }
        }

        public override string ToString() => new([.. text]);
    }
}
