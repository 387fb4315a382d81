// Puts each definition after those that it uses.
import { nodesOf, type ControlStatement, type Definition, type Expression } from "../../../grammar/tree.js";
import type { Report } from "../../syntax/report.js";

/** A depth-first search with its own stack, since a chain of definitions may be long. */
export function inOrderOfUse(definitions: Definition[], controls: ControlStatement[], report: Report): Definition[] {
  // An integral of a control ranges over the control's part, which must therefore come first.
  const partOf = new Map(controls.flatMap(({ names, part }) => names.map(({ name }) => [name, part])));
  const byName = new Map(definitions.map((definition) => [definition.name.name, definition]));
  const ordered = new Set<Definition>();
  const depthOf = new Map<Definition, number>();
  const path: { definition: Definition; nodes: Expression[] }[] = [];
  const enter = (definition: Definition) => {
    depthOf.set(definition, path.length);
    path.push({ definition, nodes: nodesOf(definition.value).reverse() });
  };

  for (const root of definitions) {
    if (!depthOf.has(root)) enter(root);
    while (path.length > 0) {
      const { definition, nodes } = path[path.length - 1];
      const node = nodes.pop();
      const used = node?.kind === "name" ? byName.get(node.name) : undefined;
      const part = node?.kind === "name" && definition.kind === "let" ? partOf.get(node.name) : undefined;
      if (part) nodes.push(...nodesOf(part).filter((each) => each.kind === "name" && !partOf.has(each.name)));
      if (!node) {
        ordered.add(definition);
        path.pop();
      } else if (used && !depthOf.has(used)) enter(used);
      else if (used && !ordered.has(used) && !report.full) {
        const names = path.slice(depthOf.get(used)).map((step) => step.definition.name.text);
        report.add("cycle", { names, isPart: used.kind === "region" || used.kind === "boundary" }, node);
      }
    }
  }
  return [...ordered];
}
