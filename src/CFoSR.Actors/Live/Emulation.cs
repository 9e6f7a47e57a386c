using CFoSR.Actors.Cell;
using CFoSR.Core.Live;
using CFoSR.Core.Motion;
using CFoSR.Core.Parts;
using CFoSR.Core.Simulation;

namespace CFoSR.Actors.Live;

/// <summary>A dispatcher, as an emulated cell sees it.</summary>
internal interface ILinkPeer
{
    /// <summary>Whether ticks follow the wall clock, so that none may be left out.</summary>
    bool IsPaced { get; }

    /// <summary>Sends this tick's requests, and returns one reply for each.</summary>
    IReadOnlyList<string> Exchange(IReadOnlyList<string> requests, long tick);
}

/// <summary>The actor cell with its allocator at the other end of the link.</summary>
internal static class Emulation
{
    /// <param name="actors">Runs the cell.</param>
    /// <param name="setup">The cell as it really is.</param>
    /// <param name="replication">Which draw of its flow and faults.</param>
    /// <param name="link">The link's settings, such as the encoder's.</param>
    /// <param name="imperfections">What else goes wrong.</param>
    /// <param name="peer">Its dispatcher.</param>
    /// <param name="cancellation">Ends the run.</param>
    public static async Task<EmulatedShift> RunAsync(
        CellSystem actors,
        Setup setup,
        int replication,
        LinkSettings link,
        Imperfections imperfections,
        ILinkPeer peer,
        CancellationToken cancellation = default
    )
    {
        var cell = new CellModel(setup.Scenario);
        var objects = setup.ObjectsFor(replication);
        var chance = new Chance(setup.Seed, replication);
        var controller = new CellController(cell, objects, link, imperfections, chance);
        var moves = new ArmMoves(cell);
        IRule[] rules = [.. cell.Arms.Select(_ => EmulatedShift.Remote)];
        var parts = new CellRun(cell, rules, objects, chance, moves)
        {
            RemoteAllocator = () => new RemoteAllocator(controller, peer),
            Stops = imperfections.StopsOf(cell),
        };
        try
        {
            await actors.RunAsync(parts, trace: null, cancellation);
            var observed = new LiveObservations(controller.Validator.Skipped) { SkippedPicks = controller.Validator.Skips.Values.Sum() };
            return new(new(cell, rules, objects, chance, moves, observed), imperfections, controller.Validator.Skips, controller.Refused);
        }
        catch (StudyException failure) when (failure.InnerException is LinkException broken)
        {
            throw broken;
        }
    }
}
