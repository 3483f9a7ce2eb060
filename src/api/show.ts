import { realpathSync } from 'node:fs';
import { basename } from 'node:path';
import { catalogFile, fileShownAs, findProtocolFile, summaryOf } from '../load/catalog.js';
import { type Claim, claimsOf } from '../load/claims.js';
import { compile } from '../load/compile.js';
import { locate } from '../load/evaluate.js';
import { loadProtocol } from '../load/instantiate.js';
import type { Program } from '../load/program.js';
import { readTextFile } from '../load/text-file.js';
import { paramsToJson, resolveParams } from '../model/params.js';
import type { Json } from '../model/run.js';

export type { Claim };

/** A param of a protocol, as `show` describes it. */
export interface ShownParam {
  name: string;
  /** Its value when no param is set. */
  default: Json;
  /** What it accepts then, in words. */
  accepts: string;
  description?: string;
}

/** What `show` returns. */
export interface ShowResult {
  format: 1;
  protocol: string;
  summary: string;
  params: ShownParam[];
  /** The verdicts that the catalog expects. A file has none. */
  claims: Claim[];
  source: string;
  /** The files that it imports and that have steps, as traces name them. */
  imports: { file: string; source: string }[];
}

function importsOf({ sites }: Program, file: string): ShowResult['imports'] {
  const names = new Set(
    sites.flatMap(({ source, callsMethod }) => (source && callsMethod !== undefined ? source.file : [])),
  );
  names.delete(basename(realpathSync(file)));
  return Array.from(names, (name) => ({ file: name, source: readTextFile(fileShownAs(name, file)) }));
}

/**
 * The source, params and claims of a protocol. To find the params, it runs the top level of the file.
 *
 * @param protocol - A catalog id, or a file.
 * @returns What `bivalent show --json` prints.
 */
export async function show(protocol: string): Promise<ShowResult> {
  const file = findProtocolFile(protocol);
  const source = readTextFile(file);
  const program = await compile(protocol);
  try {
    const resolved = resolveParams((await loadProtocol(program)).defaults, {});
    const defaults = paramsToJson(resolved);
    const params = resolved.map(({ name, expected, description }) => ({
      name,
      default: defaults[name],
      accepts: expected,
      ...(description === undefined ? {} : { description }),
    }));
    const claims = file === catalogFile(protocol) ? claimsOf(protocol) : [];
    return {
      format: 1,
      protocol,
      summary: summaryOf(source),
      params,
      claims,
      source,
      imports: importsOf(program, file),
    };
  } catch (error) {
    throw locate(program, error);
  }
}
