using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace CFoSR.EndToEnd.Tests;

/// <summary>The same addresses and variables go to psql and to the tool, against a real server with TLS.</summary>
[Trait(Soak.Category, Soak.Name)]
public class PsqlParityTests : ServerLab
{
    // The database "tls" takes only TLS, and "plain" only connections without it. The server's certificate is for db.example.
    private const string Tls = "host=10.77.0.1 user=ann dbname=tls";
    private const string Named = "host=db.example hostaddr=10.77.0.1 user=ann dbname=tls";
    private const string Password = "PGPASSWORD=s3cret";

    private static readonly (string Variables, string Address)[] Alike =
    [
        (Password, $"{Tls} sslmode=require"),
        (Password, $"{Tls} sslmode=require sslrootcert=wrong.pem"),
        (Password, $"{Tls} sslrootcert=wrong.pem"),
        (Password, $"{Tls} sslmode=allow sslrootcert=ca.pem"),
        (Password, $"{Tls} sslmode=verify-ca"),
        (Password, $"{Tls} sslmode=verify-full sslrootcert=ca.pem"),
        (Password, $"{Tls} dbname=plain sslrootcert=wrong.pem"),
        (Password, $"{Tls} dbname=plain requiressl=1"),
        (Password, $"{Tls} dbname=plain channel_binding=require sslmode=disable"),
        (Password, $"{Tls} dbname=postgres channel_binding=require"),
        (Password, $"{Tls} ssl_min_protocol_version=TLSv1.3"),
        (Password, $"{Tls} target_session_attrs=standby"),
        (Password, $"{Tls} gssencmode=require"),
        (Password, "hostaddr=10.77.0.1 user=ann dbname=tls sslmode=verify-full sslrootcert=ca.pem"),
        (Password, $"{Named} host=other.example sslmode=verify-full sslrootcert=ca.pem"),
        ("PGPASSFILE=pgpass", $"{Named} sslmode=verify-full sslrootcert=ca.pem"),
        ("PGPASSFILE=pgpass", Tls),
        ("PGPASSFILE=open-pgpass", Tls),
        ($"{Password} HOME=wrong-home", $"{Tls} sslmode=require"),
        ($"{Password} PGSSLMODE=verify-full PGSSLROOTCERT=wrong.pem", Named),
        ($"{Password} PGSSLMODE=verify-full PGSSLROOTCERT=wrong.pem", $"{Named} sslrootcert=ca.pem"),
        ($"{Password} PGSSLMODE=disable", Tls),
        ($"{Password} PGREQUIRESSL=1", $"{Tls} dbname=plain"),
        ($"{Password} PGSERVICE=none", Tls),
        ($"{Password} PGSERVICEFILE=services PGSERVICE=trusting PGSSLROOTCERT=wrong.pem", Tls),
        ($"{Password} PGSERVICEFILE=services PGSERVICE=wary", Tls),
        ($"{Password} PGSERVICEFILE=services PGSERVICE=wary", "service=trusting"),
        (Password, $"{Tls} sslmode=require sslrootcert=home"),
        (Password, $"{Tls} dbname=plain sslrootcert=pgpass"),
        ($"{Password} PGSSLCRL=wrong.pem", $"{Tls} sslmode=verify-full sslrootcert=ca.pem"),
    ];

    [SkippableFact]
    public void The_tool_connects_just_where_psql_does()
    {
        Prepare();
        var outcomes = Alike
            .Select(given => (given, Psql: Psql(given.Variables, given.Address).Ends() == 0, Tool: LogsIn(given.Variables, given.Address)))
            .ToList();
        Assert.All(outcomes, outcome => Assert.Equal(outcome.Psql, outcome.Tool));
        Assert.InRange(outcomes.Count(outcome => outcome.Psql), 5, outcomes.Count - 5);

        // Only a newer psql knows this value.
        const string System = $"{Named} sslrootcert=system";
        Assert.Contains("is not trusted", Study(Password, System).Exits(1).Errors);
        Assert.True(LogsIn($"{Password} SSL_CERT_FILE=ca.pem PGSSLROOTCERT=system", Named));

        // A whole study shows that the journal's connections are made alike.
        var variables = "PGDATABASE=third PGUSER=ann PGHOST=db.example PGPASSFILE=pgpass PGSSLMODE=verify-full PGSSLROOTCERT=ca.pem";
        var elsewhere = Study(variables, "postgresql://?hostaddr=10.77.0.1").Exits();
        Assert.Contains("results of that version are in the database ann", elsewhere.Errors);
        Assert.Equal("2", Psql(Password, $"{Tls} dbname=third", "SELECT format FROM cfosr_store").Exits().Output.Trim());
    }

    private static X509Certificate2 Authority(ECDsa key)
    {
        var request = new CertificateRequest($"CN={Guid.NewGuid()}", key, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority());
        return request.CreateSelfSigned(DateTimeOffset.Now.AddDays(-2), DateTimeOffset.Now.AddDays(2));
    }

    // The stores claim a newer format, so the tool stops as soon as it is in.
    private bool LogsIn(string variables, string address) =>
        Study(variables, address) is var study && study.Ends() == 1 && study.Errors.Contains("has format 99");

    private Tool Psql(string variables, string address, string sql = "SELECT 1") =>
        With(variables, "psql", address, "--no-password", "--no-psqlrc", "--tuples-only", "--command", sql);

    private Tool Study(string variables, string address) =>
        With(
            variables,
            Tool.Cfosr,
            "optimize",
            Example("paper-cell"),
            "--no-baselines",
            "--replications",
            "1",
            "--set",
            "flow.duration_s=2",
            "--store",
            address
        );

    private Tool With(string variables, params string[] command) =>
        On(1, ["env", $"HOME={Folder["home"]}", .. variables.Replace("HOME=", $"HOME={Folder.Path}/").Split(' '), .. command]);

    private void Prepare()
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        using var otherKey = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        using var serverKey = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        using var authority = Authority(key);
        using var wrong = Authority(otherKey);
        var request = new CertificateRequest("CN=db.example", serverKey, HashAlgorithmName.SHA256);
        var names = new SubjectAlternativeNameBuilder();
        names.AddDnsName("db.example");
        request.CertificateExtensions.Add(names.Build());
        using var server = request.Create(authority, DateTimeOffset.Now.AddDays(-1), DateTimeOffset.Now.AddDays(1), [1]);
        Directory.CreateDirectory(Folder["wrong-home/.postgresql"]);
        Directory.CreateDirectory(Folder["home"]);
        Folder.Write("ca.pem", authority.ExportCertificatePem());
        Folder.Write("wrong.pem", wrong.ExportCertificatePem());
        Folder.Write("wrong-home/.postgresql/root.crt", wrong.ExportCertificatePem());
        Folder.Write("server.pem", $"{server.ExportCertificatePem()}\n{serverKey.ExportPkcs8PrivateKeyPem()}");
        Folder.Write("pgpass", "#db.example:*:*:*:no\ndb.example:1:*:*:no\ndb.example:5432:*:ann:s3cret\n");
        var service = $"{Tls.Replace(' ', '\n')}\nsslmode=verify-ca";
        Folder.Write("services", $"# Two roots.\n[trusting]\n{service}\nsslrootcert=ca.pem\n\n[wary]\n{service}\nsslrootcert=wrong.pem\n");
        Folder.Write("open-pgpass", "*:*:*:*:s3cret\n");
        Shell(1, "chmod 600 server.pem pgpass; chmod 644 open-pgpass");
        StartServer(
            "hostssl tls,third ann all scram-sha-256\nhostnossl plain ann all scram-sha-256\nhost postgres all all trust\n",
            "--ssl=on",
            "--ssl-max-protocol-version=TLSv1.2",
            $"--ssl-cert-file={Folder["server.pem"]}",
            $"--ssl-key-file={Folder["server.pem"]}",
            "--fsync=off"
        );
        Query("CREATE USER ann PASSWORD 's3cret' SUPERUSER");
        Array.ForEach(["tls", "plain", "third"], name => Query($"CREATE DATABASE {name}"));
        Array.ForEach(
            ["tls", "plain", "postgres"],
            name => Psql(Password, $"{Tls} dbname={name}", "SELECT 99 AS format INTO cfosr_store").Exits()
        );
    }
}
