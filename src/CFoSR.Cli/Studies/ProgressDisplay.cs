using System.Diagnostics;
using CFoSR.Actors.Hosting;
using CFoSR.Actors.Studies;
using CFoSR.Cli.Shell;
using CFoSR.Files.Results;
using Serilog;

namespace CFoSR.Cli.Studies;

/// <summary>Shows a study's progress on standard error, as a bar or as plain lines, and keeps status.json fresh.</summary>
internal sealed class ProgressDisplay(StudyHost host, string statusPath, double expectedJobs, bool isQuiet)
{
    private const int BarCells = 20;
    private static readonly TimeSpan Refresh = TimeSpan.FromSeconds(0.5);
    private static readonly TimeSpan BetweenLines = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan PaceWindow = TimeSpan.FromSeconds(30);

    private readonly Stopwatch watch = Stopwatch.StartNew();
    private readonly Queue<(TimeSpan At, int Computed)> pace = [];
    private TimeSpan nextLine = TimeSpan.FromSeconds(1);

    public async Task RunAsync(CancellationToken stop)
    {
        // The status file of an earlier run is kept until the journal has been read.
        if (!File.Exists(statusPath))
        {
            Save(new(StudyState.Running, 0, (int)Math.Min(expectedJobs, int.MaxValue), Failed: 0, Reused: 0));
        }

        while (await Task.WhenAny(Task.Delay(Refresh, stop)) is { IsCanceled: false })
        {
            if (await host.ProgressAsync() is { Total: > 0 } progress)
            {
                Show(progress);
            }
        }
    }

    public void End(StudyProgress? progress, bool isFinished)
    {
        Console.Error.Write(isQuiet ? "" : Terminal.ClearLine);
        if (progress is { Total: > 0 })
        {
            var status = StatusOf(progress, isFinished ? 0 : expectedJobs).Ended(isFinished ? StudyState.Finished : StudyState.Stopped);
            Save(status);

            // The answer follows at once, and may be better than the best that the search alone met.
            Log.Information("{Status}.", (isFinished ? status with { Best = null } : status).ToString());
        }
    }

    private StudyStatus StatusOf(StudyProgress progress, double expected) =>
        new(
            StudyState.Running,
            progress.Done,
            (int)Math.Clamp(expected, progress.Total, int.MaxValue),
            progress.Failed,
            progress.Workers,
            host.Best,
            Reused: progress.Reused,
            ChecksDone: progress.ChecksDone,
            Checks: progress.Checks
        );

    private void Show(StudyProgress progress)
    {
        var now = watch.Elapsed;
        var computed = progress.Done - progress.Reused;
        var status = StatusOf(progress, expectedJobs);
        pace.Enqueue((now, computed));
        var then = now - pace.Peek().At > PaceWindow ? pace.Dequeue() : pace.Peek();

        // No time left is shown once all counted runs are done, because those that check the answer may still take a while.
        if (computed > then.Computed && progress.Workers > 0 && status.Done + status.Failed < status.Total)
        {
            status = status with
            {
                SecondsLeft = Math.Ceiling(
                    (status.Total - status.Done - status.Failed) * (now - then.At).TotalSeconds / (computed - then.Computed)
                ),
            };
        }

        Save(status);
        if (Terminal.CanRedraw && !isQuiet)
        {
            var filled = (int)((long)BarCells * status.Done / status.Total);
            var line = $"[{new string('#', filled).PadRight(BarCells, '.')}] {status}";
            var width = Terminal.ErrorWidth;
            Console.Error.Write($"\r{(line.Length > width ? $"{line[..(width - 1)]}…" : line.PadRight(width))}");
        }
        else if (now >= nextLine)
        {
            nextLine = now + BetweenLines;
            Log.Information("{Status}", status.ToString());
        }
    }

    private void Save(StudyStatus status)
    {
        try
        {
            AtomicFile.WriteText(statusPath, writer => writer.WriteLine(status.ToJson().ToJsonString()), isResult: false);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // A failure here is not fatal. If the disk is full, the store reports it and says what to do.
            Log.Debug(error, "Could not write {Path}.", statusPath);
        }
    }
}
