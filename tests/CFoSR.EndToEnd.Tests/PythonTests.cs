using System.Text.RegularExpressions;

namespace CFoSR.EndToEnd.Tests;

/// <summary>Runs <c>tests/python</c> and the examples. A Python in <c>CFOSR_TEST_PYTHON</c> must have the package installed.</summary>
public partial class PythonTests : Workbench
{
    private static readonly string? Installed = Environment.GetEnvironmentVariable("CFOSR_TEST_PYTHON");
    private static readonly string Python = Installed ?? "python3";

    public PythonTests() =>
        Variables = [
            ("CFOSR", Tool.Cfosr),
            ("PYTHONPATH", Installed is null ? Repository.At("src/python") : null),
            ("PYTHONDONTWRITEBYTECODE", "1"),
        ];

    [SkippableTheory]
    [InlineData("test_study.py", "cfosr")]
    [InlineData("test_gym.py", "gymnasium")]
    [Trait(Soak.Category, Soak.Name)]
    public void The_packages_tests_pass(string file, string modules)
    {
        NeedsUnix();
        NeedsModules(modules);

        Assert.Matches(
            @"Ran [1-9]\d* tests",
            StartProgram(Python, "-m", "unittest", "discover", Repository.At("tests/python"), file).Exits().Errors
        );
    }

    [SkippableFact]
    public void A_batch_needs_only_the_standard_library()
    {
        NeedsModules("cfosr");
        const string Script = """
            import sys
            before = set(sys.modules)
            import cfosr
            with cfosr.Study("benchmark/line-base-v1") as study:
                print(study.evaluate([{"rules": "bf"}])[0]["picked"])
            assert {name.split(".")[0] for name in set(sys.modules) - before} - sys.stdlib_module_names == {"cfosr"}
            """;

        var expected = Json("simulate", "benchmark/line-base-v1", "--rules", "bf")["picked"]!.ToString();
        Assert.Equal(expected, StartProgram(Python, "-c", Script).Exits().Output.Trim());
    }

    [SkippableFact]
    [Trait(Soak.Category, Soak.Name)]
    public void The_example_agent_beats_the_waiting_rule_on_unseen_flows()
    {
        NeedsModules("gymnasium");

        var lead = LeadOverWaiting().Match(StartProgram(Python, Repository.At("examples/python/agent.py")).Exits().Output).Groups;
        Assert.True(double.Parse(lead[1].Value, CultureInfo.InvariantCulture) > double.Parse(lead[2].Value, CultureInfo.InvariantCulture));
    }

    [SkippableFact]
    [Trait(Soak.Category, Soak.Name)]
    public void Optuna_finds_a_front_of_layouts()
    {
        NeedsModules("optuna, pandas");

        var rows = StartProgram(Python, Repository.At("examples/python/layout.py")).Exits().Output.Trim().Split('\n')[1..^1];
        var removed = rows.Select(row =>
                double.Parse(row.Split(' ', StringSplitOptions.RemoveEmptyEntries)[1], CultureInfo.InvariantCulture)
            )
            .ToList();
        Assert.Equal(removed.Order(), removed);
        Assert.True(removed[0] < 0.7 && removed[^1] > 0.95);
    }

    [Fact]
    public void The_package_carries_the_projects_licence() =>
        Assert.Equal(File.ReadAllText(Repository.At("LICENSE")), File.ReadAllText(Repository.At("src/python/LICENSE")));

    [GeneratedRegex(@"waiting: .* leads by (\S+) \+- (\S+)")]
    private static partial Regex LeadOverWaiting();

    private void NeedsModules(string modules) => Needs(Succeeds(Python, "-c", $"import {modules}"), $"Python 3.10 or later with {modules}");
}
