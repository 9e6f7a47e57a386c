using System.Text;
using CFoSR.Actors.Cell;
using CFoSR.Actors.Cluster;
using CFoSR.Actors.Hosting;
using CFoSR.Actors.Stores;
using CFoSR.Actors.Studies;
using CFoSR.Cli.Shell;
using CFoSR.Core.Simulation;
using CFoSR.Files.Results;
using Serilog;

namespace CFoSR.Cli.Studies;

/// <summary>Runs a command's study, with what every study needs: a locked folder, a store, workers and a progress display.</summary>
internal sealed class Study
{
    private static readonly Option<string> EngineName = new("--engine")
    {
        HelpName = "actors|kernel",
        Description = "What runs the jobs. Both give the same results. [default: kernel]",
    };
    private static readonly Option<string> Listen = new("--listen")
    {
        HelpName = "HOST:PORT",
        Description = "Open the study to other processes and machines: cfosr worker --join HOST:PORT.",
    };
    private static readonly Option<string> StoreAddress = new("--store")
    {
        HelpName = "ADDRESS",
        Description =
            "Where results are journalled: a SQLite file, or postgres://USER@HOST:PORT/DATABASE with the password in CFOSR_STORE_PASSWORD. [default: OUT/study.db]",
    };

    private readonly Invocation call;
    private readonly OutputFolder output;
    private readonly StudyOptions options;

    public Study(Invocation call, OutputFolder output)
    {
        this.call = call;
        this.output = output;
        var node = NodeOptionSet.EndpointOf(call, Listen) is { } listen
            ? new NodeOptions(listen, call.Get(NodeOptionSet.Advertise), NodeOptionSet.CertificateOf(call))
            : null;
        var workers = node is null
            ? NodeOptionSet.WorkersOf(call, Environment.ProcessorCount, least: 1)
            : NodeOptionSet.WorkersOf(call, 0, least: 0);
        options = new(NodeOptionSet.HoconOf(call), call.Choice<Engine>(EngineName) ?? Engine.Kernel, workers, node);
    }

    public static Option[] Options =>
        [
            OutputFolder.Out,
            NodeOptionSet.Workers,
            EngineName,
            StoreAddress,
            Listen,
            NodeOptionSet.Advertise,
            NodeOptionSet.Tls,
            NodeOptionSet.Insecure,
            NodeOptionSet.HoconFile,
        ];

    /// <summary>Where workers join, once the study runs. It is null without <c>--listen</c>.</summary>
    public Endpoint? Address { get; private set; }

    /// <summary>Runs a study, or resumes it. The work writes its own result files, while the folder is still locked.</summary>
    /// <param name="subject">Tells this study from others in the same store.</param>
    /// <param name="expectedJobs">An estimate, for the progress bar.</param>
    /// <param name="work">The study.</param>
    public async Task<T> RunAsync<T>(string subject, double expectedJobs, Func<IJobRunner, Task<T>> work)
    {
        Directory.CreateDirectory(output.Path);
        await using var folderLock = FileLock.Take(output[".lock"], $"the folder {output.Path}");
        AtomicFile.RemoveDrafts(output.Path);
        call.TimeToStop = TimeSpan.FromSeconds(15);
        call.Farewell = $"Interrupted. What is stored is kept.\nTo resume, run the same command again:\n  {call.AsTyped()}";
        using var store = Store.Open(
            call.Get(StoreAddress) ?? output["study.db"],
            Invariant($"{call.CommandName}-{Digests.Of(Encoding.UTF8.GetBytes(subject)):x32}"),
            options.Hocon
        );
        using var host = new StudyHost(store, options);
        Address = host.Address;
        if (Address is { } address)
        {
            var withoutTls = address.IsLoopback ? "" : " --insecure";
            var security = options.Listen!.Tls is null ? withoutTls : " --tls FILE";
            Log.Information(
                "Listening. To lend a machine: {Command}{Security}",
                Invocation.ToPaste(["worker", "--join", address.ToString()]),
                security
            );
        }

        using var stopShowing = new CancellationTokenSource();
        var display = new ProgressDisplay(host, output[StudyStatus.FileName], expectedJobs, call.IsQuiet);
        var showing = Task.Run(() => display.RunAsync(stopShowing.Token));
        var isFinished = false;
        try
        {
            var result = await host.RunAsync(work, call.Interruption);
            isFinished = true;
            return result;
        }
        finally
        {
            await stopShowing.CancelAsync();
            await showing;
            display.End(await host.CloseAsync(isFinished), isFinished);
        }
    }

    public Task<T> RunAsync<T>(Setup subject, double expectedJobs, Func<IJobRunner, Task<T>> work) =>
        RunAsync(Invariant($"{subject.Digest:x32}"), expectedJobs, work);

    /// <summary>Runs a trial's first run on the actor cell, which must agree with the study to the last bit.</summary>
    public async Task<RunResult> ReplayAsync(Trial trial)
    {
        var job = trial.Variant.JobOn(trial.Workload.Inputs[0]);
        var expected = trial.Runs[0];
        using var cell = new CellSystem(options.Hocon);
        var run = await cell.RunAsync(
            new(job.Setup.Scenario),
            trial.Rules,
            job.Setup.ObjectsFor(job.Replication),
            job.Chance,
            cancellation: call.Interruption
        );
        return Measure.All.All(measure => measure.Of(run.Measures).Equals(measure.Of(expected)))
            ? run
            : throw new StudyException(
                Invariant(
                    $"the actor cell gives a fitness of {run.Measures.Fitness}, but the study has {expected.Fitness}. This is a fault in cfosr or in a worker."
                )
            );
    }
}
