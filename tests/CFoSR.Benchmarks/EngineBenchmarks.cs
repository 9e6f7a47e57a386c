using BenchmarkDotNet.Attributes;
using CFoSR.Actors;
using CFoSR.Actors.Cell;
using CFoSR.Core.Flow;
using CFoSR.Core.Model;
using CFoSR.Core.Simulation;

namespace CFoSR.Benchmarks;

/// <summary>The engines alone, on one thread. An operation is one object in one run, except for the actors, where it is a second of belt.</summary>
[InProcess]
[MemoryDiagnoser]
public class EngineBenchmarks : IDisposable
{
    private const int Objects = 5425,
        Sample = 33,
        BeltSeconds = 800;

    private readonly IRule[][] combinations =
    [
        .. RuleSearch.Combinations<IRule>([Rules.Fifo, Rules.Bf, Rules.Spt], 8).Where((_, index) => index % 205 == 0),
    ];
    private readonly Kernel shared = KernelOf("speed.toml"),
        line = KernelOf("speed-line.toml"),
        faulty = KernelOf("speed-line.toml", SearchBenchmark.Faults);
    private readonly Scenario twoPlusTwo = Repository.Load(Repository.At("examples/paper/experiment-3.toml")).Scenario;
    private readonly CellSystem actors = new(Hocon.Default);
    private readonly ObjectList flow;

    public EngineBenchmarks() => flow = FlowGenerator.Generate(twoPlusTwo, default);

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

    // A cache without room shares no pass, so each run is a whole one.
    private static Kernel KernelOf(string cell, params string[] settings)
    {
        var setup = Repository.Load(Repository.Case(cell), Repository.Case("speed.csv"), settings);
        return new(new(setup.Scenario), setup.Objects!.List, passes: new(mostBytes: 0));
    }

    private double Best(Kernel kernel) => combinations.Max(rules => kernel.Score(rules, default).Fitness);
}
