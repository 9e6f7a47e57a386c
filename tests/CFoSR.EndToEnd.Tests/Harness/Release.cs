using System.Collections.Concurrent;

namespace CFoSR.EndToEnd.Tests;

/// <summary>What tests/cases/releases/record kept of one release.</summary>
internal sealed record Release(string Name)
{
    private static readonly ConcurrentDictionary<string, Lazy<Dictionary<string, string>>> Fresh = [];

    public static IEnumerable<string> Names =>
        Directory.GetDirectories(Repository.Case("releases")).Select(Path.GetFileName).Where(name => name != "inputs");

    public string this[string path] => Repository.Case($"releases/{Name}/{path}");

    public static void CopyInputsTo(TempFolder folder)
    {
        foreach (var path in Directory.GetFiles(Repository.Case("releases/inputs")))
        {
            File.Copy(path, folder[Path.GetFileName(path)]);
        }
    }

    /// <summary>The tables and the page of the study in <c>out</c>.</summary>
    public static Dictionary<string, string> ResultsIn(TempFolder folder) =>
        Directory.GetFiles(folder["out"], "*.csv").Append(folder["out/report.html"]).ToDictionary(Path.GetFileName, File.ReadAllText);

    /// <summary>What a study on the inputs writes when nothing is stored. Both kinds of store are held to it, so it is run once.</summary>
    public static Dictionary<string, string> FreshResultsOf(string[] study)
    {
        return Fresh.GetOrAdd(string.Join(' ', study), _ => new(Run)).Value;

        Dictionary<string, string> Run()
        {
            using var folder = new TempFolder();
            CopyInputsTo(folder);
            using var tool = new Tool(Tool.Cfosr, [.. study, "--out", "out"], folder.Path);
            tool.Exits();
            return ResultsIn(folder);
        }
    }

    /// <summary>Each line of a list, as words.</summary>
    public string[][] Lines(string list) => [.. File.ReadLines(this[list]).Select(line => line.Split(' '))];

    /// <summary>The paths, from the working folder, of the files that its commands wrote.</summary>
    public IEnumerable<string> Written(string pattern) =>
        Directory
            .GetFiles(this["written"], pattern, SearchOption.AllDirectories)
            .Select(path => Path.GetRelativePath(this["written"], path));
}
