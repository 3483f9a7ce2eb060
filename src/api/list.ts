import { catalogFile, catalogIds, summaryOf } from '../load/catalog.js';
import { readTextFile } from '../load/text-file.js';

/** One protocol of the catalog. */
export interface CatalogEntry {
  id: string;
  /** The first paragraph of the comment that opens its file. */
  summary: string;
}

/** What `list` returns. */
export interface ListResult {
  format: 1;
  protocols: CatalogEntry[];
}

/** The protocols of the catalog. */
export async function list(): Promise<ListResult> {
  return {
    format: 1,
    protocols: catalogIds().map((id) => ({ id, summary: summaryOf(readTextFile(catalogFile(id))) })),
  };
}
