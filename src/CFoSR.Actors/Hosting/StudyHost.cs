using CFoSR.Actors.Cluster;
using CFoSR.Actors.Stores;
using CFoSR.Actors.Studies;
using CFoSR.Core.Studies;

namespace CFoSR.Actors.Hosting;

/// <summary>Where and by whom a study's jobs are run.</summary>
internal sealed record StudyOptions(Hocon Hocon, Engine Engine, int Workers, NodeOptions? Listen);

/// <summary>A running coordinator with its local workers, and its gateway if other machines may join.</summary>
internal sealed class StudyHost : IJobRunner
{
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(5);

    private readonly TaskCompletionSource opened = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly TaskCompletionSource failed = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly FeedFiller filler = new();
    private readonly ActorSystem system;
    private readonly IActorRef coordinator;
    private readonly IActorRef? gateway;

    public StudyHost(Store store, StudyOptions options)
    {
        string[] files = [store.HoconFile, "journal.conf"];
        var connection = Hocon.Setting("akka.persistence.journal.sql.connection-string", store.ConnectionString);
        system = options.Listen is { } node
            ? node.StartSystem("coordinator", options.Hocon, connection, files)
            : ActorSystem.Create("study", options.Hocon.Build(connection, [.. files, "serialization.conf"]));
        system.Settings.InjectTopLevelFallback(Akka.Persistence.Sql.SqlPersistence.DefaultConfiguration);
        coordinator = system.ActorOf(Actor.Of(() => new Coordinator(store, options.Engine, opened, failed)), "coordinator");
        gateway = options.Listen is null ? null : system.ActorOf(Actor.Of(() => new Gateway(coordinator, Credentials.Own)), Gateway.Name);
        for (var worker = 0; worker < options.Workers; worker++)
        {
            system.ActorOf(Worker.For(coordinator, options.Hocon));
        }
    }

    /// <summary>Where workers join, as HOST:PORT.</summary>
    public Endpoint? Address => gateway is null ? null : NodeOptions.EndpointOf(system);

    public string? Best { get; private set; }

    public void ReportBest(string best) => Best = best;

    public async Task<IJobResults> RunAsync(JobGrid grid, bool isCheck = false)
    {
        var jobs = grid.Jobs.ToList();

        // Hashed here, so that the coordinator's thread is spared.
        foreach (var job in jobs)
        {
            _ = job.Setup.Digest;
        }

        await opened.Task;
        var answer = new TaskCompletionSource<JobResult[]>(TaskCreationOptions.RunContinuationsAsynchronously);
        coordinator.Tell(new Submit(jobs, answer.SetResult, isCheck));
        return new ListedResults([.. jobs.Zip(await answer.Task, filler.Fill)]);
    }

    /// <summary>Runs a study to its end, unless the store fails or the user interrupts.</summary>
    public async Task<T> RunAsync<T>(Func<IJobRunner, Task<T>> study, CancellationToken cancellation)
    {
        await await Task.WhenAny(opened.Task, failed.Task).WaitAsync(cancellation);
        var running = Task.Run(() => study(this), cancellation);
        await await Task.WhenAny(running, failed.Task).WaitAsync(cancellation);
        return await running;
    }

    /// <summary>Null if the coordinator does not answer.</summary>
    public Task<StudyProgress?> ProgressAsync() => AskAsync<StudyProgress>(coordinator, new Coordinator.GetProgress());

    /// <summary>Stores what has come in. Workers go home if the study is finished, and otherwise wait for it to be resumed.</summary>
    public async Task<StudyProgress?> CloseAsync(bool isFinished)
    {
        var progress = failed.Task.IsCompleted ? null : await AskAsync<StudyProgress>(coordinator, new Coordinator.Close());
        if (progress is null && !failed.Task.IsCompleted)
        {
            Serilog.Log.Warning("The store did not take the last results in time. Those runs will be done again.");
        }

        progress ??= await ProgressAsync();
        if (gateway is not null && isFinished)
        {
            await AskAsync<Gateway.Dismissed>(gateway, new Gateway.Dismiss());
        }

        _ = system.Terminate();
        return progress;
    }

    private static async Task<T?> AskAsync<T>(IActorRef actor, object question)
        where T : class
    {
        try
        {
            return await actor.Ask<T>(question, Grace);
        }
        catch (AskTimeoutException)
        {
            return null;
        }
    }
}
