using CFoSR.Core.Motion;
using CFoSR.Core.Simulation;

namespace CFoSR.Actors.Cell;

/// <summary>Runs cells as actors, in an actor system of its own.</summary>
internal sealed class CellSystem(Hocon hocon) : IDisposable
{
    private const string CellDispatcher = "cfosr.cell-dispatcher";

    private readonly Lazy<ActorSystem> system = new(() => ActorSystem.Create("cell", hocon.Build("")));

    /// <summary>Returns the names and props of a cell's parts, indexed by <see cref="Part"/>.</summary>
    public static List<(string Name, Props Props)> PartsOf(CellModel cell, IReadOnlyList<IRule> rules, ObjectList objects, Chance chance) =>
        PartsAround(Actor.Of(() => new Allocator(cell, rules, chance)), cell, objects, chance, default, isRemote: false);

    /// <summary>Starts the actor system now, so that other work can go on meanwhile.</summary>
    public void WarmUp() => Task.Run(() => system.Value);

    public async Task<RunResult> RunAsync(
        CellModel cell,
        IReadOnlyList<IRule> rules,
        ObjectList objects,
        Chance chance,
        Action<TracedMessage>? trace = null,
        CancellationToken cancellation = default
    ) => new(cell, rules, objects, chance, await RunAsync(PartsOf(cell, rules, objects, chance), trace, isRemote: false, cancellation));

    /// <summary>Runs a cell under a remote allocator, and returns the arms' moves.</summary>
    public Task<ArmMoves> RunAsync(
        Props allocator,
        CellModel cell,
        ObjectList objects,
        Chance chance,
        BeltStops stops,
        CancellationToken cancellation
    ) => RunAsync(PartsAround(allocator, cell, objects, chance, stops, isRemote: true), trace: null, isRemote: true, cancellation);

    public void Dispose()
    {
        if (system.IsValueCreated)
        {
            _ = system.Value.Terminate();
        }
    }

    private static List<(string Name, Props Props)> PartsAround(
        Props allocator,
        CellModel cell,
        ObjectList objects,
        Chance chance,
        BeltStops stops,
        bool isRemote
    ) =>
        [
            ("conveyor", Actor.Of(() => new Conveyor(cell, objects, stops))),
            ("vision", Actor.Of(() => new Vision(cell, chance, stops))),
            ("allocator", allocator),
            .. cell.Arms.Select(
                (arm, index) => ($"arm {arm.Spec.Name}", Actor.Of(() => new Manipulator(cell, index, chance, stops, isRemote)))
            ),
        ];

    private async Task<ArmMoves> RunAsync(
        List<(string Name, Props Props)> blueprints,
        Action<TracedMessage>? trace,
        bool isRemote,
        CancellationToken cancellation
    )
    {
        var finished = new TaskCompletionSource<BeltClosed>(TaskCreationOptions.RunContinuationsAsynchronously);
        var parts = blueprints.ConvertAll(part => (part.Name, part.Props.WithDispatcher(CellDispatcher)));
        var clock = system.Value.ActorOf(Actor.Of(() => new Clock(parts, finished, trace, isRemote)).WithDispatcher(CellDispatcher));
        await using var stopping = cancellation.Register(() => system.Value.Stop(clock));
        try
        {
            return (await finished.Task).Moves;
        }
        catch (StudyException) when (cancellation.IsCancellationRequested)
        {
            throw new OperationCanceledException(cancellation);
        }
    }
}
