import { describe, expect, it } from "vitest";
import { decodeText } from "../../src/input/text.js";

const TEXT = "let α = 2 # 20 °C – “warm”\r\n";
const utf16 = (text) => Buffer.from(text, "utf16le");

describe("decodeText", () => {
  it.each([
    ["UTF-8", Buffer.from(TEXT)],
    ["UTF-8 with a mark", Buffer.from(`\ufeff${TEXT}`)],
    ["UTF-8 with two marks", Buffer.from(`\ufeff\ufeff${TEXT}`)],
    ["UTF-16 LE", utf16(TEXT)],
    ["UTF-16 LE with a mark", utf16(`\ufeff${TEXT}`)],
    ["UTF-16 BE", utf16(TEXT).swap16()],
    ["UTF-16 BE with a mark", utf16(`\ufeff${TEXT}`).swap16()],
    ["a view at an odd offset", Buffer.concat([Buffer.of(7), utf16(TEXT).swap16()]).subarray(1)],
  ])("reads %s and leaves the bytes alone", (_, bytes) => {
    const before = Buffer.from(bytes);
    expect(decodeText(bytes)).toBe(TEXT);
    expect(bytes).toEqual(before);
  });

  it("reads Windows-1252, with the characters that Latin-1 lacks", () => {
    expect(decodeText(Uint8Array.of(0x80, 0x93, 0xb0, 0x43, 0x94, 0x96, 0xe9, 0x9f))).toBe("€“°C”–éŸ");
  });

  it("keeps UTF-8 that has one stray byte, and is not fooled by one pair in Windows-1252", () => {
    expect(decodeText(Buffer.concat([Buffer.from("α = 20 "), Buffer.of(0xb0)]))).toBe("α = 20 °");
    expect(decodeText(Uint8Array.of(0x84, 0x47, 0x72, 0xfc, 0xdf, 0x93))).toBe("„Grüß“");
  });

  it("reads an empty file, and a stray zero byte as itself", () => {
    expect(decodeText(new Uint8Array(0))).toBe("");
    expect(decodeText(Buffer.from("state y\ncontrol u\n\0"))).toBe("state y\ncontrol u\n\0");
  });
});
