using CFoSR.Reports.Pages;
using static CFoSR.Reports.Pages.Words;

namespace CFoSR.Reports.Paper;

/// <summary>The report of the paper's experiments.</summary>
internal static class PaperPage
{
    public static Page Of(IReadOnlyList<Experiment> experiments, IReadOnlyList<Claim> claims, Provenance provenance) =>
        new(
            provenance.Title,
            $"{claims.Count(claim => claim.Holds)} of the paper's {claims.Count} claims hold in this model",
            [
                .. claims.Where(claim => claim.Headline is not null).ToList() is { Count: > 0 } readings
                    ?
                    [
                        $"Its headline, that GACRS beats GAW by 24.73 %, is {(readings.Exists(claim => claim.Holds) ? "" : "not ")}reproduced. The lead here is {List(readings.Select(claim => claim.Headline!))}.",
                    ]
                    : Array.Empty<string>(),
                "The paper's tables of settings were not available, so the belt's width, the zones and the arms' speeds are assumed, and the platform's task sets are stand-ins. "
                    + "A claim that fails here may hold under other values. A difference counts as clear when its paired 95 % interval lies on one side of zero.",
            ],
            [
                .. experiments.Select(experiment => new KeyFigure(
                    $"Experiment {experiment.Number}",
                    $"{claims.Count(claim => claim.Experiment == experiment.Number && claim.Holds)} of {claims.Count(claim => claim.Experiment == experiment.Number)} hold",
                    Experiment.Titles[experiment.Number - 1]
                )),
            ],
            [
                .. experiments.SelectMany(
                    IEnumerable<Section> (experiment) =>
                        [
                            new(
                                $"Experiment {experiment.Number}: {Experiment.Titles[experiment.Number - 1]}",
                                Table: Table(claims.Where(claim => claim.Experiment == experiment.Number))
                            ),
                            new($"The figures of experiment {experiment.Number}", Charts: Figures.Of(experiment)),
                        ]
                ),
                provenance.ToSection(),
            ]
        );

    public static TextTable Table(IEnumerable<Claim> claims) =>
        new(
            ["Exp.", "Claim", "The paper", "This model", "Test", "Holds"],
            [
                .. claims.Select(
                    string[] (claim) => [$"{claim.Experiment}", claim.Text, claim.Paper, claim.Ours, claim.Test, claim.Holds ? "yes" : "no"]
                ),
            ],
            SpareColumns: [4, 0]
        );
}
