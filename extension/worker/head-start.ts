/**
 * After a pause Firefox takes some 10 ms to work out which proofs a request needs (warm-up.ts says why), and a new block takes
 * longer to check than they do. So where one will probably be needed, the look at the tip starts before the request is read.
 * That costs the primary one more request. The look is the usual one, so a wrong guess changes no answer.
 */
import { ignore, monotonicNow, sleep } from '../../src/base/async.js';
import { Lru } from '../../src/base/lru.js';
import { RECENT_MS } from '../../src/host.js';
import type { Provider } from '../../src/index.js';
import type { RequestJson } from '../shared/protection-messages.js';

type Asker = Pick<Provider, 'request'>;
type Asked = { caller: string; chainId: string; request: RequestJson };

const REMEMBERED_KINDS = 200;
const TELLING_CHARACTERS = 300;

/** Words with a digit in them are the addresses, heights and ids in which requests of one kind differ. */
function kindOf({ caller, chainId, request: { url, body } }: Asked): string {
  const words = [url, body ?? ''].flatMap((text) => text.slice(0, TELLING_CHARACTERS).split(/\W+/));
  return [caller, chainId, ...words.filter((word) => !/\d/.test(word))].join(' ');
}

async function sendLook(provider: Asker, chainId: string): Promise<void> {
  provider.request({ method: 'guessHeight', params: { chainId } }).catch(ignore);
  // In one turn the look's calls are gathered into batches, and in the next they leave.
  await sleep(0);
  await sleep(0);
}

/**
 * Returns what is awaited before each request, and gives the provider to answer it with. A request gets a head start if the
 * last of its kind to end a pause was answered from a higher block than the one before it.
 */
export function createHeadStart(): (asked: Asked, provider: Asker) => Promise<Asker> {
  const kinds = new Lru<string, { height: number; hasRisen: boolean }>(REMEMBERED_KINDS);
  let lastAskedAt = Number.NEGATIVE_INFINITY;

  return async (asked, provider) => {
    const endsPause = monotonicNow() - lastAskedAt > RECENT_MS;
    lastAskedAt = monotonicNow();
    if (!endsPause) return provider;
    const kind = kindOf(asked);
    const { height = 0, hasRisen = false } = kinds.get(kind) ?? {};
    kinds.set(kind, { height, hasRisen: false });
    if (hasRisen) await sendLook(provider, asked.chainId);
    return {
      async request(args) {
        const result = await provider.request(args);
        const used = 'verification' in result ? (result.verification?.headerHeight ?? 0) : 0;
        if (used > height) kinds.set(kind, { height: used, hasRisen: true });
        return result;
      },
    };
  };
}
