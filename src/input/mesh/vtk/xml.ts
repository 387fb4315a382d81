// The elements of a VTK XML file. Only its markup is parsed: the data between the tags, which is nearly all of the file
// and need not even be text, stays where it is.
import sax from "sax";
import { printable } from "../../describe.js";
import { decodeText } from "../../text.js";
import { MAX_ENTITIES, type Contents } from "../contents.js";

export interface XmlElement {
  name: string;
  attributes: Partial<Record<string, string>>;
  children: XmlElement[];
  position: number;
  /** The first stretch of text in it that is not blank. */
  start: number;
  end: number;
}

const [LESS, GREATER] = [0x3c, 0x3e];
const LONGEST_TAG = 2 ** 16;

/** Gives the root. The text of an AppendedData element runs to the end of the file. */
export function readXml(contents: Contents): XmlElement {
  const { source } = contents;
  const { bytes } = source;
  const open: XmlElement[] = [{ name: "", attributes: {}, children: [], position: 0, start: 0, end: 0 }];
  const top = open[0].children;
  let count = 0;
  let afterMarkup = false;

  const parser = sax.parser(true);
  parser.onerror = ({ message }) => {
    throw source.damaged(`the XML is broken: ${printable(message.split("\n")[0]).toLowerCase()}`);
  };
  parser.onopentag = ({ name, attributes }) => {
    if (++count > MAX_ENTITIES) throw contents.tooLarge("XML elements", MAX_ENTITIES);
    const element = {
      name,
      attributes: attributes as Record<string, string>,
      children: [],
      position: source.position,
      start: 0,
      end: 0,
    };
    open[open.length - 1].children.push(element);
    open.push(element);
    afterMarkup = true;
  };
  parser.onclosetag = () => (open.pop(), (afterMarkup = true));
  parser.oncomment = () => (afterMarkup = true);

  while (top.length === 0 || open.length > 1) {
    const end = bytes.indexOf(GREATER, source.position) + 1;
    if (end === 0)
      throw source.at(bytes.length).cutOff(`<${printable(open.at(-1)?.name || "VTKFile")}> is never closed`);
    afterMarkup = false;
    for (let at = source.position; at < end; at += LONGEST_TAG) {
      parser.write(decodeText(bytes.subarray(at, Math.min(end, at + LONGEST_TAG))));
    }
    source.position = end;
    if (!afterMarkup) continue;

    const element = open[open.length - 1];
    source.skipSpace();
    const start = source.position;
    const next = element.name === "AppendedData" ? -1 : bytes.indexOf(LESS, start);
    source.position = next < 0 ? bytes.length : next;
    if (element.start === element.end) [element.start, element.end] = [start, source.position];
    if (element.name === "AppendedData") break;
  }
  return top[0];
}

export function childrenOf(parent: XmlElement | undefined, name: string): XmlElement[] {
  return parent?.children.filter((child) => child.name === name) ?? [];
}
