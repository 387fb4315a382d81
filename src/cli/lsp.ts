// ocpc lsp
import { startLanguageServer } from "../lsp/server.js";

export function lsp(): void {
  startLanguageServer();
}
