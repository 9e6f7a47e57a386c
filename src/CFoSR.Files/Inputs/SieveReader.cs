using CFoSR.Files.Tables;
using CFoSR.Files.Text;

namespace CFoSR.Files.Inputs;

/// <param name="Classes">The classes from the finest up, with their shares scaled to sum to 1.</param>
/// <param name="Path">The file that they are from.</param>
/// <param name="Lines">Where in it each class is written.</param>
internal sealed record SieveAnalysis(SizeClass[] Classes, string Path, string[] Lines);

/// <summary>Reads a sieve analysis: classes with two sizes or in one cell, or sieves with what stays on or passes each.</summary>
internal sealed class SieveReader
{
    private const double LargestMm = 1000;
    private const double SumTolerance = 0.02;

    // An open top class is assumed to end at this multiple of the top sieve's size.
    private const double AssumedTop = 1.5;

    private readonly Table table;
    private readonly bool hasTwoSizes;
    private readonly bool isWeighed;
    private readonly bool hasDashedRanges;
    private readonly Column size;
    private readonly Column share;
    private readonly Column? gangue;
    private readonly Column? ash;

    private SieveReader(Table table)
    {
        this.table = table;
        var own = table[Field.MassShare] ?? table[Field.Weighed];
        hasTwoSizes =
            table[Field.Sieve] is null || (table[Field.SizeFrom] is not null && table[Field.SizeTo] is not null && own is not null);
        size = hasTwoSizes ? table.RequireAll(Field.SizeFrom, Field.SizeTo, own?.Field ?? Field.MassShare)[0] : table.Require(Field.Sieve);
        hasDashedRanges = table.Sample().Exists(row => SizeText.IsDashedRange(row[size]));

        // Beside a column of sieves, a bare "passing" or "retained" is a share and not a size.
        share =
            table[Field.MassShare]
            ?? (hasTwoSizes ? own : null)
            ?? table[Field.Passing]
            ?? table[Field.Oversize]
            ?? Bare(Field.SizeTo, Field.Passing)
            ?? Bare(Field.SizeFrom, Field.MassShare)
            ?? own
            ?? table.Require(Field.MassShare);
        isWeighed = share.Field == Field.Weighed;
        gangue = table[Field.GangueInClass];
        ash = table[Field.Ash];
        table.RefuseUnknownUnit(Field.GangueInClass);
        if (gangue is not null && !HasOwnShares)
        {
            throw table.HeaderFault(
                $"beside running totals, {Spelling.Quote(gangue.Header)} could be the rock in a class or in all up to it. Give each class's own share of the mass."
            );
        }

        Column? Bare(Field taken, Field meant) => table[taken] is { Factor: null } column ? column with { Field = meant } : null;
    }

    private bool HasOwnShares => isWeighed || share.Field == Field.MassShare;

    public static SieveAnalysis Read(string path, TableOptions options, ReadingNotes notes) =>
        Read(new([path], Field.OfSieve, options, notes));

    public static SieveAnalysis Read(Table table)
    {
        try
        {
            return new SieveReader(table).Read();
        }
        catch (BadRowException bad)
        {
            // Every size class is needed, so a bad row ends the reading and is not skipped.
            throw table.Fault(bad);
        }
    }

    private SieveAnalysis Read()
    {
        var entries = table
            .Rows()
            .Select(WithAssays)
            .OrderBy(entry => entry.FromMm)
            .ThenBy(entry => entry.ToMm ?? double.MaxValue)
            .ToList();
        if (entries.Count == 0)
        {
            throw new InputException($"{table.Path}: there are no rows of size classes under the header.");
        }

        var open = HasOwnShares ? Retained(entries) : Differences(entries);
        var classes = open.Where(entry => entry.ToMm is not null || entry.Share > 0).Select(Closed).ToList();
        foreach (var (lower, upper) in classes.Zip(classes.Skip(1)).Where(pair => pair.First.ToMm > pair.Second.FromMm))
        {
            throw table.Fault(
                upper.Place,
                null,
                $"this size class overlaps that of {table.NameOf(lower.Place, upper.Place)}. Give classes that do not overlap."
            );
        }

        classes = gangue is null ? classes : WithRockOfBlanks(classes);
        var total = classes.Sum(entry => entry.Share);
        if (isWeighed && !(total > 0 && double.IsFinite(total) && classes[0].FromMm == 0))
        {
            throw table.HeaderFault($"the masses in {Spelling.Quote(share.Header)} must be of the whole sample. Add the row for the pan.");
        }

        if (!isWeighed && Math.Abs(total - 1) > SumTolerance && (share.Factor is not null || Math.Abs(total - 100) > 100 * SumTolerance))
        {
            var ifSieves = hasTwoSizes
                ? ""
                : $" If they are what passes each sieve, give {Spelling.Option("--column", $"passing_share={share.Header}")}.";
            throw table.HeaderFault(
                Invariant(
                    $"the shares in {Spelling.Quote(share.Header)} sum to {total / (double)(share.Factor ?? 1):0.###}. Give each class's own share of the whole mass, fines included, summing to 1 or 100 %.{ifSieves}"
                )
            );
        }

        table.AssumeUnits(hasTwoSizes ? [Field.SizeFrom, Field.SizeTo] : [Field.Sieve]);
        table.Notes.Tell(table.Path, $"read {classes.Count} size classes from {classes[0].FromMm} to {classes[^1].ToMm} mm.");
        var isMassInPercent = !isWeighed && (share.Factor is not (null or 1) || total > 1 + SumTolerance);
        var allRock = WholeClass(gangue, "rock", classes, entry => entry.Gangue, isMassInPercent);
        var allAsh = HasAsh(classes) ? WholeClass(ash, "ash", classes, entry => entry.Ash, isMassInPercent) : (double?)null;
        var sizes = classes.Select(entry => new SizeClass(entry.FromMm, entry.ToMm!.Value, entry.Share / total)
        {
            GangueShare = entry.Gangue / allRock,
            Ash = (entry.Ash ?? 0) / allAsh,
        });
        return new([.. sizes], table.Path, [.. classes.Select(entry => table.PlaceOf(entry.Place).Line)]);
    }

    // Labs seldom sort the fines by hand. Such a class is taken to hold as much rock as the nearest that was sorted.
    private List<Entry> WithRockOfBlanks(List<Entry> classes)
    {
        var name = Spelling.Quote(gangue!.Header);
        var known = classes.Index().Where(entry => entry.Item.Gangue is not null).ToList();
        if (known.Count == 0)
        {
            table.Doubt(classes[0].Place, $"the column {name} is empty, so it was not used.");
            return classes;
        }

        return [.. classes.Select((entry, place) => entry with { Gangue = entry.Gangue ?? (entry.Share == 0 ? 0 : Assumed(place)) })];

        double? Assumed(int place)
        {
            var nearest = known.MinBy(other => Math.Abs(other.Index - place)).Item;
            table.Doubt(
                classes[place].Place,
                $"{name} is empty, so this class was given the rock's share of {nearest.FromMm} to {nearest.ToMm} mm. Give your estimate."
            );
            return nearest.Gangue;
        }
    }

    // Picking can be simulated without the ash, so a column that does not give it for every class is only doubted.
    private bool HasAsh(List<Entry> classes)
    {
        if (ash is null || classes.Find(entry => entry is { Share: > 0, Ash: null }) is not { } blank)
        {
            return ash is not null;
        }

        var cause =
            HasOwnShares
                ? "this class has no ash"
                : "beside running totals, the ash could be that of one class or of many";
        table.Doubt(blank.Place, $"{cause}, so the column {Spelling.Quote(ash.Header)} was not used. Give each class's own mass and ash.");
        return false;
    }

    // Returns the value that stands for all of a class. A header without a unit is in per cent if a value or the masses are.
    private double WholeClass(Column? column, string part, List<Entry> classes, Func<Entry, double?> valueOf, bool isMassInPercent)
    {
        if (column is null)
        {
            return 1;
        }

        var richest = classes.MaxBy(valueOf)!;
        var most = valueOf(richest);
        var whole = column.Factor is null && (most > 1 || isMassInPercent) ? 100 : 1;
        if (most > whole)
        {
            throw Table.Bad(richest.Place, column, $"the {part}'s share of a class cannot be past 100 %.");
        }

        if (most / whole is > 0 and <= 0.01 && (whole == 100 || column.Factor != 1))
        {
            var option = Spelling.Option("--column", $"{(column == ash ? "ash" : "gangue")}_fraction={column.Header}");
            table.Doubt(richest.Place, $"no class has over 1 % of {part}. If the column holds fractions, give {option}.");
        }

        return whole;
    }

    private Entry WithAssays(Row row)
    {
        var entry = EntryOf(row) with { Ash = table.Number(row, ash) };
        if (entry.Ash < 0)
        {
            throw Table.Bad(row.Place, ash, "a share cannot be negative.");
        }

        var rock = table.Number(row, gangue);
        return rock < 0 ? throw Table.Bad(row.Place, gangue, "a share cannot be negative.") : entry with { Gangue = rock };
    }

    private Entry EntryOf(Row row)
    {
        var part = table.Needed(row, share) is >= 0 and var given
            ? given
            : throw Table.Bad(row.Place, share, "a share cannot be negative.");
        if (hasTwoSizes)
        {
            var toMm = table.Number(row, table[Field.SizeTo]);
            return new(row.Place, toMm is null ? table.Needed(row, size) : table.Number(row, size) ?? 0, toMm, part);
        }

        var text = table.Text(row, size);
        var (bare, ownFactor) = SizeText.WithoutUnit(text);
        var factor = ownFactor ?? size.Factor ?? 1;
        var (from, to, isSieve) =
            SizeText.Parse(factor == Field.InchMm ? NumberText.WithoutFractions(bare, dashJoins: !hasDashedRanges) : bare)
            ?? throw Table.Bad(
                row.Place,
                size,
                $"{Spelling.Quote(text)} is not a size class. Write it as 50-100, +200 or -50. Fractions need (in) in the header."
            );
        return new(row.Place, (double)(from * factor)!, (double?)(to * factor), part, isSieve);
    }

    // What stays on a sieve has passed the next larger one.
    private List<Entry> Retained(List<Entry> entries)
    {
        if (entries.Exists(entry => entry.IsSieve))
        {
            table.Notes.Tell(table.Path, $"each share was read as what stays on its sieve.");
        }

        return [.. entries.Select((entry, index) => entry with { ToMm = entry.ToMm ?? entries.ElementAtOrDefault(index + 1)?.FromMm })];
    }

    private List<Entry> Differences(List<Entry> entries)
    {
        var whole = entries.Max(entry => entry.Share) > 1 + SumTolerance && share.Factor is null ? 100 : 1;
        var classes = new List<Entry>();
        var fromMm = 0.0;
        var passed = 0.0;
        foreach (var entry in entries)
        {
            // A cumulative share passing belongs to the class's upper size, and a cumulative share retained to its lower size.
            var passes = share.Field == Field.Passing;
            var sieveMm = passes && !entry.IsSieve ? entry.ToMm : entry.FromMm;
            var passing = Math.Round(passes ? entry.Share / whole : 1 - (entry.Share / whole), 12);
            if (sieveMm is null or 0)
            {
                continue;
            }

            if (passing < passed || passing > 1 + SumTolerance)
            {
                throw Table.Bad(entry.Place, share, "a running total must rise with the size to 100 % passing, and this one does not.");
            }

            classes.Add(new(entry.Place, fromMm, sieveMm, Math.Round(passing - passed, 12)));
            fromMm = sieveMm.Value;
            passed = passing;
        }

        return [.. classes, new(entries[^1].Place, fromMm, null, Math.Round(1 - passed, 12))];
    }

    private Entry Closed(Entry entry)
    {
        var toMm = entry.ToMm ?? table.Options.TopSizeMm ?? Math.Min(LargestMm, AssumedTop * entry.FromMm);
        if (!(entry.FromMm >= 0 && entry.FromMm < toMm && toMm <= LargestMm))
        {
            var cause = Invariant(
                $"{entry.FromMm} to {toMm} mm is not a size class. Give the lower size first, and sizes up to {LargestMm} mm."
            );
            throw Table.Bad(entry.Place, table[Field.SizeTo] ?? size, cause);
        }

        if ((entry.ToMm ?? table.Options.TopSizeMm) is null)
        {
            table.Doubt(
                entry.Place,
                $"the class above {entry.FromMm} mm has no top size, so {toMm} mm was assumed. Give yours with --top-size MM."
            );
        }

        return entry with
        {
            ToMm = toMm,
        };
    }

    private sealed record Entry(RowPlace Place, double FromMm, double? ToMm, double Share, bool IsSieve = false)
    {
        public double? Gangue { get; init; }

        public double? Ash { get; init; }
    }
}
