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
    case ["planner-speed"]:
        PlannerSpeedBenchmark.Run();
        break;
    case ["paper-fit"]:
        await PaperFit.RunAsync();
        break;
    case ["arms"]:
        ArmsBenchmark.Run();
        break;
    case ["ceiling"]:
        CeilingBenchmark.Run();
        break;
    case ["evolve"]:
        await EvolveBenchmark.RunAsync();
        break;
    case ["long-lines"]:
        LongLineBenchmark.Run();
        break;
    case ["search", var tool, var released, .. var only]:
        using (var search = new SearchBenchmark(Path.GetFullPath(tool), Path.GetFullPath(released), string.Join(' ', only)))
        {
            search.Run();
        }

        break;
    case ["design" or "late-sweep" or "crowds", var tool, var released]:
        using (var commands = new CommandBenchmarks(Path.GetFullPath(tool)))
        {
            Action<string> benchmark = args[0] switch
            {
                "design" => commands.Design,
                "late-sweep" => commands.LateSweep,
                _ => commands.Crowds,
            };
            benchmark(Path.GetFullPath(released));
        }

        break;
    case ["long-logs" or "track" or "start-up", var tool]:
        using (var commands = new CommandBenchmarks(Path.GetFullPath(tool)))
        {
            Action benchmark = args[0] switch
            {
                "long-logs" => commands.LongLogs,
                "track" => commands.Track,
                _ => commands.StartUp,
            };
            benchmark();
        }

        break;
    case ["job-cost" or "thousand-workers" or "wide-evolution" or "large-sweep", _, ..]:
        using (var coordinator = new CoordinatorBenchmarks())
        {
            var tools = Array.ConvertAll(args[1..], Path.GetFullPath);
            Action benchmark = args[0] switch
            {
                "job-cost" when tools.Length > 1 => () => coordinator.CostOfJob(4, 5, tools),
                "job-cost" => () => coordinator.CostOfJob(4, 7, tools),
                "thousand-workers" => () => coordinator.ThousandWorkers(tools[0]),
                "wide-evolution" => () => coordinator.WideEvolution(tools[0]),
                _ => () => coordinator.LargeSweep(tools[0]),
            };
            benchmark();
        }

        break;
    case ["library", var tool]:
        LibraryBenchmark.Run(Path.GetFullPath(tool));
        break;
    case ["link", var tool]:
        LinkBenchmark.Run(Path.GetFullPath(tool));
        break;
    case ["stand-ins", var address, var workers, var jobMs]:
        await StandIn.RunNodeAsync(
            address,
            int.Parse(workers, CultureInfo.InvariantCulture),
            double.Parse(jobMs, CultureInfo.InvariantCulture)
        );
        break;
    default:
        Console.Error.WriteLine("Give the words that docs/performance.md names for a benchmark, such as engines.");
        return 2;
}

return 0;
