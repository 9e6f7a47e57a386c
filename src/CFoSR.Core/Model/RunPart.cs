namespace CFoSR.Core.Model;

/// <summary>What a setting changes. Runs share a piece of work only if they agree on every setting that changes it.</summary>
[Flags]
internal enum RunPart
{
    /// <summary>It only bears on how results are judged, so stored runs stay in use.</summary>
    Nothing = 0,

    /// <summary>The stored result, through nothing that runs share.</summary>
    Result = 1,

    /// <summary>The objects that a flow generates.</summary>
    Objects = 2 | Result,

    /// <summary>What an arm picks of given objects under a given rule.</summary>
    Picks = 4 | Result,

    /// <summary>Where it is set, the picks depend on the run's chance.</summary>
    Faults = 8 | Picks,

    /// <summary>When an arm can start on an object, and how long that takes.</summary>
    Timing = 16 | Picks,

    /// <summary>The parts of a pick that do not depend on its start, nor on where the arm stands along the belt.</summary>
    Geometry = 32 | Timing,

    /// <summary>Which objects an arm can take.</summary>
    Capability = 64 | Timing,

    /// <summary>The picks, in a way that the table kernel does not know. It runs no cell in which such a setting is set.</summary>
    BeyondTables = 128 | Picks,

    /// <summary>When something happens, by a draw that the table kernel does not know.</summary>
    Lateness = BeyondTables | Faults | Timing,

    /// <summary>Anything.</summary>
    Unknown = ~0,
}
