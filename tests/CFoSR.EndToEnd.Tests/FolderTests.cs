using System.Text.RegularExpressions;
using Mono.Cecil;

namespace CFoSR.EndToEnd.Tests;

/// <summary>Holds each project to the order of folders in docs/architecture.md.</summary>
public partial class FolderTests
{
    public static TheoryData<string> Projects => ["Core", "Actors", "Files", "Reports", "Cli"];

    [Theory]
    [MemberData(nameof(Projects))]
    public void A_folder_uses_only_those_below_it(string project) => Assert.Empty(Breaches(project, DepthsOf(project)));

    [Fact]
    public void The_check_does_see_a_use_of_a_folder_above()
    {
        var depths = DepthsOf("Core");
        (depths["Model"], depths["Search"]) = (depths["Search"], depths["Model"]);

        // Both types are public, so no namespace or using line gives this use away.
        Assert.Contains("Simulation.Simulator uses Model.Scenario", Breaches("Core", depths));
    }

    [Theory]
    [MemberData(nameof(Projects))]
    public void An_internal_type_has_its_folders_namespace_and_every_folder_has_its_place(string project)
    {
        using var module = ModuleOf(project);
        var folders = FoldersOfTypes(project);
        Assert.Empty(folders.Values.Except(DepthsOf(project).Keys));
        Assert.All(module.Types.Where(type => folders.ContainsKey(type.FullName)), type =>
        {
            var folder = folders[type.FullName];
            Assert.Equal(type.IsPublic || folder == "." ? $"CFoSR.{project}" : $"CFoSR.{project}.{folder}", type.Namespace);
        });
    }

    private static List<string> Breaches(string project, Dictionary<string, int> depths)
    {
        using var module = ModuleOf(project);
        var folders = FoldersOfTypes(project);
        var compiled =
            from type in module.Types
            where folders.ContainsKey(type.FullName)
            from used in UsesOf(type).SelectMany(Parts).Select(Outermost)
            where folders.ContainsKey(used.FullName)
            select (From: folders[type.FullName], User: type.Name, To: folders[used.FullName], Used: used.Name);

        // A constant leaves no trace in an assembly, but it does need a using line.
        var written =
            from source in SourcesOf(project)
            from line in Regex.Matches(source.Text, $@"^using (?:static )?CFoSR\.{project}\.(\w+)", RegexOptions.Multiline)
            select (From: source.Folder, User: source.Name, To: line.Groups[1].Value, Used: "*");
        return
        [
            .. compiled
                .Concat(written)
                .Where(use => use.From != use.To && depths[use.To] <= depths[use.From])
                .Select(use => $"{use.From}.{use.User} uses {use.To}.{use.Used}")
                .Distinct(),
        ];
    }

    // Each folder's row in the table: the lower in the house, the higher the number.
    private static Dictionary<string, int> DepthsOf(string project)
    {
        var table = File.ReadLines(Repository.At("docs/architecture.md"))
            .SkipWhile(line => !line.StartsWith($"| {project} |", StringComparison.Ordinal));
        var rows = table.TakeWhile((line, row) => row == 0 || line.StartsWith("| |", StringComparison.Ordinal));
        return rows.SelectMany((line, row) => line.Split('|')[2].Split(',').Select(folder => (folder.Trim(' ', '`'), row))).ToDictionary();
    }

    private static ModuleDefinition ModuleOf(string project) =>
        ModuleDefinition.ReadModule(Path.Combine(AppContext.BaseDirectory, project == "Cli" ? "cfosr.dll" : $"CFoSR.{project}.dll"));

    private static IEnumerable<(string Folder, string Name, string Text)> SourcesOf(string project)
    {
        var root = Repository.At($"src/CFoSR.{project}");
        return from path in Directory.GetFiles(root, "*.cs", SearchOption.AllDirectories)
               let folder = Path.GetRelativePath(root, Path.GetDirectoryName(path)!)
               where folder.Split(Path.DirectorySeparatorChar)[0] is not ("obj" or "bin")
               select (folder, Path.GetFileName(path), File.ReadAllText(path));
    }

    private static Dictionary<string, string> FoldersOfTypes(string project) =>
        (
            from source in SourcesOf(project)
            let space = NamespaceLine().Match(source.Text).Groups[1].Value
            from type in TypeLine().Matches(source.Text)
            let arity = type.Groups[2].Success ? $"`{type.Groups[2].Value.Split(',').Length}" : ""
            select ($"{space}.{type.Groups[1].Value}{arity}", source.Folder)
        ).ToDictionary();

    private static IEnumerable<TypeReference?> UsesOf(TypeDefinition type) =>
        [
            type.BaseType,
            .. type.Interfaces.Select(implemented => implemented.InterfaceType),
            .. type.Fields.Select(field => field.FieldType),
            .. type.Properties.SelectMany(property => property.CustomAttributes).Select(attribute => attribute.AttributeType),
            .. type.Methods.SelectMany(UsesOf),
            .. type.Methods.SelectMany(method => method.Body?.Instructions.SelectMany(step => UsesOf(step.Operand)) ?? []),
            .. type.NestedTypes.SelectMany(UsesOf),
        ];

    private static IEnumerable<TypeReference?> UsesOf(object? operand) =>
        operand switch
        {
            TypeReference type => [type],
            FieldReference field => [field.DeclaringType, field.FieldType],
            GenericInstanceMethod method => [.. method.GenericArguments, .. UsesOf(method.ElementMethod)],
            MethodReference method => [method.DeclaringType, method.ReturnType, .. method.Parameters.Select(given => given.ParameterType)],
            _ => [],
        };

    private static IEnumerable<TypeReference> Parts(TypeReference? type) =>
        type switch
        {
            null or GenericParameter => [],
            GenericInstanceType generic => [generic.ElementType, .. generic.GenericArguments.SelectMany(Parts)],
            TypeSpecification wrapper => Parts(wrapper.ElementType),
            _ => [type],
        };

    private static TypeReference Outermost(TypeReference type) => type.DeclaringType is { } outer ? Outermost(outer) : type;

    [GeneratedRegex(@"^namespace (\S+);", RegexOptions.Multiline)]
    private static partial Regex NamespaceLine();

    [GeneratedRegex(@"^(?:internal|public) [a-z ]+ ([A-Z]\w*)(<[^>]+>)?", RegexOptions.Multiline)]
    private static partial Regex TypeLine();
}
