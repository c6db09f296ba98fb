import { type Task, waitFor } from "./task.ts";

/** Work that several tasks may want at once, and that one of them does for all. */
export class SharedWork {
  private going: Promise<void> | undefined;

  /** Does the work, or waits for the task that is at it. That one may be cancelled, so a caller must look at what came of it. */
  *join(work: () => Task<void>): Task<void> {
    if (this.going) return void (yield* waitFor(this.going));
    let end = (): void => {};
    this.going = new Promise((resolve) => {
      end = resolve;
    });
    try {
      yield* work();
    } finally {
      this.going = undefined;
      end();
    }
  }
}
