using CFoSR.Core.Studies;

namespace CFoSR.Files.Scenarios;

/// <summary>Turns what a sweep varies into its points, each checked before any is run.</summary>
internal sealed class SweepGrid(string path, ScenarioReader reader)
{
    private const int MostPoints = 200_000;

    private readonly Reading basis = reader.Basis;

    public SweepPlan Plan(IReadOnlyList<string> varied)
    {
        IReadOnlyList<Variation> variations = varied.Count > 0 ? [.. varied.Select(StudyKeys.ParseVariation)] : basis.Grid;
        var replications = basis.Shared.Sweep.Replications;
        var search = basis.Shared.Sweep.Search;
        var settings = variations.SelectMany(variation => variation.Settings).ToList();
        var size = variations.Aggregate(1.0, (product, variation) => product * variation.Steps.Count);
        basis.Keys.Check(() =>
        {
            Setting.CheckRanges(basis.Shared.Sweep);
            Bounds.Require(
                "sweep",
                size <= MostPoints && size * replications <= Bounds.Jobs,
                $"{size:N0} points by {replications:N0} replications are past the limits of {MostPoints:N0} points and {Bounds.Jobs:N0} runs. Split the sweep."
            );
        });
        settings.ForEach(key => CheckVaried(key, settings, varied.Count > 0 ? "--vary" : path));
        var grid = variations.Aggregate<Variation, IEnumerable<TomlNode[]>>(
            [
                [],
            ],
            (heads, variation) => heads.SelectMany(head => variation.Steps.Select(TomlNode[] (step) => [.. head, .. step]))
        );
        var plan = new SweepPlan(
            [.. variations.Select(variation => new SweepAxis([.. variation.Settings.Select(KeyNames.Of)], variation.Steps.Count))],
            [.. grid.Select(PointAt)],
            replications,
            search
        );
        SweepStudy.Check(plan);
        return plan;

        SweepPoint PointAt(TomlNode[] values)
        {
            var point = reader.With(settings.Zip(values));
            try
            {
                return new([.. values.Select(value => value.ToString())], reader.SetupOf(point), point.Search);
            }
            catch (InputException error) when (values.Length > 0)
            {
                throw new InputException(
                    $"{error.Message} (At the sweep's point {string.Join(", ", settings.Zip(values, (key, value) => $"{key} = {value}"))}.)"
                );
            }
        }
    }

    private void CheckVaried(string key, List<string> all, string origin)
    {
        var cause = key switch
        {
            _ when SharedSettings.Holds(key) => "a sweep can vary only the cell, its objects and its search.",
            _ when all.Count(other => other == key) > 1 => "it is varied twice. List all its values in one place.",
            _ when reader.Overrides.TryGetValue(key, out var set) => $"it is varied, and also fixed by {set.Origin}. Drop one of the two.",
            "objects.file" when reader.IsLogGiven => "it is varied, and also fixed by --objects. Drop one of the two.",
            _ => null,
        };
        if (cause is not null)
        {
            throw new InputException($"{origin}: {key}: {cause}");
        }
    }
}
