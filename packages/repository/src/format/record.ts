import { bytesOf, damaged, isAscii } from '@holdfast/system';

// Records use the wire format of Protocol Buffers, with two of its types: varints and length-prefixed bytes.
// A reader skips the fields that it does not know.

export class RecordWriter {
  #buffer: Buffer;
  length = 0;

  constructor(capacity = 256) {
    this.#buffer = Buffer.allocUnsafe(capacity);
  }

  /** Zero is every number's default, and is not written. */
  number(field: number, value: number): this {
    return value === 0 ? this : this.varint(field * 8).varint(value);
  }

  bytes(field: number, value: Uint8Array): this {
    return this.varint(field * 8 + 2)
      .varint(value.length)
      .raw(value);
  }

  /** A name's bytes. One in ASCII needs no buffer of its own. */
  text(field: number, value: string): this {
    if (!isAscii(value)) return this.bytes(field, bytesOf(value));
    this.varint(field * 8 + 2).varint(value.length);
    this.#reserve(value.length);
    for (let at = 0; at < value.length; at++) this.#buffer[this.length++] = value.charCodeAt(at);
    return this;
  }

  varint(value: number): this {
    this.#reserve(10);
    let rest = value;
    for (; rest >= 0x80; rest = Math.floor(rest / 0x80)) this.#buffer[this.length++] = (rest & 0x7f) | 0x80;
    this.#buffer[this.length++] = rest;
    return this;
  }

  raw(value: Uint8Array): this {
    this.#reserve(value.length);
    this.#buffer.set(value, this.length);
    this.length += value.length;
    return this;
  }

  /** What was written. It is valid until the next write. */
  view(): Buffer {
    return this.#buffer.subarray(0, this.length);
  }

  #reserve(bytes: number): void {
    if (this.length + bytes <= this.#buffer.length) return;
    const grown = Buffer.allocUnsafe(Math.max(this.length + bytes, this.#buffer.length * 2));
    this.#buffer.copy(grown, 0, 0, this.length);
    this.#buffer = grown;
  }
}

/** Reads in place: no length in the input ever causes an allocation. */
export class RecordReader {
  readonly buffer: Buffer;
  at: number;
  end: number;
  /** The current field's value if it is a number, and otherwise 0. */
  number = 0;
  /** Where the current field's bytes start. They end at `at`. */
  start = 0;

  constructor(buffer: Buffer, start = 0, end = buffer.length) {
    this.buffer = buffer;
    this.at = start;
    this.end = end;
  }

  /** Moves to the next field and gives its number, or 0 at the end. */
  next(): number {
    if (this.at >= this.end) return 0;
    const tag = this.varint();
    const type = tag % 8;
    if (tag < 8 || (type !== 0 && type !== 2)) throw damaged('A record has a field of an unknown type.');
    const value = this.varint();
    this.number = type === 0 ? value : 0;
    this.start = this.at;
    if (type === 2) this.at += value;
    if (this.at > this.end) throw damaged('A record is cut short.');
    return (tag - type) / 8;
  }

  bytes(): Buffer {
    return this.buffer.subarray(this.start, this.at);
  }

  record(): RecordReader {
    return new RecordReader(this.buffer, this.start, this.at);
  }

  varint(): number {
    let value = 0;
    for (let scale = 1; this.at < this.end && scale < 2 ** 70; scale *= 0x80) {
      const byte = this.buffer[this.at++]!;
      value += (byte & 0x7f) * scale;
      if (byte < 0x80) return value;
    }
    throw damaged('A record is cut short.');
  }
}
