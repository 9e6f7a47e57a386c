using CFoSR.Core.Motion;
using CFoSR.Core.Parts;

namespace CFoSR.Actors.Cell;

/// <summary>Runs cells as actors, in an actor system of its own.</summary>
internal sealed class CellSystem(Hocon hocon) : IDisposable
{
    private const string CellDispatcher = "cfosr.cell-dispatcher";

    private readonly Lazy<ActorSystem> system = new(() => ActorSystem.Create("cell", hocon.Build("")));

    /// <summary>Starts the actor system now, so that other work can go on meanwhile.</summary>
    public void WarmUp() => Task.Run(() => system.Value);

    public async Task<RunResult> RunAsync(
        CellModel cell,
        IReadOnlyList<IRule> rules,
        ObjectList objects,
        Chance chance,
        Action<Letter>? trace = null,
        CancellationToken cancellation = default
    )
    {
        var moves = new ArmMoves(cell);
        await RunAsync(new(cell, rules, objects, chance, moves), trace, cancellation);
        return new(cell, rules, objects, chance, moves);
    }

    /// <summary>Runs a cell, whose log then holds what happened.</summary>
    public async Task RunAsync(CellRun run, Action<Letter>? trace, CancellationToken cancellation)
    {
        run = run with { IsTraced = trace is not null };
        var finished = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        var clock = system.Value.ActorOf(Actor.Of(() => new Clock(run, PropsOf, trace, finished)).WithDispatcher(CellDispatcher));
        await using var stopping = cancellation.Register(() => system.Value.Stop(clock));
        try
        {
            await finished.Task;
        }
        catch (StudyException) when (cancellation.IsCancellationRequested)
        {
            throw new OperationCanceledException(cancellation);
        }

        Props PropsOf(int part) => Actor.Of(() => new PartActor(run.Make(part)!)).WithDispatcher(CellDispatcher);
    }

    public void Dispose()
    {
        if (system.IsValueCreated)
        {
            _ = system.Value.Terminate();
        }
    }
}
