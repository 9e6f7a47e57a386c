using CFoSR.Core.Ceilings;
using CFoSR.Core.Motion;
using CFoSR.Core.Simulation;

namespace CFoSR.Core.Experiments;

/// <summary>A worker's recent flows and kernels. A search comes back to the same few flows with each generation.</summary>
internal sealed class KernelCache(CancellationToken cancellation = default)
{
    // A long log's tables are shared between workers, to save memory. A short one's are shared between cells, to save time.
    private const int LongLog = 50_000;

    private readonly Recent<UInt128, (CellModel Model, SettingsKey Flow)> cells = new();
    private readonly Recent<(SettingsKey, Chance), ObjectList> flows = new();
    private readonly Recent<(UInt128 Setup, int Replication), Kernel> kernels = new();
    private readonly Recent<string, IRule> rulesByKey = new();
    private readonly PassCache passes = new();
    private readonly PartCache parts = new();

    /// <summary>Runs a job, on the kernel unless another engine is given.</summary>
    public JobResult Evaluate(Job job, Func<Kernel, IRule[], Chance, RunResult>? engine = null)
    {
        var kernel = KernelFor(job);
        if (job.Ceiling is var (measure, isAnywhere, stopBelow))
        {
            return JobResult.OfCeiling(Ceiling.Of(kernel.Cell, kernel.Objects, job.Chance, measure, isAnywhere, stopBelow, cancellation));
        }

        var rules = Array.ConvertAll(job.Rules.Split(','), RuleOf);
        if (engine is null && job.Blocks == 0)
        {
            return new(kernel.Score(rules, job.Chance), []);
        }

        var run = engine?.Invoke(kernel, rules, job.Chance) ?? kernel.Run(rules, job.Chance);
        return new(run.Measures, run.MeasuresByBlock(job.Blocks));
    }

    private IRule RuleOf(string key) => rulesByKey.Get(key, _ => 1, Rules.FromKey);

    private Kernel KernelFor(Job job)
    {
        var key = (job.Setup.Digest, job.Setup.Objects is null ? job.Replication : 0);
        return kernels.Get(key, kernel => kernel.Objects.Count * kernel.Cell.Arms.Length, _ => NewKernel(job));
    }

    private Kernel NewKernel(Job job)
    {
        var setup = job.Setup;
        var scenario = setup.Scenario;
        var (cell, flowKey) = cells.Get(setup.Digest, _ => 1, _ => (new(scenario), new(RunPart.Objects, [scenario, .. scenario.Arms])));
        var key = (flowKey, job.Chance);
        var objects = setup.Objects?.List ?? flows.Get(key, flow => flow.CountWithFalseAlarms, _ => setup.ObjectsFor(job.Replication));
        var sharedTables = setup.Objects?.List.Count > LongLog ? setup.SharedTables() : null;
        return new(cell, objects, sharedTables, passes, parts) { Cancellation = cancellation };
    }

    /// <summary>Forgets its oldest entries to stay within a budget, so that memory stays flat over any number of jobs.</summary>
    private sealed class Recent<TKey, TValue>
        where TKey : notnull
    {
        private const int MostEntries = 256;
        private const int Budget = 500_000;

        private readonly Dictionary<TKey, TValue> values = [];
        private readonly Queue<(TKey Key, int Size)> ages = [];
        private long used;

        public TValue Get(TKey key, Func<TValue, int> sizeOf, Func<TKey, TValue> make)
        {
            if (values.TryGetValue(key, out var value))
            {
                return value;
            }

            while ((used > Budget || ages.Count >= MostEntries) && ages.TryDequeue(out var oldest))
            {
                values.Remove(oldest.Key);
                used -= oldest.Size;
            }

            values[key] = value = make(key);
            ages.Enqueue((key, sizeOf(value)));
            used += sizeOf(value);
            return value;
        }
    }
}
