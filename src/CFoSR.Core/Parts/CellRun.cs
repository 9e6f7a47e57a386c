using CFoSR.Core.Dispatch;
using CFoSR.Core.Motion;

namespace CFoSR.Core.Parts;

/// <summary>What the parts of one run are made from. None of it changes, except that the log grows.</summary>
internal sealed record CellRun(CellModel Cell, IReadOnlyList<IRule> Rules, ObjectList Objects, Chance Chance, IMoveLog Log)
{
    /// <summary>Whether arms say the states within their moves, which only a trace needs.</summary>
    public bool IsTraced { get; init; }

    /// <summary>Makes an allocator that is at the other end of the live link. Its orders have been judged, and take no time.</summary>
    public Func<CellPart>? RemoteAllocator { get; init; }

    public BeltStops Stops { get; init; }

    /// <summary>The user's own parts.</summary>
    public OwnParts? Own { get; init; }

    public bool IsRemote => RemoteAllocator is not null;

    public bool HasAllocator => Own is null ? IsRemote || !Cell.Scenario.RunsLocally(Rules) : Own.Allocator is not null;

    /// <summary>Whether two arms can start on one object.</summary>
    public bool IsContested => Own is not null || !HasAllocator;

    public int PartCount => Part.FirstArm + Cell.Arms.Length;

    /// <summary>The cell with its margins.</summary>
    public CellModel ChoosersCell { get; } = Margins.Apply(Cell, Rules);

    /// <summary>Returns what an error calls a part.</summary>
    public string NameOf(int part) => part < Part.FirstArm ? Part.NameOf(part, Cell) : $"arm {Cell.Arms[part - Part.FirstArm].Spec.Name}";

    /// <summary>Makes the part of this number. It is null for the allocator of a cell that has none.</summary>
    public CellPart? Make(int part) =>
        part switch
        {
            Part.Conveyor => new Conveyor(this),
            Part.Vision => new Vision(this),
            Part.Allocator when !HasAllocator => null,
            Part.Allocator when Own?.Allocator is { } make => new OwnAllocator(this, make()),
            Part.Allocator => RemoteAllocator?.Invoke() ?? new CentralAllocator(this),
            _ when Own?.ArmController?.Invoke(part - Part.FirstArm) is { } controller => new OwnArm(this, part - Part.FirstArm, controller),
            _ when HasAllocator => new OrderedArm(this, part - Part.FirstArm),
            _ => new LocalArm(this, part - Part.FirstArm),
        };
}
