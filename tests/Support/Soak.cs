namespace CFoSR.Tests;

/// <summary>The trait of a slow test. A plain <c>dotnet test</c> leaves those out, and CI runs them.</summary>
internal static class Soak
{
    public const string Category = nameof(Category);
    public const string Name = nameof(Soak);
}
