import { workspace } from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

let client: LanguageClient | undefined;

export async function activate(): Promise<void> {
  const settings = workspace.getConfiguration("banc");
  client = new LanguageClient(
    "banc",
    { command: settings.get<string>("path", "banc"), args: ["lsp"] },
    {
      documentSelector: [{ language: "ban" }, { language: "bnet" }],
      initializationOptions: { libraries: settings.get<string[]>("libraries", []) },
      synchronize: { fileEvents: workspace.createFileSystemWatcher("**/*.{ban,bnet,csv,tsv}") },
    },
  );
  await client.start();
}

export async function deactivate(): Promise<void> {
  await client?.stop();
}
