using BenchmarkDotNet.Running;
using CFoSR.Benchmarks;

CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;
switch (args)
{
    case ["engines", .. var options]:
        BenchmarkRunner.Run<EngineBenchmarks>(args: options);
        break;
    case ["planner"]:
        PlannerBenchmark.Run();
        break;
    case ["planner", var releasedCore]:
        ReleaseBenchmark.Run(releasedCore);
        break;
    case ["ceiling"]:
        CeilingBenchmark.Run();
        break;
    case ["search" or "scale" or "start-up", var tool]:
        using (var commands = new CommandBenchmarks(Path.GetFullPath(tool)))
        {
            (
                args[0] switch
                {
                    "search" => commands.Search,
                    "scale" => commands.Scale,
                    _ => (Action)commands.StartUp,
                }
            )();
        }

        break;
    default:
        Console.Error.WriteLine(
            "Give engines, ceiling, planner, planner with the path of a release's CFoSR.Core.dll, or one of search, scale and start-up with the path of an installed cfosr."
        );
        return 2;
}

return 0;
