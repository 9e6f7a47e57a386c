using CFoSR.Core.Simulation;

namespace CFoSR.Core.Studies;

/// <summary>
/// The benchmark's simple rule that can wait: <c>income - price * sort_s</c>, on every arm, with a bar below which the arm starts nothing.
/// </summary>
internal static class WaitingRule
{
    public const string Name = "waiting";
    public const long TuningSeed = 9001;

    private static readonly double[] Prices = [0.03, 0.1, 0.3, 1];

    // The bar lets an arm spend this long on an object of no income. Each second more needs its price in income.
    private static readonly double?[] FreeS = [null, .. Enumerable.Range(-2, 16).Select(step => (double?)(step / 4.0))];

    // Each round keeps the best of the last, and runs them on more flows.
    private static readonly (int Rules, int Runs)[] Rounds = [(int.MaxValue, 4), (12, 40)];

    public static async Task<Formula> TuneAsync(IJobRunner runner, Scenario cell)
    {
        var setup = new Setup(cell, null, TuningSeed);
        IEnumerable<Formula> best = [.. from price in Prices from freeS in FreeS select Of(price, -price * freeS)];
        foreach (var (rules, runs) in Rounds)
        {
            Variant[] variants = [.. best.Take(rules).Select(rule => Variant.OnEveryArm(setup, rule))];
            var trials = await runner.EvaluateAsync(variants, Workload.First(runs));
            best = trials.OrderByDescending(trial => trial.Score(Measure.Yield)).Select(trial => (Formula)trial.Rules[0]);
        }

        return best.First();
    }

    private static Formula Of(double price, double? bar) =>
        new(Name, ["income", Invariant($"{price}"), "sort_s", "*", "-"], bar is { } least ? Math.Round(least, 4) + 0.0 : null)
        {
            Text = Invariant($"income - {price} * sort_s"),
        };
}
