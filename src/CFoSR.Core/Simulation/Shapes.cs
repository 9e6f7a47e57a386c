namespace CFoSR.Core.Simulation;

/// <summary>Type arguments for the table kernel's loops. Each has a loop compiled for it, without what that case lacks.</summary>
internal static class Shapes
{
    /// <summary>An arm with <see cref="GeometryTable.IsPlain"/> geometry and no rail.</summary>
    internal struct PlainArm;

    internal struct EarlyArm;

    internal struct AnyArm;

    internal struct ByRule;

    internal struct ByFormula;
}
