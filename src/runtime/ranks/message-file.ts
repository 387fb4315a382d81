// A value in a file. Its typed arrays follow the rest as raw bytes, since together they may outgrow any one buffer.
import { open, rename, writeFile, type FileHandle } from "node:fs/promises";
import { Deserializer, Serializer } from "node:v8";

const ARRAY_TYPES = [Float64Array, Int32Array, Int8Array, Uint8Array, Uint32Array];
const LENGTH_BYTES = 8;
/** Under the most that one call of the system moves. */
const MOST_BYTES_AT_ONCE = 2 ** 30;

class HeadWriter extends Serializer {
  readonly arrays: Uint8Array[] = [];
  /** Node documents this method, but its types lack it. */
  declare _setTreatArrayBufferViewsAsHostObjects: (flag: boolean) => void;

  _writeHostObject(array: Uint8Array): void {
    this.writeUint32(ARRAY_TYPES.findIndex(({ name }) => name === array[Symbol.toStringTag]));
    this.writeDouble(array.length);
    this.arrays.push(array);
  }
}

class HeadReader extends Deserializer {
  readonly arrays: ArrayBufferView[] = [];

  _readHostObject(): ArrayBufferView {
    const array = new ARRAY_TYPES[this.readUint32()](this.readDouble());
    this.arrays.push(array);
    return array;
  }
}

/** The file appears under its name only when it is whole. */
export async function writeMessage(path: string, value: unknown): Promise<void> {
  const writer = new HeadWriter();
  writer._setTreatArrayBufferViewsAsHostObjects(true);
  writer.writeHeader();
  writer.writeValue(value);
  const head = writer.releaseBuffer();
  const length = Buffer.alloc(LENGTH_BYTES);
  length.writeDoubleLE(head.length);
  await writeFile(`${path}.draft`, [length, head, ...writer.arrays].flatMap(slicesOf));
  await rename(`${path}.draft`, path);
}

export async function readMessage<T>(path: string): Promise<T> {
  const file = await open(path);
  try {
    const length = await fill(file, Buffer.alloc(LENGTH_BYTES));
    const reader = new HeadReader(await fill(file, Buffer.alloc(length.readDoubleLE())));
    reader.readHeader();
    const value = reader.readValue() as T;
    for (const array of reader.arrays) await fill(file, array);
    return value;
  } finally {
    await file.close();
  }
}

async function fill<T extends ArrayBufferView>(file: FileHandle, array: T): Promise<T> {
  for (const slice of slicesOf(array)) {
    for (let done = 0; done < slice.length;) {
      const { bytesRead } = await file.read(slice, done, slice.length - done);
      if (bytesRead === 0) throw new Error("a file in it was cut short");
      done += bytesRead;
    }
  }
  return array;
}

function slicesOf({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array[] {
  return Array.from({ length: Math.ceil(byteLength / MOST_BYTES_AT_ONCE) }, (_, k) => {
    const start = k * MOST_BYTES_AT_ONCE;
    return new Uint8Array(buffer, byteOffset + start, Math.min(MOST_BYTES_AT_ONCE, byteLength - start));
  });
}
