using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;
using System.Text.RegularExpressions;
using CFoSR.Files.Scenarios;

namespace CFoSR.Core.Tests;

public partial class PurityTests
{
    [Fact]
    public void Core_uses_no_actors_files_clock_or_global_randomness() => Assert.Empty(ImpureUses(typeof(Scenario)));

    [Fact]
    public void The_check_does_see_such_uses() => Assert.Contains("System.IO.File.Move", ImpureUses(typeof(ScenarioFile)));

    [Theory]
    [InlineData("Core", "")]
    [InlineData("Actors", "Core")]
    [InlineData("Files", "Core")]
    [InlineData("Reports", "Core")]
    public void Projects_point_at_core_alone(string project, string references) =>
        Assert.Equal(
            references,
            string.Join(
                ' ',
                Reference()
                    .Matches(File.ReadAllText(Repository.At($"src/CFoSR.{project}/CFoSR.{project}.csproj")))
                    .Select(match => match.Groups[1].Value)
            )
        );

    private static List<string> ImpureUses(Type inAssembly)
    {
        using var image = new PEReader(File.OpenRead(inAssembly.Assembly.Location));
        var metadata = image.GetMetadataReader();
        return
        [
            .. metadata
                .MemberReferences.Select(metadata.GetMemberReference)
                .Where(member => member.Parent.Kind == HandleKind.TypeReference)
                .Select(member => (Type: metadata.GetTypeReference((TypeReferenceHandle)member.Parent), member.Name))
                .Select(use =>
                    $"{metadata.GetString(use.Type.Namespace)}.{metadata.GetString(use.Type.Name)}.{metadata.GetString(use.Name)}"
                )
                .Where(name => Impure().IsMatch(name)),
        ];
    }

    [GeneratedRegex(
        @"^(Akka|Serilog|System\.(IO|Net|Console|DateTime|TimeProvider|Guid|Diagnostics\.(Stopwatch|Process)|Random\.get_Shared|Environment\.(?!get_CurrentManagedThreadId)|Threading\.(Timer|Thread\.|Tasks\.Task\.Delay)))"
    )]
    private static partial Regex Impure();

    [GeneratedRegex(@"ProjectReference Include=""\.\./CFoSR\.(\w+)")]
    private static partial Regex Reference();
}
