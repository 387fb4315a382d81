// Turns the bytes of a user's text file into a string, whichever editor or spreadsheet saved it.
import { Buffer, isUtf8 } from "node:buffer";

// Bytes 0x80 to 0x9f. Some releases of Node decode this code page as Latin-1, so TextDecoder cannot be trusted with it.
const WINDOWS_1252 = "€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008dŽ\u008f\u0090‘’“”•–—˜™š›œ\u009džŸ";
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
  const marked = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
  if (marked || isUtf8(bytes)) return bytes.toString("utf8");
  return bytes.toString("latin1").replace(/[\x80-\x9f]/g, (byte) => WINDOWS_1252[byte.charCodeAt(0) - 0x80]);
}
