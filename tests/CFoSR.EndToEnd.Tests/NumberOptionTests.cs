using System.CommandLine;

namespace CFoSR.EndToEnd.Tests;

/// <summary>Every option that takes a number reads or refuses it as --set does.</summary>
public class NumberOptionTests
{
    private static readonly Type[] Numbers = [typeof(double), typeof(int), typeof(long)];

    private static List<(Command Command, Option Option)> All =>
        [
            .. from command in Cli.Program.Root.Subcommands
            from option in command.Options
            where Numbers.Contains(Nullable.GetUnderlyingType(option.ValueType) ?? option.ValueType)
            select (command, option),
        ];

    [Theory]
    [InlineData("0,1")]
    [InlineData("1,000")]
    [InlineData("NaN")]
    [InlineData("inf")]
    [InlineData("2s")]
    public void What_could_be_misread_is_refused(string text)
    {
        Assert.Contains(All, entry => entry.Option.Name == "--slower");
        Assert.All(All, entry =>
            Assert.Contains(Parse(entry, text).Errors, error =>
                error.Message.StartsWith($"{entry.Option.Name}: '{text}' is not a", StringComparison.Ordinal)
            )
        );
    }

    [Theory]
    [InlineData("1_000", 1000)]
    [InlineData("2e2", 200)]
    [InlineData("007", 7)]
    [InlineData("5.", 5)]
    public void What_can_mean_one_thing_is_read(string text, double value) =>
        Assert.All(All, entry => Assert.Equal(value, Convert.ToDouble(((dynamic)Parse(entry, text)).GetValue((dynamic)entry.Option))));

    [Fact]
    public void A_seed_keeps_its_last_digit() =>
        Assert.Equal(
            long.MaxValue,
            Cli.Program.Root.Parse($"simulate x --seed {long.MaxValue}").GetValue(Cli.Shell.ScenarioCommand.Seed)
        );

    private static ParseResult Parse((Command Command, Option Option) entry, string text) =>
        Cli.Program.Root.Parse([entry.Command.Name, entry.Option.Name, text]);
}
