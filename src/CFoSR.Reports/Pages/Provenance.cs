namespace CFoSR.Reports.Pages;

/// <summary>What a reader needs to get the same results again.</summary>
/// <param name="Title">The command and the scenario's name.</param>
/// <param name="Command">The command line, less the options that change no result.</param>
/// <param name="Scenarios">The scenario files, by name.</param>
/// <param name="Notes">What the readers said of the input files.</param>
internal sealed record Provenance(
    string Title,
    string Command,
    IReadOnlyList<(string Name, string Text)> Scenarios,
    IReadOnlyList<string> Notes
)
{
    public Section ToSection() =>
        new(
            "How to get this again",
            $"The same files and this command give the same results, on any number of workers (model versions: {ModelPart.Versions}).",
            Listings:
            [
                new("Command", Command, IsFolded: false),
                .. Notes.Count > 0 ? [new("What was read", string.Join('\n', Notes), IsFolded: false)] : Array.Empty<Listing>(),
                .. Scenarios.Select(scenario => new Listing(scenario.Name, scenario.Text, IsFolded: true)),
            ]
        );
}
