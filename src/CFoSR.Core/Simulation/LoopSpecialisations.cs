namespace CFoSR.Core.Simulation;

/// <summary>Type arguments for the table kernel's loops. Each has a loop compiled for it, without what that case lacks.</summary>
internal static class LoopSpecialisations
{
    /// <summary>An arm of plain geometry, with no rail. Outside a scan, also <see cref="TableArm.IsPlain"/>.</summary>
    internal struct PlainArm;

    internal struct EarlyArm;

    internal struct AnyArm;

    internal struct ByRule;

    internal struct ByFormula;
}
