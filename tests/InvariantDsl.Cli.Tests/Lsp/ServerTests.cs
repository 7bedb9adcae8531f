using System.Diagnostics;
using System.Text;
using System.Text.Json.Nodes;
using InvariantDsl.Cli.Lsp;

namespace InvariantDsl.Cli.Tests.Lsp;

/// <summary>The server as a process.</summary>
public sealed class ServerTests : Workspace
{
    private const string Initialize = """{"jsonrpc":"2.0","id":1,"method":"initialize","params":{"capabilities":{}}}""";

    [FactWith("nvim")]
    public void Neovim_set_up_as_the_manual_says_underlines_completes_jumps_and_shows_values()
    {
        var manual = File.ReadAllText(Path.Combine(Repository.Root, "docs", "editors.md"));
        Write("init.lua", manual.Split("```lua")[1].Split("```")[0]);
        File.Copy(Path.Combine(Repository.Root, "tests", "InvariantDsl.Cli.Tests", "Lsp", "session.lua"), PathOf("session.lua"));

        // Before the error stand letters of two, three and four bytes; the last kind takes two UTF-16 units.
        Write("modèle 𝑥 100%.inv", """
            # 😀 The gain is the inverse of the golden ratio.
            const K = dlqr(1, 1, 1, 1)
            state 𝑥, 速度, θ
            next 𝑥 = 𝑥 - K*𝑥
            next [速度; θ] = [0; 0]
            require abs(𝑥) + abs(θ) + abs(速度) <= limt

            """);

        var outcome = Programs.Start(
            Folder, "env", $"PATH={AppContext.BaseDirectory}:{Environment.GetEnvironmentVariable("PATH")}",
            $"XDG_CACHE_HOME={Folder}", $"XDG_STATE_HOME={Folder}", $"XDG_DATA_HOME={Folder}", "LC_ALL=C.UTF-8",
            "nvim", "--headless", "-n", "-i", "NONE", "-u", "init.lua", "-c", "luafile session.lua").Finish().Exits(0);

        var seen = JsonNode.Parse(outcome.Output);
        string[] List(string key) => [.. seen[key].AsArray().GetValues<string>()];
        Assert.Equal([$"6 {Model.Rules.UnknownName.Id} limt"], List("opened"));
        Assert.Contains("const K = 0.6180339887", (string)seen["gain"]);
        Assert.Superset(new HashSet<string> { "K", "𝑥", "速度", "abs" }, List("completions").ToHashSet());
        Assert.Equal("速度, θ", (string)seen["definition"]);
        Assert.Contains(List("typed"), each => each.StartsWith('7') && each.EndsWith(" 😀", StringComparison.Ordinal));
    }

    [Fact]
    public void It_ends_with_0_after_a_shutdown()
    {
        var server = Start();
        Send(server, """{"jsonrpc":"2.0","id":2,"method":"shutdown"}""");
        ReadUpTo(server, "\"id\":2");
        Send(server, """{"jsonrpc":"2.0","method":"exit"}""");
        Assert.Equal("", server.Finish().Exits(0).Error);
    }

    [Fact]
    public void It_serves_only_from_initialize_to_shutdown_and_refuses_other_requests_by_their_ids()
    {
        static string Request(string id, string method) =>
            $$$"""{"jsonrpc":"2.0","id":{{{id}}},"method":"{{{method}}}","params":{"textDocument":{"uri":"file:///a.inv"},"""
            + """ "position":{"line":0,"character":1}}}""";
        const string Open = """
            {"jsonrpc":"2.0","method":"textDocument/didOpen",
             "params":{"textDocument":{"uri":"file:///a.inv","languageId":"inv","version":1,"text":"state"}}}
            """;
        string[] messages =
        [
            Request("\"early\"", "textDocument/hover"), Open, Request("2", "shutdown"), "{oops", Initialize,
            """{"jsonrpc":"2.0","method":"initialized","params":{}}""", Request("3", "textDocument/hover"),
            Request("4", "initialize"), """{"jsonrpc":"2.0","id":5,"method":"shutdown"}""",
            Open, Request("6", "textDocument/hover"), Request("7", "shutdown"), """{"jsonrpc":"2.0","method":"exit"}""",
        ];
        var server = Launch();
        Array.ForEach(messages, message => Send(server, message));

        var replies = Frames.Read(new MemoryStream(Encoding.UTF8.GetBytes(server.Finish().Exits(0).Output)))
            .Select(body => JsonNode.Parse(body))
            .Select(reply => $"{reply["id"]}: {reply["method"] ?? reply["error"]?["code"] ?? "result"}");
        Assert.Equal(
            "1: result, 2: -32002, 3: result, 4: -32600, 5: result, 6: -32600, 7: -32600, : -32700, early: -32002",
            string.Join(", ", replies.Order(StringComparer.Ordinal)));
    }

    [Fact]
    public void It_ends_with_1_when_told_to_exit_before_it_was_initialized()
    {
        var server = Launch();
        Send(server, """{"jsonrpc":"2.0","method":"exit"}""");
        Assert.Equal(new Outcome(1, "", ""), server.Finish());
    }

    /// <summary>Node itself refuses to start a .cmd file, as which Windows has the tool, and does not look for one.</summary>
    [FactWith("node")]
    public void The_extension_starts_the_tool_through_cross_spawn_in_the_workspace_and_explains_a_failure()
    {
        var script = Path.Combine(Repository.Root, "tests", "InvariantDsl.Cli.Tests", "Lsp", "host.js");
        var extension = Path.Combine(Repository.Root, "src", "InvariantDsl.VSCode", "extension.js");
        string Activate(params string[] command) =>
            Programs.Start("/", "node", [script, extension, Folder, .. command]).Finish().Exits(0).Output;

        Assert.Equal($"cross-spawn sh\n{Folder} a & b lsp\n", Activate("sh", "-c", "echo \"$PWD $0 $1\"", "a & b"));
        Assert.Contains("Cannot start 'invc lsp'", Activate("no-such-tool"));
    }

    [Fact]
    public void It_does_not_outlive_its_editor()
    {
        var server = Start();
        server.StandardInput.Close();
        Assert.Equal("", server.Finish().Exits(1).Error);
    }

    [Fact]
    public void The_extension_has_the_version_of_the_tool()
    {
        var manifest = File.ReadAllText(Path.Combine(Repository.Root, "src", "InvariantDsl.VSCode", "package.json"));
        Assert.Equal(Invc("--version").Output.Trim(), (string)JsonNode.Parse(manifest)["version"]);
    }

    private Process Launch() =>
        Programs.Start(Folder, "dotnet", Path.Combine(AppContext.BaseDirectory, "invc.dll"), "lsp", "--stdio");

    private Process Start()
    {
        var server = Launch();
        Send(server, Initialize);
        ReadUpTo(server, "\"serverInfo\"");
        Send(server, """{"jsonrpc":"2.0","method":"initialized","params":{}}""");
        return server;
    }

    private static void Send(Process server, string message) =>
        server.StandardInput.Write($"Content-Length: {message.Length}\r\n\r\n{message}");

    private static void ReadUpTo(Process server, string text)
    {
        for (var read = new StringBuilder(); !read.ToString().EndsWith(text, StringComparison.Ordinal);)
        {
            var next = server.StandardOutput.Read();
            Assert.True(next >= 0, $"The server ended after: {read}");
            read.Append((char)next);
        }
    }
}
