// Connects VS Code to `invc lsp`, which does all the work.
const spawn = require("cross-spawn");
const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;

// A change of the setting waits for the start before it, so that two servers never run.
let pending = Promise.resolve();

// On Windows the tool may be invc.cmd, which takes a shell. cross-spawn finds that out, and quotes the arguments for it.
function launch() {
  const [command, ...args] = vscode.workspace.getConfiguration("invariantDsl").get("command");

  // A local tool is found from the workspace's folder.
  const cwd = vscode.workspace.workspaceFolders?.find((folder) => folder.uri.scheme === "file")?.uri.fsPath;
  const server = spawn(command, [...args, "lsp"], { cwd, windowsHide: true });
  return new Promise((resolve, reject) => server.on("spawn", () => resolve(server)).on("error", reject));
}

async function restart() {
  await stop();
  client = new LanguageClient("invariantDsl", "InvariantDsl", launch, { documentSelector: [{ language: "inv" }] });
  await client.start();
}

async function stop() {
  const last = client;
  client = undefined;
  if (last?.isRunning()) {
    await last.dispose();
  }
}

function explainFailure() {
  vscode.window.showErrorMessage(
    "Cannot start 'invc lsp'. Install it with 'dotnet tool install --global InvariantDsl.Tool', " +
      "or give its path in the setting 'invariantDsl.command'.",
  );
}

exports.activate = (context) => {
  const start = () => (pending = pending.then(restart).catch(explainFailure));
  context.subscriptions.push(
    vscode.workspace.onDidChangeConfiguration((change) => change.affectsConfiguration("invariantDsl.command") && start()),
  );
  return start();
};

exports.deactivate = () => pending.then(stop);
