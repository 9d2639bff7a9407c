import { useCallback, useEffect, useState } from 'preact/hooks';
import { ignore } from '../../src/base/async.js';
import { messageOf } from '../../src/base/errors.js';
import type { ChainDetails } from '../../src/client/chain-status.js';
import type { ChainSettings } from '../shared/settings.js';
import { callBackground } from './background.js';

const POLL_MS = 250;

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

const REFRESH_MS = 6000;

/** A chain's details. While they are on screen, its tip is looked at now and then. */
export function useChainDetails({ chainId, trust, endpoints }: ChainSettings): Polled<ChainDetails> {
  useEffect(() => {
    const refresh = (): unknown => callBackground('refresh', chainId).catch(ignore);
    refresh();
    const timer = setInterval(() => document.hidden || refresh(), REFRESH_MS);
    return () => clearInterval(timer);
  }, [chainId, trust.hash, endpoints.join()]);
  return usePolled(() => callBackground('inspect', chainId), chainId);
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
