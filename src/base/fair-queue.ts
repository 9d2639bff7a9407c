/** Who a piece of work is for. In the extension it is the site, so that a busy site waits behind its own work only. */
export type Caller = string;

/** First in, first out for each caller; callers take turns. */
export class FairQueue<T> {
  readonly #lanes = new Map<Caller, T[]>();

  get isEmpty(): boolean {
    return this.#lanes.size === 0;
  }

  push(caller: Caller, item: T): void {
    const lane = this.#lanes.get(caller);
    if (lane) lane.push(item);
    else this.#lanes.set(caller, [item]);
  }

  peek(): T | undefined {
    return this.#lanes.values().next().value?.[0];
  }

  shift(): T | undefined {
    const first = this.#lanes.entries().next().value;
    if (!first) return undefined;
    const [caller, lane] = first;
    const item = lane.shift();
    this.#lanes.delete(caller);
    if (lane.length > 0) this.#lanes.set(caller, lane);
    return item;
  }
}

/** Runs tasks one at a time, callers taking turns. */
export class TaskQueue {
  readonly #waiting = new FairQueue<() => Promise<void>>();
  #busy = false;

  run<T>(caller: Caller, task: () => Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      this.#waiting.push(caller, () => task().then(resolve, reject));
      if (!this.#busy) void this.#drain();
    });
  }

  async #drain(): Promise<void> {
    this.#busy = true;
    for (let task = this.#waiting.shift(); task; task = this.#waiting.shift()) await task();
    this.#busy = false;
  }
}
