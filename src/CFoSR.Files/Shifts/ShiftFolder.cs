using CFoSR.Files.Results;

namespace CFoSR.Files.Shifts;

/// <summary>Makes room for a new shift, and loses nothing that was there.</summary>
internal static class ShiftFolder
{
    private static readonly string[] Scenarios =
    [
        .. from stem in new[] { "served", "measured" }
        from ending in new[] { ".toml", "-scale.csv", "-sieve.csv" }
        select stem + ending,
    ];

    // The outcomes come last, so that a move which is cut short still leaves a folder that is known for a shift.
    private static readonly string[] OfShift =
    [
        ShiftFiles.Objects,
        .. Scenarios,
        "report.html",
        "report.json",
        "charts",
        ShiftFiles.Run,
        ShiftFiles.Events,
        ShiftFiles.Outcomes,
    ];

    /// <summary>Moves an earlier shift into a subfolder. Where the folder cannot be cleared, the new shift gets the subfolder.</summary>
    /// <returns>The folder to record in, where an earlier shift went, and why the new one is not in the folder that was asked for.</returns>
    public static (string Folder, string? Earlier, string? Obstacle) Clear(string folder)
    {
        if (!ShiftFiles.AreIn(folder))
        {
            string[] needed = [ShiftFiles.Objects, ShiftFiles.Events, .. Scenarios];
            if (Array.Find(needed, name => Path.Exists(Path.Combine(folder, name))) is { } foreign)
            {
                return (NewSubfolder(folder), null, $"{folder} holds {foreign}, which is not from a shift.");
            }

            // Any results here are a simulation's, and can be had again.
            File.Delete(Path.Combine(folder, ShiftFiles.Outcomes));
            File.Delete(Path.Combine(folder, "report.json"));
            return (folder, null, null);
        }

        var subfolder = NewSubfolder(folder);
        List<string> moved = [];
        try
        {
            foreach (var name in OfShift.Where(name => Path.Exists(Path.Combine(folder, name))))
            {
                Directory.Move(Path.Combine(folder, name), Path.Combine(subfolder, name));
                moved.Add(name);
            }

            return (folder, subfolder, null);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // On Windows, a file that is open in a spreadsheet cannot be moved.
            moved.ForEach(name => Directory.Move(Path.Combine(subfolder, name), Path.Combine(folder, name)));
            return (subfolder, null, $"The shift that is in {folder} could not be moved: {error.Message.TrimEnd('.')}.");
        }
    }

    public static string NewSubfolder(string folder)
    {
        var names = Enumerable.InfiniteSequence(1, 1).Select(number => Path.Combine(folder, Invariant($"shift-{number}")));
        var subfolder = names.First(name => !Path.Exists(name));
        Directory.CreateDirectory(subfolder);
        return subfolder;
    }
}
