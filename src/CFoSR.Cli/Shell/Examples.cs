namespace CFoSR.Cli.Shell;

/// <summary>The files of <c>examples/</c>, which the tool carries.</summary>
internal static class Examples
{
    public static IEnumerable<string> Scenarios =>
        Files.Where(name => !name.Contains('/')).Select(name => Path.GetFileNameWithoutExtension(name));

    public static IEnumerable<string> OfPaper => Files.Where(name => name.StartsWith("paper/", StringComparison.Ordinal));

    private static IEnumerable<string> Files => typeof(Examples).Assembly.GetManifestResourceNames().Order(StringComparer.Ordinal);

    public static string Read(string name)
    {
        using var reader = new StreamReader(typeof(Examples).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }
}
