// The data of *Nset, *Elset and *Surface.
import { quoted } from "../../describe.js";
import type { Contents } from "../contents.js";
import { Faces } from "./faces.js";
import type { Keyword, Lines } from "./lines.js";
import { Instance, type Scope, type SetKind } from "./model.js";

type Visit = (member: number) => void;

/** Ranges and sets of sets say much in few bytes. These keep the work linear in the file. */
const MEMBERS = { least: 4e6, perByte: 8 };

export class Sets {
  /** The instance of a meshed part whose lines are being read. Its own sets count as the assembly's. */
  within: Instance | undefined;
  private members = 0;
  private readonly faces = new Map<Contents, Faces>();

  constructor(
    private readonly lines: Lines,
    private readonly model: Scope,
    /** Under their names in upper case. */
    private readonly instances: Map<string, Instance>,
  ) {}

  facesOf(contents: Contents): Faces {
    const faces = this.faces.get(contents) ?? new Faces(contents);
    this.faces.set(contents, faces);
    return faces;
  }

  count(members: number): void {
    const limit = MEMBERS.least + MEMBERS.perByte * this.lines.source.bytes.length;
    if ((this.members += members) > limit) throw this.model.contents.tooLarge("members of sets", limit);
  }

  readSet(scope: Scope, kind: "nodes" | "elements", keyword: Keyword): void {
    const { lines } = this;
    const { parameters } = keyword;
    const setName = this.required(keyword, kind === "nodes" ? "NSET" : "ELSET");
    // meshio writes these numbers of Gmsh's entities as if they were elements.
    if (setName === "gmsh:bounding_entities") return;
    const set = scope.open(kind, setName);
    const add: Visit = (member) => set.push(member);
    const instance = parameters.get("INSTANCE");
    if (instance !== undefined && scope !== this.model) throw lines.source.damaged("only the assembly has instances");
    const owner = instance === undefined ? this.ownerIn(scope) : this.instance(instance);
    const ofElements = kind === "nodes" && parameters.get("ELSET");
    if (ofElements) {
      const faces = this.facesOf(scope.contents);
      this.visitNamed(owner, "elements", ofElements, (element) => faces.cornersOf(element).forEach(add));
    }
    while (lines.hasData()) {
      if (parameters.has("GENERATE")) this.readRange(owner, kind, add);
      else {
        while (lines.hasField() && lines.isNumberNext()) this.visitTag(owner, kind, lines.size(), add);
        const start = lines.source.position;
        const names = lines.hasField() ? lines.cells() : [];
        const end = lines.source.position;
        lines.source.position = start;
        for (const name of names) if (name !== "") this.visitNamed(owner, kind, name, add);
        lines.source.position = end;
      }
    }
  }

  /** Each line has a set or a tag, and for elements the face. With no face named, all of them count. */
  readSurface(scope: Scope, keyword: Keyword): void {
    const { lines } = this;
    const type = keyword.parameters.get("TYPE")?.toUpperCase() ?? "ELEMENT";
    if (type !== "ELEMENT" && type !== "NODE") return;
    const name = this.required(keyword, "NAME");
    const combine = keyword.parameters.get("COMBINE")?.toUpperCase();
    if (keyword.parameters.has("CROP") || (combine !== undefined && combine !== "UNION")) return;
    const set = scope.open(type === "NODE" ? "nodeSurface" : "surface", name);
    const add: Visit = (member) => set.push(member);
    const faces = this.facesOf(scope.contents);
    const owner = this.ownerIn(scope);
    while (lines.hasData()) {
      const start = lines.source.position;
      const cells = lines.cells().filter((cell) => cell !== "");
      const end = lines.source.position;
      lines.source.position = start;
      const [target = "", side = ""] = cells;
      const face = /^[SE](\d)$/i.exec(side)?.[1];
      if (combine) for (const cell of cells) this.visitNamed(owner, "surface", cell, add);
      else if (type === "NODE") this.visitNamed(owner, "nodes", target, add);
      else if (face) this.visitNamed(owner, "elements", target, (element) => add(faces.add(element, Number(face))));
      else if (/^(SPOS|SNEG|SP|SN|END[12])$/i.test(side)) this.visitNamed(owner, "elements", target, add);
      else if (!/^(|EDGE|INTERIOR)$/i.test(side))
        throw lines.source.damaged(`${quoted(side)} is no face of an element`);
      else {
        this.visitNamed(owner, "elements", target, (element) => {
          // The element itself is the facet if it turns out to lie on a solid.
          add(element);
          this.count(faces.count(element));
          for (let number = faces.count(element); number > 0; number--) add(faces.add(element, number));
        });
      }
      lines.source.position = end;
    }
  }

  private required({ name, parameters, position }: Keyword, parameter: string): string {
    const value = parameters.get(parameter);
    if (!value) throw this.lines.source.at(position).damaged(`*${name} lacks its parameter ${parameter}`);
    return value;
  }

  private ownerIn(scope: Scope): Instance {
    return this.within ?? new Instance("", scope);
  }

  private instance(name: string): Instance {
    const instance = this.instances.get(name.toUpperCase());
    if (!instance) throw this.lines.source.damaged(`there is no instance ${quoted(name)}`);
    return instance;
  }

  /** The first tag, the last and a step. Tags that nothing has are passed over, as Abaqus does. */
  private readRange(owner: Instance, kind: SetKind, visit: Visit): void {
    const { lines } = this;
    const [first, last] = [lines.size(), lines.size()];
    const step = lines.hasField() ? lines.size() : 1;
    if (step === 0 || last < first) throw lines.source.damaged(`no range runs from ${first} to ${last} by ${step}`);
    this.count((last - first) / step + 1);
    for (let tag = first; tag <= last; tag += step) {
      const member = owner.part.memberOf(kind, tag);
      if (member >= 0) visit(owner.inModel(kind, member));
    }
    lines.source.skipLine();
  }

  private visitTag(owner: Instance, kind: SetKind, tag: number, visit: Visit): void {
    const member = owner.part.memberOf(kind, tag);
    const what = kind === "nodes" ? "node" : "element";
    if (member < 0) throw this.lines.source.damaged(`a set has ${what} ${tag}, which the file does not list`);
    visit(owner.inModel(kind, member));
  }

  /** A tag or the name of a set, which may follow an instance's name and a point. */
  private visitNamed(owner: Instance, kind: SetKind, name: string, visit: Visit, qualified = false): void {
    // meshio may write a tag as 12.0.
    if (/^\d{1,15}(\.0*)?$/.test(name)) return this.visitTag(owner, kind, Number(name), visit);
    const set = owner.part.find(kind, name);
    if (set) {
      this.count(set.members.length);
      for (const member of set.members.items) visit(owner.inModel(kind, member));
      return;
    }
    if (owner.name !== "" && this.model.find(kind, name))
      return this.visitNamed(new Instance("", this.model), kind, name, visit);
    const point = name.indexOf(".");
    const instance = point < 0 || qualified ? undefined : this.instances.get(name.slice(0, point).toUpperCase());
    if (!instance || owner.part !== this.model) throw this.lines.source.damaged(`there is no set ${quoted(name)}`);
    this.visitNamed(instance, kind, name.slice(point + 1), visit, true);
  }
}
