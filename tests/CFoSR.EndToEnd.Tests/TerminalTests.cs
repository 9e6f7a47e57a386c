using System.Text.RegularExpressions;
using CFoSR.Cli.Shell;
using CFoSR.Reports.Pages;

namespace CFoSR.EndToEnd.Tests;

public class TerminalTests : Workbench
{
    [Fact]
    public void A_command_to_paste_on_windows_is_quoted_for_cmd() =>
        Assert.Equal(
            """cfosr sweep "my line.toml" --out "C:\my results\\" --set "name=""a"" b" """.TrimEnd(),
            Cli.Shell.Invocation.CommandLine(
                ["sweep", "my line.toml", "--out", @"C:\my results\", "--set", "name=\"a\" b"],
                Cli.Shell.Invocation.InDoubleQuotes
            )
        );

    [Theory]
    [InlineData(80)]
    [InlineData(60)]
    [InlineData(30)]
    public void A_table_keeps_every_cell_and_every_figure_whole_at_any_width(int width)
    {
        string[][] rows =
        [
            ["195,000", "light (bf), heavy (income-rate), 2 × heavy-fast (income-rate)", "96.9 ± 0.2 %", "0.55", "yes"],
            ["200,000", "矸石 (bf), heavy (spt)", "93.5 ± 10.2 %", "0.65", "no"],
        ];
        var table = new TextTable(
            ["Price", "Arms and their rules", "Sortable gangue removed", "Belt (m/s)", "Meets target"],
            rows,
            MarkedRow: 1
        );
        var lines = TextLayout.Table(table, width).ToList();
        Assert.All(lines, line => Assert.InRange(line.Sum(letter => letter > '\u2E7F' ? 2 : 1), 0, width));
        var unbreakable = rows.SelectMany(row => row[1].Split(' ').Concat(row[2..]).Append(row[0])).Append("2 ×");
        Assert.All(unbreakable, text => Assert.Contains(lines, line => line.Contains(text)));
        Assert.Contains("200,000", Assert.Single(lines, line => line.StartsWith('>')));
    }

    [Theory]
    [MemberData(nameof(AnswerTests.Commands), MemberType = typeof(AnswerTests))]
    public async Task Every_table_of_a_page_fits_80_columns_with_all_its_figures(string command)
    {
        var page = await new Question([.. AnswerTests.Quick, "design.max_arms=3"]).PageOfAsync(command);
        Assert.All(
            page.Sections.Select(section => section.Table).OfType<TextTable>(),
            table =>
            {
                var lines = TextLayout.Table(table, 80).ToList();
                Assert.All(lines, line => Assert.InRange(line.Length, 0, 80));
                Assert.Empty(FiguresIn(table.Rows.SelectMany(row => row)).Except(FiguresIn(lines)));
            }
        );
    }

    [SkippableFact]
    public void In_a_real_terminal_of_80_columns_an_answer_fits_and_holds_every_figure_that_a_pipe_gets()
    {
        Needs(OperatingSystem.IsLinux() && Tool.OnPath("script") is not null, "util-linux's script");
        var varied = "--vary belt.speed_m_s=0.3,0.5 --vary rules=spt,bf --vary arms.*.grip_s=0.1,0.2 --vary arms.heavy.count=1,2";
        string[] arguments = ["sweep", Example("gantry-line"), .. varied.Split(' '), "--replications", "3", "--quiet", "--out", "out"];
        var piped = Run(arguments).Output;
        Variables = [("TERM", "xterm"), ("LANG", "C.UTF-8")];
        var typed = string.Join(' ', arguments.Prepend(Tool.Cfosr).Select(word => $"'{word}'"));
        var screen = StartProgram("script", "-qec", $"stty cols 80 rows 50; {typed} 2>/dev/null </dev/null", "/dev/null").Exits().Output;
        var lines = Regex.Replace(screen, @"\e(\[[\d;?]*[a-zA-Z]|[=>])|\r", "").Split('\n');
        Assert.All(lines, line => Assert.InRange(line.Length, 0, 80));
        Assert.Equal(FiguresIn(piped.Split('\n')).Distinct().Order(), FiguresIn(lines).Distinct().Order());
    }

    private static IEnumerable<string> FiguresIn(IEnumerable<string> lines) =>
        lines.SelectMany(line => Regex.Matches(line, @"\d[\d,.]*\d( ± [\d.]+)?( %| t/h)?")).Select(match => match.Value);
}
