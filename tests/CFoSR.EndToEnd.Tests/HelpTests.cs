namespace CFoSR.EndToEnd.Tests;

public class HelpTests : Workbench
{
    [Fact]
    public void The_tools_help_lists_every_command_under_its_job()
    {
        var groups = GroupsOf("--help");
        Assert.Equal(Cli.Program.Root.Subcommands.Select(command => command.Name), groups.SelectMany(group => group));
        Assert.Equal(["design", "sensitivity", "sweep"], groups["Choose a cell:"]);
    }

    [Theory]
    [InlineData("optimize", "Where the work is done:")]
    [InlineData("worker", "Options:")]
    public void A_commands_help_lists_each_option_once_though_what_is_required_is_missing(string name, string groupOfWorkers)
    {
        var groups = GroupsOf(name, "-h", "--verbose");
        var command = Cli.Program.Root.Subcommands.Single(command => command.Name == name);
        Assert.Equal(
            command.Options.Select(option => option.Name).Concat(command.Arguments.Select(argument => argument.Name)).Order(),
            groups.SelectMany(group => group).Order()
        );
        Assert.Contains("--workers", groups[groupOfWorkers]);
    }

    [Fact]
    public void A_commands_own_options_come_first_and_those_for_tables_are_behind_one_line()
    {
        var groups = GroupsOf("optimize", "--help");
        Assert.Equal(["Arguments:", "Options:", "Where the work is done:", "What is printed:"], groups.Select(group => group.Key));
        Assert.Contains("cfosr optimize --help --verbose", Run("optimize", "--help").Output);
    }

    private ILookup<string, string> GroupsOf(params string[] arguments) =>
        (
            from block in StartProgram(Tool.Cfosr, arguments).Exits().Output.ReplaceLineEndings("\n").Split("\n\n")
            let lines = block.Split('\n')
            from line in lines
            where line is [' ', ' ', not ' ', ..]
            select (Heading: lines[0], Name: line.Split(' ').First(word => word is [.., not ',']))
        ).ToLookup(entry => entry.Heading, entry => entry.Name);
}
