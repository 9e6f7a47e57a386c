using CFoSR.Core;

var cell = new Scenario { Arms = [new Arm("heavy", ArmType.Gangue), new Arm("light", ArmType.Sundry)] };
var objects = Simulator.Generate(cell, seed: 1);

// Let a rule of our own compete with two of the paper's, on each arm.
var search = RuleSearch.Exhaustive(cell.Arms.Count, [Rules.Bf, Rules.Spt, new QuickAndValuable()]);
while (search.Ask() is { Count: > 0 } candidates)
{
    search.Tell([.. candidates.Select(rules => Simulator.Run(cell.WithRules(rules), objects).Measures.Yield)]);
}

var best = Simulator.Run(cell.WithRules(search.Best), objects).Measures;
Console.WriteLine($"{string.Join(", ", search.Best.Select(rule => rule.Name))}: {best.Picked} of {best.Objects} picked");

internal sealed class QuickAndValuable : IRule
{
    public string Name => "quick-and-valuable";

    public double Score(in Match match) => (match.Income + 0.3) / match.SortS;
}
