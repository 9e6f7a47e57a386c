using System.Reflection;
using Mono.Cecil;
using Mono.Cecil.Cil;

namespace CFoSR.EndToEnd.Tests;

/// <summary>A worker whose model is a patched copy of the study's.</summary>
public class OtherBuildTests : Workbench
{
    private const string SourceHashes = "SourceHashes";

    [Fact]
    public void A_worker_of_another_build_is_turned_away_and_nothing_of_its_is_stored()
    {
        var address = Tool.FreeAddress();
        using var study = new InProcess(["sweep", Example("faults"), "--listen", address, "--out", "out"], Folder.Path, hearsActors: true);
        Assert.Contains("computes another result", JoinPatched(address, ChangePlannersPrices));
        Assert.Contains("built from other source", JoinPatched(address, ChangeSourceHash));
        study.Says("Turned away", times: 2).Interrupt().Exits(130);
        Assert.Equal(0, (int)Json("status", "out")["done"]!);
    }

    [Theory]
    [InlineData("CFoSR.Core")]
    [InlineData("CFoSR.Actors")]
    public void A_build_lists_the_hash_of_every_source_file(string project)
    {
        var folder = Repository.At($"src/{project}");
        var files = Directory
            .GetFiles(folder, "*", SearchOption.AllDirectories)
            .Where(path => Path.GetExtension(path) is ".cs" or ".proto" && Path.GetRelativePath(folder, path)[..3] is not ("bin" or "obj"));
        var listed = Assembly.Load(project).GetCustomAttributes<AssemblyMetadataAttribute>().Single(entry => entry.Key == SourceHashes);
        Assert.Equal(files.Select(HashOf).Order(), listed.Value!.Split(' ').Order());

        // FNV-1a, over UTF-16.
        static string HashOf(string path)
        {
            var bytes = System.Text.Encoding.Unicode.GetBytes(File.ReadAllText(path).Replace("\r", ""));
            return Invariant($"{(long)bytes.Aggregate(14695981039346656037, (hash, next) => (hash ^ next) * 1099511628211)}");
        }
    }

    private static void ChangePlannersPrices(AssemblyDefinition core)
    {
        var pricing = core.MainModule.GetType("CFoSR.Core.Dispatch.PlannedArm").Methods.Single(method => method.Name == "PriceTime");
        var lastPrice = pricing.Body.Instructions.Last(instruction => instruction.OpCode == OpCodes.Ldc_R8);
        lastPrice.Operand = 10 * (double)lastPrice.Operand;
    }

    private static void ChangeSourceHash(AssemblyDefinition core)
    {
        var listed = core.CustomAttributes.Single(entry => entry.ConstructorArguments is [{ Value: SourceHashes }, _]).ConstructorArguments;
        listed[1] = new(listed[1].Type, $"{listed[1].Value}0");
    }

    private string JoinPatched(string address, Action<AssemblyDefinition> patch)
    {
        using var copy = new TempFolder();
        var program = OperatingSystem.IsWindows() ? "cfosr.exe" : "cfosr";
        foreach (
            var path in Directory
                .GetFiles(AppContext.BaseDirectory)
                .Where(path => path.EndsWith(".dll", StringComparison.Ordinal) || path.Contains("cfosr"))
        )
        {
            File.Copy(path, copy[Path.GetFileName(path)]);
        }

        using var resolver = new DefaultAssemblyResolver();
        resolver.AddSearchDirectory(Path.GetDirectoryName(typeof(object).Assembly.Location));
        using (var core = AssemblyDefinition.ReadAssembly(typeof(Scenario).Assembly.Location, new() { AssemblyResolver = resolver }))
        {
            patch(core);
            core.Write(copy["CFoSR.Core.dll"]);
        }

        return StartProgram(copy[program], "worker", "--join", address).Exits(1).Errors;
    }
}
