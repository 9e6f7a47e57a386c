using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using CFoSR.Actors.Cluster;
using CFoSR.Actors.Stores;
using Npgsql;

namespace CFoSR.Actors.Tests;

public class AddressTests
{
    [Theory]
    [InlineData("postgres://ann:s3c:ret@db.example:5433/coal", "db.example:5433", "s3c:ret")]
    [InlineData("postgres://ann:s3c%2Fr@et@[::1]/coal", "[::1]:5432", "s3c/r@et")]
    [InlineData("postgresql://ann@db.example:5433/coal?password=s3cret&sslmode=require", "db.example:5433", "s3cret")]
    [InlineData("postgresql://a.example:1,[::1]:2,b.example/coal?user=ann&password=s3cret", "a.example:1,[::1]:2,b.example", "s3cret")]
    [InlineData("postgresql:///coal?host=%2Frun%2Fpostgresql&user=ann&password=s3cret", "/run/postgresql:5432", "s3cret")]
    [InlineData("Host=db.example;Password='s3c;ret';Username=ann;Database=coal", "db.example:5432", "s3c;ret")]
    [InlineData("Server=db.example; Port=7; User Id=ann; Pwd=s3c ret; Database=coal", "db.example:7", "s3c ret")]
    [InlineData("host=db.example password=s3cret user=ann dbname=coal", "db.example:5432", "s3cret")]
    [InlineData("password=s3c;ret host = db.example user=ann dbname=coal", "db.example:5432", "s3c;ret")]
    [InlineData(@"dbname=coal host=a,b port=1,2 user=ann password='s3c \'ret'", "a:1,b:2", "s3c 'ret")]
    public void A_store_is_named_as_psql_or_npgsql_would_and_its_password_shows_nowhere(string text, string hosts, string password)
    {
        var address = new PostgresAddress(text);
        Assert.True(PostgresAddress.Names(text));
        Assert.Equal($"postgres://ann@{hosts}/coal", address.ToString());
        Assert.Equal(password, new NpgsqlConnectionStringBuilder(address.ConnectionString).Password);
        Assert.DoesNotMatch("s3c|ret", Passwords.Remove(text));
        Assert.Equal(address.ToString(), new PostgresAddress(Passwords.Remove(text)).ToString());
    }

    [Fact]
    public void Psqls_settings_reach_the_connection()
    {
        using var folder = new TempFolder();
        var root = folder.Write("ca.pem", Certificate()).Replace('\\', '/');
        var address = new PostgresAddress(
            $"host=a,b port=7 sslmode=verify-full sslrootcert={root} connect_timeout=9 application_name=x keepalives=1"
        );
        var settings = new NpgsqlConnectionStringBuilder(address.ConnectionString);
        Assert.Equal(
            (7, SslMode.VerifyFull, root, 9, "x", true, "read-write"),
            (
                settings.Port,
                settings.SslMode,
                settings.RootCertificate,
                settings.Timeout,
                settings.ApplicationName,
                settings.TcpKeepAlive,
                settings.TargetSessionAttributes
            )
        );
    }

    [Theory]
    [InlineData(null)]
    [InlineData("")]
    [InlineData("junk")]
    public void A_root_certificate_that_is_none_is_refused_by_name(string? text)
    {
        using var folder = new TempFolder();
        var root = (text is null ? Directory.CreateDirectory(folder["ca.pem"]).FullName : folder.Write("ca.pem", text)).Replace('\\', '/');
        var refusal = Assert.Throws<InputException>(() => new PostgresAddress($"host=a sslmode=require sslrootcert={root}"));
        Assert.Contains(root, refusal.Message);
    }

    [Fact]
    public void The_tail_of_a_password_with_a_semicolon_is_not_named() =>
        Assert.Contains(
            "the part after the password is not",
            Assert.Throws<InputException>(() => new PostgresAddress("Host=a;Pwd=s3c;ret=1")).Message
        );

    [Theory]
    [InlineData("host=a colour=blue password=s3cret", "colour is not a setting")]
    [InlineData("Host=a;Colour=blue;Password=s3cret", "colour is not a setting")]
    [InlineData("host=a password=s3c ret", "what follows password is not KEY=VALUE")]
    [InlineData("host=a password=s3c ret=1", "the part after the password is not a setting")]
    [InlineData("host=a password='s3cret", "what follows host is not KEY=VALUE")]
    [InlineData("host=a password=s3cret sslmode=always", "sslmode has a value that is not allowed")]
    [InlineData("host=a,b,c port=1,2 password=s3cret", "one for each host")]
    [InlineData("postgres://ann:s3cret@a:99999/coal", "port has a value")]
    [InlineData("postgres://ann:s3c/ret@a/coal", "not a valid URL")]
    [InlineData("postgres://ann@a/coal;password=s3cret", "dbname runs on into a password")]
    [InlineData("postgres://ann@a/coal&password=s3cret", "dbname runs on into a password")]
    [InlineData("postgres://ann@a/coal password=s3cret", "dbname runs on into a password")]
    [InlineData("postgres://ann@a/coal?sslmode=require;password=s3cret", "sslmode has a value that is not allowed")]
    [InlineData("postgres:/ann:s3cret@a/coal", "not KEY=VALUE")]
    public void What_is_refused_is_named_and_the_password_is_not(string text, string cause)
    {
        var message = Assert.Throws<InputException>(() => new PostgresAddress(text)).Message;
        Assert.Contains(cause, message);
        Assert.DoesNotMatch(@"s3c|\bret\b", message + Passwords.Remove(text));
    }

    [Theory]
    [InlineData("127.0.0.1:7400", true)]
    [InlineData("LocalHost:7400", true)]
    [InlineData("[::1]:7400", true)]
    [InlineData("7400", true)]
    [InlineData("0.0.0.0:7400", false)]
    [InlineData("127.0.0.1.example:7400", false)]
    public void Only_loopback_goes_without_tls(string text, bool isAllowed) =>
        Assert.Equal(
            isAllowed,
            Record.Exception(() => NodeOptions.CheckSafe(Endpoint.Parse(text, "--listen"), "--listen", hasTls: false, insecure: false))
                is null
        );

    [Fact]
    public void An_ipv6_address_has_one_spelling() => Assert.Equal("[fd00::1]:7", Endpoint.Parse("[FD00:0:0::01]:7", "--join").ToString());

    private static string Certificate()
    {
        using var key = ECDsa.Create();
        var request = new CertificateRequest("CN=root", key, HashAlgorithmName.SHA256);
        using var certificate = request.CreateSelfSigned(DateTimeOffset.Now, DateTimeOffset.Now.AddDays(1));
        return certificate.ExportCertificatePem();
    }
}
