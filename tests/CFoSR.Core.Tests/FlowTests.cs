using CFoSR.Core.Flow;
using CFoSR.Core.Model;
using CFoSR.Core.Simulation;

namespace CFoSR.Core.Tests;

public class FlowTests
{
    private static readonly Scenario ExperimentOne = new() { Arms = [] };

    [Fact]
    public void Experiment_one_averages_the_papers_mass_and_count()
    {
        var chances = Enumerable.Range(1, 100).Select(flow => new Chance(1, flow)).ToList();
        Assert.InRange(
            chances.Average(chance => FlowProfile.TotalKg(ExperimentOne.Flow, chance)),
            0.95 * 21_950,
            1.05 * 21_950
        );
        Assert.InRange(chances.Average(chance => FlowGenerator.Generate(ExperimentOne, chance).Count), 0.95 * 481, 1.05 * 481);
    }

    [Fact]
    public void A_flow_keeps_its_bounds_wanders_smoothly_and_turns_its_gangue_into_pieces()
    {
        var slices = FlowProfile.Slices(ExperimentOne.Flow, new(3, 1)).ToList();
        Assert.All(slices, slice => Assert.InRange(slice.MassKg, 66, 80));
        Assert.All(slices, slice => Assert.InRange(slice.GangueKg / slice.MassKg, 0.23 * 0.75, 0.23 * 1.25));
        Assert.All(slices.Zip(slices.Skip(1)), pair => Assert.InRange(pair.Second.MassKg - pair.First.MassKg, -2.1, 2.1));
        var objects = Simulator.Generate(ExperimentOne, seed: 3);
        Assert.InRange(slices.Sum(slice => slice.GangueKg) - objects.Sum(item => item.MassKg), 0, 40);
        Assert.All(objects, item => Assert.Null(Validation.FaultOf(item, 800)));
        Assert.All(objects, item => Assert.InRange(OcBMtam.UncappedIncome(item, ExperimentOne.Limits), 0.004, 1));
        Assert.All(objects, item =>
            Assert.Equal(
                (Math.Round(item.TimeS, 3), Math.Round(item.YMm, 1), Math.Round(item.MassKg, 3)),
                (item.TimeS, item.YMm, item.MassKg)
            )
        );
    }

    [Fact]
    public void The_swing_is_at_most_half_the_limit() =>
        Assert.All(FlowProfile.Slices(new() { MaxKgS = 10 }, default), slice => Assert.InRange(slice.MassKg, 5, 10));

    [Fact]
    public void The_sundry_share_moves_no_gangue() =>
        Assert.Equal(
            Simulator.Generate(ExperimentOne).Where(item => !item.IsSundry),
            Simulator.Generate(ExperimentOne with { Flow = new() { SundryShare = 0.2 } }).Where(item => !item.IsSundry)
        );

    [Fact]
    public void A_scale_log_gives_back_its_tonnage_and_nothing_comes_while_the_belt_is_empty()
    {
        var flow = new FlowSettings
        {
            ScaleLog = new([new(0, 100, 0.3), new(600.5, 0, null), new(900, 40, 0.1)]),
            DurationS = 1800,
            SundryShare = 0.1,
        };
        var objects = Simulator.Generate(ExperimentOne with { Flow = flow });
        Assert.Equal(100 * 0.3 * 600.5, objects.Where(item => item.TimeS < 700).Sum(item => item.MassKg), 40.0);
        Assert.Equal(40 * 0.1 * 900, objects.Where(item => item.TimeS > 700).Sum(item => item.MassKg), 40.0);
        Assert.DoesNotContain(objects, item => item.TimeS is > 600.5 and < 900);
    }

    [Fact]
    public void A_sieve_gives_back_its_mass_shares_and_leaves_the_fines_out()
    {
        var flow = new FlowSettings
        {
            Sieve = [new(0, 50, 0.5), new(50, 100, 0.3), new(100, 200, 0.15), new(200, 350, 0.05)],
            DurationS = 20_000,
        };
        var gangueKg = FlowProfile.Slices(flow, new(1, 1)).Sum(slice => slice.GangueKg);
        var bySize = Simulator
            .Generate(ExperimentOne with { Flow = flow })
            .Where(item => !item.IsSundry)
            .ToLookup(item => 1000 * Math.Cbrt(item.MassKg / 2600 / 0.57), item => item.MassKg);
        foreach (var size in flow.Sieve)
        {
            var kg = bySize.Where(pieces => pieces.Key >= size.FromMm - 0.1 && pieces.Key < size.ToMm - 0.1).Sum(pieces => pieces.Sum());
            Assert.Equal(size.FromMm < 50 ? 0 : size.MassShare, kg / gangueKg, 0.006);
        }
    }

    [Fact]
    public void A_sorting_size_inside_a_class_keeps_the_mass_above_it() =>
        Assert.Equal((81.0 - 16) / (81 - 1), PieceSizes.For(new() { Sieve = [new(25, 75, 1)] }).SortableMassShare, 1e-12);
}
