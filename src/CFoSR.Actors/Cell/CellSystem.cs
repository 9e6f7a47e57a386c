using CFoSR.Core.Model;
using CFoSR.Core.Motion;
using CFoSR.Core.Studies;

namespace CFoSR.Actors.Cell;

/// <summary>Runs cells as actors, in an actor system of its own.</summary>
internal sealed class CellSystem(Hocon hocon) : IDisposable
{
    private const string CellDispatcher = "cfosr.cell-dispatcher";

    private readonly Lazy<ActorSystem> system = new(() => ActorSystem.Create("cell", hocon.Build("")));

    /// <summary>The blueprints of a cell's parts, by <see cref="Part"/>.</summary>
    public static List<(string Name, Props Props)> PartsOf(CellModel cell, IReadOnlyList<IRule> rules, ObjectList objects, Chance chance) =>
        [
            ("conveyor", Actor.Of(() => new Conveyor(cell, objects))),
            ("vision", Actor.Of(() => new Vision(cell, chance))),
            ("allocator", Actor.Of(() => new Allocator(cell, rules, chance))),
            .. cell.Arms.Select((arm, index) => ($"arm {arm.Spec.Name}", Actor.Of(() => new Manipulator(cell, index, chance)))),
        ];

    /// <summary>Starts the actor system now, so that other work can go on meanwhile.</summary>
    public void WarmUp() => Task.Run(() => system.Value);

    public async Task<RunResult> RunAsync(
        CellModel cell,
        IReadOnlyList<IRule> rules,
        ObjectList objects,
        Chance chance,
        Action<TracedMessage>? trace = null,
        CancellationToken cancellation = default
    )
    {
        var finished = new TaskCompletionSource<BeltClosed>(TaskCreationOptions.RunContinuationsAsynchronously);
        var parts = PartsOf(cell, rules, objects, chance).ConvertAll(part => (part.Name, part.Props.WithDispatcher(CellDispatcher)));
        var clock = system.Value.ActorOf(Actor.Of(() => new Clock(parts, finished, trace)).WithDispatcher(CellDispatcher));
        await using var stopping = cancellation.Register(() => system.Value.Stop(clock));
        try
        {
            return new(cell, rules, objects, chance, (await finished.Task).PicksByArm);
        }
        catch (StudyException) when (cancellation.IsCancellationRequested)
        {
            throw new OperationCanceledException(cancellation);
        }
    }

    public void Dispose()
    {
        if (system.IsValueCreated)
        {
            _ = system.Value.Terminate();
        }
    }
}
