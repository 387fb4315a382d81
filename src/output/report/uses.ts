// What an expression refers to, through any lets: as much as the typeset problem needs to know.
import { nodesOf, withoutBrackets, type Expression, type Statement } from "../../../grammar/tree.js";

export class Uses {
  readonly hasTime: boolean;
  private readonly lets = new Map<string, Expression>();
  /** The part of each field control. */
  private readonly homes = new Map<string, Expression | undefined>();
  private readonly unknowns = new Set<string>();
  private readonly state: string | undefined;

  constructor(statements: Statement[]) {
    this.hasTime = statements.some(({ kind }) => kind === "time");
    for (const statement of statements) {
      if (statement.kind === "let") this.lets.set(statement.name.name, statement.value);
      if (statement.kind === "state") this.unknowns.add((this.state = statement.name.name));
      if (statement.kind !== "control") continue;
      for (const { name } of statement.names) {
        this.unknowns.add(name);
        if (!statement.uniform) this.homes.set(name, statement.part);
      }
    }
  }

  calls(expression: Expression, ...callees: string[]): boolean {
    return this.reached(expression).some((node) => node.kind === "call" && callees.includes(node.callee.name));
  }

  /** An integrand in the controls of one part, without the state, ranges over that part. */
  homeOf(integrand: Expression): Expression | undefined {
    const names = this.namesIn(integrand);
    const homes = new Set(names.filter((name) => this.homes.has(name)).map((name) => this.homes.get(name)));
    return homes.size === 1 && !names.includes(this.state ?? "") ? [...homes][0] : undefined;
  }

  /** Whether a term says when it is taken: not at all, for the whole of it, or for some of it. Sensors may have times. */
  timing(term: Expression): "none" | "whole" | "mixed" {
    if (!this.calls(term, "total", "final", "squared_error")) return "none";
    const bare = withoutBrackets(term);
    const isTimed = (factor: Expression) =>
      (factor.kind === "call" && ["total", "final"].includes(factor.callee.name)) ||
      !this.namesIn(factor).some((name) => this.unknowns.has(name));
    return (bare.kind === "product" ? bare.operands : [bare]).every(isTimed) ? "whole" : "mixed";
  }

  private namesIn(expression: Expression): string[] {
    return this.reached(expression).flatMap((node) => (node.kind === "name" ? [node.name] : []));
  }

  private reached(expression: Expression): Expression[] {
    const roots = new Set([expression]);
    const nodes: Expression[] = [];
    // A set's iterator also visits what is added on the way.
    for (const root of roots) {
      for (const node of nodesOf(root)) {
        nodes.push(node);
        const definition = node.kind === "name" && this.lets.get(node.name);
        if (definition) roots.add(definition);
      }
    }
    return nodes;
  }
}
