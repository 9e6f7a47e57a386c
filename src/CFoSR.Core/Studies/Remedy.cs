using CFoSR.Core.Simulation;

namespace CFoSR.Core.Studies;

internal enum RemedyKind
{
    EarlyStart,

    /// <summary>Some arms drop on the other side of the belt, so that each side has arms that are near it.</summary>
    OtherSide,
    Chutes,
}

/// <summary>What a remedy gained when it was tried with the cell's own rules. It is below zero where it lost.</summary>
internal sealed record RemedyGain(Remedy Remedy, double Gain)
{
    /// <summary>Caps the gain so that it and this share add up to at most 1. They may come from different runs.</summary>
    public RemedyGain CappedByRemainingLoss(double share) => this with { Gain = Math.Min(Gain, 1 - share) };
}

/// <summary>A change to how a cell's arms are set up, which costs much less than another arm.</summary>
/// <param name="Kind">Which change.</param>
/// <param name="Cell">The cell with the change.</param>
/// <param name="Changed">The arms that it changes, as they then are.</param>
internal sealed record Remedy(RemedyKind Kind, Scenario Cell, IReadOnlyList<Arm> Changed)
{
    /// <summary>Returns the remedies that this cell does not have yet. There may be two ways to share the arms between the sides.</summary>
    public static IEnumerable<Remedy> For(Scenario cell)
    {
        var beside = cell
            .Arms.Where(arm => !arm.HasChute && (arm.Home.YMm <= 0 || arm.Home.YMm >= cell.BeltWidthMm))
            .OrderBy(arm => arm.Home.XMm)
            .ToList();
        var inTurn = OutOfTurn(beside).ToHashSet();
        var inTurnByType = beside.GroupBy(arm => arm.Type).SelectMany(arms => OutOfTurn([.. arms])).ToHashSet();
        Remedy[] all =
        [
            Of(RemedyKind.EarlyStart, arm => !arm.EarlyStart, arm => arm with { EarlyStart = true }),
            Of(RemedyKind.OtherSide, inTurnByType.Contains, Mirrored),
            Of(RemedyKind.OtherSide, arm => inTurn.Contains(arm) && !inTurn.SetEquals(inTurnByType), Mirrored),
            Of(
                RemedyKind.Chutes,
                arm => arm is { Drop: not Drop.Both, Reach: null },
                arm => arm with { Drop = Drop.Both, EarlyStart = true }
            ),
        ];
        return all.Where(remedy => remedy.Changed.Count > 0 && cell.Motion == MotionModel.Tracking);

        Remedy Of(RemedyKind kind, Func<Arm, bool> applies, Func<Arm, Arm> change) =>
            new(
                kind,
                cell with
                {
                    Arms = [.. cell.Arms.Select(arm => applies(arm) ? change(arm) : arm)],
                },
                [.. cell.Arms.Where(applies).Select(change)]
            );

        Arm Mirrored(Arm arm) =>
            arm with
            {
                Home = arm.Home with { YMm = cell.BeltWidthMm - arm.Home.YMm },
                Reach = arm.Reach is null ? null : arm.Reach with { YMm = cell.BeltWidthMm - arm.Reach.YMm },
            };

        // These are the arms to move so that the sides alternate, beginning with the first arm's.
        static IEnumerable<Arm> OutOfTurn(List<Arm> line) =>
            line.Where((arm, place) => (arm.Home.YMm > 0 == line[0].Home.YMm > 0) == (place % 2 == 1));
    }

    /// <summary>Tries each remedy on some of these runs, and returns the best of each kind.</summary>
    public static async Task<IReadOnlyList<RemedyGain>> TryAsync(IJobRunner runner, Setup setup, Workload runs, Measure measure)
    {
        var remedies = For(setup.Scenario).ToList();
        if (remedies.Count == 0)
        {
            return [];
        }

        Variant[] cells = [setup, .. remedies.Select(remedy => setup.With(remedy.Cell))];
        var trials = await runner.EvaluateAsync(cells, runs.Within(Budget.Remedies, setup));
        var gains = remedies.Select((remedy, index) => new RemedyGain(remedy, trials[index + 1].Score(measure) - trials[0].Score(measure)));
        return [.. gains.GroupBy(gain => gain.Remedy.Kind).Select(kind => kind.MaxBy(gain => gain.Gain)!)];
    }
}
