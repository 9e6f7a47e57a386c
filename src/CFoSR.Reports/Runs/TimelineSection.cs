using CFoSR.Core.Motion;
using CFoSR.Core.Parts;
using CFoSR.Core.Simulation;
using CFoSR.Reports.Pages;
using static CFoSR.Reports.Pages.Words;

namespace CFoSR.Reports.Runs;

/// <summary>The section that shows the parts of a cell talking, and what each arm spent its time on.</summary>
internal static class TimelineSection
{
    // A delay of 50 ms is still a visible slant on so long a stretch.
    private const double LengthS = 8;
    private const int MostMessages = 1500;

    /// <summary>Returns the section, with the stretch that begins a second before the first pick from this time on.</summary>
    public static Section Of(RunResult run, double fromS)
    {
        var cell = run.Cell;
        var askedTick = cell.Ticks(fromS);
        var firstTick = run.Picks.Select(pick => pick.StartTick).Where(tick => tick >= askedTick).DefaultIfEmpty(askedTick).Min();
        var fromTick = Math.Max(askedTick, firstTick - cell.Ticks(1));
        var ticks = new TickSpan(fromTick, fromTick + cell.Ticks(LengthS));
        var letters = run.LettersIn(ticks).FindAll(letter => KindOf(letter) is not null);
        int[] parts = [.. Enumerable.Range(0, Part.FirstArm + cell.Arms.Length).Where(part => part != Part.Allocator || run.HasAllocator)];
        var states =
            from arm in cell.Arms
            from spent in run.ObjectOutcomes.Timeline.Activities(arm.Index, ticks)
            where spent.Activity != Activity.Idle
            let lane = LaneOf(Part.FirstArm + arm.Index)
            select new LaneState(lane, Seconds(spent.Ticks.From), Seconds(spent.Ticks.To), NameOf(spent.Activity));
        var timeline = new MessageTimeline(
            Seconds(ticks.From),
            Seconds(ticks.To),
            Array.ConvertAll(parts, part => part < Part.FirstArm ? Part.NameOf(part, cell) : cell.Arms[part - Part.FirstArm].Spec.Name),
            [.. states.Take(MostMessages)],
            [.. letters.Take(MostMessages).Select(MessageOf)]
        );
        var cut = letters.Count > MostMessages ? $" Only the first {Count(MostMessages)} messages are drawn." : "";
        return new(
            "Who told whom, and when",
            "An arrow runs from the sending of a message to its arrival. "
                + $"The picture shows {Duration(LengthS)}, which --replay-from chooses.{cut} The table is for the whole run.",
            Shares(run)
        )
        {
            Timeline = timeline,
        };

        double Seconds(long tick) => Math.Round(tick * cell.StepS, 9);

        int LaneOf(int part) => Array.IndexOf(parts, part);

        LaneMessage MessageOf(Letter letter)
        {
            var message = letter.Message;
            var answer = message.Answer is { } end ? Names.Of(end) : Names.Of(message.State);
            var about = message.Object < 0 ? "" : $" {string.Concat(run.Objects.IdOf(message.Object).Take(100))}";
            var text = $"{(message.Kind == MessageKind.ArmChanged ? answer : letter.Name)}{about}";
            return new(LaneOf(letter.From), LaneOf(letter.To), Seconds(letter.Tick), Seconds(letter.ArrivalTick), KindOf(letter)!, text);
        }
    }

    private static TextTable Shares(RunResult run) =>
        TextTable.Of(
            run.Cell.Arms.Select(arm => (arm.Spec.Name, Shares: run.TimeSharesOf(arm.Index))),
            [
                new("Arm", arm => arm.Name),
                new("Picking", arm => Percent(arm.Shares[..(int)Activity.Wasting].Sum())),
                new("On wasted picks", arm => Percent(arm.Shares[(int)Activity.Wasting])),
                .. Enum.GetValues<Activity>()
                    .Where(activity => activity > Activity.Wasting)
                    .Select(activity =>
                        new TextColumn<(string Name, double[] Shares)>(Upper(NameOf(activity)), arm => Percent(arm.Shares[(int)activity]))),
            ]
        ) with
        {
            Terms =
            [
                new("Wasted pick", "a whole move for an object that another arm got first"),
                new("Waiting for an order", "the arm stood while its answer or its next order was on its way"),
            ],
        };

    // What an arm does to the belt is physics, and is not drawn.
    private static string? KindOf(Letter letter) =>
        letter.Message.Kind switch
        {
            MessageKind.ObjectCrossed or MessageKind.ObjectSighted => "sighting",
            MessageKind.StartPick or MessageKind.GoHome => "order",
            MessageKind.ArmChanged => "answer",
            MessageKind.Claim => "claim",
            _ => null,
        };

    private static string NameOf(Activity activity) =>
        activity switch
        {
            Activity.Wasting => "wasted pick",
            Activity.GoingHome => "going home",
            Activity.Waiting => "waiting for an order",
            _ => Names.Of(activity),
        };
}
