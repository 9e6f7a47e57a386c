using CFoSR.Core.Flow;
using CFoSR.Core.Model;
using CFoSR.Files.Tables;
using CFoSR.Files.Text;

namespace CFoSR.Files.Inputs;

/// <summary>Reads what a plant knows of its own flow.</summary>
internal static class FlowReaders
{
    /// <summary>A belt scale's readings from time 0, and how long they last. The last holds as long as the one before it.</summary>
    public static (ScaleLog Log, double DurationS) ScaleLog(string path, TableOptions options, ReadingNotes notes)
    {
        var table = new Table(path, Field.OfScaleLog, options, notes);
        var times = new TimeColumn(table);
        var rate = table.Require(Field.Rate);
        var share = table[Field.GangueShare];
        if (rate.Factor is null)
        {
            throw new InputException(
                $"{path}, column {Spelling.Quote(rate.Header)}: this could be t/h or kg/s. Say which: --column \"flow_t_h={rate.Header}\" or --column \"flow_kg_s={rate.Header}\"."
            );
        }

        var rows = table
            .Rows()
            .Select(row =>
            {
                times.Add(row);
                var kgS = table.Number(row, rate) ?? throw table.Missing(row, rate);
                var gangue = table.Number(row, share);
                if (kgS is < 0 or > 10_000)
                {
                    throw table.Fault(row, rate, $"{Spelling.Quote(row[rate])} is out of range. Give a flow from 0 to 36,000 t/h.");
                }

                if (gangue is < 0 or > 1)
                {
                    var advice = "Give a share from 0 to 1, or put (%) in the header.";
                    throw table.Fault(row, share, $"{Spelling.Quote(row[share])} is out of range. {advice}");
                }

                return (row.Line, KgS: kgS, Gangue: gangue);
            })
            .ToList();
        if (rows.Count < 2)
        {
            throw new InputException($"{path}: a scale log needs at least two rows under its header.");
        }

        var sorted = times
            .Finish()
            .Zip(rows, (timeS, row) => (TimeS: timeS, row.Line, row.KgS, row.Gangue))
            .OrderBy(row => row.TimeS)
            .ToList();
        foreach (var (before, after) in sorted.Zip(sorted.Skip(1)).Where(pair => pair.First.TimeS == pair.Second.TimeS))
        {
            throw new InputException(
                $"{path}, line {after.Line}: the time repeats that of line {before.Line}. Give one reading for each time."
            );
        }

        ScaleReading[] readings =
        [
            .. sorted.Select(row => new ScaleReading(Math.Round(row.TimeS - sorted[0].TimeS, 6), row.KgS, row.Gangue)),
        ];
        var durationS = Math.Round((2 * readings[^1].TimeS) - readings[^2].TimeS, 6);
        var log = new ScaleLog(readings);
        var tonnes = FlowProfile.Expected(new() { ScaleLog = log, DurationS = durationS }).MassKg / 1000;
        notes.Tell(path, $"read {readings.Length:N0} readings over {durationS:N0} s: {tonnes:N2} t. Each holds until the next.");
        if (readings.Count(reading => reading.GangueShare is null) is > 0 and var without)
        {
            notes.Tell(path, $"{without:N0} readings give no gangue share, so flow.gangue_share stands in.");
        }

        return (log, durationS);
    }

    /// <summary>A sieve analysis, its shares scaled to sum to 1.</summary>
    public static SizeClass[] Sieve(string path, TableOptions options, ReadingNotes notes)
    {
        var table = new Table(path, Field.OfSieve, options, notes);
        var from = table.Require(Field.SizeFrom);
        var to = table.Require(Field.SizeTo);
        var mass = table.Require(Field.MassShare);
        var classes = table
            .Rows()
            .Select(row =>
            {
                var size = new SizeClass(Needed(from), Needed(to), Needed(mass));
                if (!(size.FromMm >= 0 && size.FromMm < size.ToMm && size.ToMm <= 1000))
                {
                    var advice = "Give the lower size first, and sizes up to 1000 mm.";
                    throw table.Fault(row, to, Invariant($"{size.FromMm} to {size.ToMm} mm is not a size class. {advice}"));
                }

                return size.MassShare >= 0 ? (row.Line, Size: size) : throw table.Fault(row, mass, "a share cannot be negative.");

                double Needed(Column column) => table.Number(row, column) ?? throw table.Missing(row, column);
            })
            .OrderBy(entry => entry.Size.FromMm)
            .ToList();
        foreach (var (lower, upper) in classes.Zip(classes.Skip(1)).Where(pair => pair.First.Size.ToMm > pair.Second.Size.FromMm))
        {
            throw new InputException(
                $"{path}, line {upper.Line}: this size class overlaps that of line {lower.Line}. Give classes that do not overlap."
            );
        }

        var total = classes.Sum(entry => entry.Size.MassShare);
        if (Math.Abs(total - 1) > 0.02 && (mass.Factor is not null || Math.Abs(total - 100) > 2))
        {
            throw new InputException(
                Invariant(
                    $"{path}, column {Spelling.Quote(mass.Header)}: the shares sum to {total / (double)(mass.Factor ?? 1):0.###}. Give each class's own share of the whole mass, fines included, summing to 1 or 100 %."
                )
            );
        }

        table.AssumeUnits(Field.SizeFrom, Field.SizeTo);
        notes.Tell(path, $"read {classes.Count} size classes from {classes[0].Size.FromMm} to {classes[^1].Size.ToMm} mm.");
        return [.. classes.Select(entry => entry.Size with { MassShare = entry.Size.MassShare / total })];
    }
}
