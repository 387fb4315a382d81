// A scene as JSON for the report's page. Its arrays are rearranged, without loss, so that deflate can shrink them.
import type { Layer, Scene } from "../picture/scene.js";

/** The base64 of each array after `toPlanes` and deflate. */
export interface PackedScene extends Omit<Scene, "points" | "outline" | "pieces" | "layers"> {
  points: string;
  outline: string;
  pieces: { cells: string; facets: string }[];
  layers: (Omit<Layer, "values" | "contact"> & { values: string; contact: { label: string; values: string } | null })[];
}

export function packScene(scene: Scene, compress: (bytes: Uint8Array) => string): PackedScene {
  const pack = ({ buffer, byteOffset, length }: Int32Array | Float32Array, stride: number) =>
    compress(toPlanes(new Int32Array(buffer, byteOffset, length), stride));
  const { dimension } = scene;
  return {
    ...scene,
    points: pack(scene.points, 3),
    outline: pack(scene.outline, 2),
    pieces: scene.pieces.map(({ cells, facets }) => ({
      cells: pack(cells, dimension + 1),
      facets: pack(facets, dimension),
    })),
    layers: scene.layers.map((layer) => ({
      ...layer,
      values: pack(layer.values, 1),
      contact: layer.contact && { ...layer.contact, values: pack(layer.contact.values, 1) },
    })),
  };
}

export async function unpackScene(packed: PackedScene): Promise<Scene> {
  const integers = async (text: string, stride: number) => fromPlanes(await inflate(text), stride);
  const floats = async (text: string, stride: number) => new Float32Array((await integers(text, stride)).buffer);
  const { dimension } = packed;
  const pieces = packed.pieces.map(async ({ cells, facets }) => ({
    cells: await integers(cells, dimension + 1),
    facets: await integers(facets, dimension),
  }));
  const layers = packed.layers.map(async (layer) => ({
    ...layer,
    values: await floats(layer.values, 1),
    contact: layer.contact && { ...layer.contact, values: await floats(layer.contact.values, 1) },
  }));
  return {
    ...packed,
    points: await floats(packed.points, 3),
    outline: await integers(packed.outline, 2),
    pieces: await Promise.all(pieces),
    layers: await Promise.all(layers),
  };
}

async function inflate(base64: string): Promise<Uint8Array> {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length).map((_, i) => text.charCodeAt(i));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  return new Uint8Array(await new Response(stream).arrayBuffer());
}

/** Each word less the one `stride` before it, with the sign in the lowest bit; then all first bytes, all second, … */
function toPlanes(words: Int32Array, stride: number): Uint8Array {
  const planes = new Uint8Array(4 * words.length);
  for (let i = 0; i < words.length; i++) {
    const change = (words[i] - (i < stride ? 0 : words[i - stride])) | 0;
    const folded = (change << 1) ^ (change >> 31);
    for (let byte = 0; byte < 4; byte++) planes[byte * words.length + i] = folded >>> (8 * byte);
  }
  return planes;
}

function fromPlanes(planes: Uint8Array, stride: number): Int32Array<ArrayBuffer> {
  const words = new Int32Array(planes.length / 4);
  for (let i = 0; i < words.length; i++) {
    let folded = 0;
    for (let byte = 0; byte < 4; byte++) folded |= planes[byte * words.length + i] << (8 * byte);
    words[i] = ((folded >>> 1) ^ -(folded & 1)) + (i < stride ? 0 : words[i - stride]);
  }
  return words;
}
