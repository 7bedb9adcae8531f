using System.IO.Pipelines;
using OmniSharp.Extensions.LanguageServer.Protocol.Document;
using OmniSharp.Extensions.LanguageServer.Protocol.Models;
using OmniSharp.Extensions.LanguageServer.Protocol.Server.Capabilities;
using OmniSharp.Extensions.LanguageServer.Server;

namespace InvariantDsl.Cli.Lsp;

/// <summary>Connects the protocol's messages to the open files. It reads models, and never solves one.</summary>
internal static class Server
{
    /// <returns>The protocol's exit code: 0 where the editor asked for a shutdown before it left, and else 1.</returns>
    public static async Task<int> RunAsync(Stream input, Stream output, CancellationToken cancellation)
    {
        Pipe toLibrary = new(new PipeOptions(pauseWriterThreshold: 0)), fromLibrary = new();
        var lifecycle = new Lifecycle(output, toLibrary.Writer.AsStream());

        LanguageServer? server = null;
        var files = new OpenFiles(diagnostics => server!.TextDocument.PublishDiagnostics(diagnostics));
        server = LanguageServer.PreInit(options =>
            Route(options.WithInput(toLibrary.Reader).WithOutput(fromLibrary.Writer), files));
        var starting = server.Initialize(cancellation);
        var relaying = OnOwnThread(() => lifecycle.Relay(fromLibrary.Reader.AsStream()));
        var exitCode = 1;
        var admitting = OnOwnThread(() => exitCode = lifecycle.Admit(input));

        // Relaying ends only where the editor no longer listens.
        var ended = Task.WhenAny(admitting, relaying);
        await await Task.WhenAny(starting, ended).WaitAsync(cancellation);
        await ended.WaitAsync(cancellation);
        if (admitting.IsCompleted)
        {
            await admitting;
        }

        return exitCode;
    }

    private static Task OnOwnThread(Action work) =>
        Task.Factory.StartNew(work, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    private static void Route(LanguageServerOptions options, OpenFiles files)
    {
        // Otherwise an edit to any file fails the requests that are under way.
        options.WithContentModifiedSupport(false);
        options.WithServerInfo(new ServerInfo { Name = "invc", Version = VerdictSummary.Version });
        options.OnTextDocumentSync(
            TextDocumentSyncKind.Full,
            uri => new TextDocumentAttributes(uri, "inv"),
            onOpenHandler: opened => files.Update(opened.TextDocument.Uri, opened.TextDocument.Version, opened.TextDocument.Text),
            onCloseHandler: closed => files.Close(closed.TextDocument.Uri),
            onChangeHandler: changed =>
            {
                if (changed.ContentChanges.LastOrDefault() is { } change)
                {
                    files.Update(changed.TextDocument.Uri, changed.TextDocument.Version, change.Text);
                }
            },
            onSaveHandler: (DidSaveTextDocumentParams _) => { },
            (_, _) => new TextDocumentSyncRegistrationOptions(TextDocumentSyncKind.Full));
        options.OnCompletion(
            async (CompletionParams request) =>
                new CompletionList(await files.FindAsync(request.TextDocument.Uri) is { } document
                    ? Completions.At(document, request.Position)
                    : []),
            (_, _) => new CompletionRegistrationOptions());
        options.OnHover(
            async (HoverParams request) =>
                await files.FindAsync(request.TextDocument.Uri) is { } document ? Hovers.At(document, request.Position) : null,
            (_, _) => new HoverRegistrationOptions());
        options.OnDefinition(
            async (DefinitionParams request) =>
                (await files.FindAsync(request.TextDocument.Uri))?.DefinitionAt(request.Position) is { } range
                    ? new LocationOrLocationLinks(new Location { Uri = request.TextDocument.Uri, Range = range })
                    : new LocationOrLocationLinks(),
            (_, _) => new DefinitionRegistrationOptions());
    }
}
