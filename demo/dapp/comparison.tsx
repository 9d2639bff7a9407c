import { HttpClient } from '@cosmjs/tendermint-rpc';
import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { cosmjsTransport, type Provider, type Verification } from '../../src/dapp/index.js';
import type { Read } from './reads.js';

interface Answer {
  lines?: string[];
  error?: string;
  verification?: Verification | null;
}

interface Props {
  provider: Provider;
  chainId: string;
  read: Read;
  subject: string;
  /** Changes whenever it is worth asking again. */
  moment: string;
}

const asAnswer = (lines: Promise<string[]>): Promise<Answer> =>
  lines.then(
    (lines) => ({ lines }),
    ({ code, message }) => ({ error: code ? `${code}: ${message}` : message }),
  );

function Side({ title, answer }: { title: string; answer?: Answer }): JSX.Element {
  return (
    <div>
      <h3>{title}</h3>
      {!answer && <p class="muted">Asking…</p>}
      {answer?.lines?.length === 0 && <p class="muted">None</p>}
      {answer?.lines?.map((line) => (
        <p key={line}>{line}</p>
      ))}
      {answer?.error && <p class="refused">✕ {answer.error}</p>}
      {answer?.verification && <p class="proven">✓ Proven at height {answer.verification.height}</p>}
    </div>
  );
}

/** One read, as a plain CosmJS client gets it and as it is proven. */
export function Comparison({ provider, chainId, read, subject, moment }: Props): JSX.Element {
  const [plain, setPlain] = useState<Answer>();
  const [proven, setProven] = useState<Answer>();
  useEffect(() => {
    let isCurrent = true;
    let verification: Verification | null = null;
    const transport = cosmjsTransport(provider, {
      chainId,
      onAnswer: (_, given) => {
        verification = given;
      },
    });
    void asAnswer(read(new HttpClient(`${location.origin}/rpc`), subject)).then(
      (answer) => isCurrent && setPlain(answer),
    );
    void asAnswer(read(transport, subject)).then((answer) => isCurrent && setProven({ ...answer, verification }));
    return () => {
      isCurrent = false;
    };
  }, [subject, moment]);
  return (
    <div class="pair">
      <Side title="Plain CosmJS believes" answer={plain} />
      <Side title="CosmJS with Tenderlight" answer={proven} />
    </div>
  );
}
