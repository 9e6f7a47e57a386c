namespace CFoSR.Core;

/// <summary>A foreign object on the belt.</summary>
/// <param name="TimeS">When it crosses the vision line.</param>
/// <param name="Kind">What it is.</param>
/// <param name="YMm">Its place across the belt, from one edge.</param>
public readonly record struct BeltObject(double TimeS, ObjectKind Kind, double YMm)
{
    /// <summary>Its name in results. Without one it goes by its number in the list, from 1.</summary>
    public string? Id { get; init; }

    /// <summary>The height at which it is gripped.</summary>
    public double ZMm { get; init; }

    /// <summary>How far the gripper must turn, from 0 to 180.</summary>
    public double AngleDeg { get; init; }

    /// <summary>Its mass: the key feature of gangue, and what an arm must lift.</summary>
    public double MassKg { get; init; }

    /// <summary>The key feature of a bag.</summary>
    public double AreaMm2 { get; init; }

    /// <summary>The key feature of wire and wood.</summary>
    public double LengthMm { get; init; }

    internal bool IsSundry => Kind != ObjectKind.Gangue;
}

/// <summary>The kinds of foreign object. All but gangue are sundries.</summary>
public enum ObjectKind
{
    /// <summary>Rock.</summary>
    Gangue,

    /// <summary>A woven bag.</summary>
    Bag,

    /// <summary>Iron wire.</summary>
    Wire,

    /// <summary>A block of wood.</summary>
    Wood,
}
