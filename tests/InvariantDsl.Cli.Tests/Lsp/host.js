// Activates the extension with stand-ins for VS Code and its libraries, and prints what the server would have said.
const Module = require("module");
const { spawn } = require("child_process");
const [extension, folder, ...command] = process.argv.slice(2);

const standIns = {
  vscode: {
    workspace: {
      workspaceFolders: [{ uri: { scheme: "file", fsPath: folder } }],
      getConfiguration: () => ({ get: () => command }),
      onDidChangeConfiguration: () => {},
    },
    window: { showErrorMessage: console.log },
  },
  "vscode-languageclient/node": {
    LanguageClient: class {
      constructor(id, name, launch) {
        this.start = async () => (await launch()).stdout.pipe(process.stdout);
      }
    },
  },
  "cross-spawn": (program, ...rest) => {
    console.log("cross-spawn", program);
    return spawn(program, ...rest);
  },
};

const load = Module._load;
Module._load = (name, ...rest) => standIns[name] ?? load(name, ...rest);
require(extension).activate({ subscriptions: [] });
