using CFoSR.Files.Inputs;
using CFoSR.Files.Results;

namespace CFoSR.Files.Tests;

public sealed class ResultFileTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_generated_flow_reads_back_bit_for_bit()
    {
        var setup = Repository.Load(Repository.At("examples/paper-cell.toml"));
        ResultTables.WriteObjects(folder["flow.csv"], setup.ObjectsFor(1));
        Assert.Equal(
            setup.ObjectsFor(1).Items,
            ObjectsReader.Read([folder["flow.csv"]], setup.Scenario, new(), new(), new()).Items.Select(item => item with { Id = null })
        );
    }

    [Fact]
    public void Text_that_looks_like_a_formula_stays_text()
    {
        ResultTables.Write(
            folder["table.csv"],
            ["@name"],
            [
                ["=1+1"],
                ["-2"],
                ["-A1"],
                ["a;=b"],
                ["say \"x\""],
                [-0.5],
            ]
        );
        Assert.Equal("'@name\n'=1+1\n-2\n'-A1\n\"a;=b\"\n\"say \"\"x\"\"\"\n-0.5\n", File.ReadAllText(folder["table.csv"]));
    }

    [Fact]
    public void A_write_that_fails_leaves_the_old_file_and_nothing_else()
    {
        var path = folder.Write("results.csv", "old");
        Assert.Throws<IOException>(() => AtomicFile.WriteText(path, writer =>
            {
                writer.Write(new string('x', 1 << 20));
                throw new IOException();
            }));
        Assert.Equal([(path, "old")], Directory.GetFiles(folder.Path).Select(file => (file, File.ReadAllText(file))));
    }
}
