// The binary as ASCII text. Base64 hides repeats from gzip, by cutting across bytes. Here each byte
// is written by itself, as its rank in frequency, and the text gzips a quarter smaller.

/** The digits run from = to ~, and so leave out quotes and <. */
const ZERO = 61;
/** The last digit adds its value to the digit after it. */
const CARRY = 65;

export interface Embedded {
  /** Byte values, commonest first. */
  readonly ranking: readonly number[];
  readonly text: string;
}

export function encode(bytes: Uint8Array): Embedded {
  const counts = new Uint32Array(256);
  for (const byte of bytes) counts[byte]++;
  const ranking = [...counts.keys()].sort((a, b) => counts[b] - counts[a]);
  const digit = (value: number): string => String.fromCharCode(ZERO + value);
  const spell = (rank: number): string => digit(CARRY).repeat(rank / CARRY) + digit(rank % CARRY);
  return { ranking, text: Array.from(bytes, (byte) => spell(ranking.indexOf(byte))).join('') };
}

export function decode({ ranking, text }: Embedded): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(text.length);
  let written = 0;
  for (let i = 0, rank = 0; i < text.length; i++) {
    const digit = text.charCodeAt(i) - ZERO;
    rank += digit;
    if (digit === CARRY) continue;
    bytes[written++] = ranking[rank];
    rank = 0;
  }
  return bytes.subarray(0, written);
}
