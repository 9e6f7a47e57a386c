using System.Net;
using System.Text;

namespace CFoSR.Reports.Pages;

/// <summary>A state of the part in this lane.</summary>
internal sealed record LaneState(int Lane, double FromS, double ToS, string State);

/// <summary>A message from one lane to another. Its kind sets its look, and its text says what it is about.</summary>
internal sealed record LaneMessage(int From, int To, double SentS, double ArrivalS, string Kind, string Text);

/// <summary>A few seconds of a run: a lane for each part, each arm's states, and the messages as arrows.</summary>
internal sealed record MessageTimeline(double FromS, double ToS, string[] Lanes, LaneState[] States, LaneMessage[] Messages)
{
    private const string Sighting = "sighting";
    private const int Width = 1080;
    private const int Left = 110;
    private const int Right = Width - 32;
    private const int LaneHeight = 52;
    private const int BarHeight = 16;
    private const int MostLettersInName = 13;

    private static readonly Dictionary<string, string> StateColours = new()
    {
        ["tracking"] = "#0072b2",
        ["gripping"] = "#22303c",
        ["returning"] = "#56b4e9",
        ["wasted pick"] = "#d55e00",
        ["going home"] = "#b9dfd3",
        ["waiting for an order"] = "#f0b929",
        ["down"] = "#8a949d",
    };

    private static readonly Dictionary<string, string> MessageColours = new()
    {
        [Sighting] = "#aab3bb",
        ["order"] = "#22303c",
        ["answer"] = "#007a59",
        ["claim"] = "#a8437c",
    };

    public string ToHtml()
    {
        var bottom = Lanes.Length * LaneHeight;
        var svg = new StringBuilder();
        Add($"""<div class="timeline"><div class="scroll" tabindex="0">""");
        Add($"""<svg class="lanes" viewBox="0 0 {Width} {bottom + 24}" role="img" aria-label="Each part's states and messages">""");
        Add($"""<clipPath id="lanes"><rect x="{Left}" width="{Right - Left}" height="{bottom}"/></clipPath>""");
        foreach (var (kind, colour) in MessageColours)
        {
            Add($"""<marker id="tip-{kind}" viewBox="0 0 6 6" refX="6" refY="3" markerWidth="6" markerHeight="6" orient="auto">""");
            Add($"""<path d="M0 0L6 3L0 6z" fill="{colour}"/></marker>""");
        }

        var secondsApart = Math.Max(1, Math.Ceiling((ToS - FromS) / 12));
        for (var timeS = Math.Ceiling(FromS); timeS <= ToS; timeS += secondsApart)
        {
            Add($"""<path class="grid" d="M{X(timeS):0.#} 0V{bottom}"/>""");
            Add($"""<text x="{X(timeS):0.#}" y="{bottom + 16}" text-anchor="middle">{timeS:#,0} s</text>""");
        }

        foreach (var (lane, name) in Lanes.Index())
        {
            var shown = name.Length > MostLettersInName ? $"{name[..6]}…{name[^6..]}" : name;
            Add($"""<path class="lane" d="M{Left} {Y(lane)}H{Right}"/>""");
            Add($"""<text x="{Left - 8}" y="{Y(lane) + 4}" text-anchor="end">{Escape(shown)}</text>""");
        }

        Add($"""<g clip-path="url(#lanes)">""");

        // Sightings are many, so they go under the arms' bars.
        AddArrows(Messages.Where(message => message.Kind == Sighting));
        foreach (var (lane, fromS, toS, state) in States)
        {
            Add($"""<rect x="{X(fromS):0.#}" y="{Y(lane) - (BarHeight / 2)}" width="{X(toS) - X(fromS):0.#}" height="{BarHeight}" """);
            Add($"""fill="{StateColours.GetValueOrDefault(state)}"><title>{Escape(state)}, {fromS} to {toS} s</title></rect>""");
        }

        AddArrows(Messages.Where(message => message.Kind != Sighting && MessageColours.ContainsKey(message.Kind)));
        Add($"""</g></svg></div><p class="replay-key">""");
        svg.AppendJoin(' ', Key(StateColours, "■", States.Select(state => state.State)));
        svg.Append(' ').AppendJoin(' ', Key(MessageColours, "→", Messages.Select(message => message.Kind)));
        return svg.Append("</p></div>").ToString();

        void Add(FormattableString markup) => svg.Append(Invariant(markup));

        void AddArrows(IEnumerable<LaneMessage> messages)
        {
            foreach (var (from, to, sentS, arrivalS, kind, text) in messages)
            {
                var edge = Math.Sign(to - from) * BarHeight / 2;
                Add($"""<path d="M{X(sentS):0.#} {Y(from) + edge}L{X(arrivalS):0.#} {Y(to) - edge}" stroke="{MessageColours[kind]}" """);
                Add($"""marker-end="url(#tip-{kind})"><title>{Escape(text)}: sent at {sentS} s, arrives at {arrivalS} s</title></path>""");
            }
        }
    }

    private static IEnumerable<string> Key(Dictionary<string, string> colours, string sign, IEnumerable<string> used) =>
        colours.Keys.Intersect(used).Select(name => $"""<span><b style="color: {colours[name]}">{sign}</b> {name}</span>""");

    private static string Escape(string text) => WebUtility.HtmlEncode(text);

    private static int Y(int lane) => (lane * LaneHeight) + (LaneHeight / 2);

    private double X(double timeS) => Left + ((Right - Left) * (timeS - FromS) / (ToS - FromS));
}
