using CFoSR.Core.Dispatch;
using CFoSR.Core.Motion;
using CFoSR.Core.Parts;

namespace CFoSR.Core.Simulation;

/// <summary>
/// OcB-MTAM (Eq. 24) as a plain loop. It runs the parts that the actor cell runs, on the same clock and one after another.
/// </summary>
internal sealed class EventKernel
{
    private readonly VirtualClock clock;
    private readonly CellPart?[] parts;
    private readonly CentralAllocator? allocator;

    /// <param name="run">The run.</param>
    /// <param name="trace">Takes every message.</param>
    /// <param name="visitsEveryTick">Whether no tick is skipped.</param>
    public EventKernel(CellRun run, Action<Letter>? trace = null, bool visitsEveryTick = false)
    {
        run = run with { IsTraced = trace is not null };
        clock = new(run, trace) { VisitsEveryTick = visitsEveryTick };
        parts = [.. Enumerable.Range(0, run.PartCount).Select(run.Make)];
        allocator = parts[Part.Allocator] as CentralAllocator;
    }

    /// <summary>The run ends early once its <see cref="Work"/> is past this.</summary>
    public long MostWork { get; init; } = long.MaxValue;

    /// <summary>The run ends early once it is past this tick.</summary>
    public long LastTick { get; init; } = CellModel.Never;

    public long Work => allocator?.Work ?? 0;

    public long Tick => clock.Tick;

    /// <summary>Runs to the end, or until an arm with an <see cref="AgentRule"/> must choose.</summary>
    /// <returns>That arm, or null at the end. After the agent's answer, call this again: it goes on at the same tick.</returns>
    public DispatchedArm? Run(CancellationToken cancellation = default)
    {
        if (allocator?.Chooser is not null)
        {
            allocator.Resume();
            Account(allocator);
        }

        while (allocator?.Chooser is null && Work <= MostWork && clock.NextRound() && Tick <= LastTick)
        {
            cancellation.ThrowIfCancellationRequested();
            foreach (var number in clock.Receivers)
            {
                var part = parts[number]!;
                part.Receive(clock.MailOf(number));
                Account(part);
            }
        }

        return allocator?.Chooser;
    }

    /// <summary>Starts the arm whose turn it is on one of its offers.</summary>
    public void Start(DispatchedArm chooser, int offer) => allocator!.Order(chooser, offer);

    private void Account(CellPart part)
    {
        clock.Account(part.Number, part.Outlook, part.Outbox.Letters);
        part.Outbox.Clear();
    }
}
