namespace CFoSR.Core.Simulation;

/// <summary>Declares a property of <see cref="Measures"/> as a field of every result file and of <c>--json</c>.</summary>
/// <param name="name">The field's name.</param>
/// <param name="label">What a page calls it.</param>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class MeasureAttribute(string name, string label) : Attribute
{
    public string Name => name;

    public string Label => label;
}

/// <summary>Declares that a property of <see cref="Measures"/> is sent between nodes and kept in the store.</summary>
/// <param name="number">Its Protobuf field. Never change or reuse one; 11 and 12 hold the arms.</param>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class StoredAttribute(int number) : Attribute
{
    public int Number => number;
}
