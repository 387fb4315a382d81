// Turns the bytes of a user's text file into a string, whichever editor or spreadsheet saved it.
import { Buffer, isUtf8 } from "node:buffer";

// Bytes 0x80 to 0x9f. Some releases of Node decode this code page as Latin-1, so TextDecoder cannot be trusted with it.
const WINDOWS_1252 = "€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008dŽ\u008f\u0090‘’“”•–—˜™š›œ\u009džŸ";
const SEQUENCE_OR_BYTE = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;
const SNIFFED_BYTES = 4096;

/** Reads UTF-16 with or without a byte-order mark, UTF-8, and else Windows-1252. The mark is dropped. */
export function decodeText(bytes: Uint8Array): string {
  return decode(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength)).replace(/^\ufeff+/, "");
}

/** The byte order of UTF-16 text, or null for any other encoding. */
export function utf16Order(bytes: Uint8Array): "little" | "big" | null {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "little";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "big";
  // Without a mark, the zero high bytes of digits, spaces and Latin letters give it away.
  const units = Math.min(bytes.length, SNIFFED_BYTES) >> 1;
  let little = 0;
  let big = 0;
  for (let i = 0; i < 2 * units; i += 2) {
    if (bytes[i] !== 0 && bytes[i + 1] === 0) little++;
    if (bytes[i] === 0 && bytes[i + 1] !== 0) big++;
  }
  if (little > units / 8 && little > 4 * big) return "little";
  if (big > units / 8 && big > 4 * little) return "big";
  return null;
}

function decode(bytes: Buffer): string {
  const order = utf16Order(bytes);
  if (order !== null) {
    const units = bytes.subarray(0, bytes.length - (bytes.length % 2));
    return (order === "big" ? Buffer.from(units).swap16() : units).toString("utf16le");
  }
  if (isUtf8(bytes)) return bytes.toString("utf8");

  // Text pasted from one encoding into the other leaves a mixture. Sequences that look like UTF-8 are taken for it
  // unless stray bytes outnumber them, since then they are likely to be chance.
  const raw = bytes.toString("latin1");
  let balance = 0;
  for (const [found] of raw.matchAll(SEQUENCE_OR_BYTE)) balance += found.length > 1 ? 1 : -1;
  if (balance < 0 && !raw.startsWith("\xef\xbb\xbf")) return raw.replace(/[\x80-\x9f]/g, fromWindows1252);
  return raw.replace(SEQUENCE_OR_BYTE, (found) =>
    found.length > 1 ? Buffer.from(found, "latin1").toString("utf8") : fromWindows1252(found),
  );
}

function fromWindows1252(byte: string): string {
  return WINDOWS_1252[byte.charCodeAt(0) - 0x80] ?? byte;
}
