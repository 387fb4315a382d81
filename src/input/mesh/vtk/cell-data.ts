// VTK has no groups. They are made from its arrays of cell data that hold whole numbers.
import { diagnostic } from "../../../diagnostics/catalogue.js";
import { MAX_ENTITIES, type Contents } from "../contents.js";
import type { Numbers } from "./arrays.js";
import type { Placement } from "./grid.js";

export interface CellArray {
  name: string;
  values: Numbers;
}

/** Names that programs give to the array of group numbers, the likeliest first. Each comes with its mark for no group. */
const NUMBERING: [RegExp, number | null][] = [
  [/^(gmsh:physical|region_*)$/, 0],
  [/^CellEntityIds$/, -1],
  [/^medit:ref$/, null],
  [/^(?!vtk).*(materia|region|subdomain|label|attribute|marker|tags|block|zone)/i, null],
];
/** An array with more values than this is a field or numbers the cells, unless its name says otherwise. */
const MOST_VALUES = 256;
/** These hold numbers even if they are all 0 or 1. */
const NAMES_OF_PROGRAMS = /:|^(CellEntityIds|region_*)$/;
const GHOSTS = /^vtkGhost(Type|Levels)$/;

/**
 * One array gives the groups' numbers. Any other gives a group "name=value" for each value, and an array of zeros and
 * ones gives the group "name".
 */
export function addCellGroups(contents: Contents, arrays: CellArray[], placement: Placement, isWhole = true): void {
  const ghosts = arrays.find(({ name }) => GHOSTS.test(name));
  if (isWhole && ghosts && Array.prototype.some.call(ghosts.values, (flags: number) => (flags & 1) !== 0)) {
    contents.notices.push(diagnostic("mesh-one-partition", { name: contents.source.name, held: [] }));
  }
  const usable = arrays.flatMap((array) => {
    const rank = NUMBERING.findIndex(([pattern]) => pattern.test(array.name));
    const distinct = array === ghosts ? null : distinctValues(array.values, rank < 0 ? MOST_VALUES : MAX_ENTITIES);
    const isFlag = distinct?.every((value) => value === 0 || value === 1);
    return distinct ? [{ ...array, distinct, isFlag, rank: rank < 0 ? NUMBERING.length + Number(isFlag) : rank }] : [];
  });
  const numbering = usable.toSorted((a, b) => a.rank - b.rank).at(0);
  for (const array of usable) {
    const { name, distinct, isFlag, rank } = array;
    // Beside the physical groups, Gmsh's entities would only crowd the list of parts.
    if (name === "gmsh:geometrical" && array !== numbering) continue;
    const none = NUMBERING.at(rank)?.[1];
    const numbered = array === numbering && !(isFlag && array.values instanceof Uint8Array && rank > NUMBERING.length);
    const joined = joinedNames(name, distinct);
    addGroups(contents, array.values, placement, (value) => {
      const given = joined?.[value] ?? (isFlag && value === 1 && !NAMES_OF_PROGRAMS.test(name) ? name : undefined);
      if (numbered) return value === none ? null : { name: given ?? null, tag: value };
      return isFlag && !given ? null : { name: given ?? `${name}=${value}`, tag: null };
    });
  }
}

/** meshio stores named sets as one array, such as "steel-copper", whose values count through the names. */
function joinedNames(name: string, distinct: number[]): string[] | undefined {
  const names = name.split("-");
  return names.length > 1 && distinct.at(-1) === names.length - 1 && distinct[0] >= -1 && !/-\d+$/.test(name)
    ? names
    : undefined;
}

/** In order. Null if there are too many, or if one is not a whole number. */
function distinctValues(values: Numbers, most: number): number[] | null {
  const distinct = new Set<number>();
  for (let i = 0; i < values.length; i++) {
    if (i > 0 && values[i] === values[i - 1]) continue;
    if ((values[i] | 0) !== values[i] || distinct.add(values[i]).size > most) return null;
  }
  return [...distinct].sort((a, b) => a - b);
}

function addGroups(
  contents: Contents,
  values: Numbers,
  { dimensions, elements }: Placement,
  identify: (value: number) => { name: string | null; tag: number | null } | null,
): void {
  contents.elements.forEach(({ count, sets }, dimension) => {
    if (count === 0) return;
    const slots = new Map<number, { count: number; members: Int32Array | null }>();
    const forEachCell = (visit: (slot: { count: number; members: Int32Array | null }, cell: number) => void) => {
      for (let cell = 0, last = NaN, slot; cell < values.length; cell++) {
        if (dimensions[cell] !== dimension) continue;
        if (values[cell] !== last) slot = slots.get((last = values[cell]));
        if (!slot) slots.set(last, (slot = { count: 0, members: null }));
        visit(slot, cell);
      }
    };
    forEachCell((slot) => slot.count++);
    for (const [value, slot] of [...slots].sort(([a], [b]) => a - b)) {
      const identity = identify(value);
      if (!identity) continue;
      if (sets.length >= MAX_ENTITIES) throw contents.tooLarge("groups", MAX_ENTITIES);
      contents.expectMembers(slot.count);
      sets.push({ ...identity, members: (slot.members = new Int32Array(slot.count)) });
      slot.count = 0;
    }
    forEachCell((slot, cell) => slot.members && (slot.members[slot.count++] = elements[cell]));
  });
}
