using PuppeteerSharp;

namespace InvariantDsl.Cli.Tests.Report;

/// <summary>One headless Chromium for all tests, started by the first and kept off the network.</summary>
public sealed class Browser : IAsyncLifetime
{
    public const string Program = "chromium";

    private readonly Lazy<Task<IBrowser>> started = new(() =>
        Puppeteer.LaunchAsync(
            new LaunchOptions
            {
                ExecutablePath = Programs.Find(Program),
                Timeout = 180_000,
                DefaultViewport = new ViewPortOptions { Width = 1280, Height = 1000 },
                Args =
                [
                    "--disable-gpu",
                    "--disable-quic",
                    "--no-first-run",
                    "--disable-background-networking",
                    "--disable-component-update",
                    "--disable-sync",
                    "--host-resolver-rules=\"MAP * ~NOTFOUND\"",
                    // Chromium's sandbox does not start as root.
                    .. Environment.IsPrivilegedProcess ? ["--no-sandbox"] : Array.Empty<string>(),
                ],
            }
        )
    );

    /// <summary>Opens a file, and notes each script error, console message and request for any other file.</summary>
    public async Task<IPage> Open(string path, List<string> faults)
    {
        var page = await (await started.Value).NewPageAsync();
        var address = "file://" + string.Join('/', path.Split('/').Select(Uri.EscapeDataString));
        page.PageError += (_, error) => faults.Add(error.Message);
        page.Console += (_, entry) => faults.Add(entry.Message.Text);
        page.Request += (_, sent) => faults.AddRange(sent.Request.IsNavigationRequest ? [] : [sent.Request.Url]);
        await page.GoToAsync(address, timeout: 180_000);
        return page;
    }

    public Task InitializeAsync() => Task.CompletedTask;

    public async Task DisposeAsync()
    {
        if (started.IsValueCreated)
        {
            await (await started.Value).DisposeAsync();
        }
    }
}
