import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** Makes the folder that holds each worker's scratch folder, and removes it after all tests. */
export default function setup() {
  const root = mkdtempSync(join(tmpdir(), 'bivalent-test-'));
  process.env.SCRATCH_ROOT = root;
  return () => rmSync(root, { recursive: true, force: true });
}
