using CFoSR.Core.Motion;

namespace CFoSR.Core.Parts;

/// <summary>What a message says. The trace gives these names.</summary>
internal enum MessageKind : byte
{
    /// <summary>From the clock: do what is due now.</summary>
    Advance,

    /// <summary>From the clock: all news of this tick is in.</summary>
    Decide,

    /// <summary>From the clock, where messages take no time: the equalizer lets this arm choose next.</summary>
    TakeTurn,

    /// <summary>The conveyor tells vision that an object has crossed its line.</summary>
    ObjectCrossed,

    /// <summary>Vision reports an object. A part looks up no object before it has been told of it.</summary>
    ObjectSighted,

    /// <summary>An order to pick an object. Its body is an <see cref="ExpectedPick"/>, where anything needs one.</summary>
    StartPick,

    /// <summary>An order to go home. Its body is the expected <see cref="HomeTrip"/>, where anything needs that.</summary>
    GoHome,

    /// <summary>An arm answers an order, or has gone down or come back.</summary>
    ArmChanged,

    /// <summary>An arm's state within a move. It is only for the trace, which calls it <see cref="ArmChanged"/> too.</summary>
    ArmMoving,

    /// <summary>An arm tells another that it has started on an object.</summary>
    Claim,

    /// <summary>An arm closes its grip, in a cell where another may have got there first. The conveyor gives one of the next two.</summary>
    GripClosed,
    GripFull,
    GripEmpty,

    /// <summary>An arm tells the conveyor, and an allocator that is remote, that the object is in the bin or back in the coal.</summary>
    PickEnded,

    /// <summary>An arm tells the conveyor that it left an object.</summary>
    PickSkipped,

    /// <summary>An arm tells the conveyor that it is going home.</summary>
    TripStarted,

    /// <summary>A user's message or timer, which is its body.</summary>
    Own,
}

internal enum ArmState : byte
{
    Idle,
    Tracking,
    Gripping,
    Returning,
    Down,
    GoingHome,
}

/// <summary>A message between parts. It is a value, so that a study's millions of them leave nothing for the collector.</summary>
/// <param name="Kind">What it says.</param>
/// <param name="Object">The index of the object that it is about, or -1.</param>
internal readonly record struct Message(MessageKind Kind, int Object = -1)
{
    /// <summary>The state of an arm that has changed.</summary>
    public ArmState State { get; init; }

    /// <summary>Where that arm rests, or last did.</summary>
    public ArmPlace Place { get; init; }

    /// <summary>How its move ended. This is null where it only went down or came back.</summary>
    public MoveEnd? Answer { get; init; }

    /// <summary>How a pick ended.</summary>
    public PickEnd End { get; init; }

    public object? Body { get; init; }
}

/// <summary>A pick as the allocator expects it, and on a rail the stretch that the arm must keep within.</summary>
internal sealed record ExpectedPick(Pick Pick, RailSpan? Granted = null);
