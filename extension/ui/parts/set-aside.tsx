import type { JSX } from 'preact';
import type { ChainStatus } from '../../../src/index.js';
import { sentence } from '../format.js';
import { Notice } from './notice.js';

/** One for each server, however many of its URLs are endpoints. */
export const setAsideIn = ({ endpoints }: ChainStatus): ChainStatus['endpoints'] => [
  ...new Map(endpoints.filter(({ isSetAside }) => isSetAside).map((each) => [each.host, each])).values(),
];

/** Settings leaves the problems to its list of endpoints. */
export function SetAsideNotices({ status, showsProblem }: { status: ChainStatus; showsProblem: boolean }): JSX.Element {
  return (
    <>
      {setAsideIn(status).map(({ host, problem }) => (
        <Notice key={host} tone="warn" title={`${host} is set aside`}>
          <p>
            This server disagreed with the others and could not back that up. It confirms no block until it agrees
            again. If this lasts, remove it from the endpoints.
          </p>
          {showsProblem && problem && <small>{sentence(problem)}</small>}
        </Notice>
      ))}
    </>
  );
}
