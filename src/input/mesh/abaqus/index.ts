// Abaqus's .inp, as CalculiX, Gmsh and meshio write it too: flat, or as parts and their instances.
import { diagnostic, failure } from "../../../diagnostics/catalogue.js";
import { OcpError } from "../../../diagnostics/diagnostic.js";
import { printable, quoted } from "../../describe.js";
import { Contents, type MeshLimits } from "../contents.js";
import type { Source } from "../source.js";
import { addGroups } from "./groups.js";
import { Lines, type Keyword } from "./lines.js";
import { readElements, readNodes, readPlacement } from "./mesh-data.js";
import { Instance, Scope } from "./model.js";
import { Sets } from "./sets.js";

/** These make or move nodes and elements, so to pass over them would give another mesh. */
const GENERATORS = new Set(["NGEN", "NFILL", "NCOPY", "NMAP", "ELGEN", "ELCOPY", "SYMMETRICMODELGENERATION"]);
const MAX_PARTS = 20_000;

export function readAbaqus(source: Source, limits: MeshLimits): Contents {
  return new AbaqusFile(new Contents(source, limits)).read();
}

class AbaqusFile {
  private readonly source: Source;
  private readonly lines: Lines;
  private readonly model: Scope;
  private readonly parts = new Map<string, Scope>();
  private readonly instances = new Map<string, Instance>();
  private readonly sets: Sets;
  private scope: Scope;
  /** The keywords that are still to be ended, each with what its end does. */
  private readonly open: { name: string; end: () => void }[] = [];
  /** The first other file that this one takes lines from, where those could be part of the mesh. */
  private included: { where: string; file: string } | undefined;
  private inStep = false;

  constructor(private readonly contents: Contents) {
    this.source = contents.source;
    this.lines = new Lines(this.source);
    this.scope = this.model = new Scope(contents);
    this.sets = new Sets(this.lines, this.model, this.instances);
  }

  read(): Contents {
    const { source, contents, instances } = this;
    const { name } = source;
    try {
      for (let keyword; (keyword = this.lines.nextKeyword());) this.readKeyword(keyword);
    } catch (error) {
      const isLacking = error instanceof OcpError && /does not list|there is no/.test(error.message);
      throw isLacking && this.included ? failure("mesh-needs-include", { name, ...this.included }) : error;
    }
    if (this.open.length > 0) throw source.cutOff(`its *${this.open[0].name} never ends`);
    // A file of parts alone is a mesh too.
    if (instances.size === 0) for (const [key, part] of this.parts) this.place(new Instance(key, part), () => {});
    if (this.included) {
      const hasCells = contents.elements[2].count + contents.elements[3].count > 0;
      if (!hasCells) throw failure("mesh-needs-include", { name, ...this.included });
      contents.notices.push(diagnostic("mesh-include-skipped", { name, ...this.included }));
    }
    addGroups(this.model, [...instances.values()], this.sets);
    return contents;
  }

  private readKeyword(keyword: Keyword): void {
    const { lines, scope, source } = this;
    const { name, parameters, position } = keyword;
    const file = parameters.get("INPUT");
    if (name === "STEP" || name === "ENDSTEP") this.inStep = name === "STEP";
    if (file !== undefined && !this.inStep && /^(INCLUDE|NODE|ELEMENT)$/.test(name)) {
      const after = source.position;
      this.included ??= { where: source.at(position).where(), file: quoted(file) };
      source.position = after;
    }
    const isCurvilinear = name === "NODE" && (parameters.get("SYSTEM") ?? "R").toUpperCase() !== "R";
    if (GENERATORS.has(name) || isCurvilinear || (name === "SYSTEM" && lines.hasData())) {
      const what = isCurvilinear ? "*NODE with a SYSTEM" : `*${name}`;
      throw failure("mesh-generated", { name: source.name, where: source.at(position).where(), keyword: what });
    }

    if (name === "NODE") readNodes(lines, scope, keyword);
    else if (name === "ELEMENT") readElements(lines, scope, keyword);
    else if (name === "NSET") this.sets.readSet(scope, "nodes", keyword);
    else if (name === "ELSET") this.sets.readSet(scope, "elements", keyword);
    else if (name === "SURFACE") this.sets.readSurface(scope, keyword);
    else if (name === "PART") this.openPart(keyword);
    else if (name === "INSTANCE") this.openInstance(keyword);
    else if (name === "ASSEMBLY") this.open.push({ name, end: () => {} });
    else if (/^END(PART|INSTANCE|ASSEMBLY)$/.test(name)) {
      const last = this.open.pop();
      if (last?.name !== name.slice(3)) throw source.at(position).damaged(`*END ${name.slice(3)} ends nothing`);
      this.scope = this.model;
      last.end();
    }
  }

  private newScope({ position }: Keyword): Scope {
    const { contents } = this;
    if (this.scope !== this.model || this.sets.within)
      throw this.source.at(position).damaged("the part or instance before has not ended");
    if (this.parts.size + this.instances.size >= MAX_PARTS) throw contents.tooLarge("parts and instances", MAX_PARTS);
    // Were every part to have a table of tags as large as the file, memory would not be linear.
    return new Scope(
      new Contents(
        this.source,
        contents.limits,
        contents.nodes.denseLimit >> Math.min(this.parts.size + this.instances.size, 30),
      ),
    );
  }

  private openPart(keyword: Keyword): void {
    this.scope = this.newScope(keyword);
    this.parts.set(keyword.parameters.get("NAME")?.toUpperCase() ?? "", this.scope);
    this.open.push({ name: "PART", end: () => {} });
  }

  /** The mesh is the part's, or stands in the instance itself if the part has none. */
  private openInstance(keyword: Keyword): void {
    const { parameters, position } = keyword;
    const [name, partName] = [parameters.get("NAME") ?? "", parameters.get("PART") ?? ""];
    const part = this.parts.get(partName.toUpperCase());
    if (!part) throw this.source.at(position).damaged(`there is no part ${quoted(partName)}`);
    if (this.instances.has(name.toUpperCase()))
      throw this.source.at(position).damaged(`instance ${printable(name)} is given twice`);
    const own = this.newScope(keyword);
    const move = readPlacement(this.lines);
    if (part.contents.nodes.count > 0) {
      this.place((this.sets.within = new Instance(name, part)), move);
      this.open.push({ name: "INSTANCE", end: () => (this.sets.within = undefined) });
    } else {
      this.scope = own;
      this.open.push({ name: "INSTANCE", end: () => this.place(new Instance(name, own), move) });
    }
  }

  private place(instance: Instance, move: (point: Float64Array) => void): void {
    instance.copyInto(this.contents, move);
    this.instances.set(instance.name.toUpperCase(), instance);
  }
}
