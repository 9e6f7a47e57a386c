using BenchmarkDotNet.Attributes;
using CFoSR.Actors;
using CFoSR.Actors.Cell;
using CFoSR.Core.Flow;
using CFoSR.Core.Model;
using CFoSR.Core.Simulation;
using CFoSR.Core.Studies;

namespace CFoSR.Benchmarks;

/// <summary>The engines alone, on one thread. An operation is one object in one run, except for the actors, where it is a second of belt.</summary>
[InProcess]
[MemoryDiagnoser]
public class EngineBenchmarks : IDisposable
{
    private const int Objects = 5425,
        Sample = 33,
        BeltSeconds = 800;

    private static readonly Setup Workload = Repository.LoadCase("speed");

    private readonly IRule[][] combinations =
    [
        .. RuleSearch.Combinations<IRule>([Rules.Fifo, Rules.Bf, Rules.Spt], 8).Where((_, index) => index % 205 == 0),
    ];
    private readonly Kernel shared = KernelOf(Workload.Scenario),
        line = KernelOf(InLine(Workload.Scenario)),
        faulty = KernelOf(InLine(Workload.Scenario) with { VisionMissShare = 0.02 });
    private readonly Scenario twoPlusTwo = Repository.Load(Repository.At("examples/paper/experiment-3.toml")).Scenario;
    private readonly CellSystem actors = new(Hocon.Default);
    private readonly ObjectList flow;

    public EngineBenchmarks() => flow = FlowGenerator.Generate(twoPlusTwo, default);

    /// <summary>The same arms as a line of gantries, with the default motion and equalizer.</summary>
    public static Scenario InLine(Scenario scenario) =>
        scenario with
        {
            Motion = MotionModel.Tracking,
            Equalizer = Equalizer.Roulette,
            Arms =
            [
                .. scenario.Arms.Select(
                    (arm, place) =>
                        arm with
                        {
                            Zone = new(2000 + (2500 * place), 4500 + (2500 * place)),
                            Home = arm.Home with { XMm = 2250 + (2500 * place) },
                        }
                ),
            ],
        };

    [Benchmark(OperationsPerInvoke = Objects * Sample)]
    public double SharedZonePaperInOrder() => Best(shared);

    [Benchmark(OperationsPerInvoke = Objects * Sample)]
    public double LineTrackingRoulette() => Best(line);

    [Benchmark(OperationsPerInvoke = Objects * Sample)]
    public double LineWithFaults() => Best(faulty);

    [Benchmark(OperationsPerInvoke = Objects)]
    public double LineWithLookahead() => line.Score(line.Cell.Scenario.WithRules(Rules.Lookahead).ArmRules(), default).Fitness;

    [Benchmark(OperationsPerInvoke = BeltSeconds)]
    public async Task<double> ActorsTwoPlusTwo() =>
        (await actors.RunAsync(new(twoPlusTwo), twoPlusTwo.ArmRules(), flow, default)).Measures.Fitness;

    public void Dispose()
    {
        actors.Dispose();
        GC.SuppressFinalize(this);
    }

    private static Kernel KernelOf(Scenario scenario) => new(new(scenario), Workload.Objects!.List);

    private double Best(Kernel kernel) => combinations.Max(rules => kernel.Score(rules, default).Fitness);
}
