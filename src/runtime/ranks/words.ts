// A launcher's command as words. Only quotes mean anything: there are no variables, patterns or escapes.

/** Undefined if a quote is left open. */
export function splitWords(text: string): string[] | undefined {
  const word = /(?:"[^"]*"|'[^']*'|[^\s"'])+/g;
  if (text.replace(word, "").trim() !== "") return undefined;
  return (text.match(word) ?? []).map((each) => each.replace(/"[^"]*"|'[^']*'/g, (quoted) => quoted.slice(1, -1)));
}
