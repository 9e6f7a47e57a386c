using CFoSR.Actors.Cell;
using CFoSR.Core.Ceilings;
using CFoSR.Core.Motion;
using CFoSR.Core.Parts;
using CFoSR.Core.Studies;

namespace CFoSR.Actors;

/// <summary>
/// The actor cell with parts of your own. Each runs as an Akka actor, on the cell's virtual clock and network. With neither an allocator
/// nor a controller given, this is the scenario's own cell.
/// </summary>
public sealed class OpenCell
{
    private static readonly CellSystem Actors = new(Hocon.Default);

    /// <summary>
    /// Makes your allocator, anew for each run. With only an <see cref="ArmController"/> given, the cell has no allocator.
    /// </summary>
    public Func<Allocator>? Allocator { get; init; }

    /// <summary>
    /// Makes your controller for the arm of this index, anew for each run. An arm for which it gives null obeys your allocator, or
    /// without one follows its own rule and sends an <see cref="ObjectClaim"/> for each pick.
    /// </summary>
    public Func<int, ArmController?>? ArmController { get; init; }

    /// <summary>Returns the share that no scheduler could pass on a run's objects and faults. It leaves out delays and overruns.</summary>
    /// <param name="run">The run.</param>
    /// <param name="measure">Its name in result files, such as <c>gangue_removed</c> or <c>yield</c>.</param>
    /// <exception cref="InputException">That measure has no ceiling.</exception>
    public static double CeilingOf(RunResult run, string measure)
    {
        var names = string.Join(", ", Goal.Measures.Select(share => share.Name));
        var known = Goal.Measures.FirstOrDefault(share => share.Name == measure)
            ?? throw new InputException($"'{measure}' has no ceiling. Give one of {names}.");
        return Ceiling.Of(run.Cell, run.Objects, run.Chance, known);
    }

    /// <summary>
    /// Runs the cell on these objects, as <see cref="Simulator.Run"/> does. The same arguments give the same result and trace.
    /// </summary>
    /// <param name="scenario">The cell, with its network.</param>
    /// <param name="objects">What comes down its belt.</param>
    /// <param name="seed">The root of all chance.</param>
    /// <param name="replication">Which draw of all that is random.</param>
    /// <param name="trace">Takes every message, as JSON Lines.</param>
    /// <param name="cancellation">Ends the run early, by throwing.</param>
    /// <exception cref="InputException">The scenario or an object is not valid.</exception>
    /// <exception cref="InvalidOperationException">A part threw, or sent without end. The message names it.</exception>
    public async Task<RunResult> RunAsync(
        Scenario scenario,
        IEnumerable<BeltObject> objects,
        long seed = 1,
        int replication = 1,
        Stream? trace = null,
        CancellationToken cancellation = default
    )
    {
        var chance = new Chance(seed, replication);
        var list = Simulator.Checked(scenario, objects, chance);
        var own = Allocator is null && ArmController is null ? null : new OwnParts(Allocator, ArmController);
        Bounds.Require(
            "rail.clearance_mm",
            own is null || scenario.ClearanceMm == 0,
            $"only the built-in allocator keeps arms apart on a rail. Set this to 0 for parts of your own."
        );
        var cell = new CellModel(scenario);
        var moves = new ArmMoves(cell);
        var run = new CellRun(cell, scenario.ArmRules(), list, chance, moves) { Own = own };
        try
        {
            await Actors.RunAsync(run, trace is null ? null : new TraceWriter(trace, cell, list).Write, cancellation);
        }
        catch (StudyException failure)
        {
            throw new InvalidOperationException(failure.Message, failure.GetBaseException());
        }

        return new(cell, run.Rules, list, chance, moves) { HasAllocator = run.HasAllocator };
    }
}
