import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { BivalentError, messageOf, usageError } from '../model/errors.js';
import { require } from '../package.js';

type Span = readonly [start: number, end: number];

const UTF_32_MARKS = ['fffe0000', '0000feff'];

function encodingOf(bytes: Uint8Array): string {
  // Source and JSON begin with ASCII, so a zero byte gives away UTF-16 that has no byte-order mark.
  if ((bytes[0] === 0xff && bytes[1] === 0xfe) || (bytes[0] !== 0 && bytes[1] === 0)) return 'utf-16le';
  if ((bytes[0] === 0xfe && bytes[1] === 0xff) || (bytes[0] === 0 && bytes[1] !== 0)) return 'utf-16be';
  return 'utf-8';
}

/** The comments of source or JSON, as far as it can be split into tokens. */
function commentsOf(text: string): Span[] {
  const { tokenizer }: typeof import('acorn') = require('acorn');
  const comments: Span[] = [];
  const onComment = (_block: boolean, _text: string, start: number, end: number) => comments.push([start, end]);
  try {
    Array.from(tokenizer(text, { ecmaVersion: 'latest', sourceType: 'module', onComment }));
  } catch {
    // What follows is not known to be a comment.
  }
  return comments;
}

function isValid(bytes: Uint8Array, encoding: string): boolean {
  try {
    new TextDecoder(encoding, { fatal: true }).decode(bytes);
    return true;
  } catch {
    return false;
  }
}

export function lineAt(text: string, offset: number): number {
  return text.slice(0, offset).split('\n').length;
}

/**
 * Reads a user's file: UTF-8 or UTF-16, with or without a byte-order mark, and with any line ends. Invalid bytes all
 * decode alike, which would make different words equal, so they are an error outside the spans that are `ignored`.
 */
export function readTextFile(path: string, ignored: (text: string) => Span[] = commentsOf): string {
  let bytes: Uint8Array;
  try {
    bytes = readFileSync(path);
  } catch (error) {
    const missing = (error as NodeJS.ErrnoException).code === 'ENOENT';
    throw usageError(missing ? `There is no file ${path}.` : `Cannot read ${path}: ${messageOf(error)}`);
  }
  if (UTF_32_MARKS.includes(Buffer.from(bytes.subarray(0, 4)).toString('hex'))) {
    throw usageError(`${path} is in UTF-32. Save it as UTF-8.`);
  }
  const encoding = encodingOf(bytes);
  const text = new TextDecoder(encoding).decode(bytes).replace(/\r\n?/g, '\n');
  if (!text.includes('\ufffd') || isValid(bytes, encoding)) return text;
  const spans = ignored(text);
  for (const { index } of text.matchAll(/\ufffd/g)) {
    if (spans.some(([start, end]) => start <= index && index < end)) continue;
    throw new BivalentError('usage', `This line is not valid ${encoding.toUpperCase()}. Save ${path} as UTF-8.`, {
      source: { file: basename(path), line: lineAt(text, index) },
    });
  }
  return text;
}
