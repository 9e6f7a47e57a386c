using System.Runtime.Loader;
using CFoSR.Core.Experiments;
using CFoSR.Core.Model;
using Mono.Cecil;

namespace CFoSR.EndToEnd.Tests;

/// <summary>
/// A key that is declared, read by the model, and known to no cache or table. To make one, a copy of Core is patched: a key that these
/// cells do not use gets a bare declaration, and the model reads it in place of a real key. So the right results are known.
/// </summary>
public class NewKeyTests
{
    private static readonly double[] Values = [0, 0.1, 0.3, 0];

    [Theory]
    [InlineData(nameof(Arm.RampS), nameof(Arm.MttrS), "ArmModel")]
    [InlineData(nameof(Scenario.FalseAlarmShare), nameof(Scenario.PlannerSundriesAtLeast), "FlowGenerator Chance")]
    public void It_gets_no_cached_or_tabled_result_of_another_value(string real, string standIn, string readers)
    {
        var patched = new AssemblyLoadContext(real);
        patched.LoadFromStream(CoreWith(real, standIn, readers.Split(' ')));
        var copy = patched.LoadFromAssemblyPath(typeof(NewKeyTests).Assembly.Location).GetType(typeof(NewKeyTests).FullName!)!;

        var expected = Values.SelectMany(value => Incomes(real, [value])).ToList();
        Assert.Equal(3, expected.Distinct().Count());
        Assert.Equal(expected, (double[])copy.GetMethod(nameof(Incomes))!.Invoke(null, [standIn, Values])!);
    }

    /// <summary>Returns a line's share of the income at each value of a key, as one worker finds them in turn.</summary>
    public static double[] Incomes(string property, double[] values)
    {
        var worker = new KernelCache();
        return Array.ConvertAll(values, value =>
        {
            var arm = With(new Arm("first", ArmType.Gangue));
            var cell = With(new Scenario { Arms = [arm, arm.MovedBy(3000) with { Name = "second" }], Flow = new() { DurationS = 60 } });
            return worker.Evaluate(new(new(cell, null, 1), 1, "spt,spt")).OrThrow().Tir;

            T With<T>(T owner)
                where T : class => Setting.Apply(owner, setting => setting.Property.Name == property ? value : null);
        });
    }

    private static MemoryStream CoreWith(string real, string standIn, string[] readers)
    {
        using var resolver = new DefaultAssemblyResolver();
        resolver.AddSearchDirectory(Path.GetDirectoryName(typeof(object).Assembly.Location));
        using var core = AssemblyDefinition.ReadAssembly(typeof(Scenario).Assembly.Location, new() { AssemblyResolver = resolver });
        var types = core.MainModule.GetTypes().ToList();
        var key = types.Where(type => type.Name is nameof(Arm) or nameof(Scenario)).SelectMany(type => type.Properties);
        var added = key.Single(property => property.Name == standIn);
        var declared = added.CustomAttributes.Single(attribute => attribute.AttributeType.Name == nameof(SettingAttribute)).Properties;
        Assert.True(declared.Remove(declared.Single(entry => entry.Name == nameof(SettingAttribute.Changes))));

        var steps = types
            .Where(type => readers.Contains((type.DeclaringType ?? type).Name))
            .SelectMany(type => type.Methods.Where(method => method.HasBody))
            .SelectMany(method => method.Body.Instructions);
        foreach (var step in steps.Where(step => (step.Operand as MethodReference)?.Name == $"get_{real}"))
        {
            step.Operand = added.GetMethod;
        }

        var stream = new MemoryStream();
        core.Write(stream);
        stream.Position = 0;
        return stream;
    }
}
