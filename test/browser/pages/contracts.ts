import { queryContract } from 'tenderlight/cosmwasm';
import { getProvider } from 'tenderlight/dapp';

/** Also counts how often the page's own timer ran meanwhile. */
export async function query(params) {
  let ticks = 0;
  const timer = setInterval(() => ticks++, 50);
  const started = Date.now();
  const outcome = await queryContract(await getProvider(), params).catch(({ code, message }) => ({ code, message }));
  clearInterval(timer);
  return { ...outcome, ticks, started, ended: Date.now() };
}
