using CFoSR.Files.Results;
using CFoSR.Files.Text;
using CFoSR.Reports.Pages;
using CFoSR.Reports.Runs;

namespace CFoSR.Cli.Shell;

/// <summary>Where a command's results go.</summary>
internal sealed class OutputFolder
{
    public const string ReportData = "report.json";

    public static readonly Option<string> Out = new("--out", "-o")
    {
        HelpName = "DIR",
        Description = "The folder for results. [default: results/SCENARIO-COMMAND]",
    };
    public static readonly Option<double?> ReplayFrom = ToolCommand.Number(
        "--replay-from",
        "SECONDS",
        "Where the report's replay starts. [default: the first object]"
    );
    public static readonly Option<double?> ReplayLength = ToolCommand.Number(
        "--replay-length",
        "SECONDS",
        "How long it lasts, up to 3,000 objects. [default: 600]"
    );

    private readonly Invocation? call;

    /// <summary>Takes the folder from <c>--out</c>, and refuses one that holds a shift.</summary>
    public OutputFolder(Invocation call, string usualName)
        : this(PathOf(call, usualName))
    {
        this.call = call;
        Replay = ReplayOf(call);
        if (ShiftFiles.AreIn(Path))
        {
            throw new InputException($"--out: {Path} holds the record of a real shift, which cannot be run again. Give another folder.");
        }
    }

    public OutputFolder(string path) =>
        Path =
            path.Length > 0 && !File.Exists(path)
                ? path
                : throw new InputException($"{Spelling.Quote(path)} is not a folder. Give a folder for the results.");

    public string Path { get; }

    public ReplayChoice Replay { get; } = new();

    public string Report => this["report.html"];

    public string ReportLine => $"Report: {Report}";

    public string this[string name] => System.IO.Path.Combine(Path, name);

    public static string PathOf(Invocation call, string usualName) => call.Get(Out) ?? System.IO.Path.Combine("results", usualName);

    public static ReplayChoice ReplayOf(Invocation call)
    {
        var replay = new ReplayChoice(call.Get(ReplayFrom), call.Get(ReplayLength) ?? new ReplayChoice().LengthS);
        Bounds.Require(ReplayFrom.Name, replay.FromS ?? 0, 0, Bounds.BeltTimeS);
        Bounds.Require(ReplayLength.Name, replay.LengthS, 1, Bounds.BeltTimeS);
        return replay;
    }

    /// <summary>Adds the doubts about the input as the page's first cautions, writes the page, and returns it with them.</summary>
    public Page Save(Page page)
    {
        page = call?.Notes.Doubts is [_, ..] doubts ? page with { Cautions = [.. doubts, .. page.Cautions ?? []] } : page;
        Parallel.Invoke(() => AtomicFile.Write(this[ReportData], page.WriteJson), () => Render(page), () => call?.WriteRunRecord(Path));
        return page;
    }

    public void Render(Page page)
    {
        var rendered = new HtmlPage(page);
        foreach (var (name, svg) in rendered.Charts)
        {
            AtomicFile.WriteText(System.IO.Path.Combine(Path, "charts", $"{name}.svg"), svg);
        }

        AtomicFile.WriteText(Report, rendered.Html);
    }
}
