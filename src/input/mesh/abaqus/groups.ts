// Turns the sets and surfaces of an Abaqus file into groups.
import { MAX_ENTITIES } from "../contents.js";
import type { Instance, NamedSet, Scope } from "./model.js";
import type { Sets } from "./sets.js";

/** Abaqus/CAE makes these only to build its surfaces from. */
const HELPER = /^_.*_(S\d|E\d|SPOS|SNEG)$/;
/** Gmsh's name for a group that has only a number. */
const NUMBERED = /^Physical(?:Point|Line|Curve|Surface|Volume)(\d{1,9})$/;

/**
 * A set of a part goes by its own name, in all instances together, unless the assembly has a set of that name. Where
 * that leaves doubt, it also goes by "instance.name".
 */
export function addGroups(model: Scope, instances: Instance[], sets: Sets): void {
  const taken = new Set([...model.sets.values()].map(({ name }) => name.toUpperCase()));
  for (const instance of instances) {
    for (const { kind, name, members } of instance.part.sets.values()) {
      if (HELPER.test(name)) continue;
      const hidden = taken.has(name.toUpperCase());
      const names = [
        ...(hidden ? [] : [name]),
        ...(hidden || instances.length > 1 ? [`${instance.name}.${name}`] : []),
      ];
      for (const each of names) {
        sets.count(members.length + 1);
        const list = model.open(kind, each);
        for (const member of members.items) list.push(instance.inModel(kind, member));
      }
    }
  }

  const { contents } = model;
  const top = contents.elements[3].count > 0 ? 3 : 2;
  const marks = new Int32Array(contents.nodes.count);
  let index = 0;
  for (const set of model.sets.values()) {
    const { kind, name, members } = set;
    if (HELPER.test(name)) continue;
    if (++index > MAX_ENTITIES) throw contents.tooLarge("groups", MAX_ENTITIES);
    contents.expectMembers(members.length);
    const number = NUMBERED.exec(name)?.[1];
    const identity = { name, tag: number === undefined ? null : Number(number) };
    if (kind === "nodes" || kind === "nodeSurface") {
      for (const node of members.items) marks[node] = index;
      if (!repeatsElements(set, model, sets, (node) => marks[node] === index)) {
        contents.nodeSets.push({ ...identity, members: members.items });
      }
      continue;
    }
    for (let dimension = 0; dimension <= (kind === "surface" ? top - 1 : top); dimension++) {
      const elements = members.items.filter((member) => (member & 3) === dimension).map((member) => member >> 2);
      if (elements.length > 0) contents.elements[dimension].sets.push({ ...identity, members: elements });
    }
  }
}

/**
 * Whether a set of nodes says no more than the surface or the elements of the same name. The set of a face does say
 * more: its elements are the cells behind the face, and it has only some of their nodes.
 */
function repeatsElements({ name }: NamedSet, model: Scope, sets: Sets, holds: (node: number) => boolean): boolean {
  if (model.find("surface", name)) return true;
  const elements = model.find("elements", name)?.members.items;
  const faces = sets.facesOf(model.contents);
  return (
    elements !== undefined && elements.length > 0 && elements.every((element) => faces.cornersOf(element).every(holds))
  );
}
