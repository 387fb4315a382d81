// Writes dist/types: the declarations of src/index.ts and of the modules that those refer to, and no others.
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import ts from "typescript";

const root = fileURLToPath(new URL("..", import.meta.url));
const entry = join(root, "src", "index.ts");
const { config } = ts.readConfigFile(join(root, "tsconfig.json"), ts.sys.readFile);
const program = ts.createProgram([entry], {
  ...ts.parseJsonConfigFileContent(config, ts.sys, root).options,
  noEmit: false,
  noCheck: true,
  declaration: true,
  emitDeclarationOnly: true,
  rootDir: root,
  outDir: join(root, "dist", "types"),
});

const wanted = new Set([entry]);
for (const source of wanted) {
  const { diagnostics } = program.emit(program.getSourceFile(source), (path, text) => {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text);
    for (const { fileName } of ts.preProcessFile(text).importedFiles) {
      if (fileName.startsWith(".")) wanted.add(resolve(dirname(source), fileName.replace(/\.js$/, ".ts")));
    }
  });
  if (diagnostics.length > 0) throw new Error(ts.formatDiagnostics(diagnostics, ts.createCompilerHost({})));
}
