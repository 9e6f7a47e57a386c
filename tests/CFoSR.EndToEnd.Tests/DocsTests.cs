using System.CommandLine;
using System.Text.RegularExpressions;
using CFoSR.Core.Simulation;

namespace CFoSR.EndToEnd.Tests;

public partial class DocsTests : Workbench
{
    public static TheoryData<string> PagesWithCommands => [.. Pages.Where(page => Text(page).Contains("```sh\n"))];

    private static IEnumerable<string> Pages =>
        Directory.GetFiles(Repository.At("docs"), "*.md").Select(path => $"docs/{Path.GetFileName(path)}").Append("README.md");

    /// <summary>A page's <c>sh</c> blocks run in order in one empty folder. A block that names a file, as in <c>csv log.csv</c>, is written there first.</summary>
    [SkippableTheory]
    [MemberData(nameof(PagesWithCommands))]
    public void A_pages_commands_run(string page)
    {
        NeedsUnix();
        Variables = [("PATH", $"{Path.GetDirectoryName(Tool.Cfosr)}{Path.PathSeparator}{Environment.GetEnvironmentVariable("PATH")}")];
        foreach (var block in Block().Matches(Text(page)).Select(match => match.Groups))
        {
            if (block["file"].Success)
            {
                Folder.Write(block["file"].Value, block["body"].Value);
            }
            else if (block["language"].Value == "sh")
            {
                StartProgram("bash", "-ec", block["body"].Value).Exits();
            }
        }

        Assert.NotEmpty(Directory.GetFiles(Folder.Path, "*", SearchOption.AllDirectories));
    }

    /// <summary>That covers the blocks that need a second machine or a server, which are marked <c>shell</c>.</summary>
    [Fact]
    public void Every_command_in_the_docs_and_examples_parses()
    {
        var lines = Pages
            .Select(Text)
            .Concat(Directory.GetFiles(Repository.At("examples"), "*.toml").Select(File.ReadAllText))
            .SelectMany(text => CommandLine().Matches(text))
            .Select(match => match.Groups[1].Value)
            .ToList();
        Assert.InRange(lines.Count, 20, 200);
        Assert.All(lines, line => Assert.Empty(Cli.Program.Root().Parse(line).Errors));
    }

    [Fact]
    public void Every_command_and_option_is_in_the_reference() =>
        Assert.DoesNotContain(Cli.Program.Root().Subcommands.SelectMany(command => command.Options.Append<Symbol>(command)), symbol =>
            !Text("docs/commands.md").Contains($"`{symbol.Name}")
        );

    [Fact]
    public void Every_measure_is_in_the_reference() =>
        Assert.All(Measure.All, measure => Assert.Contains($"`{measure.Name}`", Text("docs/commands.md").Split("\n## Result files")[0]));

    [Fact]
    public void Every_link_leads_somewhere() =>
        Assert.All(Pages, page =>
            Assert.All(Link().Matches(Text(page)), link =>
                Assert.True(Path.Exists(Path.Combine(Path.GetDirectoryName(Repository.At(page))!, link.Groups[1].Value)), link.Value)
            )
        );

    [Fact]
    public void The_library_example_is_the_one_in_the_docs_and_runs()
    {
        Assert.Contains(Text("examples/library/Program.cs"), Text("docs/library.md"));
        Assert.Contains(
            StartProgram("dotnet", Path.Combine(AppContext.BaseDirectory, "LibraryExample.dll")).Exits().Output.Trim(),
            Text("docs/library.md")
        );
    }

    private static string Text(string page) => File.ReadAllText(Repository.At(page));

    [GeneratedRegex(@"^```(?<language>\w+)( (?<file>\S+))?\n(?<body>.*?)^```", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex Block();

    [GeneratedRegex(@"^(?:#   )?cfosr (.+?)(?:  .*| &)?$", RegexOptions.Multiline)]
    private static partial Regex CommandLine();

    [GeneratedRegex(@"\]\((?!https?:|#)([^)#]+)")]
    private static partial Regex Link();
}
