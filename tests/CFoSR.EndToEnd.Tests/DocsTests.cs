using System.CommandLine;
using System.IO.Enumeration;
using System.Reflection;
using System.Text.RegularExpressions;
using CFoSR.Core.Simulation;

namespace CFoSR.EndToEnd.Tests;

public partial class DocsTests : Workbench
{
    public static TheoryData<string> PagesWithCommands => [.. Pages.Where(page => Text(page).Contains("```sh\n"))];

    private static IEnumerable<string> Pages =>
        Directory.GetFiles(Repository.At("docs"), "*.md").Select(path => $"docs/{Path.GetFileName(path)}").Append("README.md");

    [Fact]
    public void Each_equation_leads_to_a_method_that_exists()
    {
        const BindingFlags Any = BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Static | BindingFlags.Instance;
        var table = Text("docs/model.md").Split("## From equation to method")[1].Split("\n## ")[0];
        var methods = Regex.Matches(table, @"`(\w+)\.([A-Z]\w+)`");
        var types = typeof(Scenario).Assembly.GetTypes();
        Assert.InRange(methods.Count, 20, 50);
        Assert.All(methods, method =>
            Assert.NotEmpty(types.Single(type => type.Name == method.Groups[1].Value).GetMember(method.Groups[2].Value, Any))
        );
    }

    /// <summary>A page's <c>sh</c> blocks run in order in one empty folder. A block that names a file, as in <c>csv log.csv</c>, is written there first.</summary>
    [SkippableTheory]
    [MemberData(nameof(PagesWithCommands))]
    [Trait(Soak.Category, Soak.Name)]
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

    /// <summary>CI runs those blocks with a tool that was installed outside the checkout.</summary>
    [Fact]
    public void Every_command_is_run_by_some_page()
    {
        var blocks = Pages.SelectMany(page => Block().Matches(Text(page))).Where(block => block.Groups["language"].Value == "sh");
        var run = blocks
            .SelectMany(block => CommandLine().Matches(block.Groups["body"].Value))
            .Select(line => line.Groups[1].Value.Split(' ')[0]);
        Assert.Empty(Cli.Program.Root.Subcommands.Select(command => command.Name).Except(run));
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
        Assert.All(lines, line => Assert.Empty(Cli.Program.Root.Parse(line).Errors));
    }

    [Fact]
    public void Every_command_and_option_is_in_the_reference() =>
        Assert.DoesNotContain(
            Cli.Program.Root.Subcommands.SelectMany(command => command.Options.Append<Symbol>(command)),
            symbol => !Text("docs/commands.md").Contains($"`{symbol.Name}")
        );

    [Fact]
    public void Every_measure_is_in_the_reference() =>
        Assert.All(Measure.All, measure => Assert.Contains($"`{measure.Name}`", Text("docs/results.md").Split("\n## Result files")[0]));

    [Fact]
    public void Every_link_leads_somewhere() =>
        Assert.All(
            Pages,
            page =>
                Assert.All(
                    Link().Matches(Text(page)),
                    link =>
                    {
                        var path = link.Groups["path"].Value;
                        var target = path == "" ? Repository.At(page) : Path.Combine(Path.GetDirectoryName(Repository.At(page))!, path);
                        Assert.True(Path.Exists(target), link.Value);
                        Assert.True(!link.Groups["anchor"].Success || AnchorsOf(target).Contains(link.Groups["anchor"].Value), link.Value);
                    }
                )
        );

    [Fact]
    public void Every_library_that_the_tool_carries_has_its_notice()
    {
        var named = Regex.Matches(Text("THIRD-PARTY-NOTICES.txt"), @"^\* (.+?):", RegexOptions.Multiline);
        var patterns = named.SelectMany(line => line.Groups[1].Value.Split(", ")).ToList();
        var manifest = JsonNode.Parse(File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "cfosr.deps.json")))!;
        var libraries = manifest["libraries"]!.AsObject().Where(entry => (string?)entry.Value!["type"] == "package").ToList();
        Assert.InRange(libraries.Count, 50, 100);
        Assert.All(libraries, library =>
            Assert.Contains(patterns, pattern => FileSystemName.MatchesSimpleExpression(pattern, library.Key.Split('/')[0]))
        );
    }

    [Fact]
    public void The_readme_leads_to_every_page() =>
        Assert.All(Pages.Where(page => page != "README.md"), page => Assert.Contains($"]({page})", Text("README.md")));

    [Fact]
    public void Each_figure_of_the_readme_stands_on_a_page_that_its_line_links_to()
    {
        var sections = Text("README.md").Split("\n## ").Where(section => section.Split('\n')[0] is "Limits" or "Figures");
        var figures = (
            from line in sections.SelectMany(section => section.Split('\n'))
            let pages = string.Concat(Link().Matches(line).Select(link => Text(link.Groups["path"].Value)))
            from figure in Figure().Matches(Link().Replace(line, ""))
            select (figure.Value, IsOnPage: Figure().Matches(pages).Any(other => other.Value == figure.Value))
        ).ToList();
        Assert.InRange(figures.Count, 10, 50);
        Assert.All(figures, figure => Assert.True(figure.IsOnPage, figure.Value));
    }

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

    private static IEnumerable<string> AnchorsOf(string path) =>
        File.ReadLines(path)
            .Where(line => line.StartsWith('#'))
            .Select(line =>
                string.Concat(
                    line.TrimStart('#')
                        .Trim()
                        .ToLowerInvariant()
                        .Where(letter => char.IsLetterOrDigit(letter) || letter is ' ' or '-' or '_')
                )
            )
            .Select(words => words.Replace(' ', '-'));

    [GeneratedRegex(@"^```(?<language>\w+)( (?<file>\S+))?\n(?<body>.*?)^```", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex Block();

    [GeneratedRegex(@"^(?:#   )?cfosr (.+?)(?:  .*| &)?$", RegexOptions.Multiline)]
    private static partial Regex CommandLine();

    [GeneratedRegex(@"[0-9]+([.,][0-9]+)*")]
    private static partial Regex Figure();

    [GeneratedRegex(@"\]\((?!https?:)(?<path>[^)#]*)(#(?<anchor>[^)]+))?\)")]
    private static partial Regex Link();
}
