/**
 * The witness rules under a seeded scheduler. Each generator below is one of the client's tasks, and is named after the code
 * that it stands for. It yields where that code awaits, with the condition that it waits for. A block is the name of its chain.
 */

export const BEHAVIOURS = ['honest', 'forked', 'inventing', 'silent', 'lagging', 'flapping', 'banned'];
const MOODS = ['honest', 'honest', 'inventing', 'silent', 'lagging'];
const ROOT = 5;
const MOST_STEPS = 20_000;
/** As in runRequest. */
const RUNS = 2;

/** Runs one world to its end, and returns what happened in it, in order. */
export function runWorld(rules, behaviours, random) {
  const origins = Object.keys(behaviours);
  const log = [];
  const story = new Map([[ROOT, { chain: 'true' }]]);
  let standing = rules.standingOf({ bans: {}, disputes: {}, dissenters: {} }, origins);
  let tasks = [];
  let tip = ROOT + 3;
  let look;
  let runsUndone = 0;

  const latest = () => Math.max(...story.keys());
  const heightAbove = (height) => [...story.keys()].sort((a, b) => a - b).find((held) => held > height);
  const heightBelow = (height) => [...story.keys()].sort((a, b) => b - a).find((held) => held < height);
  const isBanned = (origin) => Boolean(standing.records.bans[origin]);
  const isDisputing = (origin) => rules.openDisputes(standing).has(origin);
  const isOwed = (origin) => isDisputing(origin) && rules.holdsUpAnswers(standing, origin);
  const chainOf = (origin, height) => (behaviours[origin] === 'forked' && height !== ROOT ? 'fork' : 'true');
  const allDone = (some) => () => some.every(({ isDone }) => isDone);
  const upsets = () => standing.withdrawals.times + runsUndone;
  const noHearings = () => standing.hearings === 0;

  function spawn(steps) {
    const task = { steps, pace: random.pick([1, 1, 0.1]) };
    tasks.push(task);
    return task;
  }

  /** The header that an origin gives for a height, if any. */
  function claimOf(origin, height) {
    const mood = behaviours[origin] === 'flapping' ? random.pick(MOODS) : behaviours[origin];
    if (mood === 'silent' || (mood === 'lagging' && height > tip - 2)) return undefined;
    return mood === 'inventing' ? 'made up' : chainOf(origin, height);
  }

  /** Only a primary that has a signed block gets as far as the witnesses. */
  const primaryFor = (height) =>
    random.pick(origins.filter((origin) => !isBanned(origin) && claimOf(origin, height) === chainOf(origin, height)));

  function record(event) {
    const before = standing;
    standing = rules.after(before, event);
    const withdrawn = rules.withdrawnBy(event, before, standing);
    for (const height of withdrawn ? [...story.keys()] : [])
      if (height > withdrawn.above && height < (withdrawn.below ?? Number.POSITIVE_INFINITY) && height !== ROOT)
        story.delete(height);
  }

  function recordUnexaminable(origin, height, backers) {
    if (isDisputing(origin)) log.push({ kind: 'examined', origin });
    record({ kind: 'unexaminable', origin, reason: 'no signatures', latestHeight: latest(), height, backers });
  }

  /** Examiner.examine. The part before the first await runs at once. */
  function examine(origin, claim, height, backers) {
    const isAwaited = rules.holdsUpAnswers(standing, origin);
    const above = height < ROOT ? height - 1 : heightBelow(height);
    log.push({ kind: 'conflict', origin, isAwaited });
    if (isAwaited) record({ kind: 'hearing-begun' });
    record({ kind: 'conflict', origin, doubt: { above, below: heightAbove(height) ?? null, height } });
    function* judge() {
      yield;
      if (claim !== 'made up' && random.next() < 0.7) {
        log.push({ kind: 'conflict verified' });
        record({ kind: 'fork', attack: { height } });
      } else if (claim === 'made up' && random.next() < 0.1) record({ kind: 'ban', origin, error: {} });
      else if (isDisputing(origin)) {
        yield backers.areKnown;
        recordUnexaminable(origin, height, backers.soFar());
      }
      if (isAwaited) record({ kind: 'hearing-ended' });
    }
    return spawn(judge());
  }

  /** Gives each origin a turn to speak, at a moment of the scheduler's choosing. */
  function ask(witnesses, height, onClaim) {
    function* turn(origin) {
      yield;
      onClaim(origin, claimOf(origin, height));
    }
    return witnesses.map((origin) => Object.assign(spawn(turn(origin)), { origin }));
  }

  function* crossCheck(primary, chain, height) {
    const hearing = { height, primary, agreeing: [], differing: [] };
    const examinations = [];
    const soFar = () => [primary, ...hearing.agreeing];
    const areKnown = () => rules.backersOf(standing, hearing).length >= 2 || allDone(turns)();
    const witnesses = origins.filter((origin) => origin !== primary && !isBanned(origin));
    const turns = ask(witnesses, height, (origin, claim) => {
      if (claim) hearing[claim === chain ? 'agreeing' : 'differing'].push(origin);
      if (claim && claim !== chain) examinations.push(examine(origin, claim, height, { areKnown, soFar }));
    });
    yield areKnown;
    if (hearing.agreeing.length === 0) yield allDone(examinations);
    const owed = turns.filter(({ origin }) => isOwed(origin));
    yield allDone(owed);
    for (const { origin } of owed)
      if (![...hearing.agreeing, ...hearing.differing].includes(origin)) recordUnexaminable(origin, height, soFar());
    yield () => rules.ruleOnBlock(standing, hearing).kind !== 'wait';
    if (rules.ruleOnBlock(standing, hearing).kind === 'unwitnessed')
      yield () => allDone(turns)() && rules.ruleOnBlock(standing, hearing).kind !== 'wait';
    const ruling = rules.ruleOnBlock(standing, hearing);
    if (ruling.kind !== 'confirmed') return ruling;
    record({ ...ruling, height });
    function* afterTheRest() {
      yield allDone(turns);
      record({ kind: 'confirmed', height, backers: soFar() });
    }
    spawn(afterTheRest());
    return ruling;
  }

  /** Advance.to, or History's skip backwards. */
  function* verify(height) {
    const since = standing.withdrawals.times;
    const primary = primaryFor(height);
    if (!primary) return { kind: 'unavailable' };
    const chain = chainOf(primary, height);
    const ruling = yield* crossCheck(primary, chain, height);
    if (ruling.kind !== 'confirmed') return ruling;
    yield;
    const refusal = rules.haltOf(standing) ?? rules.withdrawalOf(standing, height, since);
    if (refusal) runsUndone++;
    else story.set(height, { chain, backers: ruling.backers });
    return refusal;
  }

  function* auditTips(height) {
    const block = story.get(height);
    const primary = rules.disputeOf(standing) && primaryFor(height);
    if (primary && chainOf(primary, height) === block.chain)
      return void (yield* crossCheck(primary, block.chain, height));
    const agreeing = [];
    const backers = { soFar: () => [...(block.backers ?? []), ...agreeing] };
    const heard = origins.filter((origin) => !isBanned(origin));
    ask(heard, height, (origin, claim) => {
      if (claim === block.chain) agreeing.push(origin);
      else if (claim && !isBanned(origin)) examine(origin, claim, height, backers);
    });
    yield;
    yield noHearings;
    record({ kind: 'confirmed', height, backers: agreeing });
  }

  function* verifyTip() {
    yield noHearings;
    const refusal = rules.haltOf(standing) ?? (tip > latest() ? yield* verify(tip) : yield* auditTips(latest()));
    if (!refusal) yield () => noHearings() || !rules.disputeOf(standing);
    look = undefined;
    return refusal ?? rules.haltOf(standing) ?? rules.disputeOf(standing);
  }

  /** Latest.look, which callers share. */
  function* lookAtTip() {
    look ??= spawn(verifyTip());
    const joined = look;
    yield allDone([joined]);
    return joined.result;
  }

  function* rehearDisputes() {
    if (look) yield allDone([look]);
    if (rules.disputeOf(standing)) return yield* lookAtTip();
  }

  function* attempt(wanted) {
    const since = standing.withdrawals.times;
    if (wanted && !story.has(wanted) && rules.disputeOf(standing)) yield* rehearDisputes();
    const refusal = wanted ? !story.has(wanted) && (yield* verify(wanted)) : yield* lookAtTip();
    if (refusal) return refusal;
    const height = wanted ?? latest();
    const block = story.get(height);
    yield;
    yield () => rules.ruleOnAnswer(standing, height, since).kind !== 'wait';
    return { ...rules.ruleOnAnswer(standing, height, since), block, height };
  }

  function* runRequest(wanted) {
    let outcome;
    for (let runs = 0, since; runs < RUNS && since !== upsets(); runs++) {
      if (runs > 0) yield* rehearDisputes();
      since = upsets();
      outcome = yield* attempt(wanted);
      if (outcome.kind === 'serve') return log.push({ kind: 'served', height: outcome.height, ...outcome.block });
    }
    log.push({ kind: 'refused', why: outcome.kind });
  }

  function restart() {
    log.push({ kind: 'restart' });
    [tasks, look] = [[], undefined];
    for (const block of story.values()) block.backers = undefined;
    standing = rules.standingOf(standing.records, origins);
    if (standing.records.halt) return;
    for (const origin of rules.openDisputes(standing).keys())
      record({ kind: 'interrupted', origin, latestHeight: latest() });
  }

  for (const origin of origins) if (behaviours[origin] === 'banned') record({ kind: 'ban', origin, error: {} });
  for (let requests = 12, steps = 0; requests > 0 || tasks.length > 0; steps++) {
    const ready = tasks.filter(({ until }) => !until || until());
    if (steps > MOST_STEPS || (tasks.length > 0 && ready.length === 0))
      return [...log, { kind: 'refused', why: 'hung' }];
    const chance = random.next();
    if (chance < 0.005) restart();
    else if (chance < 0.03) tip++;
    else if (requests > 0 && (ready.length === 0 || chance < 0.06)) {
      requests--;
      spawn(runRequest(random.next() < 0.5 ? undefined : 1 + random.below(tip)));
    } else if (ready.length > 0) {
      const task = random.pick(ready);
      if (random.next() > task.pace) continue;
      const { done, value } = task.steps.next();
      Object.assign(task, done ? { isDone: true, result: value } : { until: value });
      if (done) tasks = tasks.filter((other) => other !== task);
    }
  }
  return log;
}
