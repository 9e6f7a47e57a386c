using CFoSR.Core.Motion;

namespace CFoSR.Core.Parts;

/// <summary>Gives each message its arrival. As over TCP, none overtakes an earlier one between the same two parts.</summary>
internal sealed class Network(CellRun run)
{
    private readonly NetworkModel model = run.Cell.Network;
    private readonly bool isInstant = run.Cell.Network.IsInstant || run.IsRemote;
    private readonly int parts = run.PartCount;
    private (long Sent, long LastArrivalTick)[]? channels;

    public long ArrivalOf(in Letter letter)
    {
        if (isInstant)
        {
            return letter.Tick;
        }

        ref var channel = ref (channels ??= new (long, long)[parts * parts])[(letter.From * parts) + letter.To];
        var ticks = model.TicksOf(run.Chance, ((long)letter.From << 32) + letter.To, channel.Sent++);
        channel.LastArrivalTick = Math.Max(channel.LastArrivalTick, letter.Tick + ticks);
        LogWait(letter, channel.LastArrivalTick);
        return channel.LastArrivalTick;
    }

    private void LogWait(in Letter letter, long arrivalTick)
    {
        // An order is given ahead of its time, so only its lateness holds the arm up. Nobody waits for a claim.
        var ticks = letter.Message.Kind switch
        {
            MessageKind.ArmChanged => new TickSpan(letter.Tick, arrivalTick + model.DelayTicks),
            MessageKind.StartPick or MessageKind.GoHome => new(letter.Tick + model.DelayTicks, arrivalTick),
            MessageKind.Claim => default,
            _ => new(letter.Tick, arrivalTick),
        };
        foreach (var part in (ReadOnlySpan<int>)[letter.From, letter.To])
        {
            if (part >= Part.FirstArm && !ticks.IsEmpty)
            {
                run.Log.AddWait(part - Part.FirstArm, ticks);
            }
        }
    }
}
