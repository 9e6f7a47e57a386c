using System.Net.Security;
using System.Security.Authentication;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Npgsql;
using Serilog;

namespace CFoSR.Actors.Stores;

/// <summary>Checks a server's certificate whenever psql would. Npgsql alone checks it only under the modes that say so.</summary>
internal sealed class PostgresTls
{
    private const string SystemRoots = "system";

    private static readonly string[] Versions = ["TLSv1", "TLSv1.1", "TLSv1.2", "TLSv1.3"];

    private int leastVersion = 2;
    private int mostVersion = 3;
    private bool hasVersions;
    private bool trustsSystem;

    /// <summary>The name that the certificate must have, for each address that <c>hostaddr</c> gives.</summary>
    public Dictionary<string, string> HostNames { get; } = [];

    /// <summary>Takes a setting of its own. It returns false for any other.</summary>
    public bool TrySet(string key, string value)
    {
        var version = Array.FindIndex(Versions, name => name.Equals(value, StringComparison.OrdinalIgnoreCase));
        if (key is not ("ssl_min_protocol_version" or "ssl_max_protocol_version") || version < 0)
        {
            return false;
        }

        hasVersions = true;
        (leastVersion, mostVersion) = key == "ssl_min_protocol_version" ? (version, mostVersion) : (leastVersion, version);
        return true;
    }

    /// <summary>Returns the modes to try in turn, and sets the root certificate that they need.</summary>
    /// <param name="settings">The address.</param>
    /// <param name="isOfPsql">Whether it is in a form of psql's. In Npgsql's form, the system's roots are the default.</param>
    /// <param name="hasNames">Whether the hosts have names, and not only <c>hostaddr</c>.</param>
    public SslMode[] Modes(NpgsqlConnectionStringBuilder settings, bool isOfPsql, bool hasNames)
    {
        trustsSystem = settings.RootCertificate == SystemRoots;
        var mode = trustsSystem && !settings.ShouldSerialize("SSL Mode") ? SslMode.VerifyFull : settings.SslMode;
        Require(
            leastVersion <= mostVersion && mostVersion >= 2,
            "ssl_max_protocol_version must be TLSv1.2 or more, and no less than the least"
        );
        Require(!trustsSystem || mode == SslMode.VerifyFull, "sslrootcert=system needs sslmode=verify-full");
        if (mode == SslMode.Disable || settings.Host!.Split(',').All(host => host.StartsWith('/') || host.StartsWith('@')))
        {
            return [SslMode.Disable];
        }

        var key = settings.SslKey ?? LibpqFiles.Named("postgresql.key");
        Require(!LibpqFiles.IsOpenToOthers(key, isKey: true), $"other users can read the key {key}. Run chmod 600 on it");
        Require(hasNames || mode != SslMode.VerifyFull, "sslmode=verify-full needs host beside hostaddr");
        var root = settings.RootCertificate ?? LibpqFiles.Named("root.crt");
        var hasRoot = !trustsSystem && Path.Exists(root);
        if (hasRoot && !HoldsCertificate(root))
        {
            // Docker makes a folder where a mounted file is missing. Without its root, psql makes no TLS connection at all.
            Require(mode is SslMode.Prefer or SslMode.Allow, $"the root certificate {root} is a folder, or holds no certificate");
            Log.Warning("The root certificate {Root} is a folder, or holds no certificate. So the store is reached without TLS.", root);
            return [SslMode.Disable];
        }

        var own = settings.SslCertificate;
        Require(settings.SslKey is null || !Path.Exists(own) || HoldsCertificate(own), $"{own} is a folder, or holds no certificate");
        var crl = LibpqFiles.Named("root.crl");
        Require(
            !(hasRoot || trustsSystem) || !File.Exists(crl),
            $"{crl} lists revoked certificates, and sslcrl is not a setting that cfosr takes"
        );
        Require(
            hasRoot
                || trustsSystem
                || mode is not (SslMode.VerifyCA or SslMode.VerifyFull)
                || (!isOfPsql && settings.RootCertificate is null),
            $"sslmode needs a root certificate, and there is no {root}. Give sslrootcert=FILE, or sslrootcert=system"
        );
        settings.RootCertificate = hasRoot ? root : null;
        return (mode, hasRoot) switch
        {
            // Npgsql lets the check be replaced only under this mode.
            _ when trustsSystem => [SslMode.Require],
            (SslMode.Require, true) => [SslMode.VerifyCA],
            (SslMode.Prefer, true) => [SslMode.VerifyCA, SslMode.Disable],
            (SslMode.Allow, true) => [SslMode.Disable, SslMode.VerifyCA],
            _ => [mode],
        };
    }

    public void Apply(SslClientAuthenticationOptions options)
    {
        options.TargetHost = HostNames.GetValueOrDefault(options.TargetHost ?? "", options.TargetHost ?? "");
        if (trustsSystem)
        {
            options.RemoteCertificateValidationCallback = (_, _, _, errors) => errors == SslPolicyErrors.None;
        }

        if (hasVersions)
        {
            options.EnabledSslProtocols = (leastVersion <= 2 ? SslProtocols.Tls12 : 0) | (mostVersion == 3 ? SslProtocols.Tls13 : 0);
        }
    }

    private static bool HoldsCertificate(string path)
    {
        try
        {
            var all = new X509Certificate2Collection();
            all.ImportFromPemFile(path);
            using var first = all.Count > 0 ? all[0] : X509CertificateLoader.LoadCertificateFromFile(path);
            return true;
        }
        catch (Exception error) when (error is CryptographicException or IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }

    private static void Require(bool holds, string otherwise)
    {
        if (!holds)
        {
            throw new InputException($"--store: {otherwise}.");
        }
    }
}
