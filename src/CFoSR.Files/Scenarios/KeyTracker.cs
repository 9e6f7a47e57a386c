using CFoSR.Files.Text;

namespace CFoSR.Files.Scenarios;

/// <summary>One reading of a scenario. It notes each key that is asked for, so whatever else was written is unknown.</summary>
internal sealed class KeyTracker(string path, IReadOnlyDictionary<string, TomlNode> overrides)
{
    private readonly List<ScenarioTable> sections = [];
    private readonly Dictionary<string, string> origins = [];
    private InputException? firstMissing;

    public IReadOnlyDictionary<string, TomlNode> Overrides => overrides;

    /// <summary>Every key that was asked for, under each path that reaches it.</summary>
    public IEnumerable<string> KnownKeys => sections.SelectMany(section => section.KnownKeys).Distinct();

    /// <summary>The formulas that this reading's rules may name.</summary>
    public IReadOnlyList<Formula> Formulas { get; set; } = [];

    public List<(string Origin, string Text)> Findings { get; } = [];

    public List<(string Origin, string Text)> Doubts { get; } = [];

    public void Register(ScenarioTable section) => sections.Add(section);

    /// <summary>Returns what the file or an override gives for a key, or null where it is left at its default.</summary>
    public TomlNode? WrittenValueOf(string key) => sections.Find(section => section.Knows(key))?.Node(key[(key.LastIndexOf('.') + 1)..]);

    public void NoteOrigin(string key, string origin) => origins[key] = origin;

    /// <summary>Reported only if no key is unknown, as a missing key is most often a misspelt one.</summary>
    public void NoteMissing(InputException error) => firstMissing ??= error;

    public void CheckKeys()
    {
        foreach (var section in sections)
        {
            foreach (var (key, node) in section.UnknownEntries.Take(1))
            {
                var elsewhere = sections.Find(other => other.Asked.Contains(key) && other.Name != section.Name);
                var advice =
                    elsewhere is null ? ""
                    : elsewhere.Name.Length == 0 ? $" '{key}' belongs at the top, above the first table."
                    : $" '{key}' belongs under [{elsewhere.Name}].";
                throw new InputException(
                    $"{node.Origin}: unknown key {Spelling.Quote(key)}{(section.Name.Length > 0 ? $" in [{section.Name}]" : "")}. The nearest known key is '{Spelling.Nearest(key, section.Asked)}'.{advice}"
                );
            }
        }

        foreach (var (key, node) in overrides.Where(entry => !sections.Exists(section => section.Knows(entry.Key))).Take(1))
        {
            throw new InputException(
                $"{node.Origin}: unknown key {Spelling.Quote(key)}. The nearest known key is '{Spelling.Nearest(key, KnownKeys)}'."
            );
        }

        if (firstMissing is not null)
        {
            throw firstMissing;
        }
    }

    /// <summary>Runs a check of the model's, and says where the key that it objects to was written.</summary>
    public T Check<T>(Func<T> check)
    {
        try
        {
            return check();
        }
        catch (InputException error) when (error.Key is { } key)
        {
            var table = key[..Math.Max(0, key.LastIndexOf('.'))];
            throw new InputException($"{origins.GetValueOrDefault(key) ?? origins.GetValueOrDefault(table) ?? path}: {error.Message}");
        }
    }

    public void Check(Action check) =>
        Check(() =>
        {
            check();
            return true;
        });
}
