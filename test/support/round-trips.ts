/** The longest run of requests in which each began only after the one before had ended. */
export function countRoundTrips(requests) {
  const depths = [];
  for (const request of requests.toSorted((a, b) => a.started - b.started)) {
    const before = depths.filter(({ ended }) => ended <= request.started).map(({ depth }) => depth);
    depths.push({ ended: request.ended, depth: Math.max(0, ...before) + 1 });
  }
  return Math.max(0, ...depths.map(({ depth }) => depth));
}
