// Which draft the text belongs to, so that nothing that is opened overwrites anything that was typed.

import * as drafts from "./drafts";
import { type Program, fromLink } from "./program";

export class Workspace {
  /** Absent until the first edit of a link or an example. */
  private draft?: drafts.DraftId;
  /** Work on a link is saved too, but does not become the draft that the page opens with. */
  private isLink = false;

  constructor() {
    // Two tabs must not write to one draft.
    drafts.whenChangedElsewhere((id) => id === this.draft && (this.draft = undefined));
  }

  /** What the address stands for. A tab's history knows its draft, which a reload keeps. */
  find(): { program?: Program; isLink: boolean } {
    const link = fromLink(location.hash);
    const id: drafts.DraftId | undefined = history.state?.draft ?? (link ? undefined : drafts.current());
    const draft = id && drafts.load(id);
    const example: Program | undefined = history.state?.example;
    this.draft = draft && !example ? id : undefined;
    this.isLink = link !== undefined && history.state?.isOwn !== true;
    return { program: example ?? draft ?? link, isLink: this.isLink };
  }

  openExample(example: Program): void {
    [this.draft, this.isLink] = [undefined, false];
    history.replaceState({ example }, "", this.bareAddress());
  }

  openDraft(id: drafts.DraftId): Program | undefined {
    [this.draft, this.isLink] = [id, false];
    drafts.makeCurrent(id);
    history.replaceState({ draft: id }, "", this.bareAddress());
    return drafts.load(id);
  }

  /** Says whether the browser has kept it. */
  save(program: Program): boolean {
    this.draft ??= drafts.newDraftId();
    const isSaved = drafts.save(this.draft, program);
    if (isSaved && !this.isLink) drafts.makeCurrent(this.draft);
    // A shared link in the address would now be out of date.
    if (isSaved && (history.state?.draft !== this.draft || history.state?.isOwn)) {
      history.replaceState({ draft: this.draft }, "", this.isLink ? null : this.bareAddress());
    }
    return isSaved;
  }

  showLink(hash: string): void {
    history.replaceState({ ...history.state, isOwn: !this.isLink }, "", hash);
  }

  private bareAddress(): string {
    return location.pathname + location.search;
  }
}
