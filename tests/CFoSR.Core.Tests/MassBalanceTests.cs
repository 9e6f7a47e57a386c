using CFoSR.Core.Experiments;
using CFoSR.Core.Flow;
using CFoSR.Core.Model;
using CFoSR.Core.Simulation;

namespace CFoSR.Core.Tests;

public class MassBalanceTests
{
    private static readonly Scenario Line = Repository.Load(Repository.At("examples/gantry-line.toml")).Scenario;

    [Fact]
    public void The_gangue_of_a_flow_is_removed_left_or_undersize() => RandomCell.ForAll(200, teams: true, faults: true, cell =>
        {
            var random = cell.Chance.Stream(Purpose.Search);
            var fines = 0.9 * random.NextDouble();
            var flow = new FlowSettings
            {
                DurationS = 100,
                MaxKgS = 1 + (2 * random.NextDouble()),
                SortingSizeMm = 30 + (40 * random.NextDouble()),
                Sieve = [new(0, 50, fines), new(50, 90, 1 - fines)],
            };
            var objects = FlowGenerator.Generate(cell.Scenario with { Flow = flow }, cell.Chance);
            var run = new RandomCell(cell.Scenario, objects, cell.Chance).Run();
            var measures = run.Measures;
            var removedKg = objects.Items.Where((_, index) => run.OutcomeOf(index).Cause is null).Sum(item => item.MassKg);
            var slices = FlowProfile.Slices(flow, cell.Chance).ToList();

            // What is too little for one more piece is never made.
            var unmadeKg = slices.Sum(slice => slice.GangueKg) - removedKg - measures.GangueLeftKg - (1000 * measures.UndersizeGangueT);
            Assert.InRange(unmadeKg, -1e-3, PieceSizes.MassKg(90, 2600));
            Assert.Equal(measures.GangueFedKg, removedKg + measures.GangueLeftKg, 1e-3);
            Assert.Equal(removedKg, measures.GangueFedKg > 0 ? measures.GangueRemoved * measures.GangueFedKg : 0, 1e-3);
            Assert.Equal(slices.Sum(slice => slice.MassKg) / 1000 * 36, measures.FeedTH, 1e-9);
        });

    [Fact]
    public void The_share_of_gangue_removed_is_by_mass_and_owes_nothing_to_sundries()
    {
        // The arm cannot lift the larger rock.
        BeltObject[] objects =
        [
            new(0, ObjectKind.Gangue, 400) { MassKg = 1 },
            new(10, ObjectKind.Gangue, 400) { MassKg = 3 },
            new(20, ObjectKind.Wire, 400) { LengthMm = 300 },
            new(30, ObjectKind.Wire, 400) { LengthMm = 300, MassKg = 1 },
        ];
        var run = Simulator.Run(new() { Arms = [new("a", ArmType.Sundry) { LoadKg = 2 }] }, objects).Measures;
        Assert.Equal(2.025 / 2.1, run.Tir, 1e-12);
        Assert.Equal((4, 0.25, 1, 6), (run.GangueFedKg, run.GangueRemoved, run.SundriesRemoved, run.PicksPerMin(0)));
        Assert.All([run.FeedTH, run.UndersizeGangueT, run.BeltCover], value => Assert.Equal(double.NaN, value));
    }

    [Fact]
    public void The_cover_is_the_area_of_the_pieces_over_that_of_the_belt()
    {
        var scenario = Line with
        {
            BeltSpeedMS = 0.5,
            Flow = new() { MaxKgS = 110 },
        };
        Assert.Equal(1.07, FlowGenerator.Generate(scenario, default).Feed.CoverOn(scenario), 0.005);

        // Counted piece by piece, on a steady flow of gangue alone.
        var steady = new FlowSettings
        {
            DurationS = 5000,
            SwingKgS = 0,
            GangueShare = 1,
            GangueSwing = 0,
            Sieve = [new(0, 80, 0.3), new(80, 300, 0.7)],
        };
        var objects = FlowGenerator.Generate(Line with { Flow = steady }, default);
        var areaM2 = objects.Items.Sum(item => Math.PI / 4 * Math.Pow(item.MassKg / 2600 / 0.57, 2.0 / 3));
        Assert.Equal(1, areaM2 / 5000 / objects.Feed.PeakAreaM2S, 0.01);
    }

    [Fact]
    public async Task Lookahead_removes_more_gangue_when_that_is_the_objective()
    {
        var (forYield, forGangue) = (await TrialFor("yield"), await TrialFor("gangue_removed"));
        Assert.True(forGangue.LeadOver(forYield, Measure.GangueRemoved).Low > 0.01);
        Assert.True(forYield.LeadOver(forGangue, Measure.Yield).Low > 0);

        static Task<Trial> TrialFor(string objective)
        {
            string[] settings = [$"search.objective={objective}", "flow.duration_s=100", "flow.max_kg_s=130"];
            var setup = Repository.Load(Repository.At("examples/gantry-line.toml"), null, settings);
            return new DirectRunner().EvaluateAsync(Variant.OnEveryArm(setup, Rules.Lookahead), Workload.First(8));
        }
    }

    [Fact]
    public void Planning_for_gangue_still_takes_the_sundries_that_cost_nothing()
    {
        var scenario = Line.WithRules(Rules.Lookahead) with
        {
            PlansForGangue = true,
            Flow = new() { MaxKgS = 20, DurationS = 2000 },
        };
        Assert.InRange(Simulator.Run(scenario, Simulator.Generate(scenario)).Measures.SundriesRemoved, 0.98, 1);
    }

    [Fact]
    public void A_log_is_cut_and_sped_up_without_losing_a_piece()
    {
        var log = FlowGenerator.Generate(Line, default);
        log.Coal = [.. log.Items.Select(item => new CoalPiece(item.TimeS, 10))];
        Logs.WithFeed(log, Line.Flow);
        var parts = Logs.Cut(log, 7, Line.Flow).ToList();
        Assert.Equal(log.Items.Select((_, index) => log.IdOf(index)), parts.SelectMany(part => part.Items).Select(item => item.Id));
        Assert.Equal(log.Feed.RawKg, parts.Sum(part => part.Feed.RawKg), 1e-6);
        Assert.All(parts.SelectMany(part => part.Items), item => Assert.InRange(item.TimeS, 0, (log.SpanS / 7) + 1e-6));

        var faster = Logs.Faster(log, 2);
        Assert.Equal(log.SpanS / 2, faster.SpanS, 1e-6);
        Assert.Equal((log.Feed.RawKg, 2 * log.Feed.PeakAreaM2S), (faster.Feed.RawKg, faster.Feed.PeakAreaM2S));
    }
}
