import type { Provider, Verification } from '../provider/api.js';

export interface JsonRpcRequest {
  readonly id: number | string;
  readonly method: string;
  readonly params: unknown;
}

/** CosmJS's `RpcClient`, spelled out so that this package need not depend on CosmJS. */
export interface RpcClient {
  execute(request: JsonRpcRequest): Promise<{ jsonrpc: '2.0'; id: number | string; result: unknown }>;
  disconnect(): void;
}

export interface TransportOptions {
  chainId: string;
  /** Lets through what cannot be proven: searches, simulation, unknown queries, and events. Default false. */
  allowUnverified?: boolean;
  /** Told what each answer was proven against; null for one that was not. CosmJS itself has no place for that. */
  onAnswer?(request: JsonRpcRequest, verification: Verification | null): void;
}

/**
 * Puts CosmJS on proofs. On first use it calls `connect`, which in the extension may prompt the user.
 *
 * @example
 * const comet = Comet38Client.create(cosmjsTransport(await getProvider(), { chainId: 'cosmoshub-4' }));
 * const client = StargateClient.create(comet);
 */
export function cosmjsTransport(
  provider: Pick<Provider, 'request'>,
  { chainId, allowUnverified = false, onAnswer }: TransportOptions,
): RpcClient {
  let connection: Promise<unknown> | undefined;
  return {
    async execute(request) {
      connection ??= provider.request({ method: 'connect', params: { chainId } }).catch((error) => {
        connection = undefined;
        throw error;
      });
      await connection;
      const params = {
        chainId,
        method: request.method,
        params: request.params as Record<string, unknown>,
        allowUnverified,
      };
      const { value, verification } = await provider.request({ method: 'rpc', params });
      onAnswer?.(request, verification);
      return { jsonrpc: '2.0', id: request.id, result: value };
    },
    // The provider belongs to the caller, and may have other users.
    disconnect() {},
  };
}
