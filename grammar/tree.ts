// The syntax tree. Runs of one precedence are flat, so that only nesting makes the tree deep.

/** Offsets into the source. */
export interface Range {
  start: number;
  end: number;
}

export interface Name extends Range {
  kind: "name";
  /** The form under which names are compared: x₁ is x1, and π is pi. */
  name: string;
  /** As it was typed. */
  text: string;
}

export interface Call extends Range {
  kind: "call";
  callee: Name;
  args: Argument[];
}

export interface Argument {
  label: Name | undefined;
  value: Expression;
}

export type Comparator = "<" | "<=" | ">" | ">=" | "==" | "!=";

/** `operators[i]` stands between `operands[i]` and `operands[i + 1]`. */
export interface Chain<Kind, Operator> extends Range {
  kind: Kind;
  operands: Expression[];
  operators: Operator[];
}

export interface Conditional extends Range {
  kind: "conditional";
  branches: { condition: Expression; value: Expression }[];
  otherwise: Expression;
}

export type Expression =
  | Name
  | Call
  | Conditional
  | Chain<"sum", "+" | "-">
  | Chain<"product", "*" | "/">
  | Chain<"comparison", Comparator>
  | Chain<"logic", "and" | "or">
  | (Range & { kind: "number"; value: number })
  | (Range & { kind: "text"; value: string })
  | (Range & { kind: "list"; items: Expression[] })
  | (Range & { kind: "index"; list: Expression; index: Expression })
  | (Range & { kind: "brackets"; inner: Expression })
  | (Range & { kind: "prefix"; operator: "+" | "-" | "not"; operand: Expression })
  | (Range & { kind: "power"; base: Expression; exponent: Expression });

export interface Setting {
  key: Name;
  value: Expression;
}

export interface Definition extends Range {
  kind: "param" | "let" | "region" | "boundary" | "exact" | "start" | "report";
  name: Name;
  value: Expression;
}

export interface ControlStatement extends Range {
  kind: "control";
  names: Name[];
  uniform: boolean;
  steady: boolean;
  part: Expression | undefined;
  bounds: Expression | undefined;
}

export interface TimeStatement extends Range {
  kind: "time";
  range: Expression;
  settings: Setting[];
}

export interface SettingsStatement extends Range {
  kind: "mesh" | "solver";
  settings: Setting[];
}

/** The equation, a boundary condition, an initial value or a constraint. */
export interface Relation extends Range {
  kind: "relation";
  left: Expression;
  /** Missing when the line has no `=`, as in an inequality. */
  right: Expression | undefined;
  part: Expression | undefined;
}

/** A line that did not parse, with the names that it seems to declare, so that one slip gives one message. */
export interface BrokenStatement extends Range {
  kind: "broken";
  keyword: string | undefined;
  names: Name[];
}

export type Statement =
  | Definition
  | ControlStatement
  | SettingsStatement
  | TimeStatement
  | Relation
  | BrokenStatement
  | (Range & { kind: "input" | "state"; name: Name })
  | (Range & { kind: "domain" | "minimize" | "maximize"; value: Expression })
  | (Range & { kind: "subject" });

/** Sorting a run of accents takes quadratic time, so text too long to be a real name is left as it is. */
export function normalized(text: string, form: "NFC" | "NFKC" = "NFC"): string {
  return text.length > 1000 ? text : text.normalize(form);
}

export function canonicalName(text: string): string {
  const name = normalized(text, "NFKC");
  return name === "π" ? "pi" : name === "∞" ? "inf" : name;
}

export function withoutBrackets(expression: Expression): Expression {
  while (expression.kind === "brackets") expression = expression.inner;
  return expression;
}

export function childrenOf(expression: Expression): Expression[] {
  switch (expression.kind) {
    case "name":
    case "number":
    case "text":
      return [];
    case "call":
      return expression.args.map((argument) => argument.value);
    case "conditional":
      return [...expression.branches.flatMap(({ condition, value }) => [condition, value]), expression.otherwise];
    case "list":
      return expression.items;
    case "index":
      return [expression.list, expression.index];
    case "brackets":
      return [expression.inner];
    case "prefix":
      return [expression.operand];
    case "power":
      return [expression.base, expression.exponent];
    default:
      return expression.operands;
  }
}

/** The expression and everything in it, in the order of the source. */
export function nodesOf(expression: Expression): Expression[] {
  const nodes: Expression[] = [];
  const pending = [expression];
  for (let node = pending.pop(); node; node = pending.pop()) {
    nodes.push(node);
    const children = childrenOf(node);
    for (let i = children.length - 1; i >= 0; i--) pending.push(children[i]);
  }
  return nodes;
}
