/** What is timed. It runs in Node and in a page alike, so it refers to nothing outside itself. */
export async function work(
  { kind, chainId, endpoints, keys = [], address, height, tip },
  provider = globalThis.tenderlight,
) {
  const started = Date.now();
  if (kind === 'proven') {
    const answers = await Promise.all(
      keys.map((key) =>
        provider.request({ method: 'getState', params: { chainId, store: 'bank', key: btoa(key), height } }),
      ),
    );
    if (answers.some(({ value }, i) => `key-${atob(value)}` !== keys[i])) throw new Error('A wrong answer');
    if (tip && answers[0].verification.headerHeight !== tip) throw new Error('An answer from an older block');
  } else if (kind === 'balances') {
    globalThis.lastAnswer = await provider.request({ method: 'getBalances', params: { chainId, address } });
  } else {
    const calls = keys.map((key, id) => {
      const data = [...key].map((letter) => letter.charCodeAt(0).toString(16)).join('');
      return { jsonrpc: '2.0', id, method: 'abci_query', params: { path: '/store/bank/key', data } };
    });
    // In batches, which is the quickest that an unverified client could be.
    const batches = calls.flatMap((_, i) => (i % 10 === 0 ? [calls.slice(i, i + 10)] : []));
    await Promise.all(
      batches.map(async (batch) => (await fetch(endpoints[0], { method: 'POST', body: JSON.stringify(batch) })).json()),
    );
  }
  return { started, ended: Date.now() };
}
