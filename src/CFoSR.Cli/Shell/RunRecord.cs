using System.Reflection;
using CFoSR.Files.Results;

namespace CFoSR.Cli.Shell;

/// <summary>Says in a folder of results what made them.</summary>
internal static class RunRecord
{
    public static string Version =>
        typeof(RunRecord).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion;

    public static void WriteRunRecord(this Invocation call, string folder)
    {
        // The options are left out, as they can hold hosts and passwords.
        var record = new JsonObject
        {
            ["version"] = Version,
            ["command"] = call.CommandName,
            ["seed"] = call.Get(ScenarioCommand.Seed),
            ["scenario_digest"] = Invariant($"{call.Scenarios.Aggregate(UInt128.Zero, (all, file) => all ^ file.Digest):x32}"),
        };
        AtomicFile.WriteText(Path.Combine(folder, ShiftFiles.Run), Invocation.TextOf(record));
    }
}
