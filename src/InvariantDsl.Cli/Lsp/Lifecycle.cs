using System.Text;
using System.Text.Json;

namespace InvariantDsl.Cli.Lsp;

/// <summary>
/// Stands between the editor and the library, and lets messages in only from <c>initialize</c> to <c>shutdown</c>. The library
/// would refuse an early request without its id, and go on serving after the end.
/// </summary>
internal sealed class Lifecycle(Stream toEditor, Stream toLibrary)
{
    private const int ParseError = -32700, InvalidRequest = -32600, ServerNotInitialized = -32002;

    /// <summary>How long an editor that has left, or asked the server to, is still owed its answers.</summary>
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(2);

    /// <summary>Far more than the library takes to start.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(1);

    /// <summary>By the id of each request that the library has yet to answer: whether that went well.</summary>
    private readonly Dictionary<string, TaskCompletionSource<bool>> unanswered = [];

    private bool isInitialized, isShutDown;

    /// <summary>Reads the editor's messages until it asks the server to exit, or is gone.</summary>
    /// <returns>The protocol's exit code: 0 where the editor asked for a shutdown first, and else 1.</returns>
    public int Admit(Stream fromEditor)
    {
        foreach (var body in Frames.Read(fromEditor))
        {
            var message = Message.Of(body);
            if (message?.Method == "exit")
            {
                break;
            }

            Admit(message, body);
        }

        Task[] owed;
        lock (unanswered)
        {
            owed = [.. unanswered.Values.Select(answer => answer.Task)];
        }

        Task.WaitAll(owed, Grace);
        return isShutDown ? 0 : 1;
    }

    /// <summary>Hands the library's messages to the editor.</summary>
    public void Relay(Stream fromLibrary)
    {
        foreach (var body in Frames.Read(fromLibrary))
        {
            Frames.Write(toEditor, body);
            lock (unanswered)
            {
                if (Message.Of(body) is { Method: null, Id: { } id } reply && unanswered.Remove(id, out var answer))
                {
                    answer.SetResult(!reply.IsError);
                }
            }
        }
    }

    private void Admit(Message? message, byte[] body)
    {
        switch (message)
        {
            case null:
                Refuse("null", ParseError, "The message is no JSON object.");
                break;
            case { Method: not null, Id: { } id } when isShutDown:
                Refuse(id, InvalidRequest, "The server has been shut down.");
                break;
            case { Method: "initialize", Id: { } id } when isInitialized:
                Refuse(id, InvalidRequest, "The server is initialized already.");
                break;
            case { Method: "initialize", Id: { } id }:
                // The library would refuse whatever overtakes its answer.
                var answer = Request(id, body);
                isInitialized = answer.Wait(Patience) && answer.Result;
                break;
            case { Method: not null, Id: { } id } when !isInitialized:
                Refuse(id, ServerNotInitialized, "The server is not initialized.");
                break;
            case { Method: { } method, Id: { } id }:
                isShutDown = method == "shutdown";
                Request(id, body);
                break;
            case var _ when isInitialized && !isShutDown:
                Frames.Write(toLibrary, body);
                break;
        }
    }

    private Task<bool> Request(string id, byte[] body)
    {
        var answer = new TaskCompletionSource<bool>(TaskCreationOptions.RunContinuationsAsynchronously);
        lock (unanswered)
        {
            unanswered[id] = answer;
        }

        Frames.Write(toLibrary, body);
        return answer.Task;
    }

    private void Refuse(string id, int code, string reason)
    {
        FormattableString reply = $$$"""{"jsonrpc":"2.0","id":{{{id}}},"error":{"code":{{{code}}},"message":"{{{reason}}}"}}""";
        Frames.Write(toEditor, Encoding.UTF8.GetBytes(FormattableString.Invariant(reply)));
    }

    /// <param name="Method">Null in an answer.</param>
    /// <param name="Id">As JSON, in one spelling; null in a notification.</param>
    /// <param name="IsError">Whether it is an answer that tells of a failure.</param>
    private sealed record Message(string? Method, string? Id, bool IsError)
    {
        /// <summary>Null where the body is no JSON object.</summary>
        public static Message? Of(byte[] body)
        {
            try
            {
                using var document = JsonDocument.Parse(body);
                var root = document.RootElement;
                return new(
                    root.TryGetProperty("method", out var method) ? method.ToString() : null,
                    root.TryGetProperty("id", out var id) && id.ValueKind != JsonValueKind.Null ? Spelling(id) : null,
                    root.TryGetProperty("error", out _));
            }
            catch (Exception fault) when (fault is JsonException or InvalidOperationException)
            {
                return null;
            }
        }

        private static string Spelling(JsonElement id) =>
            id.ValueKind == JsonValueKind.String ? $"\"{JsonEncodedText.Encode(id.GetString()!)}\"" : id.GetRawText();
    }
}
