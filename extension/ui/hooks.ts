import { useCallback, useEffect, useState } from 'preact/hooks';
import { messageOf } from '../../src/base/errors.js';

const POLL_MS = 400;

export interface Polled<T> {
  value?: T;
  error?: string;
}

/** Keeps asking, so that a screen is right whatever restarts behind it. `key` names what is asked for. */
export function usePolled<T>(ask: () => Promise<T>, key = ''): Polled<T> {
  const [polled, setPolled] = useState<Polled<T>>({});
  useEffect(() => {
    let timer: ReturnType<typeof setTimeout>;
    let isMounted = true;
    const poll = async (): Promise<void> => {
      const next = await ask().then(
        (value) => ({ value }),
        (error) => ({ error: messageOf(error) }),
      );
      if (!isMounted) return;
      setPolled((last) => ({ value: last.value, ...next }));
      timer = setTimeout(poll, POLL_MS);
    };
    void poll();
    return () => {
      isMounted = false;
      clearTimeout(timer);
    };
  }, [key]);
  return polled;
}

export interface Action {
  run(work: () => unknown): Promise<void>;
  isBusy: boolean;
  error?: string;
}

/** Something the user set off, with its failure kept for showing. */
export function useAction(): Action {
  const [state, setState] = useState<Omit<Action, 'run'>>({ isBusy: false });
  const run = useCallback(async (work: () => unknown) => {
    setState({ isBusy: true });
    try {
      await work();
      setState({ isBusy: false });
    } catch (error) {
      setState({ isBusy: false, error: messageOf(error) });
    }
  }, []);
  return { ...state, run };
}
