using System.Security.Cryptography;
using CFoSR.Actors.Cluster;
using CFoSR.Cli.Shell;
using CFoSR.Files.Results;
using CFoSR.Reports.Pages;

namespace CFoSR.Cli.Commands;

internal sealed class CertsCommand()
    : ToolCommand(
        "certs",
        "Make a private CA and a file for each node, for --tls. Files that are there already are kept.",
        Out,
        Nodes,
        Authority
    )
{
    private static readonly Option<string> Out = new("--out", "-o")
    {
        HelpName = "DIR",
        Description = "The folder for the nodes' files.",
        DefaultValueFactory = _ => "certs",
    };
    private static readonly Option<string> Nodes = new("--nodes")
    {
        HelpName = "A,B,…",
        Description = "The nodes' names. Many workers may share one file.",
        DefaultValueFactory = _ => "coordinator,worker",
    };
    private static readonly Option<string> Authority = Text(
        "--ca",
        "FILE",
        "The CA's certificate and key. No node needs it. [default: OUT/ca.pem]"
    );

    public override Task RunAsync(Invocation call)
    {
        var output = new OutputFolder(call.Get(Out)!);
        var authority = OutputFile.At(call.Get(Authority) ?? output["ca.pem"], Authority.Name);
        var names = call.Get(Nodes)!.Split(',', StringSplitOptions.TrimEntries);
        Bounds.Require(
            Nodes.Name,
            Array.TrueForAll(names, name =>
                name is { Length: > 0 and <= 60 } and not "ca"
                && name.All(letter => char.IsAsciiLetterOrDigit(letter) || letter is '-' or '_' or '.')
            ),
            $"give names of letters, digits, dots and dashes, other than 'ca'."
        );
        var paths = Array.ConvertAll(names, name => output[$"{name}.pem"]);
        if (!File.Exists(authority) && Array.Find(paths, File.Exists) is { } orphan)
        {
            throw new InputException(
                $"{orphan} is there already, but its CA is not at {authority}. Name that with --ca, or give an empty --out."
            );
        }

        WriteOnce(authority, CertificateAuthority.Create);
        try
        {
            Array.ForEach(names, name =>
                WriteOnce(output[$"{name}.pem"], () => CertificateAuthority.Issue(File.ReadAllText(authority), name))
            );
        }
        catch (Exception error) when (error is CryptographicException or ArgumentException)
        {
            throw new InputException($"{authority}: this is not a CA's certificate and key, as `cfosr certs` writes them.");
        }

        call.Print(
            () => new() { ["ca"] = authority, ["nodes"] = JsonForms.ListOf(paths, path => path) },
            terminal =>
                terminal.Lines(
                    $"Give each node its file with --tls: {Words.List(paths)}.",
                    $"Keep {authority} to yourself: whoever has it can admit nodes."
                )
        );
        return Task.CompletedTask;
    }

    private static void WriteOnce(string path, Func<string> make)
    {
        if (!File.Exists(path))
        {
            var pem = System.Text.Encoding.ASCII.GetBytes(make());
            AtomicFile.Write(path, stream => stream.Write(pem), isSecret: true);
        }
    }
}
