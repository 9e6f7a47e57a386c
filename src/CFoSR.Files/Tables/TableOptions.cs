namespace CFoSR.Files.Tables;

internal enum DecimalMark
{
    Point,
    Comma,
}

internal enum DateOrder
{
    Dmy,
    Mdy,
}

/// <summary>What the user has settled about tables that could be read in more than one way.</summary>
internal sealed record TableOptions
{
    /// <summary>As typed: <c>mass_g=Gewicht</c>.</summary>
    public IReadOnlyList<string> Columns { get; init; } = [];

    public string? Encoding { get; init; }

    public string? Sheet { get; init; }

    public DecimalMark? Decimal { get; init; }

    public DateOrder? DateOrder { get; init; }
}
