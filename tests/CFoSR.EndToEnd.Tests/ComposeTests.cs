using YamlDotNet.Serialization;

namespace CFoSR.EndToEnd.Tests;

/// <summary>No container is started. The compose file is validated, and its commands are run as local processes.</summary>
[Collection(Postgres.Collection)]
[Trait(Soak.Category, Soak.Name)]
public class ComposeTests : Workbench
{
    [SkippableFact]
    public void The_compose_files_commands_run_a_study_over_tls_on_postgresql()
    {
        Needs(Postgres.Server is not null, Postgres.What);
        Needs(Tool.OnPath("docker-compose") is not null, "docker-compose");
        Variables = [("CFOSR_STORE_PASSWORD", Postgres.Password)];
        var services = new DeserializerBuilder()
            .IgnoreUnmatchedProperties()
            .WithCaseInsensitivePropertyMatching()
            .Build()
            .Deserialize<ComposeFile>(StartProgram("docker-compose", "-f", Repository.At("docker/compose.yaml"), "config").Exits().Output)
            .Services;
        var postgres = services["postgres"].Environment;
        Assert.Equal(postgres["POSTGRES_PASSWORD"], services["coordinator"].Environment["CFOSR_STORE_PASSWORD"]);

        // What Docker would provide: the services' addresses, and each service's own volumes.
        (string From, string To)[] addresses =
        [
            ($"postgres://{postgres["POSTGRES_USER"]}@postgres:5432/{postgres["POSTGRES_DB"]}", Postgres.NewDatabase()),
            ("coordinator:7400", Tool.FreeAddress()),
        ];
        Up("certs").Exits();
        var (coordinator, workers) = (Up("coordinator"), new[] { Up("worker"), Up("worker") });
        coordinator.Exits();
        Assert.Contains(workers, worker => worker.Errors.Contains("Joined the study"));
        Run("sweep", Example("gantry-line"), "--out", "local");
        Assert.Equal(Read("local/results.csv"), Read("results/sweep/results.csv"));
        Assert.False(File.Exists(Folder["certs/ca.pem"]));

        Tool Up(string name)
        {
            var mounts = services[name]
                .Volumes.Select(volume =>
                    volume is string text
                        ? text.Split(':')
                        : [(string)((Dictionary<object, object>)volume)["source"], (string)((Dictionary<object, object>)volume)["target"]]
                )
                .ToList();
            Variables =
            [
                ("CFOSR_STORE_PASSWORD", null),
                .. services[name].Environment.Select(variable => (variable.Key, (string?)variable.Value)),
            ];
            return Start([
                .. services[name]
                    .Command.Select(word => addresses.Aggregate(word, (text, address) => text.Replace(address.From, address.To)))
                    .Select(word =>
                        System.Text.RegularExpressions.Regex.Replace(word, "(?<=^|=)/[a-z]+", path =>
                            Folder[mounts.Single(mount => mount[1] == path.Value)[0]]
                        )
                    ),
            ]);
        }
    }

    private sealed class ComposeFile
    {
        public Dictionary<string, Service> Services { get; set; } = [];
    }

    private sealed class Service
    {
        public List<string> Command { get; set; } = [];

        public List<object> Volumes { get; set; } = [];

        public Dictionary<string, string> Environment { get; set; } = [];
    }
}
