/** JSON as people write it, with comments and trailing commas. */
import type { ParseError } from 'jsonc-parser';
import { BivalentError, usageError } from '../model/errors.js';
import { require } from '../package.js';
import { lineAt } from './text-file.js';

const CAUSES: Record<string, string> = {
  PropertyNameExpected: 'a name in double quotes is missing',
  ValueExpected: 'a value is missing',
  ColonExpected: 'a colon is missing',
  CommaExpected: 'a comma is missing',
  CloseBraceExpected: 'a } is missing',
  CloseBracketExpected: 'a ] is missing',
  EndOfFileExpected: 'more follows its end',
  UnexpectedEndOfComment: 'a comment is not closed',
  UnexpectedEndOfString: 'a text is not closed',
  InvalidEscapeCharacter: 'a backslash in a text must be doubled',
};

const QUOTED_LENGTH = 30;

function causeOf(code: string, token: string): string {
  if (Object.hasOwn(CAUSES, code)) return CAUSES[code];
  if (token === 'Infinity') return 'it has no Infinity, so write "inf"';
  const advice = /^['‘“„\p{L}]/u.test(token) ? ', since names and texts go in straight double quotes' : '';
  return `it cannot have ${token.slice(0, QUOTED_LENGTH)} here${advice}`;
}

/** `file` is what an error calls the text. */
export function parseJson(text: string, file: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    if (text.trim() === '') throw usageError(`${file} is not JSON: it is empty.`);
  }
  const { parse, printParseErrorCode }: typeof import('jsonc-parser') = require('jsonc-parser');
  const errors: ParseError[] = [];
  const value = parse(text, errors, { allowTrailingComma: true });
  if (errors.length === 0) return value;
  const [{ error, offset, length }] = errors;
  const cause = causeOf(printParseErrorCode(error), text.slice(offset, offset + length));
  throw new BivalentError('usage', `The file is not JSON: ${cause}.`, {
    source: { file, line: lineAt(text, Math.min(offset, text.trimEnd().length)) },
  });
}
