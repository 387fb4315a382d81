// The language server: diagnostics, hover, completion and go to definition, from the compiler itself.
import { TextDocument } from "vscode-languageserver-textdocument";
import {
  createConnection,
  DiagnosticSeverity,
  TextDocuments,
  TextDocumentSyncKind,
  type TextDocumentPositionParams,
} from "vscode-languageserver/node.js";
import { rangeOf } from "../../grammar/nodes.js";
import type { Range } from "../syntax/positions.js";
import { completions } from "./completion.js";
import { Analysis } from "./analysis.js";
import { hoverText } from "./hover.js";

/** Serves on standard input and output until the editor says to exit, or closes the stream. */
export function startLanguageServer(): void {
  const connection = createConnection(process.stdin, process.stdout);
  const documents = new TextDocuments(TextDocument);
  const analyses = new Map<string, Analysis>();

  const placeOf = (document: TextDocument, { start, end }: Range) => ({
    start: document.positionAt(start),
    end: document.positionAt(end),
  });
  const answer =
    <T>(work: (analysis: Analysis, offset: number, document: TextDocument) => T | undefined) =>
    ({ textDocument: { uri }, position }: TextDocumentPositionParams): T | null => {
      const [document, analysis] = [documents.get(uri), analyses.get(uri)];
      return (document && analysis && work(analysis, document.offsetAt(position), document)) ?? null;
    };

  connection.onInitialize(() => ({
    serverInfo: { name: "ocpc" },
    capabilities: {
      textDocumentSync: TextDocumentSyncKind.Incremental,
      hoverProvider: true,
      definitionProvider: true,
      completionProvider: {},
    },
  }));

  documents.onDidChangeContent(({ document }) => {
    const analysis = new Analysis(document.getText());
    analyses.set(document.uri, analysis);
    const diagnostics = analysis.diagnostics.map(
      ({ severity, code, message, hint, span = { offset: 0, length: 0 } }) => ({
        source: "ocpc",
        severity: severity === "error" ? DiagnosticSeverity.Error : DiagnosticSeverity.Information,
        code,
        message: hint === undefined ? message : `${message}\nhint: ${hint}`,
        range: placeOf(document, { start: span.offset, end: span.offset + span.length }),
      }),
    );
    void connection.sendDiagnostics({ uri: document.uri, version: document.version, diagnostics });
  });

  documents.onDidClose(({ document: { uri } }) => {
    analyses.delete(uri);
    void connection.sendDiagnostics({ uri, diagnostics: [] });
  });

  connection.onHover(
    answer((analysis, offset, document) => {
      const cursor = analysis.wordAt(offset);
      const value = cursor && hoverText(analysis, cursor);
      if (!cursor || value === undefined) return undefined;
      return { contents: { kind: "markdown", value }, range: placeOf(document, rangeOf(cursor.tokens[cursor.index])) };
    }),
  );

  connection.onDefinition(
    answer((analysis, offset, document) => {
      const cursor = analysis.wordAt(offset);
      const declaration = cursor && analysis.declarationOf(cursor);
      return declaration && { uri: document.uri, range: placeOf(document, declaration.name) };
    }),
  );

  connection.onCompletion(answer(completions));

  documents.listen(connection);
  connection.listen();
}
