namespace CFoSR.Files.Text;

/// <summary>What the readers have to tell the user: what they read, and what they assumed. Each is said once.</summary>
internal sealed class ReadingNotes(Action<string, bool>? listener = null)
{
    private readonly HashSet<string> said = [];
    private readonly List<string> all = [];

    public IReadOnlyList<string> All => all;

    public void Tell(string path, FormattableString note) => Add(path, note, isWarning: false);

    public void Warn(string path, FormattableString note) => Add(path, note, isWarning: true);

    // The name alone, because notes go into reports, and those must not depend on where a file lies.
    private void Add(string path, FormattableString note, bool isWarning)
    {
        var text = $"{Path.GetFileName(path)}: {Invariant(note)}";
        if (said.Add(text))
        {
            all.Add(text);
            listener?.Invoke(text, isWarning);
        }
    }
}
