using System.Text;
using CFoSR.Core.Model;
using CFoSR.Core.Simulation;
using CFoSR.Core.Studies;

namespace CFoSR.Core.Tests;

/// <summary>A stored result stays in use until a part that it used changes, so no part may change under its old version.</summary>
public class VersionTests
{
    private const string Pins = "versions.txt";
    private const string Simple = "fifo bf spt weighted:0.3 income-rate";
    private static readonly string[] Cells = ["two-arms", "series-tracking", "uneven-a", "uneven-b", "capacity"];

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
            select new CeilingJob(measure, isAnywhere).On(setup, 1);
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

    // Each word of the rules is repeated along the arms.
    private static List<Job> Jobs(IEnumerable<Setup> setups, string rules) =>
        [
            .. from setup in setups
            from pattern in rules.Split(' ').Select(Rules.ParseList)
            from replication in Replications.First(2)
            let byArm = setup.Scenario.Arms.Select((_, arm) => pattern[arm % pattern.Length])
            select new Job(setup, replication, Rules.Join(byArm), Blocks: 2),
        ];

    private static void AssertPinned(string name, List<Job> jobs)
    {
        var parts = ModelPart.All.ToArray().Where(part => jobs.Exists(part.IsUsedBy));
        var subject = $"{name}, with {string.Join(", ", parts)}: ";
        var results = jobs.Select(job => new KernelCache().Evaluate(job));
        var line = Invariant($"{subject}{Digests.Of(Encoding.UTF8.GetBytes(string.Concat(results.Select(Figures)))):x32}");
        var pinned = File.ReadLines(Repository.Case(Pins)).SingleOrDefault(pin => pin.StartsWith(subject, StringComparison.Ordinal));
        Assert.True(pinned is not null, $"A version is new. Add this line to tests/cases/{Pins}:\n{line}");
        Assert.True(pinned == line, $"Results have changed under {subject}raise the version of the part that changed, in ModelPart.");
    }

    private static string Figures(JobResult result) =>
        result.Ceiling is { } ceiling ? Invariant($"{ceiling} ") : string.Concat(result.Blocks.Prepend(result.OrThrow()).Select(Figures));

    private static string Figures(Measures run) =>
        Invariant($"{run.Tir} {run.Tcsr} {run.RurMean} {run.RurSd} {run.Fitness} {run.Yield} {run.Objects} {run.Picked} ")
        + Invariant($"{run.GangueLeftKg} {run.SundriesLeft} ")
        + string.Concat(run.Arms.Select(arm => Invariant($"{arm.Picks} {arm.Rur} ")));
}
