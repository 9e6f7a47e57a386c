using CFoSR.Core.Motion;

namespace CFoSR.Core;

/// <summary>What became of one object.</summary>
public readonly record struct Outcome
{
    /// <summary>The object's id.</summary>
    public string Id { get; internal init; }

    /// <summary>Why it stayed in the coal; null if it was picked.</summary>
    public LossCause? Cause { get; internal init; }

    /// <summary>The arm that went for it, if any did.</summary>
    public string? Arm { get; internal init; }

    /// <summary>When that arm set off.</summary>
    public double? StartS { get; internal init; }

    /// <summary>How long that arm was busy with it.</summary>
    public double? SortS { get; internal init; }

    /// <summary>Where the object was along the belt when the arm set off.</summary>
    public double? XMm { get; internal init; }

    internal static Outcome Of(CellModel cell, string id, double timeS, LossCause? cause, Pick? made)
    {
        var outcome = new Outcome { Id = id, Cause = cause };
        return made is not { } pick
            ? outcome
            : outcome with
            {
                Arm = cell.Arms[pick.Arm].Spec.Name,
                StartS = Math.Round(pick.StartTick * cell.StepS, 9),
                SortS = pick.BusyS(cell.StepS),
                XMm = Math.Round(1000 * cell.Arms[pick.Arm].PositionAt(timeS, pick.StartTick), 6),
            };
    }
}

/// <summary>Why an object stayed in the coal. Where several causes hold, docs/model.md says which is given.</summary>
public enum LossCause
{
    /// <summary>The grip failed, or the arm broke down with it.</summary>
    Dropped,

    /// <summary>Vision missed it.</summary>
    Unseen,

    /// <summary>No arm has the gripper or the load for it.</summary>
    NoCapableArm,

    /// <summary>No arm would have matched it even if idle.</summary>
    OutOfReach,

    /// <summary>A free arm matched it, and the planner or a margin let it go.</summary>
    Passed,

    /// <summary>A free arm would have come too close to another.</summary>
    Blocked,

    /// <summary>An arm that could have reached it was down.</summary>
    ArmDown,

    /// <summary>Every arm that could have reached it was busy, on its way home, or left too far away by its last pick.</summary>
    ArmsBusy,

    /// <summary>An arm was told to pick it and could not start, and no other took it.</summary>
    Skipped,

    /// <summary>On the live link: vision reported it when no arm could reach it any more.</summary>
    ReportedLate,

    /// <summary>On the live link: its arm never said how the pick went, or the encoder lost its place.</summary>
    Unknown,

    /// <summary>The grip ran over until the arm had to let go.</summary>
    Overran,

    /// <summary>An arm that matched it stood idle while a message was on its way.</summary>
    AwaitingOrder,
}
