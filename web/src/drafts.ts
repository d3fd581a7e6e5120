// What the user has typed, in the browser's storage. Drafts are stored data: docs/playground.md.

import { type Program, programOf } from "./program";

const PREFIX = "simpl.draft.";
const CURRENT = "simpl.current";

export type DraftId = string & { readonly isDraftId: true };

/** Later ones sort later. */
export const newDraftId = () => `${Date.now().toString(36)}-${Math.random().toString(36).slice(2, 6)}` as DraftId;

/** A browser may refuse its storage, or have no room left. */
function attempt<T>(work: (storage: Storage) => T): T | undefined {
  try {
    return work(localStorage);
  } catch {
    return undefined;
  }
}

export function load(id: DraftId): Program | undefined {
  const fields = attempt((storage) => JSON.parse(storage.getItem(PREFIX + id) ?? ""));
  return fields ? programOf(fields) : undefined;
}

/** Says whether it could. */
export function save(id: DraftId, program: Program): boolean {
  return attempt((storage) => (storage.setItem(PREFIX + id, JSON.stringify(program)), true)) ?? false;
}

export function all(): DraftId[] {
  const keys = attempt((storage) => Object.keys(storage)) ?? [];
  const ids = keys.filter((key) => key.startsWith(PREFIX)).map((key) => key.slice(PREFIX.length) as DraftId);
  return ids.sort().reverse();
}

/** The one that the page opens with, unless it is given a link. */
export const current = () => (attempt((storage) => storage.getItem(CURRENT)) ?? undefined) as DraftId | undefined;

export const makeCurrent = (id: DraftId) => attempt((storage) => storage.setItem(CURRENT, id));

export function whenChangedElsewhere(listener: (id: DraftId) => void): void {
  addEventListener("storage", ({ key }) => key?.startsWith(PREFIX) && listener(key.slice(PREFIX.length) as DraftId));
}
