import { createContext, useContext } from 'react';
import { messageOf } from '../../core/files/problem.ts';
import type { Analysis, Lead, Message, Scene, TryResult, Way } from '../protocol.ts';
import { offsetOf } from '../text/problems.ts';
import { Connection } from './connection.ts';
import { OpenFile } from './open-file.ts';
import { commitField } from './parts/field.tsx';

/** Milliseconds without a change, after which the files are checked. */
const CHECK_DELAY = 120;

/** What the picture shows: the open file's tree or machine, its settings, the places, or a machine in code. */
export type Tab = 'file' | 'settings' | 'places' | { readonly machine: string; readonly state?: string };

/** All that the page knows. It is drawn again whenever `version` changes. */
export class Workspace {
  readonly files = new Map<string, OpenFile>();
  current: OpenFile | undefined;
  tab: Tab = 'file';
  analysis: Analysis = { problems: [] };
  /** Why the last thing that was asked for was not done. */
  notice = '';
  trying: Way | undefined;
  outcome: TryResult | undefined;
  version = 0;
  readonly #connection = new Connection((message) => this.#hear(message));
  readonly #listeners = new Set<() => void>();
  #isCancelled = false;
  #checkTimer: number | undefined;
  #checks: Promise<unknown> = Promise.resolve();
  #saves: Promise<unknown> = Promise.resolve();

  get isConnected(): boolean {
    return this.#connection.isOpen;
  }

  get unsaved(): OpenFile[] {
    return [...this.files.values()].filter(({ isSaved }) => !isSaved);
  }

  get places(): string[] {
    return Object.keys(this.analysis.scene?.places ?? {});
  }

  subscribe = (listener: () => void): (() => void) => {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  };

  update(change: Partial<Pick<Workspace, 'current' | 'tab' | 'notice' | 'trying' | 'outcome'>> = {}): void {
    Object.assign(this, change);
    this.version += 1;
    for (const listener of this.#listeners) listener();
  }

  #hear(message: Message | undefined): void {
    if (message?.type === 'refused') this.notice = message.why;
    if (message?.type === 'file') {
      const { file: name, text } = message;
      const file = this.files.get(name) ?? new OpenFile(name, text, this);
      // What is half typed is unsaved work too.
      if (file === this.current && text !== file.stored) commitField();
      file.noteDisk(text);
      this.files.set(name, file);
      this.current ??= file;
    }
    if (message?.type === 'file' || message?.type === 'stale') this.checkSoon();
    this.update();
  }

  checkSoon(): void {
    clearTimeout(this.#checkTimer);
    const timer = window.setTimeout(() => {
      // A later change has a check of its own.
      this.#checks = this.#checks.then(() => timer === this.#checkTimer && this.#attempt(() => this.#check()));
    }, CHECK_DELAY);
    this.#checkTimer = timer;
  }

  async #check(): Promise<void> {
    if (!this.isConnected) return;
    const drafts = Object.fromEntries([...this.files].map(([name, { text }]) => [name, text]));
    const { analysis } = await this.#connection.ask({ type: 'check', drafts });
    const isCurrent = Object.entries(drafts).every(([name, text]) => this.files.get(name)?.text === text);
    const { vocabularies: known } = this.analysis;
    // New vocabularies would have each picture read and drawn again.
    const isSame = JSON.stringify(analysis.vocabularies ?? known) === JSON.stringify(known);
    if (isCurrent || !known) this.analysis = { ...this.analysis, ...analysis, ...(isSame && { vocabularies: known }) };
    for (const [name, file] of this.files)
      if (file.text === drafts[name]) file.showProblems(analysis.problems.filter((problem) => problem.file === name));
  }

  /** Tells whether it went well. If not, the notice says why. */
  async #attempt(act: () => Promise<void>): Promise<boolean> {
    try {
      await act();
      return true;
    } catch (error) {
      this.notice = messageOf(error);
      return false;
    } finally {
      this.update();
    }
  }

  /** Tells whether all is saved. */
  save(): Promise<boolean> {
    const saved = this.#saves.then(() =>
      this.#attempt(async () => {
        this.notice = '';
        for (const file of this.unsaved) {
          if (file.conflict !== undefined) throw new Error(`Settle the conflict in ${file.name} first.`);
          const request = { type: 'save', file: file.name, text: file.toStore(), over: file.stored } as const;
          file.stored = (await this.#connection.ask(request)).text;
        }
      }),
    );
    this.#saves = saved;
    return saved;
  }

  /** What is tried is the files, so they are saved first. */
  async try(way: Way, seed: number): Promise<void> {
    this.#isCancelled = false;
    this.update({ trying: way, outcome: undefined });
    const failed = (error: unknown): { outcome: TryResult } => ({
      outcome: { isOk: false, summary: this.#isCancelled ? 'Cancelled.' : messageOf(error), items: [] },
    });
    const answer =
      (await this.save()) && !this.#isCancelled
        ? await this.#connection.ask({ type: 'try', way, seed }).catch(failed)
        : undefined;
    this.update({ trying: undefined, outcome: answer?.outcome });
  }

  /** The next try can start when the server has ended this one. */
  cancel(): void {
    this.#isCancelled = true;
    this.#connection.tell({ type: 'cancel' });
  }

  async inspect(item: number): Promise<void> {
    // A browser lets a page open a tab only during the click.
    const tab = window.open();
    const isShown = await this.#attempt(async () => {
      tab?.location.replace((await this.#connection.ask({ type: 'inspect', item })).url);
    });
    if (!isShown) tab?.close();
  }

  /** Shows a place where an edit has put it, before the next check tells so. */
  previewPlace(name: string, spot: Scene['places'][string]): void {
    const { scene } = this.analysis;
    if (scene) this.analysis = { ...this.analysis, scene: { ...scene, places: { ...scene.places, [name]: spot } } };
    this.update();
  }

  follow(lead: Lead): void {
    if ('place' in lead) {
      const file = this.files.get(lead.place.file);
      file?.moveCursor(offsetOf(file.text, lead.place));
      this.update(
        file ? { current: file, tab: 'file' } : { notice: `That is in ${lead.place.file}, which is not edited here.` },
      );
      return;
    }
    const file = [...this.files.values()].find(({ picture }) => picture.machine?.name === lead.machine);
    file?.pickState(lead.state);
    this.update(file ? { current: file, tab: 'file' } : { tab: lead });
  }
}

export const WorkspaceContext = createContext<Workspace | undefined>(undefined);
export const useWorkspace = (): Workspace => useContext(WorkspaceContext) as Workspace;
