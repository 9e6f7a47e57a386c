using System.Reflection;
using System.Text;
using CFoSR.Core.Experiments;
using CFoSR.Core.Model;
using CFoSR.Core.Simulation;
using CFoSR.Core.Studies;

namespace CFoSR.Core.Tests;

/// <summary>A stored result stays in use until a part that it used changes, so no part may change under its old version.</summary>
public class VersionTests
{
    private const string Pins = "versions.txt";
    private const string Simple = "fifo bf spt weighted:0.3 income-rate";
    private const int ArmsNumber = 11;
    private static readonly string[] Cells = ["two-arms", "series-tracking", "uneven-a", "uneven-b", "capacity"];

    // Each group has pins of its own, so that a new measure adds lines and changes none. The numbers are those of [Stored].
    private static readonly (string Suffix, int[] Numbers)[] MeasureGroups =
    [
        ("", [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, ArmsNumber]),
        (" (measures 13 to 19)", [13, 14, 15, 16, 17, 18, 19]),
        (" (measures 20 and 21)", [20, 21]),
        (" (measure 22)", [22]),
        (" (measures 23 and 24)", [23, 24]),
    ];

    private static readonly Dictionary<int, PropertyInfo> StoredMeasures = Measure
        .Properties.Where(property => property.IsDefined(typeof(StoredAttribute)))
        .ToDictionary(property => property.GetCustomAttribute<StoredAttribute>().Number);

    public static TheoryData<string> CellsOfSettings => [.. PinnedCells.All.Keys];

    [Fact]
    public void Every_stored_measure_is_in_a_group_and_differs_between_pinned_runs()
    {
        Assert.Equal(StoredMeasures.Keys.Append(ArmsNumber).Order(), MeasureGroups.SelectMany(group => group.Numbers).Order());
        var jobs = Jobs(PinnedCells.All.Values.Select(cell => new Setup(cell, null, 5)), "bf");
        var runs = jobs.ConvertAll(job => new KernelCache().Evaluate(job).Whole);
        Assert.All(StoredMeasures.Keys, number => Assert.NotEqual(1, runs.DistinctBy(run => Figure(run, number)).Count()));
    }

    [Fact]
    public void Every_setting_changes_the_result_of_a_pinned_cell()
    {
        var cells = PinnedCells.All.Values.SelectMany(cell => new[] { cell, cell.WithRules(Rules.Lookahead) }).ToList();
        var figures = cells.ToDictionary(cell => cell, AllFigures);
        var uncovered =
            from entry in Setting.ValuesIn(new Scenario { Arms = [] }).Concat(Setting.ValuesIn(new Arm("", ArmType.Gangue)))
            where !entry.Setting.Declared.ChangesNoRun
            where cells.TrueForAll(cell => AllFigures(With(cell, entry.Setting.Property, entry.Value)) == figures[cell])
            select entry.Setting.Declared.Key;
        Assert.True(!uncovered.Any(), $"Add a cell to PinnedCells in which these matter: {string.Join(", ", uncovered)}");
    }

    [Fact]
    public void No_setting_is_declared_to_change_less_than_it_does()
    {
        var lines = PinnedCells.All.Values.Select(cell => cell with
        {
            ClearanceMm = 0,
            Arms = [.. cell.Arms.Select((arm, place) => arm.MovedBy(6000 * place))],
        });
        var usual = Setting.ValuesIn(new Scenario { Arms = [] }, RunPart.Result)
            .Concat(Setting.ValuesIn(new Arm("", ArmType.Gangue), RunPart.Result));
        foreach (var cell in PinnedCells.All.Values.Concat(lines))
        {
            var worker = new KernelCache();
            var job = Jobs([new(cell, null, 5)], "income-rate")[0] with { Blocks = 0 };
            worker.Evaluate(job);
            foreach (var (setting, value) in usual)
            {
                var changed = job with { Setup = job.Setup.With(With(cell, setting.Property, value)) };
                if (changed.Setup.Digest != job.Setup.Digest)
                {
                    var (shared, alone) = (worker.Evaluate(changed).OrThrow(), new KernelCache().Evaluate(changed).OrThrow());
                    Assert.True(alone with { Arms = shared.Arms } == shared, setting.Declared.Key);
                }
            }
        }
    }

    [Theory]
    [MemberData(nameof(CellsOfSettings))]
    public void Results_with_any_setting_change_only_with_the_version_of_a_part_that_they_use(string name)
    {
        var setup = new Setup(PinnedCells.All[name], null, 5);
        AssertPinned($"{name}, simple", Jobs([setup], $"{Simple} {Rules.Join(setup.Scenario.ArmRules())}"));
        AssertPinned($"{name}, hungarian", Jobs([setup], "hungarian"));
        AssertPinned($"{name}, lookahead", Jobs([setup], "lookahead lookahead,spt"));
        AssertPinned($"{name}, ceilings", [.. Goal.Measures.Select(measure => new Job(setup, 1, "") { Ceiling = new(measure) })]);
    }

    [Theory]
    [InlineData("simple", Simple, false)]
    [InlineData("simple", Simple, true)]
    [InlineData("hungarian", "hungarian hungarian,spt", false)]
    [InlineData("hungarian", "hungarian hungarian,spt", true)]
    [InlineData("lookahead", "lookahead lookahead,spt", false)]
    [InlineData("lookahead", "lookahead lookahead,spt", true)]
    public void Results_on_logs_change_only_with_the_version_of_a_part_that_they_use(string name, string rules, bool breakdowns) =>
        AssertPinned(name, Jobs(LoggedSetups(breakdowns), rules));

    [Fact]
    public void Plans_for_a_target_change_only_with_the_version_of_a_part_that_they_use()
    {
        Goal[] target = [new(Measure.GangueRemoved, 0.9), new(Measure.SundriesRemoved, 0.6)];
        var setups = LoggedSetups(breakdowns: false).Select(setup => setup.With(Goal.Aim(setup.Scenario, target)));
        AssertPinned("lookahead for a target", Jobs(setups, "lookahead"));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Ceilings_change_only_with_the_version_of_a_part_that_they_use(bool breakdowns)
    {
        var jobs =
            from setup in LoggedSetups(breakdowns)
            from measure in new[] { Measure.Yield, Measure.GangueRemoved }
            let isAnywhere = measure == Measure.Yield && setup.Scenario.ClearanceMm > 0
            select new Job(setup, 1, "") { Ceiling = new(measure, isAnywhere) };
        AssertPinned("ceilings", [.. jobs]);
    }

    [Fact]
    public void Results_on_generated_flows_change_only_with_the_version_of_a_part_that_they_use()
    {
        var scenario = Repository.LoadCase("series-tracking").Scenario;
        FlowSettings[] flows =
        [
            new(),
            new()
            {
                MaxKgS = 20,
                SundryShare = 0.3,
                SortingSizeMm = 90,
            },
            new() { Sieve = [new(0, 40, 0.5), new(40, 120, 0.1), new(120, 400, 0.4)] },
            new() { ScaleLog = new([new(0, 100, 0.3), new(100.5, 0, null), new(200, 40, null)]) },
        ];
        AssertPinned("simple", Jobs(flows.Select(flow => new Setup(scenario with { Flow = flow }, null, 5)), Simple));
    }

    [Fact]
    public void A_new_version_renames_just_the_jobs_that_use_its_part()
    {
        ModelPart[] second = [new("planner", 2, ModelPart.Planner.IsUsedBy)];
        ModelPart[] third = [new("planner", 3, ModelPart.Planner.IsUsedBy)];
        var plain = new Job(Repository.LoadCase("two-arms"), 1, "spt,bf");
        var planned = plain with { Rules = "spt,lookahead" };
        Assert.Equal(plain.Setup.Digest, ModelPart.Stamp(plain, second));
        Assert.Distinct([planned.Setup.Digest, ModelPart.Stamp(planned, second), ModelPart.Stamp(planned, third)]);
    }

    private static IEnumerable<Setup> LoggedSetups(bool breakdowns)
    {
        foreach (var setup in Cells.Select(Repository.LoadCase))
        {
            var sound = setup.Scenario with
            {
                Arms = [.. setup.Scenario.Arms.Select(arm => breakdowns ? arm with { MtbfS = 15, MttrS = 4 } : arm)],
            };
            var faulty = sound with
            {
                Motion = MotionModel.Tracking,
                Equalizer = Equalizer.Roulette,
                VisionMissShare = 0.05,
                ClearanceMm = 400,
                Arms = [.. sound.Arms.Select(OnRailWithFaults)],
            };
            yield return new(sound, setup.Objects, 5);
            yield return new(faulty, setup.Objects, 5);
        }

        static Arm OnRailWithFaults(Arm arm, int place) =>
            arm with
            {
                Zone = new(2000 + (1200 * place), 4000 + (1200 * place)),
                Home = arm.Home with { XMm = 2400 + (1200 * place) },
                GripFailureShare = 0.1 * place,
                Downtime = [new(10 + place, 14)],
            };
    }

    // A copy of a scenario or of a record in it, with this value wherever the property is.
    private static T With<T>(T owner, PropertyInfo changed, object value)
    {
        var copy = (T)owner.GetType().GetMethod("<Clone>$").Invoke(owner, null);
        if (changed.DeclaringType == owner.GetType())
        {
            changed.SetValue(copy, value);
        }
        else if (owner is Scenario cell)
        {
            typeof(Scenario)
                .GetProperty(nameof(Scenario.Arms))
                .SetValue(copy, cell.Arms.Select(arm => With(arm, changed, value)).ToArray());
            var group = typeof(Scenario).GetProperties().SingleOrDefault(property => property.PropertyType == changed.DeclaringType);
            group?.SetValue(copy, With(group.GetValue(cell), changed, value));
        }

        return copy;
    }

    // Each word of the rules is repeated along the arms.
    private static List<Job> Jobs(IEnumerable<Setup> setups, string rules) =>
        [
            .. from setup in setups
            from pattern in rules.Split(' ').Select(Rules.ParseList)
            from replication in Enumerable.Range(1, 2)
            let byArm = setup.Scenario.Arms.Select((_, arm) => pattern[arm % pattern.Length])
            select new Job(setup, replication, Rules.Join(byArm), Blocks: 2),
        ];

    private static void AssertPinned(string name, List<Job> jobs)
    {
        var parts = string.Join(", ", ModelPart.All.ToArray().Where(part => jobs.Exists(part.IsUsedBy)));
        var results = jobs.ConvertAll(job => new KernelCache().Evaluate(job));
        var pins = File.ReadAllLines(Repository.Case(Pins));
        var missing = new List<string>();
        foreach (var (suffix, numbers) in jobs.TrueForAll(job => job.Ceiling is not null) ? MeasureGroups[..1] : MeasureGroups)
        {
            var subject = $"{name}{suffix}, with {parts}: ";
            var figures = string.Concat(results.Select(result => Figures(result, numbers)));
            var line = Invariant($"{subject}{Digests.Of(Encoding.UTF8.GetBytes(figures)):x32}");
            var pinned = pins.SingleOrDefault(pin => pin.StartsWith(subject, StringComparison.Ordinal));
            Assert.True(pinned is null || pinned == line, $"Results have changed under {subject}raise that part's version, in ModelPart.");
            missing.AddRange(pinned is null ? [line] : []);
        }

        Assert.True(missing.Count == 0, $"These are new. Add them to tests/cases/{Pins}:\n{string.Join('\n', missing)}");
    }

    private static string AllFigures(Scenario scenario)
    {
        var run = new KernelCache().Evaluate(new(new(scenario, null, 5), 1, Rules.Join(scenario.ArmRules())));
        return string.Concat(MeasureGroups.Select(group => Figures(run, group.Numbers)));
    }

    private static string Figures(JobResult result, int[] numbers) =>
        result.Ceiling is { } ceiling
            ? Invariant($"{ceiling} ")
            : string.Concat(result.Blocks.Prepend(result.OrThrow()).SelectMany(run => numbers.Select(number => Figure(run, number))));

    private static string Figure(Measures run, int number) =>
        number == ArmsNumber
            ? string.Concat(run.Arms.Select(arm => Invariant($"{arm.Picks} {arm.Rur} ")))
            : Invariant($"{StoredMeasures[number].GetValue(run)} ");
}
