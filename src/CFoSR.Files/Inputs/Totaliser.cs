using CFoSR.Files.Tables;
using CFoSR.Files.Text;
using MathNet.Numerics.Statistics;

namespace CFoSR.Files.Inputs;

/// <summary>A scale's running total, as the flow between its readings.</summary>
internal static class Totaliser
{
    private const int LeastRises = 8;

    // A total that stands still for this many of its usual steps shows a stop. For less, it only counts too coarsely.
    private const double StopSteps = 3;

    /// <summary>Refuses a flow that only rises. A made-up ramp does so too, but evenly, and under a header that calls it a flow.</summary>
    public static void RefuseAsRate(Table table, Column column, List<ScaleRow> rows)
    {
        var steps = rows.Zip(rows.Skip(1), (before, after) => after.KgS - before.KgS).Where(step => step != 0).ToList();
        var rises = Math.Max(steps.Count(step => step > 0), steps.Count(step => step < 0));
        var bends = steps
            .Zip(steps.Skip(1), (before, after) => Math.Sign(Math.Round((after - before) / Math.Abs(before), 1)))
            .Where(bend => bend != 0)
            .ToList();
        var isUneven = bends.Zip(bends.Skip(1)).Count(pair => pair.First != pair.Second) > rows.Count / 5;
        var isCalledFlow = Header.UnitIn(column.Header, Field.Rate) is not null || Field.Rate.Recognise(column.Header)?.Factor is not null;
        if (rises >= LeastRises && rises >= 0.9 * steps.Count && (isUneven || !isCalledFlow) && !table.Options.IsAsWritten)
        {
            throw table.HeaderFault(
                $"{Spelling.Quote(column.Header)} moves only one way, so it is a running total and no flow. If it is in tonnes, give "
                    + $"{Spelling.Option("--column", $"total_t={column.Header}")}. If it is a flow after all, give --as-written."
            );
        }
    }

    /// <param name="table">The log.</param>
    /// <param name="totals">Its readings in order of time, with the total in place of the flow.</param>
    /// <param name="placeOf">Gives the row of a reading, by its index.</param>
    public static (List<ScaleReading> Readings, double DurationS) Flow(Table table, List<ScaleReading> totals, Func<int, RowPlace> placeOf)
    {
        var column = table.Require(Field.Total);
        var kept = Enumerable.Range(0, totals.Count).Where(at => !IsBlip(at)).Select(at => totals[at]).ToList();
        var falls = Enumerable.Range(1, totals.Count - 1).Where(at => totals[at].KgS < totals[at - 1].KgS).ToList();
        if (falls.Count > Math.Max(2, totals.Count / 10) || !kept.Zip(kept.Skip(1)).Any(pair => pair.Second.KgS > pair.First.KgS))
        {
            throw table.HeaderFault(
                $"{Spelling.Quote(column.Header)} does not keep rising, so it is no running total. Give a column of flows, in t/h."
            );
        }

        if (column.Factor is null)
        {
            throw ScaleRows.AskUnit(table, column, "t", "kg");
        }

        if (falls.Count > 0)
        {
            table.Doubt(
                placeOf(falls[0]),
                $"the total falls ({Spelling.Count(falls.Count, "time")} in all). A lone reading was skipped there, or, if the total starts again, the flow before it was held."
            );
        }

        var changes = WhereItChanges(kept);
        List<ScaleReading> flows = [];
        foreach (var (start, end) in changes.Zip(changes.Skip(1)))
        {
            var kgS = end.KgS >= start.KgS ? (end.KgS - start.KgS) / (end.TimeS - start.TimeS) : flows.LastOrDefault().KgS;
            flows.Add(start with { KgS = kgS });
            if (!(kgS <= ScaleRows.MostKgS))
            {
                throw table.Fault(
                    placeOf(totals.IndexOf(end)),
                    column,
                    "the total rises by more than 36,000 t/h. Check this cell, and the unit."
                );
            }
        }

        var highKgS = flows.Select(flow => flow.KgS).Where(kgS => kgS > 0).Percentile(75);
        if (flows.FindIndex(flow => flow.KgS > 10 * highKgS) is >= 0 and var spike)
        {
            table.Doubt(
                placeOf(totals.IndexOf(changes[spike + 1])),
                $"the total jumps by over ten times the usual flow. If it is a fault, remove the row."
            );
        }

        return (flows, totals[^1].TimeS);

        bool IsBlip(int at) =>
            at > 0 && at < totals.Count - 1 && totals[at - 1].KgS <= totals[at + 1].KgS
            && (totals[at].KgS < totals[at - 1].KgS || totals[at].KgS > totals[at + 1].KgS);
    }

    private static List<ScaleReading> WhereItChanges(List<ScaleReading> totals)
    {
        var changes = Enumerable
            .Range(0, totals.Count)
            .Where(at => at == 0 || totals[at].KgS != totals[at - 1].KgS || at == totals.Count - 1)
            .ToList();
        var usualS = changes.Zip(changes.Skip(1), (from, to) => totals[to].TimeS - totals[from].TimeS).Median();
        var endsOfStops = changes
            .Zip(changes.Skip(1))
            .Where(pair => totals[pair.Second - 1].TimeS - totals[pair.First].TimeS >= StopSteps * usualS);
        return [.. changes.Concat(endsOfStops.Select(pair => LastBefore(pair.Second))).Distinct().Order().Select(at => totals[at])];

        // The first count after a stop took a usual step to gather.
        int LastBefore(int change) => totals.FindLastIndex(change - 1, total => total.TimeS <= totals[change].TimeS - (0.9 * usualS));
    }
}
